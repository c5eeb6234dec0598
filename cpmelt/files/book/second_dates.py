"""A book's other dates, one of which may be the day that a line is due."""

from collections.abc import Sequence
from datetime import date, timedelta
from statistics import median_low

from cpmelt.files.book.cells import Cells
from cpmelt.files.book.contents import Contents
from cpmelt.files.book.ids import with_cell
from cpmelt.files.book.ordered import names_the_order_date
from cpmelt.files.book.senses import senses_of
from cpmelt.files.book.verdicts import Suspicion, Verdicts
from cpmelt.files.findings import quoted
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.dates import date_readings
from cpmelt.words.messages import column

_A_WEEK = timedelta(days=7)


def are_past(contents: Contents, today: date) -> bool:
    """Then they tell of what has happened."""
    days = [min(each) for each in (contents.days or {}).values()]
    return bool(days) and median_low(days) <= today + _A_WEEK


def _are_all_past(contents: Contents, rows: Sequence[Row], today: date) -> bool:
    days = contents.days or {}
    return all(min(days.get(row.number, [today])) <= today + _A_WEEK for row in rows)


def _differing(contents: Contents, cells: Cells) -> list[Row]:
    def due(row: Row) -> set[date]:
        return set(date_readings(cells.columns.cell(row, "due")).values())

    days = contents.days or {}
    return [row for row in contents.marked if days.get(row.number, set()).isdisjoint(due(row))]


def is_the_lines_own(contents: Contents, cells: Cells) -> bool:
    """Such as Line due date, beside the order's."""
    due = cells.columns.fields.get("due")
    if due is None or not {"line", "due"} <= contents.senses or "line" in senses_of(due.header):
        return False
    is_other = contents.hints("entered", "delivered", "made", "closed", "cancelled")
    return bool(contents.days) and not is_other


def with_own_dates(rows: Sequence[Row], contents: Contents, cells: Cells) -> list[Row]:
    due, differing = (
        cells.columns.fields["due"],
        {row.number for row in _differing(contents, cells)},
    )
    if differing:
        text = (
            f"took {quoted(contents.header)} for the due date, in place of {quoted(due.header)}; "
        )
        cells.findings.notice(
            f"row {min(differing)}", text + column("due", due.header) + " keeps that"
        )
    return [
        with_cell(r, due.position, contents.cell(r)) if r.number in differing else r for r in rows
    ]


def suspect_date(contents: Contents, cells: Cells, verdicts: Verdicts, today: date) -> None:
    rows, settle = _differing(contents, cells), verdicts.settle
    if names_the_order_date(contents.header) or contents.hints("entered"):
        settle(contents.column, "none", "it dates the order's entry")
    elif not rows:
        settle(contents.column, "none", "it agrees with the due date")
    elif _are_all_past(contents, rows, today) and not contents.hints("due"):
        settle(contents.column, "none", "its dates are past")
    elif "due" in cells.columns.fields and (contents.hints("due") or not contents.hints("money")):
        name = "new_due" if contents.is_sparse else "due"
        verdicts.doubt(
            contents, Suspicion(f"the {name.replace('_', ' ')} date", rows, {name: "it is"})
        )
