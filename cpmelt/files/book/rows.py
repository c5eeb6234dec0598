"""Telling a book's orders from its titles, totals, group rows, footers and repeated headers."""

import re
from collections.abc import Sequence

from cpmelt.files.book.cells import Cells
from cpmelt.files.book.fields import QUANTITY_FIELDS, WEIGHT_FIELDS
from cpmelt.files.book.status_words import names_a_status
from cpmelt.files.book.totals import Sums
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.table import Table, row_text

_TOTAL = re.compile(
    r"\b(?:(?:grand |sub-?)?totals?|sum|(?:zwischen|gesamt)?summe|gesamt|ergebnis)\b:?|^\*+$",
    re.IGNORECASE,
)
_PAGE = re.compile(r"\b(page|seite|printed)\b", re.IGNORECASE)
_AMOUNTS = (*WEIGHT_FIELDS, *QUANTITY_FIELDS)


def order_rows(table: Table, cells: Cells) -> Sums:
    """The rows that order ingots, with the totals of them. Every other row gets a notice."""
    return _Sorter(table, cells).sorted()


def _shape(text: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "A", text))


class _Sorter:
    """A row is dropped only on two signs, so that an order with a gap in it is never lost."""

    def __init__(self, table: Table, cells: Cells) -> None:
        self._table, self._cells, self._cell = table, cells, cells.columns.cell
        self._article = cells.columns.article
        self._titles = {_undated(row) for row in table.titles}
        placed = (row for row in table.rows if self._article(row) or self._cell(row, "due"))
        whole = filter(self._has_figures, placed)
        self._id_shapes = {_shape(self._cell(row, "id")) for row in whole} - {""}

    def _skip(self, row: Row, what: str) -> None:
        text = f"skipped the {what} {row_text(row.cells)}"
        self._cells.findings.skip([row.number], text, what)

    def _has_figures(self, row: Row) -> bool:
        if self._cells.columns.fields.keys().isdisjoint(_AMOUNTS) and self._cell(row, "part"):
            return True
        return any(self._cells.number(row, f) is not None for f in (*_AMOUNTS, "diameter"))

    def sorted(self) -> Sums:
        for row in self._table.titles:
            if (
                self._has_figures(row)
                and self._article(row)
                and all(self._cell(row, f) for f in ("id", "due"))
            ):
                cause = "this looks like an order but is above the header"
                self._cells.findings.fault(f"row {row.number}", cause)
            else:
                self._skip(row, "title row")
        rows = self._without_headings(self._table.rows)
        totals = {row.number for row in rows if self._is_total(row)}
        maybe = {row.number for row in rows if self._may_be_total(row)} - totals
        sums = self._sums(rows, totals | maybe)
        totals |= {row.number for row, above in sums.totals if self._adds_up(sums, row, above)}
        for row in (row for row in rows if row.number in totals):
            self._skip(row, "totals row")
        return self._sums(rows, totals)

    def _sums(self, rows: Sequence[Row], totals: set[int]) -> Sums:
        orders: list[Row] = []
        placed = []
        for row in rows:
            if row.number in totals:
                placed.append((row, len(orders)))
            else:
                orders.append(row)
        return Sums(self._cells, orders, placed)

    def _without_headings(self, rows: Sequence[Row]) -> list[Row]:
        """What a group row says in a column holds for the rows below that leave it empty."""
        header, kept = list(filter(None, self._table.header.cells)), []
        heading = Row(0, [])
        for row, following in zip(rows, [*rows[1:], Row(0, [])], strict=False):
            if list(filter(None, row.cells)) == header:
                self._skip(row, "repeated header")
            elif self._is_page_furniture(row):
                self._skip(row, "page title or footer")
            elif self._is_total(row):
                kept.append(row)
            elif self._has_figures(row):
                kept.append(_under(heading, row) if heading.cells else row)
            elif self._heads(row, following):
                self._skip(heading := row, "group row")
            elif self._is_remark(row, following):
                self._skip(row, "group row or footer")
                heading = Row(0, [])
            else:
                kept.append(row)
        return kept

    def _is_page_furniture(self, row: Row) -> bool:
        is_whole = self._article(row) and self._cell(row, "due") and self._has_figures(row)
        is_order = is_whole or _shape(self._cell(row, "id")) in self._id_shapes
        return not is_order and (
            _undated(row) in self._titles
            or (bool(_PAGE.search(" ".join(row.cells))) and not self._article(row))
        )

    def _heads(self, row: Row, following: Row) -> bool:
        columns = self._cells.columns
        statuses = (each for each in columns.others if names_a_status(each.header))
        said = [c.position for c in (*columns.fields.values(), *statuses) if row.cell(c.position)]
        is_left_out = not any(map(following.cell, said))
        return bool(said) and is_left_out and self._has_figures(following)

    def _is_remark(self, row: Row, following: Row) -> bool:
        said = set(filter(None, row.cells))
        if len(said) == 1 and said <= set(following.cells):
            return True
        is_like_an_order = _shape(self._cell(row, "id")) in self._id_shapes or not self._id_shapes
        return not is_like_an_order and not (self._article(row) and self._cell(row, "due"))

    def _label(self, row: Row) -> str:
        """The row's first cell, unless it has an id beside that."""
        label = next(filter(None, row.cells))
        return label if self._cell(row, "id") in ("", label) else ""

    def _is_total(self, row: Row) -> bool:
        label, grade = self._label(row), self._article(row)
        if _TOTAL.fullmatch(label):
            return grade in ("", label) or not (
                self._cell(row, "due") or self._cell(row, "diameter")
            )
        return bool(_TOTAL.search(label)) and grade in ("", label) and not self._cell(row, "due")

    def _may_be_total(self, row: Row) -> bool:
        """It is one if its figures add up, too."""
        id_, due, diameter = (self._cell(row, field) for field in ("id", "due", "diameter"))
        grade = self._article(row)
        if _TOTAL.fullmatch(self._label(row)):
            return grade.replace(".", "").isdigit()
        if due or _shape(id_) in self._id_shapes:
            return False
        lacks_diameter = "diameter" in self._cells.columns.fields and not diameter
        return not (id_ or grade) or lacks_diameter or not (grade or diameter)

    def _adds_up(self, sums: Sums, row: Row, above: int) -> bool:
        found = [sums.fitting(row, above, field) for field in _AMOUNTS]
        return any(found) and set() not in found


def _undated(row: Row) -> str:
    return re.sub(r"[\d\s]+", "", "".join(row.cells))


def _under(heading: Row, row: Row) -> Row:
    width = max(len(heading.cells), len(row.cells))
    return row._replace(cells=[row.cell(n) or heading.cell(n) for n in range(width)])
