"""A plan: which ingots are poured in which period, from which heats, on which plates."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from heuristics.problem.ingot import Ingot
from heuristics.problem.shop import Shop

Charge = tuple[str, Sequence[Ingot]]
"""A melt before it has heats and plates: a grade and its ingots."""

Outcome = Literal["poured", "scrapped", "not poured"]


@dataclass(frozen=True)
class Pour:
    """An ingot on its plate. `substituted` records that it is melted in an alternative grade.

    `outcome` is what the planner says became of it. In history, none means that all went well.
    """

    ingot: Ingot
    plate: str | None = None
    substituted: bool = False
    outcome: Outcome | None = None

    @property
    def failed(self) -> bool:
        return self.outcome in ("scrapped", "not poured")


@dataclass(frozen=True)
class Melt:
    """One heat, or two combined through the ladle.

    In history, `wasted` is the mass that it wasted in the shop of its day.
    """

    heats: tuple[int, ...]
    grade: str
    pours: tuple[Pour, ...]
    wasted: int | None = field(default=None, compare=False)

    @property
    def ingots(self) -> list[Ingot]:
        return [pour.ingot for pour in self.pours]

    @property
    def mass(self) -> int:
        """The load in thousandths."""
        return sum(pour.ingot.mass for pour in self.pours)

    def wasted_mass(self, shop: Shop) -> int:
        return shop.wasted_mass(self.mass, len(self.heats)) if self.wasted is None else self.wasted


@dataclass(frozen=True)
class Period:
    number: int
    melts: tuple[Melt, ...] = ()

    @property
    def ingots(self) -> list[Ingot]:
        return [pour.ingot for melt in self.melts for pour in melt.pours]

    @property
    def charges(self) -> list[Charge]:
        return [(melt.grade, melt.ingots) for melt in self.melts]

    def moulds(self) -> dict[str, list[tuple[Melt, Ingot]]]:
        """What stands on each plate, with the melt that fills it, in the order of plate names."""
        plates: dict[str, list[tuple[Melt, Ingot]]] = {}
        for melt in self.melts:
            for pour in melt.pours:
                if pour.plate is not None:
                    plates.setdefault(pour.plate, []).append((melt, pour.ingot))
        return dict(sorted(plates.items()))

    def wasted_mass(self, shop: Shop) -> int:
        return sum(melt.wasted_mass(shop) for melt in self.melts)

    def free_heats(self, shop: Shop) -> int:
        """The heats that `shop` has this period and that are not lit."""
        return shop.in_period(self.number).heats_per_period - sum(
            len(melt.heats) for melt in self.melts
        )

    def restricted(self, shop: Shop, ingots: Mapping[str, Ingot]) -> "Period":
        """The period with these ingots for its own of the same ids, and without the others.

        Heats and plates keep their names. A melt that no longer needs its second heat drops it.
        """
        melts = []
        for melt in self.melts:
            staying = (pour for pour in melt.pours if pour.ingot.id in ingots)
            rest = replace(melt, pours=tuple(replace(p, ingot=ingots[p.ingot.id]) for p in staying))
            if rest.mass < melt.mass:
                rest = replace(rest, heats=melt.heats[: shop.heats_for(rest.mass)], wasted=None)
            melts += [rest] if rest.pours else []
        return Period(self.number, tuple(melts))

    def without(self, shop: Shop, ids: Collection[str]) -> "Period":
        """The period less some ingots. The others keep their melts and plates."""
        rest = [(grade, [i for i in ingots if i.id not in ids]) for grade, ingots in self.charges]
        plates = {p.ingot.id: p.plate for melt in self.melts for p in melt.pours if p.plate}
        return Period.of(self.number, shop, [charge for charge in rest if charge[1]], plates)

    @classmethod
    def of(
        cls, number: int, shop: Shop, charges: Iterable[Charge], plates: Mapping[str, str]
    ) -> "Period":
        """Light the charges in order, each with the fewest heats. `plates` is by ingot id."""
        melts, first = [], 1
        for grade, ingots in charges:
            pours = tuple(Pour(i, plates.get(i.id), i.grade != grade) for i in ingots)
            heats = shop.heats_for(sum(ingot.mass for ingot in ingots))
            melts.append(Melt(tuple(range(first, first + heats)), grade, pours))
            first += heats
        return cls(number, tuple(melts))


@dataclass(frozen=True)
class Held:
    """An ingot that a one-period plan leaves out, and why."""

    ingot: Ingot
    reason: str


@dataclass(frozen=True)
class Plan:
    """Periods in rising order; idle ones may be absent.

    After a replan, periods up to `history_until` are a record of what happened, which no rule and
    no figure applies to. Periods up to `kept_until` were carried over from the earlier plan.
    History starts with period 0 if something was poured before the first plan.
    The `pinned` ingots keep their periods in a replan.
    """

    periods: tuple[Period, ...] = ()
    held: tuple[Held, ...] = ()
    history_until: int = 0
    kept_until: int = 0
    pinned: frozenset[str] = frozenset()
    history_from: int = 1

    def is_history(self, period: int) -> bool:
        return self.history_from <= period <= self.history_until

    @property
    def history(self) -> "Plan":
        periods = tuple(period for period in self.periods if self.is_history(period.number))
        return Plan(periods, (), self.history_until, history_from=self.history_from)

    @property
    def ahead(self) -> "Plan":
        """The plan without its history."""
        periods = tuple(period for period in self.periods if not self.is_history(period.number))
        return Plan(periods, self.held, 0, self.kept_until, self.pinned)

    def since(self, first_period: int) -> "Plan":
        return replace(
            self, periods=tuple(period for period in self.periods if period.number >= first_period)
        )

    def after(self, history: "Plan") -> "Plan":
        """These periods with that history before them."""
        since, until = history.history_from, history.history_until
        periods = history.periods + self.periods
        return replace(self, periods=periods, history_from=since, history_until=until)

    def pours(self) -> Iterator[tuple[Period, Melt, Pour]]:
        for period in self.periods:
            for melt in period.melts:
                for pour in melt.pours:
                    yield period, melt, pour

    @property
    def ingots(self) -> list[Ingot]:
        """The poured ingots, then the held."""
        return [
            *(i for period in self.periods for i in period.ingots),
            *(h.ingot for h in self.held),
        ]

    def period_of(self) -> dict[str, int]:
        """The period of each poured ingot, by id."""
        return {pour.ingot.id: period.number for period, _, pour in self.pours()}

    @property
    def last_period(self) -> int:
        return max((period.number for period in self.periods if period.melts), default=0)
