"""Lines that share their id, as the deliveries of one order line do."""

from collections.abc import Sequence

from cpmelt.files.book.cells import Cells
from cpmelt.files.book.columns import Column
from cpmelt.files.book.senses import senses_of
from cpmelt.files.tables.cells import Row
from cpmelt.words.messages import column


def _groups(rows: Sequence[Row], cells: Cells) -> list[list[Row]]:
    by_id: dict[str, list[Row]] = {}
    for row in rows:
        by_id.setdefault(cells.columns.cell(row, "id"), []).append(row)
    return [group for id_, group in by_id.items() if id_]


def _tells_apart(groups: list[list[Row]], position: int) -> bool:
    return all(len({row.cell(position) for row in group}) == len(group) for group in groups)


def _counts_up(groups: list[list[Row]], position: int) -> bool:
    """From 1 in most groups, since early deliveries may have left the book."""
    cells = [[row.cell(position) for row in group] for group in groups]
    if not all(cell.isdecimal() and len(cell) <= 4 for group in cells for cell in group):
        return False
    return 2 * sum(min(map(int, group)) == 1 for group in cells) > len(cells)


def _numbering(groups: list[list[Row]], cells: Cells) -> list[Column]:
    taken = {*cells.columns.id_parts, *(c.position for c in cells.columns.fields.values())}
    free = (each for each in cells.columns.others if each.position not in taken)
    return [c for c in free if _tells_apart(groups, c.position) and _counts_up(groups, c.position)]


def delivery_column(rows: Sequence[Row], cells: Cells) -> Column | None:
    """The one that numbers a line's deliveries. A revision's number would keep their date."""
    groups, due = _groups(rows, cells), cells.columns.fields.get("due")
    if due is None or all(len(group) == 1 for group in groups):
        return None
    are_deliveries = _tells_apart(groups, due.position)
    found = (
        each
        for each in _numbering(groups, cells)
        if (senses := senses_of(each.header)).isdisjoint(("other", "count"))
        and (are_deliveries or "schedule" in senses)
    )

    def likelihood(each: Column) -> tuple[bool, int]:
        firsts = sum(group[0].cell(each.position).lstrip("0") == "1" for group in groups)
        return "schedule" in senses_of(each.header), firsts

    return max(found, key=likelihood, default=None)


def advice_on_repeats(rows: Sequence[Row], cells: Cells) -> str:
    columns, groups = cells.columns, _groups(rows, cells)
    dated = [c for c in [columns.fields.get("due")] if c and _tells_apart(groups, c.position)]
    if other := next(iter(_numbering(groups, cells) + dated * bool(columns.id_parts)), None):
        own = (
            cells.table.header.cell(n) for n in (columns.fields["id"].position, *columns.id_parts)
        )
        return "; if they are deliveries of one line, give " + column(
            "id", "+".join([*own, other.header])
        )
    advice = "; if another column tells the lines apart, give " + column("id", "ORDER+LINE")
    return advice * (not columns.id_parts)
