"""The values of a book's row, by the fields of an ingot."""

import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from typing import Any

from cpmelt.files.book.amounts import Amounts
from cpmelt.files.book.cells import Cells
from cpmelt.files.book.joining import Join
from cpmelt.files.book.periods import Periods
from cpmelt.files.findings import quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.cells import Row, name_in
from heuristics.problem import InputError
from heuristics.problem.amounts import exact
from heuristics.problem.fields import Kind
from heuristics.problem.ingot import PERIOD_FIELDS, book_fields
from heuristics.problem.limits import MAX_PRIORITY


class Values:
    """Reads the rows of one book, and records each cell's fault."""

    def __init__(self, cells: Cells, rows: Sequence[Row], options: BookOptions, join: Join) -> None:
        self._cells, self._columns, self._join = cells, cells.columns, join
        self._own = _Fields(cells, rows, options)
        self._listed = _Fields(join.parts.cells, join.parts.rows, options) if join.parts else None
        self.amounts = Amounts(cells, join, self._of_the_part)
        self._known: dict[tuple[int, str], Any] = {}

    def of(self, row: Row, required: Collection[str]) -> dict[str, Any]:
        """None for a faulty cell, and nothing for an empty one. A line of 0 is not read further."""
        values: dict[str, Any] = self.amounts.of(row)._asdict()
        fields = dict.fromkeys((*self._columns.fields, *sorted(self._join.fields)))
        for field in (f for f in fields if f in self._own.readers and values["quantity"]):
            is_listed = self._join.supplier(row, field) is not None
            if field in required and not is_listed and not self._columns.cell(row, field):
                self._join.say_empty(row, field)
            elif (field in required and not is_listed) or self._cells.has(row, field):
                values[field] = self._cells.read(row, field, self._own.readers[field])
            elif is_listed:
                values[field] = self._of_the_part(row, field)
        if self._join.parts and values.get("part") and (part := self._join.part_row(row)):
            values["part"] = str(self._join.parts.name(part))
        if values.get("due"):
            values["due_date"] = values["due"].day
        return values | {
            field: values[field].period for field in PERIOD_FIELDS if values.get(field)
        }

    def _of_the_part(self, row: Row, field: str) -> Any:
        """Read once, however many lines order the part."""
        part, parts = self._join.supplier(row, field), self._join.parts
        assert part is not None
        assert parts is not None
        assert self._listed is not None
        if (key := (part.number, field)) not in self._known:
            read = self._listed.readers.get(field, parts.cells.measure)
            self._known[key] = parts.cells.read(part, field, read)
        return self._known[key]


class _Fields:
    """How each field but the amounts is read, in a book or a parts list."""

    def __init__(self, cells: Cells, rows: Sequence[Row], options: BookOptions) -> None:
        self._cells, self._columns = cells, cells.columns
        ranks = (cells.number(row, "priority") for row in rows if options.most_urgent == "lowest")
        self._last_rank = max((rank for rank in ranks if rank is not None), default=None)
        by_kind: dict[Kind, Callable[[Row, str], object]] = {
            "name": lambda row, field: name_in(self._columns.cell(row, field)),
            "names": self._alt_grades,
            "length": cells.measure,
            "period": Periods(cells, rows, options).of,
            "number": self._priority,
        }
        self.readers = {name: read for kind, read in by_kind.items() for name in book_fields(kind)}

    def _priority(self, row: Row, field: str) -> Decimal:
        """Where the lowest is most urgent, the last rank counts once, the one before it twice."""
        cell = self._columns.cell(row, field)
        number, written = self._cells.numerals.amount(cell)
        if written:
            raise InputError(f"{quoted(cell)} is not a plain number")
        priority = exact(number, field, most=MAX_PRIORITY)
        if self._last_rank is None:
            return priority
        return exact(self._last_rank + 1 - priority, field, most=MAX_PRIORITY)

    def _alt_grades(self, row: Row, field: str) -> tuple[str, ...]:
        cell = self._columns.cell(row, field)
        if re.search("[,;]", cell):
            text = f"only | separates the grades in {quoted(cell)}"
            self._cells.notice(row, field, text, "grade list")
        return tuple(filter(None, map(str.strip, name_in(cell).split("|"))))
