"""Periods and dates. `start` is the first day of period 1."""

from datetime import date, timedelta


def period_of(start: date, day: date) -> int:
    return (day.toordinal() - start.toordinal()) // 7 + 1


def period_start(start: date, period: int) -> date:
    """The first day of `period`, held within the years that a date can have."""
    try:
        return start + timedelta(weeks=period - 1)
    except OverflowError:
        return date.max if period > 0 else date.min
