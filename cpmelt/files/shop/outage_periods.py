"""The period of an outage: its number in the plan, a date, or a calendar week."""

from datetime import date

from cpmelt.files.findings import quoted
from cpmelt.files.tables.calendar_weeks import CalendarWeek, marked_week
from cpmelt.files.tables.dates import date_readings
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.calendar import Calendar

_SOON = 13


def outage_period(value: object, calendar: Calendar) -> object:
    """A day for text that names one or its calendar week, and any other value as it is."""
    if not isinstance(value, str):
        return value
    if calendar.unit == "week" and (week := marked_week(value.strip())):
        if calendar.start is None:
            cause = f"{quoted(value)} is a calendar week, so give the first day of week 1 with "
            raise InputError(cause + option("start"))
        return week.thursday(calendar.start)
    if len(days := set(date_readings(value).values())) > 1:
        forms = " or ".join(f"{day} for {day.day} {day:%B}" for day in sorted(days))
        raise InputError(f"day and month are in doubt in {quoted(value)}; write {forms}")
    if not days and calendar.unit == "day":
        raise InputError(f"write a date such as 2027-03-15, not {quoted(value)}")
    if not days:
        forms = 'such as 3, 2027-03-15 or "KW 31"'
        raise InputError(f"write a week of the plan, a date or a calendar week, {forms}")
    return days.pop()


def doubt_about(value: object, start: date) -> str | None:
    """A notice, if a valid week may have been meant as another."""
    calendar = Calendar(start)
    if isinstance(value, str) and (week := marked_week(value.strip())) and not week.year:
        day = week.thursday(start)
        if calendar.period_of(day) < 1:
            later = f"{day.year + 1}-W{week.number:02}"
            return f'{quoted(value)} of {day.year} is over; for the next, write "{later}"'
    if isinstance(value, int) and value <= 52 and start.year < date.max.year:
        meant = calendar.period_of(CalendarWeek(value).thursday(start))
        if meant != value and 1 <= meant <= max(value, _SOON):
            return (
                f"this is week {value} of the plan, from {calendar.first_day(value)}; write that "
                f'date if it is right, or "KW {value}" for the calendar week'
            )
    return None
