"""The melt shop, as data."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from math import gcd
from typing import Any

from heuristics.problem.amounts import from_thousandths, settle, whole
from heuristics.problem.calendar import WEEKDAYS, Calendar, Unit, weekdays
from heuristics.problem.equipment import PlateType
from heuristics.problem.errors import InputError
from heuristics.problem.furnaces import Furnace, MeltKind
from heuristics.problem.grades import Grade, grade_key
from heuristics.problem.ingot import Ingot
from heuristics.problem.limits import (
    MAX_FURNACES,
    MAX_HEATS,
    MAX_LIMITS,
    MAX_PERIOD,
    MAX_PLATE_TYPES,
)
from heuristics.problem.mix import Hold, Mix, MixLimit, Taken
from heuristics.problem.outages import Outage
from heuristics.problem.parts import Parts
from heuristics.problem.plain import plain, settle_plain
from heuristics.problem.words import Words

_LONGEST_PIECE_NAME = 20
_Counts = tuple[int, ...]


@dataclass(frozen=True)
class Shop:
    """Furnaces, plates and limits. With no plates it is a plain foundry.

    The first four fields describe a shop's only furnace, in place of `furnaces`. A daily shop has
    the `start` that its `working_days` and `holidays` need. `taken` is what the pours of other
    periods hold of its limits, by periods from now.
    """

    heats_per_period: int | None = None
    min_heat: Decimal | None = None
    max_heat: Decimal | None = None
    combine_heats: bool = True
    plates: tuple[PlateType, ...] = ()
    outages: tuple[Outage, ...] = ()
    limits: tuple[MixLimit, ...] = ()
    weight_unit: str = "t"
    length_unit: str = "in"
    grades: tuple[Grade, ...] = ()
    furnaces: tuple[Furnace, ...] = ()
    period: Unit = "week"
    working_days: tuple[str, ...] | None = None
    holidays: tuple[date, ...] = ()
    start: date | None = None
    piece_name: str = "ingot"
    parts: Parts | None = None
    taken: Taken = field(default_factory=dict, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        settle_plain(self)
        for name in ("plates", "outages", "limits", "grades", "furnaces"):
            settle(self, **{name: tuple(getattr(self, name))})
        self._settle_furnaces()
        self._settle_calendar()
        if not isinstance(self.parts, Parts | None):
            raise InputError(f"parts must be a Parts object, not {self.parts!r}")
        settle(self, parts=self.parts if self.parts and self.parts.given else None)
        whole(len(self.plates), "the number of plate types", 0, MAX_PLATE_TYPES)
        whole(len(self.limits), "the number of limits", 0, MAX_LIMITS)
        name = self.piece_name
        if not (isinstance(name, str) and name.isalpha() and len(name) <= _LONGEST_PIECE_NAME):
            raise InputError(f'piece_name must be one short word such as "casting", not {name!r}')
        if faults := [*self._repeats(), *self._outage_faults()]:
            raise InputError(*faults)

    def _settle_furnaces(self) -> None:
        if not isinstance(self.combine_heats, bool):
            raise InputError(f"combine_heats must be true or false, not {self.combine_heats!r}")
        own: Any = self.heats_per_period, self.min_heat, self.max_heat
        if any(furnace.name for furnace in self.furnaces):
            if own != (None, None, None):
                raise InputError("give furnaces in place of heats_per_week, min_heat and max_heat")
            if not all(furnace.name.strip() for furnace in self.furnaces):
                raise InputError("each of several furnaces needs a name")
            whole(len(self.furnaces), "the number of furnaces", 1, MAX_FURNACES)
            return
        if None in own:
            raise InputError("a shop needs furnaces, or heats_per_week, min_heat and max_heat")
        heats = whole(own[0], f"heats_per_{self.period}", 0, MAX_HEATS)
        only = Furnace("", heats, own[1], own[2], 1 + self.combine_heats)
        settle(self, furnaces=(only,), min_heat=only.min_heat, max_heat=only.max_heat)

    def _settle_calendar(self) -> None:
        if self.period not in ("week", "day"):
            raise InputError(f'period must be "week" or "day", not {self.period!r}')
        holidays = tuple(map(plain, self.holidays))
        if strangers := [day for day in holidays if not isinstance(day, date)]:
            raise InputError(f"a holiday must be a date such as 2027-03-26, not {strangers[0]!r}")
        days = None if self.working_days is None else weekdays(self.working_days)
        if self.period == "week" and (days or holidays):
            key = "working_days" if days else "holidays"
            raise InputError(f'{key} is for a shop with period = "day"; a week takes an outage')
        settle(self, working_days=days, holidays=tuple(sorted(set(holidays))))
        settle(self, start=self.start if self.period == "day" else None)

    def _repeats(self) -> list[str]:
        names = Counter(f"plate type {plate.name}" for plate in self.plates)
        names.update(f"furnace {furnace.name}" for furnace in self.furnaces)
        whole_shop = (o for o in self.outages if not (o.until or o.furnaces))
        names.update(f"the outage of {self.period} {outage.period}" for outage in whole_shop)
        spelling = {grade_key(grade.name): grade.name for grade in self.grades}
        names.update(f"grade {spelling[grade_key(grade.name)]}" for grade in self.grades)
        return [f"{name} is given {times} times" for name, times in names.items() if times > 1]

    def _outage_faults(self) -> Iterator[str]:
        for outage in self.outages:
            for fault in outage.faults(self.furnaces, self.plates):
                yield f"the outage of {self.period} {outage.period} {fault}"
        if sum(len(outage.periods) for outage in self.outages) > MAX_PERIOD:
            yield f"the outages last more than {MAX_PERIOD:,} {self.words.periods} in all"

    @cached_property
    def words(self) -> Words:
        """What holds several castings is no ingot or casting itself."""
        holds_many = self.parts is not None and self.parts.per_box not in (None, 1)
        is_a_box = holds_many and self.piece_name in ("ingot", "casting")
        return Words(self.period, "box" if is_a_box else self.piece_name)

    @property
    def makes_boxes(self) -> bool:
        """Whether its books count castings, and its pieces are the boxes that hold them."""
        return self.parts is not None and self.parts.makes_boxes

    @cached_property
    def _memory(self) -> dict[object, Any]:
        return {}

    # The calendar

    def calendar(self, start: date | None = None) -> Calendar:
        return Calendar(start or self.start, self.period)

    def starting(self, start: date | None) -> "Shop":
        """The shop with numbers for the dates of its outages, if period 1 starts on `start`."""
        calendar = self.calendar(start)
        if calendar.start is None and (self.days_off or self.holidays):
            raise InputError(f"working_days and holidays need a start, {calendar.origin}")
        numbered = tuple(filter(None, (outage.numbered(calendar) for outage in self.outages)))
        is_same = numbered == self.outages and (
            self.period == "week" or start in (None, self.start)
        )
        return self if is_same else replace(self, outages=numbered, start=calendar.start)

    @cached_property
    def days_off(self) -> int:
        """How many days of a usual week are not worked."""
        return len(WEEKDAYS) - len(self.working_days or WEEKDAYS)

    def works_on(self, period: int) -> bool:
        """Whether it is one of the working days, holiday or not."""
        if not (self.working_days and self.start):
            return True
        return WEEKDAYS[(self.start.weekday() + period - 1) % 7] in self.working_days

    def is_holiday(self, period: int) -> bool:
        return self.start is not None and self.calendar().first_day(period) in self.holidays

    @cached_property
    def _unusual(self) -> dict[int, "Shop"]:
        left: dict[int, tuple[_Counts, _Counts]] = {}
        for outage in self.outages:
            heats = tuple(map(outage.heats_left, self.furnaces))
            own = heats, tuple(outage.plates.get(p.name, p.count) for p in self.plates)
            for period in outage.periods:
                if known := left.get(period):
                    left[period] = (
                        tuple(map(min, known[0], own[0])),
                        tuple(map(min, known[1], own[1])),
                    )
                else:
                    left[period] = own
        holidays = map(self.calendar().period_of, self.holidays if self.start else ())
        closed = {period: self._closed for period in holidays if 1 <= period <= MAX_PERIOD}
        return {period: self.reduced(*both) for period, both in left.items()} | closed

    @cached_property
    def _closed(self) -> "Shop":
        return self.reduced((0,) * len(self.furnaces))

    def reduced(self, heats: Sequence[int], plates: _Counts = ()) -> "Shop":
        """With so many heats of each furnace, and plates of each type, in every period."""
        plates = plates or tuple(kind.count for kind in self.plates)
        if (key := ("reduced", *heats, *plates)) not in self._memory:
            self._memory[key] = replace(
                self,
                heats_per_period=None if self.furnaces[0].name else heats[0],
                furnaces=tuple(
                    replace(f, heats=n) for f, n in zip(self.furnaces, heats, strict=True)
                ),
                plates=tuple(replace(p, count=n) for p, n in zip(self.plates, plates, strict=True)),
                outages=(),
                working_days=None,
                holidays=(),
            )
        shop: Shop = self._memory[key]
        return shop

    @property
    def outage_periods(self) -> list[int]:
        """With the holidays."""
        return sorted(self._unusual)

    def in_period(self, period: int) -> "Shop":
        """The shop with the heats and plates that `period` has."""
        if self.working_days and not self.works_on(period):
            return self._closed
        return self._unusual.get(period, self)

    # The furnaces

    @cached_property
    def heats(self) -> _Counts:
        """In a period, by furnace."""
        return tuple(furnace.heats for furnace in self.furnaces)

    @cached_property
    def capacity(self) -> int:
        """The mass that all of a period's heats hold."""
        return sum(furnace.heats * furnace.max_mass for furnace in self.furnaces)

    @property
    def mean_capacity(self) -> float:
        """Over days off too."""
        return self.capacity * (1 - self.days_off / len(WEEKDAYS))

    @cached_property
    def mass_unit(self) -> int:
        """The largest that divides the size of every heat."""
        return gcd(*(mass for f in self.furnaces for mass in (f.min_mass, f.max_mass)))

    @cached_property
    def mean_heat(self) -> MeltKind:
        """A yardstick for estimates, which no rule and no bound may rest on."""
        weights = self.heats if any(self.heats) else [1] * len(self.furnaces)
        singles = [furnace.kind(0, 1) for furnace in self.furnaces]
        sums = (sum(map(int.__mul__, weights, values)) for values in zip(*singles, strict=True))
        return MeltKind(*(total // sum(weights) for total in sums))

    @cached_property
    def kinds(self) -> tuple[MeltKind, ...]:
        """All that it can light, by furnace and then by heats."""
        return tuple(
            furnace.kind(position, heats + 1)
            for position, furnace in enumerate(self.furnaces)
            for heats in range(furnace.most_heats)
        )

    @cached_property
    def largest_melt(self) -> int:
        """The most mass that one melt holds."""
        return max(furnace.largest_melt for furnace in self.furnaces)

    def kinds_for(self, grade: str, mass: int | None = None) -> Sequence[MeltKind]:
        """Those that melt the grade. For a `mass`, each furnace's smallest that holds it."""
        if (key := ("kinds", grade)) not in self._memory:
            self._memory[key] = [k for k in self.kinds if self.furnaces[k.furnace].melts(grade)]
        kinds: list[MeltKind] = self._memory[key]
        return kinds if mass is None else [k for k in kinds if k.lightest <= mass <= k.most]

    def kind(self, furnace: int, heats: int) -> MeltKind:
        """Also one that the shop cannot light."""
        if (key := (furnace, heats)) not in self._memory:
            self._memory[key] = self.furnaces[furnace].kind(furnace, heats)
        kind: MeltKind = self._memory[key]
        return kind

    def kind_holding(self, furnace: int, mass: int) -> MeltKind:
        return self.kind(furnace, self.furnaces[furnace].heats_for(mass))

    @cached_property
    def furnace_positions(self) -> dict[str, int]:
        """By name. A melt need not name the only furnace."""
        positions = {furnace.name: position for position, furnace in enumerate(self.furnaces)}
        return positions if self.furnaces[1:] else {"": 0, **positions}

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {grade_key(grade.name): grade.rank for grade in self.grades if grade.rank}

    def rank_of(self, grade: str) -> int:
        return self._ranks.get(grade_key(grade), 0) if self._ranks else 0

    # The plates and the limits

    @cached_property
    def _fitting(self) -> dict[tuple[Decimal | None, int], _Counts]:
        return {}

    def plate_types_for(self, ingot: Ingot) -> _Counts:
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
    def _reads_ids(self) -> bool:
        return any(
            name.strip().casefold() == "id" for x in self.limits for name in x.columns.values()
        )

    def holds(self, ingot: Ingot) -> tuple[Hold, ...]:
        """One for each limit that covers the ingot."""
        if not self.limits:
            return ()
        own_id = self._reads_ids and ingot.id
        key = ingot.diameter, ingot.grade, own_id, ingot.part, *ingot.extra.items()
        if (holds := self._memory.get(key)) is None:
            covering = ((n, limit) for n, limit in enumerate(self.limits) if limit.covers(ingot))
            holds = self._memory[key] = tuple(limit.hold(n, ingot) for n, limit in covering)
        return holds

    def group_title(self, ingot: Ingot, hold: Hold) -> str:
        return self.limits[hold.group[0]].title(ingot)

    def mix(self, ingots: Iterable[Ingot] = ()) -> Mix:
        """With these poured now."""
        mix = Mix(self.holds, self.taken)
        mix.add(ingots if self.limits else ())
        return mix

    def allows_mix(self, ingots: Collection[Ingot]) -> bool:
        return not self.limits or self.mix().takes(ingots)

    def with_taken(self, taken: Taken) -> "Shop":
        for shared in ("_memory", "_fitting", "_unusual", "kinds"):
            getattr(self, shared)
        settle(shop := copy(self), taken=taken)
        return shop

    def refusal(self, ingot: Ingot, grades: Sequence[str] = ()) -> str | None:
        """Why this shop cannot pour the ingot even alone, in its own grade or any of `grades`."""
        if not any(self.kinds_for(grade, ingot.mass) for grade in grades or [ingot.grade]):
            return self._why_no_melt(ingot)
        if self.plates and ingot.diameter is None:
            return "it has no diameter, which a shop with plates needs"
        if self.plates and not self.plate_types_for(ingot):
            diameter = f"diameter {ingot.diameter} {self.length_unit}"
            if any(plate.count and plate.takes_diameter(ingot) for plate in self.plates):
                return f"no plate that takes {diameter} bears {ingot.weight} {self.weight_unit}"
            return f"no plate takes {diameter}"
        for hold in self.holds(ingot):
            if not hold.bears(1, ingot.mass):
                return f"it alone is over the limit {self.group_title(ingot, hold)}"
        if self.taken and (full := self.mix().in_the_way([ingot])):
            return f"other pours take all of the limit {self.group_title(*full)}"
        return None

    def _why_no_melt(self, ingot: Ingot) -> str:
        if not self.kinds:
            return "the shop has no heats"
        if not (kinds := self.kinds_for(ingot.grade)):
            return f"no furnace with heats has {ingot.grade} among its grades"
        most, unit = max(kind.most for kind in kinds), self.weight_unit
        melt = f"a melt of {ingot.grade}" if most < self.largest_melt else "a melt"
        room = f"{from_thousandths(most)} {unit}"
        return f"weight {ingot.weight} {unit} is over the {room} that {melt} holds"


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
