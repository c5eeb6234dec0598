"""Which of a book's columns count their bare numbers by the calendar, and not by the plan."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from cpmelt.files.book.amount_headers import words_of
from cpmelt.files.book.cells import Cells
from cpmelt.files.book.headers import CALENDAR_WORDS
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.calendar_weeks import CalendarWeek, marked_week, packed_week, unmarked_week
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.dates import date_readings
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.calendar import Calendar
from heuristics.problem.ingot import PERIOD_FIELDS

_NAMED_WEEK = re.compile(r"(?:w|wk|week)\.? ?(-?\d{1,9})", re.IGNORECASE)
_OF_WEEKS = {*CALENDAR_WORDS, "week", "wk", "woche", "dueweek", "weeks"}
_HALF_A_YEAR = 26
_ADVICE = (
    "give "
    + option("weeks", "calendar")
    + " if they are the calendar's, or "
    + option("weeks", "plan")
    + " if not"
)


def named_number(cell: str) -> int | None:
    """Of a cell such as W3."""
    return int(named[1]) if (named := _NAMED_WEEK.fullmatch(cell)) else None


def _number(cell: str) -> int | None:
    return int(cell) if re.fullmatch(r"-?\d\d?", cell) else named_number(cell)


class Numbering:
    """A column's own header and cells decide. One that says nothing follows the due weeks."""

    def __init__(
        self, cells: Cells, rows: Sequence[Row], options: BookOptions, today: date
    ) -> None:
        self._cells, self._rows, self._options, self._today = cells, rows, options, today
        columns = {f: c for f, c in cells.columns.fields.items() if f in PERIOD_FIELDS}
        self._words = {f: set(words_of(c.header)) for f, c in columns.items()}
        self._texts = {f: set(cells.all(rows, [f])) - {""} for f in columns}
        self._packed = {f for f in columns if options.weeks != "plan" and self._all_packed(f)}
        self.calendar = set(columns) if options.weeks == "calendar" else set[str]()
        if cells.shop.period == "day":
            self.calendar |= {f for f in columns if _OF_WEEKS & self._words[f]}
        elif options.weeks is None and "due" in columns:
            self.calendar = set(filter(self._says_so, columns))
            if "due" in self.calendar or self._dues_look_so():
                self.calendar = set(columns)
            self.calendar |= set(filter(self._follows_the_dues, columns.keys() - self.calendar))

    def written_week(self, field: str, cell: str) -> CalendarWeek | None:
        """The calendar week of a cell that is more than its number."""
        is_of_weeks = self._options.weeks == "calendar" or _OF_WEEKS & self._words[field]
        week = marked_week(cell) or (unmarked_week(cell) if is_of_weeks else None)
        return week or (packed_week(cell, self._today) if {field, "due"} & self._packed else None)

    def _all_packed(self, field: str) -> bool:
        numbers = [c for c in self._texts[field] if c.isdecimal() and (c != "0" or field == "due")]
        return bool(numbers) and all(packed_week(cell, self._today) for cell in numbers)

    def _numbers(self, field: str) -> list[int]:
        """Where a week is optional, 0 may stand for none."""
        numbers = {n for n in map(_number, self._texts[field]) if n is not None}
        return sorted(numbers if field == "due" else numbers - {0})

    def _fit_a_year(self, field: str) -> bool:
        numbers = self._numbers(field)
        return bool(numbers) and 1 <= numbers[0] <= numbers[-1] <= 53

    def _says_so(self, field: str) -> bool:
        """Under such a header, one slip is refused, and does not change what the others mean."""
        if CALENDAR_WORDS & self._words[field]:
            numbers = self._numbers(field)
            return numbers[0] >= 0 if numbers else field != "due"
        return self._fit_a_year(field) and any(map(marked_week, self._texts[field]))

    def _dues_look_so(self) -> bool:
        if not self._fit_a_year("due"):
            return False
        numbers, has_start = self._numbers("due"), self._options.start is not None
        if has_start and "year" in self._cells.columns.fields:
            return True
        named = any(map(named_number, self._texts["due"]))
        wraps = numbers[-1] >= 48 and any(b - a > _HALF_A_YEAR for a, b in pairwise(numbers))
        now = self._today.isocalendar().week
        if wraps and named and has_start and abs(now - _HALF_A_YEAR) >= 14:
            self._notice("the due weeks run over New Year, so they are read as calendar weeks")
            return True
        follows = has_start and now > self._options.now + 4 and now - 3 <= numbers[0] <= now + 6
        may_wrap = wraps and (named or (numbers[1:] and numbers[-2] >= 48))
        if follows or may_wrap or any(self._numbers(field) for field in self.calendar):
            self._notice("the due weeks are counted from week 1 of the plan")
        return False

    def _follows_the_dues(self, field: str) -> bool:
        """Whether its numbers are nearer their due weeks by the calendar. Dates only hint at it."""
        if self._options.start is None or field == "due" or not self._fit_a_year(field):
            return False
        gain = 0
        for row in self._rows:
            number, due = _number(self._cells.columns.cell(row, field)), self._due_day(row)
            if number and due:
                apart = (due.isocalendar().week - number + _HALF_A_YEAR) % 52 - _HALF_A_YEAR
                due_week = Calendar(self._options.start).period_of(due)
                if field == "frozen" and due_week - apart < 1:
                    return False
                gain += abs(due_week - number) - abs(apart)
        if gain > 0 and not any(self.written_week("due", cell) for cell in self._texts["due"]):
            header = self._cells.columns.fields[field].header
            self._notice(f"the weeks under {header} are counted from week 1 of the plan")
            return False
        return gain > 0

    def _due_day(self, row: Row) -> date | None:
        cell = self._cells.columns.cell(row, "due")
        try:
            week = self.written_week("due", cell)
            days = [week.thursday(self._today)] if week else date_readings(cell).values()
        except InputError:
            return None
        return min(days, key=lambda day: abs(day - self._today), default=None)

    def _notice(self, text: str) -> None:
        self._cells.findings.notice("", f"{text}; " + _ADVICE)
