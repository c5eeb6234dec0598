"""Periods, written as numbers or as dates. Day and month are never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from cpmelt.files.findings import AmbiguityError, quoted
from cpmelt.files.options import BookOptions
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.calendar import Calendar

_SERIAL_ZERO = date(1899, 12, 30)
_NEAR = timedelta(days=8 * 365)
_CLOCK = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|gmt|[-+]\d\d(:?\d\d)?)?$")
_IN_UTC = re.compile(r"[t ](\d\d?):(\d\d)(?::[\d.]+)? ?([ap]m)? ?(?:z|utc|gmt|[-+]00(?::?00)?)$")
_ORNAMENT = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|(?<=sep)t\b")
_FIRST_REAL_YEAR, _LAST_REAL_YEAR = 1971, 2078
_NO_DAY = re.compile(
    r"0+([-./:])0+\1(0+|1899|1900)|0{8}|(0001|1753|1899|19[07]0|9999|2999)\d{4}|2958465|"
    r"(1899|1900)-0[01]-00|0?0[-./]0?1[-./]1900|0?1/0?0/1900"
)
_PATTERNS = {
    "any": ["%Y %m %d"]
    + [
        pattern.replace("%b", month)
        for pattern in ("%d %b %Y", "%b %d %Y", "%Y %b %d", "%d %b %y", "%b %d %y")
        for month in ("%b", "%B")
    ],
    "dmy": ["%d %m %Y", "%d %m %y"],
    "mdy": ["%m %d %Y", "%m %d %y"],
}


@lru_cache(maxsize=4096)
def date_readings(text: str) -> dict[str, date]:
    """The day that the text names under each order of day and month that it suits."""
    if len(text) > 60:
        return {}
    bare = _ORNAMENT.sub("", _CLOCK.sub("", text.casefold()))
    if compact := re.fullmatch(r"(20\d\d)(\d\d)(\d\d)", bare):
        bare = " ".join(compact.groups())
    parts = re.findall(r"\d+|[^\d\s.,/-]+", bare)
    found: dict[str, date] = {}
    for order, patterns in _PATTERNS.items() if len(parts) == 3 else ():
        for pattern in patterns:
            with suppress(ValueError):
                found.setdefault(order, datetime.strptime(" ".join(parts), pattern).date())
    return dict.fromkeys(("dmy", "mdy"), found["any"]) if "any" in found else found


def is_placeholder(text: str) -> bool:
    """Whether it is what a system writes for no date, such as 1753-01-01 or 31.12.9999."""
    if _NO_DAY.fullmatch(_CLOCK.sub("", text[:60].casefold())):
        return True
    days = date_readings(text).values()
    is_far = any(not _FIRST_REAL_YEAR <= day.year <= _LAST_REAL_YEAR for day in days)
    return is_far and bool(re.search(r"\d{4}", text))


def local_time(text: str, day: date) -> datetime | None:
    """On this PC's clock, if the text has a time in UTC on its `day`. Midnight is only a day."""
    if not (clock := _IN_UTC.search(text.casefold())):
        return None
    hours = int(clock[1]) % 12 + 12 * (clock[3] == "pm") if clock[3] else int(clock[1])
    since = timedelta(hours=hours, minutes=int(clock[2]))
    return (datetime.combine(day, time(), UTC) + since).astimezone() if since else None


def serial_day(number: Decimal, start: date | None) -> date | None:
    """The day, if `number` is how a spreadsheet counts one near `start`, or else near today."""
    near = (start or date.today()).toordinal() - _SERIAL_ZERO.toordinal()
    if abs(number - near) > _NEAR.days or not 0 < number < 1_000_000:
        return None
    return _SERIAL_ZERO + timedelta(days=int(number))


class Dates:
    """Reads the dates of one table. 03/04/2027 takes the order that the other dates show."""

    def __init__(self, cells: Iterable[str], options: BookOptions) -> None:
        self._asked = options.date_order
        readings = map(date_readings, set(cells))
        self._shown = {order for days in readings if len(days) == 1 for order in days}

    def day(self, cell: str) -> date | None:
        """The cell's date, or None when it is not one."""
        days = date_readings(cell)
        if not days:
            return None
        if self._asked:
            if self._asked not in days:
                raise InputError(
                    f"{quoted(cell)} is not a date under " + option("date_order", self._asked)
                )
            return days[self._asked]
        orders = days.keys() if len(set(days.values())) == 1 else self._shown
        if len(choices := {days[order] for order in orders}) == 1:
            return choices.pop()
        raise AmbiguityError(
            f"{quoted(cell)} is {days['dmy']} with "
            + option("date_order", "dmy")
            + f" and {days['mdy']} with "
            + option("date_order", "mdy")
            + "; give one of them"
        )


def period_of(cell: str, day: date, calendar: Calendar) -> int:
    if calendar.start is None:
        cause = f"{quoted(cell)} reads as a date, so give {calendar.origin} with "
        raise AmbiguityError(cause + option("start"))
    # 27/01/05 may have its year first, which shows as a day far from the plan.
    far = abs(day.toordinal() - calendar.start.toordinal()) > _NEAR.days
    if far and not re.search(r"\d{4}", cell):
        raise InputError(f"{quoted(cell)} would be {day}; write the year with four digits")
    return calendar.period_of(day)
