"""A book, a shop and the planner's options: all that a method needs to know."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import chain

from heuristics.problem.amounts import exact, millionths, settle, thousandths, whole
from heuristics.problem.caps import limit_faults
from heuristics.problem.costs import Costs
from heuristics.problem.errors import InputError
from heuristics.problem.furnaces import MeltKind
from heuristics.problem.grades import grade_key
from heuristics.problem.ingot import Ingot, group_ingots
from heuristics.problem.limits import MAX_INGOTS, MAX_PERIOD, MAX_RATE
from heuristics.problem.mix import Mix
from heuristics.problem.plan import Melt, Period
from heuristics.problem.shop import Shop, default_shop


@dataclass(frozen=True)
class Problem:
    """What to plan. The cost methods count in millionths, so that sums are exact.

    `max_waste` is the allowance per heat. With `consolidate`, an ingot may be melted in one of its
    `alt_grades`. Nothing is poured before `first_period`. An ingot whose id is in
    `previous_periods` pays the move cost in any other period.

    Unless it is frozen, no ingot is poured over `max_early` periods before it is needed. That is
    its due period, or the one in `needed_periods` where a deadline has taken the due period's
    place.

    Each piece of `stock` may be poured or not. One that is among the `ingots` must be. The pours
    `elsewhere`, by period, are not to be planned, but may still hold moulds.
    """

    ingots: tuple[Ingot, ...]
    shop: Shop = field(default_factory=default_shop)
    costs: Costs = field(default_factory=Costs)
    max_waste: Decimal | None = None
    consolidate: bool = False
    first_period: int = 1
    previous_periods: Mapping[str, int] = field(default_factory=dict)
    max_early: int | None = None
    needed_periods: Mapping[str, int] = field(default_factory=dict)
    stock: tuple[Ingot, ...] = ()
    elsewhere: Mapping[int, tuple[Ingot, ...]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        settle(self, ingots=tuple(self.ingots), shop=self.shop.starting(None))
        if not all(isinstance(ingot, Ingot) for ingot in (*self.ingots, *self.stock)):
            raise InputError("a problem takes Ingot objects; cpmelt.read_problem reads a book")
        self._settle_stock()
        whole(len(self.pieces), "the number of ingots", 0, MAX_INGOTS)
        first_period = whole(self.first_period, "the first week", 1, MAX_PERIOD + MAX_INGOTS)
        settle(self, first_period=first_period, consolidate=bool(self.consolidate))
        if self.max_waste is not None:
            settle(self, max_waste=exact(self.max_waste, "the allowable waste"))
        if self.max_early is not None:
            settle(self, max_early=whole(self.max_early, "the most weeks early", 0, 2 * MAX_PERIOD))
        if faults := self._faults():
            raise InputError(*faults)

    def _settle_stock(self) -> None:
        binding = {ingot.id for ingot in self.ingots if ingot.stock}
        pieces = (i if i.stock else replace(i, stock=True) for i in self.stock)
        settle(self, stock=tuple(piece for piece in pieces if piece.id not in binding))
        if frozen := [piece for piece in self.stock if piece.frozen]:
            raise InputError(
                f"{frozen[0].id} is stock, which may stay unpoured, so cannot be frozen"
            )
        if self.previous_periods and (ids := binding | self.optional):
            ordered = {i: n for i, n in self.previous_periods.items() if i not in ids}
            settle(self, previous_periods=ordered)

    def _faults(self) -> list[str]:
        ids = Counter(ingot.id for ingot in self.pieces)
        shop, piece = self.shop, self.shop.piece_name
        faults = [f"{piece} {id_} is in the book {n} times" for id_, n in ids.items() if n > 1]
        faults += [f"{piece} {i.id}: {why}" for i in self.pieces if (why := shop.refusal(i))]
        return faults + [f"{piece} {i.id}: {why}" for i, why in limit_faults(shop, self.pieces)]

    def unmatched_limits(self) -> list[str]:
        """A fault for each column of a limit that no ingot has. It would silently limit nothing."""
        return [
            f"the shop's limit {limit.name} needs the column {limit.column}, which the book lacks"
            for limit in self.shop.limits
            if limit.column and self.ingots and all(limit.cell(i) is None for i in self.pieces)
        ]

    @cached_property
    def by_id(self) -> dict[str, Ingot]:
        return {ingot.id: ingot for ingot in self.pieces}

    @property
    def pieces(self) -> tuple[Ingot, ...]:
        """All that a plan may pour."""
        return self.ingots + self.stock if self.stock else self.ingots

    @cached_property
    def optional(self) -> frozenset[str]:
        return frozenset(piece.id for piece in self.stock)

    @cached_property
    def closing_verdicts(self) -> dict[Hashable, bool | None]:
        """A memory for `is_closing`, whose proofs can take seconds and are asked for often."""
        return {}

    @cached_property
    def allowance(self) -> int | None:
        """The mass that a heat may waste, or None when any melt is allowed."""
        if self.max_waste is None or all(self.max_waste >= f.min_heat for f in self.shop.furnaces):
            return None
        return thousandths(self.max_waste)

    @cached_property
    def waste_rate(self) -> int:
        """The cost of one thousandth of waste, in a grade that has no price of its own."""
        return thousandths(self.costs.waste)

    @cached_property
    def _own_waste_rates(self) -> dict[str, int]:
        prices = ((grade.name, grade.waste_cost) for grade in self.shop.grades)
        return {grade_key(name): thousandths(price) for name, price in prices if price is not None}

    def waste_rate_of(self, grade: str) -> int:
        own = self._own_waste_rates
        return own.get(grade_key(grade), self.waste_rate) if own else self.waste_rate

    @cached_property
    def waste_rates(self) -> list[int]:
        """Those of the book's grades, one for each, from the cheapest. There is at least one."""
        grades = {grade for ingot in self.ingots for grade in self.grades_of(ingot)}
        return sorted(map(self.waste_rate_of, grades)) or [self.waste_rate]

    def priced(self, costs: Costs, heats: Decimal = Decimal(0)) -> "Problem":
        """The same book and rules, with these prices for every grade.

        A heat costs `heats` times what it did.
        """
        furnaces = (
            replace(f, heat_cost=min(Decimal(MAX_RATE), round(heats * f.heat_cost, 3)))
            for f in self.shop.furnaces
        )
        grades = (replace(grade, waste_cost=None) for grade in self.shop.grades if grade.rank)
        shop = replace(self.shop, furnaces=tuple(furnaces), grades=tuple(grades))
        return replace(self, costs=costs, shop=shop)

    def least_load(self, kind: MeltKind) -> int:
        """The lightest that keeps the allowance."""
        return 0 if self.allowance is None else kind.least - self.allowance * kind.heats

    def keeps_allowance(self, melt: Melt) -> bool:
        return self.allowance is None or melt.mass >= self.least_load(melt.kind(self.shop))

    def grades_of(self, ingot: Ingot) -> tuple[str, ...]:
        """The grades that the ingot may be melted in, its own first."""
        return (ingot.grade, *ingot.alt_grades) if self.consolidate else (ingot.grade,)

    def load_cost(self, kind: MeltKind, mass: int, grade: str) -> int:
        """What a melt costs in heats and waste."""
        return kind.cost + self.waste_rate_of(grade) * kind.wasted(mass)

    @cached_property
    def empty_period_cost(self) -> int:
        """The most that the heats and the waste of one period can cost."""
        singles = (kind for kind in self.shop.kinds if kind.heats == 1)
        return sum(
            (k.cost + self.waste_rates[-1] * k.least) * self.shop.heats[k.furnace] for k in singles
        )

    def cheapest_first(self, kinds: Iterable[MeltKind], mass: int, grade: str) -> list[MeltKind]:
        return sorted(kinds, key=lambda kind: (self.load_cost(kind, mass, grade), kind.most))

    def late_rate(self, ingot: Ingot) -> int:
        """The cost of each period that the ingot is late."""
        return millionths(self.costs.late * ingot.priority)

    def needed(self, ingot: Ingot) -> int:
        """The period from which the ingot is no longer early."""
        return 1 if ingot.stock else self.needed_periods.get(ingot.id, ingot.due)

    def earliness(self, ingot: Ingot, period: int) -> int:
        return max(0, self.needed(ingot) - period)

    def early_rate(self, ingot: Ingot) -> int:
        """The cost of each period that the ingot is early."""
        return 0 if ingot.stock else self._early_rate * ingot.mass

    @cached_property
    def _early_rate(self) -> int:
        return thousandths(self.costs.early)

    def release(self, ingot: Ingot) -> int:
        """The first period that may pour the ingot. It may lie before `first_period`."""
        if ingot.frozen or self.max_early is None:
            return ingot.frozen or ingot.release
        return max(ingot.release, self.needed(ingot) - self.max_early)

    def may_pour(self, ingot: Ingot, period: int) -> bool:
        return period == ingot.frozen if ingot.frozen else period >= self.release(ingot)

    def bar(self, ingot: Ingot) -> str:
        """In words, what keeps the ingot out of a period that may not pour it."""
        unit = self.shop.period
        if ingot.frozen:
            return f"frozen to {unit} {ingot.frozen}"
        if (period := self.release(ingot)) == ingot.release:
            return f"not released until {unit} {period}"
        due = f"{self.shop.words.during} {self.needed(ingot)}"
        return f"too early before {unit} {period}, since it is due {due}"

    def move_cost(self, ingot: Ingot, period: int) -> int:
        return (
            millionths(self.costs.move)
            if self.previous_periods.get(ingot.id, period) != period
            else 0
        )

    def period_cost(self, ingot: Ingot, period: int) -> int:
        """What pouring the ingot in `period` costs in lateness, earliness and moves."""
        cost = self.late_rate(ingot) * (period - ingot.due) if period > ingot.due else 0
        if self._early_rate:
            cost += self.early_rate(ingot) * self.earliness(ingot, period)
        return cost + self.move_cost(ingot, period) if self.previous_periods else cost

    def grade_cost(self, ingot: Ingot, grade: str) -> int:
        return 0 if grade == ingot.grade else thousandths(self.costs.substitution) * ingot.mass

    def ingot_cost(self, ingot: Ingot, grade: str) -> int:
        """What it costs to melt the ingot in `grade`, whatever the period."""
        stock = thousandths(self.costs.stock_price) * ingot.mass if ingot.stock else 0
        return stock + self.grade_cost(ingot, grade)

    def likeness(self, ingot: Ingot) -> Hashable:
        """A key shared by ingots that heats, plates and mix limits cannot tell apart."""
        shop = self.shop
        plate_types = shop.plate_types_for(ingot)
        is_bound = ingot.height and any(shop.plates[t].open_runners for t in plate_types)
        height = ingot.height if is_bound else None
        return (
            ingot.mass,
            self.grades_of(ingot),
            plate_types,
            height,
            shop.holds(ingot),
            ingot.stock,
        )

    # Moulds that stay taken

    @cached_property
    def longest_busy(self) -> int:
        """The most periods in which one pour counts. With 1, no period bears on another."""
        if not any(limit.lasts for limit in self.shop.limits):
            return 1
        pieces = chain(self.pieces, *self.elsewhere.values())
        return max((hold.busy for piece in pieces for hold in self.shop.holds(piece)), default=1)

    @cached_property
    def group_count(self) -> int:
        return len({hold.group for piece in self.pieces for hold in self.shop.holds(piece)})

    @property
    def longest_wait(self) -> int:
        """From one pour to the next chance for another, but for outages."""
        return self.longest_busy + self.shop.days_off

    def moulds(self, periods: Iterable[Period] = ()) -> Mix:
        """What the pours elsewhere and these periods take, by the numbers of periods."""
        mix = self.shop.mix()
        if self.shop.limits:
            for number, ingots in self.elsewhere.items():
                mix.take_room(ingots, number)
            for period in periods:
                mix.add(period.ingots, period.number)
        return mix

    def beside(self, periods: Iterable[Period]) -> "Problem":
        """For a question about one period, while the others of `periods` stay as they are."""
        if self.longest_busy == 1:
            return self
        for shared in ("by_id", "closing_verdicts", "_frozen"):
            getattr(self, shared)
        known = {period.number: tuple(period.ingots) for period in periods}
        settle(other := copy(self), elsewhere={**self.elsewhere, **known}, _shops={})
        return other

    @cached_property
    def _frozen(self) -> dict[int, list[Ingot]]:
        periods = group_ingots((ingot.frozen, ingot) for ingot in self.ingots if ingot.frozen)
        return {self.release(ingots[0]): ingots for ingots in periods}

    @cached_property
    def _shops(self) -> dict[int, Shop]:
        return {}

    def sure_pours(self, period: int) -> dict[int, list[Ingot]]:
        """Those elsewhere or frozen, by period, that may need moulds beside this period's own."""
        near = range(period - self.longest_busy + 1, period + self.longest_busy)
        busy = (n for n in near if n != period and (n in self.elsewhere or n in self._frozen))
        sure = {n: (*self.elsewhere.get(n, ()), *self._frozen.get(n, ())) for n in busy}
        return {period: []} | {n: list({i.id: i for i in sure[n]}.values()) for n in sure}

    def shop_in(self, period: int) -> Shop:
        """The shop as `period` finds it, less the moulds of other periods' sure pours."""
        shop = self.shop.in_period(period)
        if self.longest_busy == 1:
            return shop
        if period not in self._shops:
            mix = shop.mix()
            for other, sure in self.sure_pours(period).items():
                mix.add(sure, other - period)
            self._shops[period] = shop.with_taken(mix.added) if mix.added else shop
        return self._shops[period]
