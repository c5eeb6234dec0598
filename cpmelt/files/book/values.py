"""The value of each cell of a book, in the shop's units."""

import math
import re
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from cpmelt.files.book.columns import WEEK_FIELDS, Columns, unit_of
from cpmelt.files.findings import Findings, quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.cells import Row, computed, name_in
from cpmelt.files.tables.dates import Dates, serial_day
from cpmelt.files.tables.numerals import Numerals
from cpmelt.files.tables.table import Table
from cpmelt.files.units import DIMENSIONS
from heuristics.problem import InputError, Shop
from heuristics.problem.amounts import exact, from_thousandths, thousandths, whole
from heuristics.problem.limits import MAX_INGOTS, MAX_PRIORITY, MAX_WEEK

_NUMBER_FIELDS = (*DIMENSIONS, "priority", "quantity")
_NO_VALUE = ("-", "\u2013", "n/a", "null")
_NAMED_WEEK = re.compile(r"(?:w|wk|week)\.? ?(-?\d{1,9})", re.IGNORECASE)


class Values:
    """Reads the rows of one book, and records each cell's fault."""

    def __init__(
        self, table: Table, columns: Columns, shop: Shop, options: BookOptions, findings: Findings
    ) -> None:
        def cells(fields: Iterable[str]) -> Iterable[str]:
            return (columns.cell(row, field) for field in fields for row in table.rows)

        self._columns, self._shop, self._findings = columns, shop, findings
        self._start = options.start
        self._place = self._row_unit = ""
        self.numerals = Numerals(cells(_NUMBER_FIELDS), options.decimal, table.usually_point)
        self._dates = Dates(cells(WEEK_FIELDS), options)
        ranges = [plate.diameters for plate in shop.plates] + [x.diameters for x in shop.limits]
        self._range_ends = {
            thousandths(end) for ends in ranges for end in ends or () if end.is_finite()
        }
        self._readers: dict[str, Callable[[str, str], object]] = {
            **dict.fromkeys(("id", "grade"), lambda _, cell: name_in(cell)),
            **dict.fromkeys(DIMENSIONS, self._measure),
            **dict.fromkeys(WEEK_FIELDS, self._week),
            "priority": self._priority,
            "quantity": self._quantity,
            "alt_grades": self._alt_grades,
        }

    def of(self, row: Row, required: list[str]) -> dict[str, Any]:
        """The row's values by field: None for a faulty cell, and nothing for an empty one."""
        values = {}
        for field, column in self._columns.fields.items():
            cell = row.cell(column.position)
            self._place = self._columns.place(row, field)
            self._row_unit = self._columns.row_unit(row, field)
            if not cell:
                if field in required:
                    self._findings.fault(self._place, f"{field} is empty")
            elif field not in required and cell.casefold() in _NO_VALUE:
                self._notice(f"read {quoted(cell)} as an empty cell", "no value")
            else:
                read = self._readers[field]
                values[field] = self._findings.attempt(self._place, read, field, cell)
                if field == "due" and values[field] is not None:
                    values["due_date"] = self._day(cell)
        return values

    def _day(self, cell: str) -> date | None:
        """The day in a cell that was read as a week, if it has one."""
        if _NAMED_WEEK.fullmatch(cell):
            return None
        return self._dates.day(cell) or serial_day(self.numerals.amount(cell)[0], self._start)

    def _notice(self, text: str, kind: str) -> None:
        self._findings.notice(self._place, text, kind)

    def _measure(self, field: str, cell: str) -> Decimal:
        number, written = self.numerals.amount(cell)
        unit = unit_of(field, filter(None, [written, self._row_unit]))
        unit = unit or self._columns.fields[field].unit
        shop_unit = self._shop.weight_unit if field == "weight" else self._shop.length_unit
        factor = DIMENSIONS[field].factor(unit, shop_unit) if unit else 1
        if factor == 1 or not 0 < number < 10**12:
            return exact(number, field, positive=True)
        count = Fraction(number) * factor * 1000
        amount = exact(from_thousandths(self._rounded(field, count)), field, positive=True)
        how = "" if count.denominator == 1 else f", rounded{' up' * (field == 'weight')}"
        self._notice(f"converted {number:f} {unit} to {amount} {shop_unit}{how}", field + how)
        return amount

    def _rounded(self, field: str, count: Fraction) -> int:
        """Weights round up, so no melt is overloaded. Diameters never round onto a range's end."""
        if field == "weight":
            return math.ceil(count)
        if field == "height" or count.denominator == 1:
            return round(count)
        for neighbour in sorted(
            (math.floor(count), math.ceil(count)), key=lambda n: abs(n - count)
        ):
            if neighbour not in self._range_ends:
                return neighbour
        raise InputError(
            "rounding the diameter would change its plates; give it in the shop's unit"
        )

    def _week(self, field: str, cell: str) -> int:
        if named := _NAMED_WEEK.fullmatch(computed(cell)):
            week = int(named[1])
        elif day := self._dates.day(cell):
            week = self._dates.week(cell, day)
        else:
            week = self._numbered_week(field, cell)
        return whole(week, f"the {field} week", 1 if field == "frozen" else -MAX_WEEK, MAX_WEEK)

    def _numbered_week(self, field: str, cell: str) -> int:
        try:
            number, written = self.numerals.amount(cell)
            unit_of(field, filter(None, [written]))
        except InputError:
            raise InputError(f"{quoted(cell)} is neither a week number nor a date") from None
        if day := serial_day(number, self._start):
            self._notice(f"read {cell} as a spreadsheet's number for {day}", "serial date")
            return self._dates.week(cell, day)
        return _integer(number, f"the {field} week")

    def _priority(self, field: str, cell: str) -> Decimal:
        number, written = self.numerals.amount(cell)
        if written:
            raise InputError(f"{quoted(cell)} is not a plain number")
        return exact(number, field, most=MAX_PRIORITY)

    def _quantity(self, field: str, cell: str) -> int:
        number, written = self.numerals.amount(cell)
        unit_of(field, filter(None, [written]))
        return whole(_integer(number, field), field, 1, MAX_INGOTS)

    def _alt_grades(self, _: str, cell: str) -> tuple[str, ...]:
        grades = tuple(filter(None, map(str.strip, name_in(cell).split("|"))))
        if re.search("[,;]", cell):
            self._notice(f"only | separates the grades in {quoted(cell)}", "grade list")
        return grades


def _integer(number: Decimal, name: str) -> int:
    if number != number.to_integral_value():
        raise InputError(f"{name} must be a whole number, not {number}")
    if abs(number) > 10**18:
        raise InputError(f"{name} is {number}, far over the limit")
    return int(number)
