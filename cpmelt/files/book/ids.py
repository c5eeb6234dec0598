"""An id for each order line, where the file spreads it over columns or names an order only once."""

import re
from collections import Counter
from collections.abc import Sequence

from cpmelt.files.book.columns import Columns
from cpmelt.files.book.fields import QUANTITY_FIELDS, WEIGHT_FIELDS
from cpmelt.files.book.headers import names_an_order
from cpmelt.files.findings import Findings, quoted
from cpmelt.files.tables.cells import Row
from heuristics.problem.ingot import LENGTH_FIELDS

_OF_THE_LINE = (*WEIGHT_FIELDS, *QUANTITY_FIELDS, *LENGTH_FIELDS, "part")


def with_ids(rows: Sequence[Row], columns: Columns, findings: Findings) -> list[Row]:
    """The rows, each with its whole id in the id's column."""
    if "id" not in columns.fields:
        return list(rows)
    position, rows = columns.fields["id"].position, list(rows)
    continuing = _continuing(rows, columns)
    _carry_down(rows, continuing, columns)
    parts = columns.id_parts
    if parts:
        return [with_cell(row, position, joined(row, [position, *parts])) for row in rows]
    if not continuing:
        return rows
    split, seen = {rows[index].cell(position) for index in continuing}, Counter[str]()
    for index, row in enumerate(rows):
        if (order := row.cell(position)) in split:
            seen[order] += 1
            rows[index] = with_cell(row, position, f"{order}-{seen[order]}")
    first = rows[continuing[0]]
    findings.notice(
        f"row {first.number}",
        f"a row with no id continues the order above, so this is {quoted(first.cell(position))}. "
        "Lines are numbered as they stand; for replans, export their own numbers too",
    )
    return rows


def _continuing(rows: Sequence[Row], columns: Columns) -> list[int]:
    """A row that has a weight, and leaves out the order's number, or its id and its due week."""
    is_order = names_an_order(columns.fields["id"].header) or bool(columns.id_parts)
    first = next((n for n, row in enumerate(rows) if columns.cell(row, "id")), len(rows))
    return [
        index
        for index, row in enumerate(rows)
        if index > first
        and not columns.cell(row, "id")
        and any(columns.cell(row, field) for field in (*WEIGHT_FIELDS, "part"))
        and any(columns.cell(row, field) for field in ("grade", "diameter", "part"))
        and (is_order or not columns.cell(row, "due"))
    ]


def _carry_down(rows: list[Row], continuing: list[int], columns: Columns) -> None:
    """A column that no continuing row fills belongs to the order, and so does an empty due week."""
    own = {c.position for field, c in columns.fields.items() if field in _OF_THE_LINE}
    own |= set(columns.id_parts)
    filled = {n for index in continuing for n, cell in enumerate(rows[index].cells) if cell}
    if "due" in columns.fields:
        filled.discard(columns.fields["due"].position)
    for index in continuing:
        for position, cell in enumerate(rows[index - 1].cells):
            if cell and position not in own | filled and not rows[index].cell(position):
                rows[index] = with_cell(rows[index], position, cell)


def joined(row: Row, positions: list[int]) -> str:
    """A line's number is the same whether or not an export gives it a decimal point."""
    first, *others = map(row.cell, positions)
    others = [re.sub(r"(?<=\d)[.,]0$", "", cell) for cell in others]
    return "-".join([first, *filter(None, others)]) if first and any(others) else first


def with_cell(row: Row, position: int, cell: str) -> Row:
    cells = [row.cell(n) for n in range(max(position + 1, len(row.cells)))]
    cells[position] = cell
    return row._replace(cells=cells)
