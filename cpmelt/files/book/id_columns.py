"""Which columns make the id, where a book numbers its orders and their lines."""

import re

from cpmelt.files.book.headers import names_an_order, squashed
from cpmelt.files.tables.table import Table

_OF_LINES = re.compile(r"(order|so)?(line|pos|position|item)(item)?(id|no|nr|num|number)?")
_LINE_NUMBER = re.compile(r"\d{1,6}(\.\d+)?")


def _line_column(table: Table) -> int | None:
    headers, rows = [squashed(cell) for cell in table.header.cells], table.rows
    lines = [
        n
        for n, header in enumerate(headers)
        if _OF_LINES.fullmatch(header)
        and 2 * sum(bool(_LINE_NUMBER.fullmatch(row.cell(n))) for row in rows) > len(rows)
    ]
    lines = [n for n in lines if "item" not in headers[n]] or lines
    return lines[0] if len(lines) == 1 else None


def order_before_item(table: Table, claimants: list[int], keeps_ids: bool) -> list[int]:
    """An item's number is the id only while it tells the rows apart, or no order's line does."""
    cells = table.header.cells
    items = [n for n in claimants if squashed(cells[n]).startswith("item")]
    orders = [n for n, cell in enumerate(cells) if names_an_order(cell)]
    if not items or len(orders) != 1 or _line_column(table) is None:
        return claimants
    is_settled = claimants == items and (keeps_ids or not _repeats(table, items[0]))
    return claimants if is_settled else orders


def _repeats(table: Table, position: int) -> bool:
    ids = [row.cell(position) for row in table.rows if row.cell(position)]
    return len(set(ids)) < len(ids)


def line_parts(table: Table, position: int, is_settled: bool) -> list[int]:
    """The column that an order's number needs to be an id. A settled id gains it only at need."""
    line = _line_column(table)
    if line is None or not names_an_order(table.header.cells[position]):
        return []
    ids = [row.cell(position) for row in table.rows if row.cell(line)]
    return [] if is_settled and len(set(ids)) == len(ids) and all(ids) else [line]
