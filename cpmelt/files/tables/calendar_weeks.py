"""Calendar weeks in their usual spellings. They are ISO's, whose week 1 holds 4 January."""

import re
from datetime import date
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


class CalendarWeek(NamedTuple):
    number: int
    year: int | None = None

    def thursday(self, today: date) -> date:
        """The middle of the week. Without a year, it is the next that is not long past."""
        years = [self.year] if self.year else range(today.year - 1, today.year + 2)
        for year in years:
            if 1 <= self.number <= date(year, 12, 28).isocalendar().week:
                day = date.fromisocalendar(year, self.number, 4)
                if self.year or (day - today).days >= -7 * _MOST_WEEKS_BACK:
                    return day
        raise InputError(f"{self.year or 'the year'} has no calendar week {self.number}")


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
