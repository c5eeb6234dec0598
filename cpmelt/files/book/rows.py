"""Telling a book's orders from its titles, totals and repeated headers."""

import re
from collections.abc import Iterator
from decimal import Decimal

from cpmelt.files.book.columns import Columns
from cpmelt.files.findings import Findings
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.numerals import Numerals
from cpmelt.files.tables.table import Table, row_text
from heuristics.problem import InputError

_TOTAL = re.compile(r"\b(?:(?:grand |sub-?)?totals?|sum|summe|gesamt)\b:?", re.IGNORECASE)


def order_rows(
    table: Table, columns: Columns, numerals: Numerals, findings: Findings
) -> Iterator[Row]:
    """The rows that order ingots. Every other row gets a notice."""

    def weight(row: Row) -> Decimal:
        try:
            return numerals.amount(columns.cell(row, "weight"))[0]
        except InputError:
            return Decimal(0)

    def skip(row: Row, what: str, kind: str | None = None) -> None:
        findings.notice(f"row {row.number}", f"skipped the {what} {row_text(row.cells)}", kind)

    for row in table.titles:
        if weight(row) and all(columns.cell(row, field) for field in ("id", "grade", "due")):
            findings.fault(f"row {row.number}", "this looks like an order but is above the header")
        else:
            skip(row, "title row", "title")
    header = list(filter(None, table.header.cells))
    for row in table.rows:
        sums_up = row is table.rows[-1] and 0 < weight(row) == sum(map(weight, table.rows[:-1]))
        if list(filter(None, row.cells)) == header:
            skip(row, "repeated header", "header")
        elif _is_total(row, columns, sums_up):
            skip(row, "totals row")
        else:
            yield row


def _is_total(row: Row, columns: Columns, sums_up: bool) -> bool:
    """A row is a total only on two signs, so that an order with an odd id is never dropped."""
    label = next(filter(None, row.cells))
    id_, grade, due = (columns.cell(row, field) for field in ("id", "grade", "due"))
    if _TOTAL.fullmatch(label) and id_ in ("", label):
        return grade in ("", label) or (sums_up and grade.replace(".", "").isdigit())
    if _TOTAL.search(label) and id_ in ("", label):
        return grade in ("", label) and not due
    return sums_up and not (id_ or grade or due)
