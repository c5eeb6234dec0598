"""The melt shop, as data."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cache, cached_property

from heuristics.problem.amounts import exact, settle, thousandths, whole
from heuristics.problem.equipment import MixLimit, Outage, PlateType
from heuristics.problem.errors import InputError
from heuristics.problem.grades import Grade, grade_key
from heuristics.problem.ingot import Ingot
from heuristics.problem.limits import MAX_HEATS, MAX_PLATE_TYPES
from heuristics.problem.plain import settle_plain


@dataclass(frozen=True)
class Shop:
    """The furnace and its plates. With no plates it is a plain foundry, without pouring limits."""

    heats_per_period: int
    min_heat: Decimal
    max_heat: Decimal
    combine_heats: bool = True
    plates: tuple[PlateType, ...] = ()
    outages: tuple[Outage, ...] = ()
    limits: tuple[MixLimit, ...] = ()
    weight_unit: str = "t"
    length_unit: str = "in"
    grades: tuple[Grade, ...] = ()
    min_mass: int = field(init=False, repr=False, compare=False)
    max_mass: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        settle_plain(self)
        low, high = (
            exact(self.min_heat, "min_heat"),
            exact(self.max_heat, "max_heat", positive=True),
        )
        if low > high:
            raise InputError(f"min_heat {low} is above max_heat {high}")
        if not isinstance(self.combine_heats, bool):
            raise InputError(f"combine_heats must be true or false, not {self.combine_heats!r}")
        whole(self.heats_per_period, "heats_per_week", 0, MAX_HEATS)
        whole(len(self.plates), "the number of plate types", 0, MAX_PLATE_TYPES)
        settle(self, min_heat=low, max_heat=high)
        settle(self, min_mass=thousandths(low), max_mass=thousandths(high))
        settle(self, plates=tuple(self.plates), outages=tuple(self.outages))
        settle(self, limits=tuple(self.limits), grades=tuple(self.grades))
        if faults := self._repeats() + [f for o in self.outages for f in self._outage_faults(o)]:
            raise InputError(*faults)

    def _repeats(self) -> list[str]:
        names = Counter(f"plate type {plate.name}" for plate in self.plates)
        names.update(f"the outage of week {outage.period}" for outage in self.outages)
        spelling = {grade_key(grade.name): grade.name for grade in self.grades}
        names.update(f"grade {spelling[grade_key(grade.name)]}" for grade in self.grades)
        return [f"{name} is given {times} times" for name, times in names.items() if times > 1]

    def _outage_faults(self, outage: Outage) -> list[str]:
        usual = {plate.name: plate.count for plate in self.plates}
        faults = []
        if outage.heats is not None and outage.heats > self.heats_per_period:
            faults.append(f"leaves {outage.heats} heats, but the shop has {self.heats_per_period}")
        for name, count in outage.plates.items():
            if name not in usual:
                faults.append(f"names plate type {name}, but the shop has {', '.join(usual)}")
            elif count > usual[name]:
                faults.append(f"leaves {count} of plate type {name}; the shop has {usual[name]}")
        return [f"the outage of week {outage.period} {fault}" for fault in faults]

    @cached_property
    def _reduced_periods(self) -> dict[int | date, "Shop"]:
        """Like outages share one shop, and so what it remembers."""

        @cache
        def reduced(heats: int | None, counts: tuple[int, ...]) -> Shop:
            plates = (replace(p, count=n) for p, n in zip(self.plates, counts, strict=True))
            heats = self.heats_per_period if heats is None else heats
            return replace(self, heats_per_period=heats, plates=tuple(plates), outages=())

        return {
            o.period: reduced(o.heats, tuple(o.plates.get(p.name, p.count) for p in self.plates))
            for o in self.outages
        }

    def starting(self, start: date | None) -> "Shop":
        """The shop with a period number for each outage, if period 1 starts on `start`."""
        numbered = tuple(filter(None, (outage.numbered(start) for outage in self.outages)))
        return self if numbered == self.outages else replace(self, outages=numbered)

    @property
    def outage_periods(self) -> list[int]:
        return sorted(o.period for o in self.outages if not isinstance(o.period, date))

    def in_period(self, period: int) -> "Shop":
        """The shop with the heats and plates that `period` has."""
        return self._reduced_periods.get(period, self)

    @cached_property
    def melt_sizes(self) -> tuple[int, ...]:
        """The numbers of heats that a melt can have."""
        return (1, 2)[: min(self.heats_per_period, 2 if self.combine_heats else 1)]

    @cached_property
    def largest_melt(self) -> int:
        """The most mass that one melt holds."""
        return self.max_mass * len(self.melt_sizes)

    def heats_for(self, mass: int) -> int:
        """The fewest heats that hold `mass`."""
        return -(-mass // self.max_mass)

    def wasted_mass(self, mass: int, heats: int) -> int:
        return max(0, self.min_mass * heats - mass)

    @cached_property
    def _fitting(self) -> dict[tuple[Decimal | None, int], tuple[int, ...]]:
        return {}

    def plate_types_for(self, ingot: Ingot) -> tuple[int, ...]:
        """The positions in `plates` of the types that are there and take the ingot."""
        key = ingot.diameter, ingot.mass
        if key not in self._fitting:
            self._fitting[key] = tuple(
                index
                for index, plate in enumerate(self.plates)
                if plate.count and plate.takes(ingot)
            )
        return self._fitting[key]

    @cached_property
    def _column_readers(self) -> list[MixLimit]:
        return list({limit.column: limit for limit in self.limits if limit.column}.values())

    @cached_property
    def _covering(self) -> dict[tuple[object, ...], tuple[int, ...]]:
        return {}

    def limits_on(self, ingot: Ingot) -> tuple[int, ...]:
        """The positions in `limits` of those that cover the ingot."""
        if not self.limits:
            return ()
        key = ingot.diameter, *(limit.cell(ingot) for limit in self._column_readers)
        if key not in self._covering:
            self._covering[key] = tuple(n for n, x in enumerate(self.limits) if x.covers(ingot))
        return self._covering[key]

    def allows_mix(self, ingots: Collection[Ingot]) -> bool:
        return not self.limits or Mix(self).takes(ingots)

    def refusal(self, ingot: Ingot) -> str | None:
        """Why this shop cannot pour the ingot even alone, or None when it can."""
        if not self.heats_per_period:
            return "the shop has no heats"
        if ingot.mass > self.largest_melt:
            most = self.max_heat * len(self.melt_sizes)
            unit = self.weight_unit
            return f"weight {ingot.weight} {unit} is over the {most} {unit} that a melt holds"
        if self.plates and ingot.diameter is None:
            return "it has no diameter, which a shop with plates needs"
        if self.plates and not self.plate_types_for(ingot):
            diameter = f"diameter {ingot.diameter} {self.length_unit}"
            if any(plate.count and plate.takes_diameter(ingot) for plate in self.plates):
                return f"no plate that takes {diameter} bears {ingot.weight} {self.weight_unit}"
            return f"no plate takes {diameter}"
        for index in self.limits_on(ingot):
            if not self.limits[index].holds(1, ingot.mass):
                return f"it alone is over the limit {self.limits[index].name}"
        return None


class Mix:
    """The count and the mass that one period pours so far under each of the shop's limits."""

    def __init__(self, shop: Shop, ingots: Collection[Ingot] = ()) -> None:
        self.shop = shop
        self._poured: dict[int, tuple[int, int]] = {}
        self.add(ingots)

    def _with(self, ingots: Collection[Ingot]) -> dict[int, tuple[int, int]]:
        totals: dict[int, tuple[int, int]] = {}
        for ingot in ingots if self.shop.limits else ():
            for index in self.shop.limits_on(ingot):
                count, mass = totals.get(index) or self._poured.get(index, (0, 0))
                totals[index] = count + 1, mass + ingot.mass
        return totals

    def takes(self, ingots: Collection[Ingot]) -> bool:
        limits = self.shop.limits
        return not limits or all(limits[n].holds(*both) for n, both in self._with(ingots).items())

    def add(self, ingots: Collection[Ingot]) -> None:
        self._poured |= self._with(ingots)


def default_shop() -> Shop:
    """The BethForge shop of the thesis."""
    load = Decimal(145)
    return Shop(
        heats_per_period=6,
        min_heat=Decimal(125),
        max_heat=Decimal(145),
        plates=(
            PlateType("1", 2, 1, (Decimal(54), Decimal("inf"))),
            PlateType("2A", 2, 2, (Decimal(69), Decimal(92)), load),
            PlateType("2B", 2, 2, (Decimal(54), Decimal(78)), load),
            PlateType("3", 4, 6, (Decimal(40), Decimal(48)), load, open_runners=True),
        ),
    )
