"""The week that a cell of a book means: a week of the plan, a calendar week or a date."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from cpmelt.files.book.amount_headers import words_of
from cpmelt.files.book.cells import Cells, integer
from cpmelt.files.book.column_units import unit_of
from cpmelt.files.book.fields import WEEK_FIELDS
from cpmelt.files.findings import AmbiguityError, quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.calendar_weeks import CalendarWeek, marked_week, packed_week, unmarked_week
from cpmelt.files.tables.cells import Row, computed
from cpmelt.files.tables.dates import Dates, date_readings, is_placeholder, serial_day
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.amounts import whole
from heuristics.problem.calendar import week_start
from heuristics.problem.limits import MAX_WEEK

_NAMED_WEEK = re.compile(r"(?:w|wk|week)\.? ?(-?\d{1,9})", re.IGNORECASE)
_OF_THE_CALENDAR = {"kw", "cw", "calendar", "kalenderwoche", "iso", "isoweek", "calendarweek"}
_OF_WEEKS = {*_OF_THE_CALENDAR, "week", "wk", "woche", "dueweek"}
_HALF_A_YEAR, _MOST_OVERDUE, _MOST_AHEAD = 26, 260, 520
_ADVICE = (
    "give "
    + option("weeks", "calendar")
    + " if they are the calendar's, or "
    + option("weeks", "plan")
    + " if not"
)


class When(NamedTuple):
    """`day` is the one that the cell gives, if any."""

    week: int
    day: date | None = None


def _are_dates(cells: set[str]) -> bool:
    return bool(cells) and all(date_readings(cell) or is_placeholder(cell) for cell in cells)


class Weeks:
    """Reads the weeks of one book. A bare number is a week of the plan unless the book says not."""

    def __init__(self, cells: Cells, rows: Sequence[Row], options: BookOptions) -> None:
        self._cells, self._columns, self._options = cells, cells.columns, options
        self._dates = Dates(cells.all(rows, WEEK_FIELDS), options)
        self._today = week_start(options.start, options.now) if options.start else date.today()
        self._dated = {f for f in WEEK_FIELDS if _are_dates(set(cells.all(rows, [f])) - {"", "0"})}
        self._header_words = {f: set(words_of(c.header)) for f, c in self._columns.fields.items()}
        dues = set(filter(None, cells.all(rows, ["due"])))
        self._are_packed = options.weeks != "plan" and self._all_packed(dues)
        self._are_calendar = options.weeks == "calendar" or (
            options.weeks is None and self._look_like_the_calendars(dues)
        )

    def _all_packed(self, dues: set[str]) -> bool:
        numbers = [cell for cell in dues if cell.isdecimal()]
        return bool(numbers) and all(packed_week(cell, self._today) for cell in numbers)

    def _look_like_the_calendars(self, dues: set[str]) -> bool:
        named = [int(found[1]) for found in map(_NAMED_WEEK.fullmatch, dues) if found]
        numbers = sorted({*named, *(int(c) for c in dues if c.isdecimal() and len(c) < 3)})
        if not numbers or not 1 <= numbers[0] <= numbers[-1] <= 53:
            return False
        has_start = self._options.start is not None
        if _OF_THE_CALENDAR & self._header_words["due"] or (
            has_start and "year" in self._columns.fields
        ):
            return True
        wraps = numbers[-1] >= 48 and any(b - a > _HALF_A_YEAR for a, b in pairwise(numbers))
        now = self._today.isocalendar().week
        if wraps and named and has_start and abs(now - _HALF_A_YEAR) >= 14:
            self._notice(
                "the due weeks run over New Year, so they are read as calendar weeks; " + _ADVICE
            )
            return True
        follows = has_start and now > self._options.now + 4 and now - 3 <= numbers[0] <= now + 6
        if follows or (wraps and (named or (numbers[1:] and numbers[-2] >= 48))):
            self._notice("the due weeks are counted from week 1 of the plan; " + _ADVICE)
        return False

    def _notice(self, text: str) -> None:
        self._cells.findings.notice("", text)

    def of(self, row: Row, field: str) -> When | None:
        """None for a system's stand-in for an empty cell."""
        cell = computed(self._columns.cell(row, field))
        if is_placeholder(cell) or (cell == "0" and field in self._dated):
            if field == "due":
                raise InputError(f"the row has no due date: {quoted(cell)} stands for an empty one")
            self._cells.notice(row, field, f"read {quoted(cell)} as an empty date", "placeholder")
            return None
        when = self._when(row, field, cell)
        least = 1 if field == "frozen" else -MAX_WEEK
        return When(whole(when.week, f"the {field} week", least, MAX_WEEK), when.day)

    def _when(self, row: Row, field: str, cell: str) -> When:
        if week := self._calendar_week(row, field, cell):
            return self._in_the_calendar(row, field, week)
        if named := _NAMED_WEEK.fullmatch(cell):
            return self._numbered(row, field, int(named[1]))
        if day := self._dates.day(cell):
            return When(self._dates.week(cell, day), day)
        try:
            number, written = self._cells.numerals.amount(cell)
            unit_of(field, filter(None, [written]))
        except InputError:
            raise InputError(f"{quoted(cell)} is neither a week number nor a date") from None
        if day := serial_day(number, self._options.start):
            text = f"read {cell} as a spreadsheet's number for {day}"
            self._cells.notice(row, field, text, "serial date")
            return When(self._dates.week(cell, day), day)
        return self._numbered(row, field, integer(number, f"the {field} week"))

    def _calendar_week(self, row: Row, field: str, cell: str) -> CalendarWeek | None:
        is_of_weeks = self._options.weeks == "calendar" or _OF_WEEKS & self._header_words[field]
        week = marked_week(cell) or (unmarked_week(cell) if is_of_weeks else None)
        return week or (packed_week(cell, self._today) if self._are_packed else None)

    def _numbered(self, row: Row, field: str, number: int) -> When:
        if not self._are_calendar:
            return When(number)
        year = self._columns.cell(row, "year") if field == "due" else ""
        known = int(year) if re.fullmatch(r"20\d\d", year) else None
        return self._in_the_calendar(row, field, CalendarWeek(number, known))

    def _in_the_calendar(self, row: Row, field: str, week: CalendarWeek) -> When:
        cell = quoted(self._columns.cell(row, field))
        if self._options.start is None:
            cause = f"{cell} reads as a calendar week, so give the first day of week 1 with "
            raise AmbiguityError(cause + option("start") + ", or else " + option("weeks", "plan"))
        day = week.thursday(self._today)
        number = self._dates.week(str(day), day)
        meaning = f"calendar week {week.number} of {day.year}, which is week {number} of the plan"
        self._cells.notice(row, field, f"read {cell} as {meaning}", "calendar week")
        return When(number)

    def notice_far_off(self, dues: Sequence[tuple[Row, int]]) -> None:
        """A far due week is allowed, but years of them, or years overdue, are more often a slip."""
        now = self._options.now
        is_all_far = bool(dues) and median(week for _, week in dues) > now + _MOST_AHEAD
        for row, week in dues if self._options.ordered != "need" else ():
            is_a_day = bool(date_readings(self._columns.cell(row, "due")))
            if week < now - _MOST_OVERDUE or (
                week > now + _MOST_AHEAD and (is_all_far or is_a_day)
            ):
                way = f"{abs(week - now) // 52:,} years {'ahead' if week > now else 'overdue'}"
                text = f"due week {week:,} is {way}; see if the column and " + option("start")
                self._cells.notice(row, "due", text + " are right", "far off")
