"""Calendar weeks in their usual spellings. They are ISO's, whose week 1 holds 4 January."""

import re
from collections.abc import Sequence
from datetime import MAXYEAR, MINYEAR, date, timedelta
from itertools import pairwise
from typing import NamedTuple

from heuristics.problem import InputError

_MARK, _GAP = r"(?:kw|cw|ww|w|wk|week|woche|s|sem|semaine)\.? ?", r"[-/.,' ]{0,2}"
_YEAR_FIRST = re.compile(rf"((?:20)?\d\d){_GAP}{_MARK}(\d\d?)(?:-[1-7])?")
_MARK_FIRST = re.compile(rf"{_MARK}(\d\d?)[-/.,' ]{{1,2}}((?:20)?\d\d)")
_MARKED_DIGITS = re.compile(rf"{_MARK}(20\d\d){_GAP}(\d\d?)")
_NO_YEAR = re.compile(r"(?:kw|cw|ww|woche|s|sem|semaine)\.? ?(\d\d?)|(\d\d?)\.? ?(?:kw|cw)")
_UNMARKED = re.compile(r"(20\d\d)[-/. ](\d\d?)|(\d\d?)[-/. ](20\d\d)")
_DIGITS = re.compile(r"(?:20)?(\d\d)(\d\d)")
# Overdue weeks reach less far back than open ones reach ahead.
_MOST_WEEKS_BACK = 18
_NEAR_YEARS = 3
_SHORT_PAUSE = 4


class CalendarWeek(NamedTuple):
    number: int
    year: int | None = None

    def thursday(self, today: date) -> date:
        """The middle of the week. Without a year, it is the next that is not long past."""
        return self.first_from(today - timedelta(weeks=_MOST_WEEKS_BACK))

    def first_from(self, day: date) -> date:
        """Its Thursday, in its own year, or else the first from `day` on."""
        return self._among([d for d in self._thursdays(day) if self.year or d >= day])

    def last_by(self, day: date) -> date:
        """Its Thursday, in its own year, or else the last up to `day`."""
        return self._among([d for d in self._thursdays(day) if self.year or d <= day][-1:])

    def _thursdays(self, near: date) -> list[date]:
        years = [self.year] if self.year else range(near.year - 1, near.year + 2)
        return [
            date.fromisocalendar(year, self.number, 4)
            for year in years
            if MINYEAR <= year <= MAXYEAR
            and 1 <= self.number <= date(year, 12, 28).isocalendar().week
        ]

    def _among(self, days: list[date]) -> date:
        if not days:
            raise InputError(f"{self.year or 'the year'} has no calendar week {self.number}")
        return days[0]


def start_of_run(numbers: Sequence[int], today: date, is_past: bool) -> date:
    """Where up to a year of weeks without years begins. It lies near `today`, or mostly before it.

    It begins after its longest pause, or with the first of `numbers` if they are in order.
    """
    numbers = [min(max(number, 1), 52) for number in numbers]
    weeks = sorted(set(numbers))
    pauses = {week: (week - weeks[n - 1] - 1) % 52 + 1 for n, week in enumerate(weeks)}
    first = max(pauses, key=lambda week: pauses[week])
    is_in_order = all(a <= b for a, b in pairwise((n - numbers[0]) % 52 for n in numbers))
    if is_in_order and pauses[first] <= 26:
        first = numbers[0]
    elif is_past and pauses[first] <= _SHORT_PAUSE:
        return today - timedelta(weeks=51)
    began = CalendarWeek(first).last_by(today + timedelta(days=6))
    since, length = (today - began).days / 7, 52 - pauses[first]
    if is_past:
        return (
            CalendarWeek(first).last_by(began - timedelta(days=1)) if since < length / 2 else began
        )
    return CalendarWeek(first).first_from(today) if since > (52 + length) / 2 else began


def _week(number: str, year: str) -> CalendarWeek:
    return CalendarWeek(int(number), 2000 + int(year) % 100)


def marked_week(cell: str) -> CalendarWeek | None:
    """Such as 2027-W01, W1/27 or KW 1, which can be nothing else."""
    text = cell[:30].casefold()
    if found := _MARK_FIRST.fullmatch(text):
        return _week(*found.groups())
    if found := _YEAR_FIRST.fullmatch(text) or _MARKED_DIGITS.fullmatch(text):
        return _week(found[2], found[1])
    return CalendarWeek(int(found[1] or found[2])) if (found := _NO_YEAR.fullmatch(text)) else None


def unmarked_week(cell: str) -> CalendarWeek | None:
    """Such as 2027/03 or 03.2027, which is a week only in a column of weeks."""
    found = _UNMARKED.fullmatch(cell)
    return found and _week(found[2] or found[3], found[1] or found[4])


def packed_week(cell: str, today: date) -> CalendarWeek | None:
    """Such as 2701 or 202701, if that is near `today`."""
    if not (found := _DIGITS.fullmatch(cell)):
        return None
    is_near = abs(2000 + int(found[1]) - today.year) <= _NEAR_YEARS
    return _week(found[2], found[1]) if is_near and 1 <= int(found[2]) <= 53 else None
