"""Rows from markup, in which a cell leaves out the places that another cell spans."""

from collections.abc import Iterable

from cpmelt.files.findings import Findings
from cpmelt.files.limits import MAX_COLUMNS
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.sheets import Span, fill_merged, filled_rows


class Grid:
    """Puts cells in their columns, past those that other cells span."""

    def __init__(self) -> None:
        self._spans: list[Span] = []
        self._covered_until: dict[int, int] = {}

    def rows(self, rows: Iterable[Row], findings: Findings) -> list[Row]:
        """Of `rows` whose cells were `put`."""
        return fill_merged(list(filled_rows(rows, findings)), self._spans)

    def pad(self, row: Row, count: int) -> None:
        row.cells.extend([""] * min(count, MAX_COLUMNS + 1 - len(row.cells)))

    def put(self, row: Row, cell: str, across: int = 1, down: int = 1) -> None:
        while self._covered_until.get(len(row.cells), 0) >= row.number:
            row.cells.append("")
        if down > 1:
            first, last = len(row.cells), row.number + down - 1
            self._spans.append((first + 1, row.number, last))
            self._covered_until |= dict.fromkeys(
                range(first, first + min(across, MAX_COLUMNS)), last
            )
        row.cells.append(cell)
        self.pad(row, across - 1)
