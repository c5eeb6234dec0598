"""Weeks, written as numbers or as dates. Day and month are never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from cpmelt.files.findings import AmbiguityError, quoted
from cpmelt.files.options import BookOptions
from heuristics.problem import InputError
from heuristics.problem.calendar import week_of

_SERIAL_ZERO = date(1899, 12, 30)
_NEAR = timedelta(days=8 * 365)
_CLOCK = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d(:?\d\d)?)?$")
_ORNAMENT = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|(?<=sep)t\b")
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


def serial_day(number: Decimal, start: date | None) -> date | None:
    """The day, if `number` is how a spreadsheet counts one near `start`, or else near today."""
    near = (start or date.today()).toordinal() - _SERIAL_ZERO.toordinal()
    if abs(number - near) > _NEAR.days or not 0 < number < 1_000_000:
        return None
    return _SERIAL_ZERO + timedelta(days=int(number))


class Dates:
    """Reads the dates of one table. 03/04/2027 takes the order that the other dates show."""

    def __init__(self, cells: Iterable[str], options: BookOptions) -> None:
        self._start = options.start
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
                raise InputError(f"{quoted(cell)} is not a date under --date-order {self._asked}")
            return days[self._asked]
        orders = days.keys() if len(set(days.values())) == 1 else self._shown
        if len(choices := {days[order] for order in orders}) == 1:
            return choices.pop()
        raise AmbiguityError(
            f"{quoted(cell)} is {days['dmy']} with --date-order dmy "
            f"and {days['mdy']} with --date-order mdy; give one of them",
            "--date-order",
        )

    def week(self, cell: str, day: date) -> int:
        """The week of the cell's day."""
        if self._start is None:
            cause = f"{quoted(cell)} reads as a date, so give the first day of week 1 with --start"
            raise AmbiguityError(cause, "--start")
        # 27/01/05 may have its year first, which shows as a day far from the plan.
        far = abs(day.toordinal() - self._start.toordinal()) > _NEAR.days
        if far and not re.search(r"\d{4}", cell):
            raise InputError(f"{quoted(cell)} would be {day}; write the year with four digits")
        return week_of(self._start, day)
