"""Periods in which the shop has less than usual."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from heuristics.problem.amounts import whole
from heuristics.problem.calendar import Calendar
from heuristics.problem.equipment import PlateType
from heuristics.problem.errors import InputError
from heuristics.problem.furnaces import Furnace
from heuristics.problem.limits import MAX_HEATS, MAX_PERIOD, MAX_PLATES
from heuristics.problem.plain import settle_plain

_NO_MORE = "an outage only takes heats away"


@dataclass(frozen=True)
class Outage:
    """What a period has left, or all up to and including `until`. The rest is there as usual.

    Either may be a date, once the start is known. `furnaces` gives heats by name. `heats` is for a
    shop with one furnace, or with 0 closes any shop.
    """

    period: int | date
    heats: int | None = None
    plates: Mapping[str, int] = field(default_factory=dict)
    until: int | date | None = None
    furnaces: Mapping[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        settle_plain(self)
        if not isinstance(self.period, date):
            whole(self.period, "the week or day", 1, MAX_PERIOD)
        if not isinstance(self.until, date | None):
            whole(self.until, "until", 1, MAX_PERIOD)
        if type(self.until) is type(self.period) and self.until < self.period:  # type: ignore[operator]
            raise InputError(f"until {self.until} is before the outage starts, {self.period}")
        if self.heats is not None:
            whole(self.heats, "heats", 0, MAX_HEATS)
        for name, count in self.plates.items():
            whole(count, f"plates of type {name}", 0, MAX_PLATES)
        for name, count in self.furnaces.items():
            whole(count, f"the heats of furnace {name}", 0, MAX_HEATS)

    @property
    def periods(self) -> range:
        """There are none until it is `numbered`."""
        first, last = self.period, self.until or self.period
        return (
            range(0)
            if isinstance(first, date) or isinstance(last, date)
            else range(first, last + 1)
        )

    def numbered(self, start: Calendar | date | None) -> "Outage | None":
        """The outage with numbers for its dates, or None if it was over before period 1."""
        if self.periods:
            return self
        calendar = start if isinstance(start, Calendar) else Calendar(start)
        first, last = (
            self._number(end, calendar) for end in (self.period, self.until or self.period)
        )
        if last < first:
            raise InputError(f"until {self.until} is before the outage starts, {self.period}")
        return replace(self, period=max(1, first), until=self.until and last) if last > 0 else None

    def _number(self, end: int | date, calendar: Calendar) -> int:
        if isinstance(end, date) and calendar.start is None:
            raise InputError(f"the outage on {end} needs a start, {calendar.origin}")
        return calendar.period_of(end) if isinstance(end, date) else end

    def heats_left(self, furnace: Furnace) -> int:
        usual = furnace.heats if self.heats is None else self.heats
        return min(usual, self.furnaces.get(furnace.name, usual))

    def faults(self, furnaces: Sequence[Furnace], plates: Sequence[PlateType]) -> Iterator[str]:
        """Where it contradicts a shop."""
        if self.heats and furnaces[1:]:
            yield "gives heats, but the shop has several furnaces; name each under furnaces"
        elif self.heats and self.heats > furnaces[0].heats:
            yield f"leaves {self.heats} heats, but the shop has {furnaces[0].heats}; {_NO_MORE}"
        heats = {furnace.name: furnace.heats for furnace in furnaces if furnace.name}
        for name, count in self.furnaces.items():
            if name not in heats:
                known = ", ".join(heats) or "one without a name; give its heats as heats"
                yield f"names furnace {name}, but the shop has {known}"
            elif count > heats[name]:
                yield f"leaves {count} heats of furnace {name}, which has {heats[name]}; {_NO_MORE}"
        usual = {plate.name: plate.count for plate in plates}
        for name, count in self.plates.items():
            if name not in usual:
                yield f"names plate type {name}, but the shop has {', '.join(usual)}"
            elif count > usual[name]:
                yield f"leaves {count} of plate type {name}; the shop has {usual[name]}"
