"""Periods and dates."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from heuristics.problem.errors import InputError

Unit = Literal["week", "day"]
WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
_FULL_NAMES = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"


@dataclass(frozen=True)
class Calendar:
    """`start` is the first day of period 1. Every calendar day counts, worked or not."""

    start: date | None = None
    unit: Unit = "week"

    @property
    def days(self) -> int:
        return 7 if self.unit == "week" else 1

    @property
    def origin(self) -> str:
        """What `start` is, in words."""
        return "the first day of week 1" if self.unit == "week" else "the date of day 1"

    def period_of(self, day: date) -> int:
        assert self.start is not None
        return (day.toordinal() - self.start.toordinal()) // self.days + 1

    def first_day(self, period: int) -> date:
        """Held within the years that a date can have."""
        assert self.start is not None
        try:
            return self.start + timedelta(days=self.days * (period - 1))
        except OverflowError:
            return date.max if period > 0 else date.min

    def date_text(self, period: int) -> str:
        day = self.first_day(period)
        return str(day) if self.unit == "week" else f"{WEEKDAYS[day.weekday()]} {day}"

    def dated(self, period: int) -> str:
        return f"{period} ({self.date_text(period)})" if self.start else str(period)


def weekdays(names: Iterable[object]) -> tuple[str, ...]:
    """In their usual spelling and order."""
    chosen = set()
    for name in [names] if isinstance(names, str) else names:
        text = str(name).strip().casefold()
        found = [n for n, full in enumerate(_FULL_NAMES) if text[2:] and full.startswith(text)]
        if not found:
            raise InputError(f"{name!r} is no working day; write {', '.join(WEEKDAYS)}")
        chosen.add(found[0])
    if not chosen:
        raise InputError("working_days names no day, so the shop would never melt")
    return tuple(WEEKDAYS[number] for number in sorted(chosen))
