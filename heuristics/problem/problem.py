"""A book, a shop and the planner's options: all that a method needs to know."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from heuristics.problem.amounts import exact, millionths, settle, thousandths, whole
from heuristics.problem.costs import Costs
from heuristics.problem.errors import InputError
from heuristics.problem.grades import grade_key
from heuristics.problem.ingot import Ingot
from heuristics.problem.limits import MAX_INGOTS, MAX_PERIOD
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

    def __post_init__(self) -> None:
        settle(self, ingots=tuple(self.ingots), shop=self.shop.starting(None))
        if not all(isinstance(ingot, Ingot) for ingot in self.ingots):
            raise InputError("a problem takes Ingot objects; cpmelt.read_problem reads a book")
        whole(len(self.ingots), "the number of ingots", 0, MAX_INGOTS)
        first_period = whole(self.first_period, "the first week", 1, MAX_PERIOD + MAX_INGOTS)
        settle(self, first_period=first_period, consolidate=bool(self.consolidate))
        if self.max_waste is not None:
            settle(self, max_waste=exact(self.max_waste, "the allowable waste"))
        if self.max_early is not None:
            settle(self, max_early=whole(self.max_early, "the most weeks early", 0, 2 * MAX_PERIOD))
        if faults := self._faults():
            raise InputError(*faults)

    def _faults(self) -> list[str]:
        ids = Counter(ingot.id for ingot in self.ingots)
        faults = [f"ingot {id_} is in the book {n} times" for id_, n in ids.items() if n > 1]
        faults += [f"ingot {i.id}: {why}" for i in self.ingots if (why := self.shop.refusal(i))]
        return faults

    def unmatched_limits(self) -> list[str]:
        """A fault for each mix limit whose column no ingot has. It would silently limit nothing."""
        return [
            f"the shop's limit {limit.name} needs the column {limit.column}, which the book lacks"
            for limit in self.shop.limits
            if limit.column and self.ingots and all(limit.cell(i) is None for i in self.ingots)
        ]

    @cached_property
    def by_id(self) -> dict[str, Ingot]:
        return {ingot.id: ingot for ingot in self.ingots}

    @cached_property
    def closing_verdicts(self) -> dict[Hashable, bool | None]:
        """A memory for `is_closing`, whose proofs can take seconds and are asked for often."""
        return {}

    @cached_property
    def allowance(self) -> int | None:
        """The mass that a heat may waste, or None when any melt is allowed."""
        if self.max_waste is None or self.max_waste >= self.shop.min_heat:
            return None
        return thousandths(self.max_waste)

    @cached_property
    def waste_rate(self) -> int:
        """The cost of one thousandth of waste, in a grade that has no price of its own."""
        return thousandths(self.costs.waste)

    @cached_property
    def _own_waste_rates(self) -> dict[str, int]:
        return {grade_key(grade.name): thousandths(grade.waste_cost) for grade in self.shop.grades}

    def waste_rate_of(self, grade: str) -> int:
        own = self._own_waste_rates
        return own.get(grade_key(grade), self.waste_rate) if own else self.waste_rate

    @cached_property
    def waste_rates(self) -> list[int]:
        """Those of the book's grades, one for each, from the cheapest. There is at least one."""
        grades = {grade for ingot in self.ingots for grade in self.grades_of(ingot)}
        return sorted(map(self.waste_rate_of, grades)) or [self.waste_rate]

    def priced(self, costs: Costs) -> "Problem":
        """The same book and rules, with these prices for every grade."""
        return replace(self, costs=costs, shop=replace(self.shop, grades=()))

    def within_allowance(self, mass: int, heats: int) -> bool:
        allowed = self.allowance
        return allowed is None or self.shop.wasted_mass(mass, heats) <= allowed * heats

    def grades_of(self, ingot: Ingot) -> tuple[str, ...]:
        """The grades that the ingot may be melted in, its own first."""
        return (ingot.grade, *ingot.alt_grades) if self.consolidate else (ingot.grade,)

    def waste_cost(self, mass: int, heats: int, grade: str = "") -> int:
        return self.waste_rate_of(grade) * self.shop.wasted_mass(mass, heats)

    def late_rate(self, ingot: Ingot) -> int:
        """The cost of each period that the ingot is late."""
        return millionths(self.costs.late * ingot.priority)

    def needed(self, ingot: Ingot) -> int:
        """The period from which the ingot is no longer early."""
        return self.needed_periods.get(ingot.id, ingot.due)

    def earliness(self, ingot: Ingot, period: int) -> int:
        return max(0, self.needed(ingot) - period)

    def early_rate(self, ingot: Ingot) -> int:
        """The cost of each period that the ingot is early."""
        return self._early_rate * ingot.mass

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
        if ingot.frozen:
            return f"frozen to week {ingot.frozen}"
        if (period := self.release(ingot)) == ingot.release:
            return f"not released until week {period}"
        return f"too early before week {period}, since it is due in week {self.needed(ingot)}"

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

    def likeness(self, ingot: Ingot) -> Hashable:
        """A key shared by ingots that heats, plates and mix limits cannot tell apart."""
        shop = self.shop
        plate_types = shop.plate_types_for(ingot)
        is_bound = ingot.height and any(shop.plates[t].open_runners for t in plate_types)
        height = ingot.height if is_bound else None
        return ingot.mass, self.grades_of(ingot), plate_types, height, shop.limits_on(ingot)
