"""A plan: which ingots are poured in which period, from which heats, on which plates."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from heuristics.problem.furnaces import MeltKind
from heuristics.problem.ingot import Ingot, total_mass
from heuristics.problem.shop import Shop


class Charge(NamedTuple):
    """A melt before it has heats and plates. `furnace` is a position in the shop."""

    grade: str
    ingots: Sequence[Ingot]
    furnace: int = 0

    def kind(self, shop: Shop) -> MeltKind:
        return shop.kind_holding(self.furnace, total_mass(self.ingots))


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
    """One heat of a furnace, or several in a row that are combined through the ladle.

    In history, `wasted` is the mass that it wasted in the shop of its day.
    """

    heats: tuple[int, ...]
    grade: str
    pours: tuple[Pour, ...]
    wasted: int | None = field(default=None, compare=False)
    furnace: str = ""

    @classmethod
    def loose(cls, grade: str, ingots: Iterable[Ingot]) -> "Melt":
        """With no heats and plates yet."""
        return cls((), grade, tuple(Pour(ingot, None, ingot.grade != grade) for ingot in ingots))

    @property
    def ingots(self) -> list[Ingot]:
        return [pour.ingot for pour in self.pours]

    @property
    def mass(self) -> int:
        """The load in thousandths."""
        return sum(pour.ingot.mass for pour in self.pours)

    @property
    def is_poured(self) -> bool:
        """It is poured whole, so one piece that is poured or scrapped tells of all of it."""
        return any(pour.outcome in ("poured", "scrapped") for pour in self.pours)

    @property
    def place(self) -> tuple[str, tuple[int, ...]]:
        """It tells the melts of a period apart."""
        return self.furnace, self.heats

    def kind(self, shop: Shop) -> MeltKind:
        """In a furnace that the shop does not have, it wastes and costs nothing."""
        if (position := shop.furnace_positions.get(self.furnace)) is None:
            return MeltKind(-1, len(self.heats), 0, 0, self.mass, 0)
        return shop.kind(position, len(self.heats))

    def charge(self, shop: Shop) -> Charge:
        return Charge(self.grade, self.ingots, shop.furnace_positions[self.furnace])

    def trimmed(self, shop: Shop) -> "Melt":
        """Without the last heats, if its load does not need them."""
        if (position := shop.furnace_positions.get(self.furnace)) is None:
            return self
        return replace(self, heats=self.heats[: shop.furnaces[position].heats_for(self.mass)])

    def wasted_mass(self, shop: Shop) -> int:
        return self.kind(shop).wasted(self.mass) if self.wasted is None else self.wasted


@dataclass(frozen=True)
class Period:
    number: int
    melts: tuple[Melt, ...] = ()

    @property
    def ingots(self) -> list[Ingot]:
        return [pour.ingot for melt in self.melts for pour in melt.pours]

    def as_charges(self, shop: Shop) -> list[Charge]:
        return [melt.charge(shop) for melt in self.melts]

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

    def spare_heats(self, shop: Shop) -> list[int]:
        """By furnace, the heats that `shop` has this period and that are not lit."""
        spare = list(shop.in_period(self.number).heats)
        for melt in self.melts:
            if melt.furnace in shop.furnace_positions:
                spare[shop.furnace_positions[melt.furnace]] -= len(melt.heats)
        return spare

    def free_heats(self, shop: Shop) -> int:
        return sum(self.spare_heats(shop))

    def restricted(self, shop: Shop, ingots: Mapping[str, Ingot]) -> "Period":
        """The period with these ingots for its own of the same ids, and without the others.

        Heats and plates keep their names. A melt drops the heats that it no longer needs.
        """
        melts = []
        for melt in self.melts:
            staying = (pour for pour in melt.pours if pour.ingot.id in ingots)
            rest = replace(melt, pours=tuple(replace(p, ingot=ingots[p.ingot.id]) for p in staying))
            if rest.mass < melt.mass:
                rest = replace(rest.trimmed(shop), wasted=None)
            melts += [rest] if rest.pours else []
        return Period(self.number, tuple(melts))

    def without(self, shop: Shop, ids: Collection[str]) -> "Period":
        """The period less some ingots. The others keep their melts and plates."""
        rest = [
            c._replace(ingots=[i for i in c.ingots if i.id not in ids])
            for c in self.as_charges(shop)
        ]
        plates = {p.ingot.id: p.plate for melt in self.melts for p in melt.pours if p.plate}
        return Period.of(self.number, shop, [charge for charge in rest if charge.ingots], plates)

    @classmethod
    def of(
        cls,
        number: int,
        shop: Shop,
        charges: Iterable[Charge | tuple[str, Sequence[Ingot]]],
        plates: Mapping[str, str],
    ) -> "Period":
        """Light the charges by rank and then in order, each with the fewest heats of its furnace.

        One that names no furnace is for the first. `plates` is by ingot id.
        """
        melts, lit = [], [0] * len(shop.furnaces)
        given = (Charge(*charge) for charge in charges)
        for grade, ingots, at in sorted(given, key=lambda c: (c.furnace, shop.rank_of(c.grade))):
            pours = tuple(Pour(i, plates.get(i.id), i.grade != grade) for i in ingots)
            first, lit[at] = lit[at] + 1, lit[at] + shop.furnaces[at].heats_for(total_mass(ingots))
            heats = tuple(range(first, lit[at] + 1))
            melts.append(Melt(heats, grade, pours, None, shop.furnaces[at].name))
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

    @property
    def moulded(self) -> dict[int, tuple[Ingot, ...]]:
        """By period, the ingots that take a mould. One that was scrapped has taken it too."""
        return {
            period.number: tuple(
                p.ingot for melt in period.melts for p in melt.pours if p.outcome != "not poured"
            )
            for period in self.periods
        }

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
