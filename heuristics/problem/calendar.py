"""Weeks and dates. `start` is the first day of week 1."""

from datetime import date, timedelta


def week_of(start: date, day: date) -> int:
    return (day.toordinal() - start.toordinal()) // 7 + 1


def week_start(start: date, week: int) -> date:
    """The first day of `week`, held within the years that a date can have."""
    try:
        return start + timedelta(weeks=week - 1)
    except OverflowError:
        return date.max if week > 0 else date.min
