"""The period that a cell of a book means: its number in the plan, a calendar week or a date."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from cpmelt.files.book.cells import Cells, integer
from cpmelt.files.book.column_units import unit_of
from cpmelt.files.book.numbering import Numbering, named_number
from cpmelt.files.findings import AmbiguityError, quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.calendar_weeks import CalendarWeek, start_of_run
from cpmelt.files.tables.cells import Row, computed
from cpmelt.files.tables.dates import (
    Dates,
    date_readings,
    is_placeholder,
    local_time,
    period_of,
    serial_day,
)
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.amounts import whole
from heuristics.problem.ingot import PERIOD_FIELDS
from heuristics.problem.limits import MAX_PERIOD

_NAMED_DAY = re.compile(r"(?:d|day)\.? ?(-?\d{1,9})", re.IGNORECASE)
_ENTERED_LATE = timedelta(weeks=4)
"""How long after its due week an order may still be entered, for all that a bare week tells."""


class When(NamedTuple):
    """`day` is the one that the cell gives, if any."""

    period: int
    day: date | None = None


def _are_dates(cells: set[str]) -> bool:
    return bool(cells) and all(date_readings(cell) or is_placeholder(cell) for cell in cells)


def _no_day(cell: str) -> InputError:
    return InputError(f"{quoted(cell)} counts weeks, but the shop plans by the day; give a date")


class Periods:
    """Reads the periods of one book. A bare number is the plan's unless the book says not."""

    def __init__(self, cells: Cells, rows: Sequence[Row], options: BookOptions) -> None:
        self._cells, self._columns, self._rows, self._options = cells, cells.columns, rows, options
        self._dates = Dates(cells.all(rows, PERIOD_FIELDS), options)
        self._calendar = calendar = cells.shop.calendar(options.start)
        self._unit = calendar.unit
        self._today = calendar.first_day(options.now) if calendar.start else date.today()
        self._numbering = Numbering(cells, rows, options, self._today)
        dated = {f for f in PERIOD_FIELDS if _are_dates(set(cells.all(rows, [f])) - {"", "0"})}
        self._without_a_zero = dated | (self._numbering.calendar - {"due"})

    def of(self, row: Row, field: str) -> When | None:
        """None for a system's stand-in for an empty cell."""
        cell = computed(self._columns.cell(row, field))
        if is_placeholder(cell) or (cell == "0" and field in self._without_a_zero):
            if field == "due" or (field == "ordered" and self._options.ordered == "need"):
                what = "due date" if field == "due" else "order date"
                raise InputError(f"the row has no {what}: {quoted(cell)} stands for an empty one")
            self._cells.notice(row, field, f"read {quoted(cell)} as an empty date", "placeholder")
            return None
        when = self._when(row, field, cell)
        least = 1 if field == "frozen" else -MAX_PERIOD
        return When(whole(when.period, f"the {field} {self._unit}", least, MAX_PERIOD), when.day)

    def _when(self, row: Row, field: str, cell: str) -> When:
        stated = self._stated(row, field)
        if isinstance(stated, CalendarWeek):
            return self._in_the_calendar(row, field, stated)
        if isinstance(stated, int):
            return When(stated)
        if not date_readings(cell):
            text = f"read {cell} as a spreadsheet's number for {stated}"
            self._cells.notice(row, field, text, "serial date")
        elif local := local_time(cell, stated):
            stated = local.date()
            text = f"read {quoted(cell)} as {stated}, its day in this PC's time zone"
            advice = "if the shop is in another, export its local dates"
            self._cells.notice(row, field, f"{text} (UTC{local:%z}); {advice}", "UTC")
        return When(period_of(cell, stated, self._calendar), stated)

    def _stated(self, row: Row, field: str) -> CalendarWeek | date | int:
        """What the cell says, before the row's other cells give it a year."""
        cell = self._columns.cell(row, field)
        if week := self._numbering.written_week(field, cell):
            if self._unit == "day":
                raise _no_day(cell)
            return week
        if self._unit == "day" and (named := _NAMED_DAY.fullmatch(cell)):
            return int(named[1])
        if (number := named_number(cell)) is None:
            if day := self._dates.day(cell):
                return day
            try:
                amount, written = self._cells.numerals.amount(cell)
                unit_of(field, filter(None, [written]))
            except InputError:
                cause = f"{quoted(cell)} is neither a {self._unit} number nor a date"
                raise InputError(cause) from None
            if day := serial_day(amount, self._options.start):
                return day
            number = integer(amount, f"the {field} {self._unit}")
        is_week = field in self._numbering.calendar
        if self._unit == "day" and (is_week or named_number(cell) is not None):
            raise _no_day(cell)
        if not is_week:
            return number
        year = self._columns.cell(row, "year") if field == "due" else ""
        return CalendarWeek(number, int(year) if re.fullmatch(r"20\d\d", year) else None)

    def _in_the_calendar(self, row: Row, field: str, week: CalendarWeek) -> When:
        cell = quoted(self._columns.cell(row, field))
        if self._options.start is None:
            cause = f"{cell} reads as a calendar week, so give the first day of week 1 with "
            raise AmbiguityError(cause + option("start") + ", or else " + option("weeks", "plan"))
        day = self._thursday(row, field, week)
        number = period_of(str(day), day, self._calendar)
        meaning = f"calendar week {week.number} of {day.year}, which is week {number} of the plan"
        if field == "frozen" and number < 1:
            raise InputError(f"{cell} reads as {meaning}, and nothing is frozen before week 1")
        self._cells.notice(row, field, f"read {cell} as {meaning}", f"calendar week of {field}")
        return When(number)

    def _thursday(self, row: Row, field: str, week: CalendarWeek) -> date:
        """An order came before it is due, which gives its year to a week that has none."""
        is_record = self._options.ordered == "need"
        if field != "ordered":
            came = self._day(row, "ordered") if is_record else None
            return week.first_from(came - _ENTERED_LATE) if came else week.thursday(self._today)
        if is_record and (due := self._day(row, "due")):
            return week.last_by(due + _ENTERED_LATE)
        if is_record:
            return week.first_from(self._first_order_day)
        return week.last_by(self._today + timedelta(days=6))

    def _day(self, row: Row, field: str) -> date | None:
        """The day that another cell of the row gives. A due week needs its own year for that."""
        cell = self._columns.cell(row, field)
        with suppress(InputError):
            stated = self._stated(row, field) if cell and not is_placeholder(cell) else None
            if isinstance(stated, CalendarWeek) and stated.year:
                return stated.thursday(self._today)
            if isinstance(stated, CalendarWeek) and field == "ordered":
                return self._thursday(row, field, stated)
            if isinstance(stated, date):
                return stated
        return None

    @cached_property
    def _first_order_day(self) -> date:
        numbers = []
        for row in self._rows:
            with suppress(InputError):
                stated = self._stated(row, "ordered")
                numbers += [stated.number] if isinstance(stated, CalendarWeek) else []
        return start_of_run(numbers, self._today, self._options.is_past)
