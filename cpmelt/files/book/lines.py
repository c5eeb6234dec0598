"""The pieces that each row of a book orders."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from cpmelt.files.book.boxes import Boxes
from cpmelt.files.book.cells import Cells
from cpmelt.files.book.columns import Columns, required_fields
from cpmelt.files.book.joining import Join
from cpmelt.files.book.repeated_ids import advice_on_repeats
from cpmelt.files.book.values import Values
from cpmelt.files.findings import Findings, quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.cells import Row
from heuristics.problem import Ingot
from heuristics.problem.limits import MAX_INGOTS


def lines_of(
    rows: list[Row], values: Values, boxes: Boxes, join: Join, cells: Cells, options: BookOptions
) -> Iterator[tuple[Row, list[Ingot]]]:
    columns, findings = cells.columns, cells.findings
    required = required_fields(cells.shop, options) + ["ordered"] * (options.ordered == "need")
    too_many = f"the book is over the limit of {MAX_INGOTS:,} {cells.shop.words.pieces}"
    if len(rows) > MAX_INGOTS:
        raise findings.refusal("", too_many)
    if rows and all(map(values.amounts.is_negative, rows)) and columns.deciding_quantity:
        place = columns.place(rows[0], columns.deciding_quantity)
        findings.fault(place, "every quantity is below 0; a quantity must be 0 or more")
    line_rows: dict[str, int] = {}
    piece_rows: dict[str, int] = {}
    count, unlisted, advice = 0, [], cache(lambda: advice_on_repeats(rows, cells))
    for row in rows:
        fields = values.of(row, required)
        if not fields["quantity"]:
            is_return = values.amounts.is_negative(row)
            why = (
                "whose quantity is below 0, as for a return"
                if is_return
                else "which has no piece to pour"
            )
            findings.skip([row.number], f"skipped {quoted(columns.cell(row, 'id'))}, {why}", why)
            continue
        if join.is_unlisted(row):
            unlisted.append(row)
            continue
        fields = boxes.of(row, _as_stock(row, fields, cells) if options.is_stock else fields)
        if (count := count + (quantity := fields.pop("quantity"))) > MAX_INGOTS:
            raise findings.refusal(columns.place(row, "quantity"), too_many)
        ids = _ids(fields.get("id"), quantity)
        line = _ids(fields.get("id"), 1)
        if cause := _used_before(line, row, line_rows) or _used_before(ids, row, piece_rows):
            findings.fault(columns.place(row, "id"), cause + advice())
        if ingot := _ingot(row, fields | {"extra": join.extra(row)}, columns, findings):
            pieces = [replace(ingot, id=id_, order=ingot.id) for id_ in ids if id_ != ingot.id]
            yield row, pieces or [ingot]
    join.review(unlisted, may_lack=options.is_past)


def _as_stock(row: Row, fields: dict[str, Any], cells: Cells) -> dict[str, Any]:
    if fields.get("frozen"):
        cells.fault(row, "frozen", "stock may stay unpoured, so it cannot be frozen; order it")
    if fields.get("due") is not None:
        cells.notice(row, "due", "stock is never late or early, so this has no effect", "stock due")
    return {**fields, "stock": True}


def _ids(id_: str | None, quantity: int) -> list[str]:
    if id_ is None:
        return []
    return [id_] if quantity == 1 else [f"{id_}/{n}" for n in range(1, quantity + 1)]


def _used_before(ids: list[str], row: Row, first_rows: dict[str, int]) -> str | None:
    for id_ in ids:
        if first_rows.setdefault(id_, row.number) != row.number:
            return f"the id {id_} is already used in row {first_rows[id_]}"
    return None


def _ingot(row: Row, fields: dict[str, Any], columns: Columns, findings: Findings) -> Ingot | None:
    """Stand-ins fill in for faulty cells, so that the row's other faults are found too."""
    sound = {name: value for name, value in fields.items() if value is not None}
    stated: dict[str, Any] = {"id": "?", "weight": "0.001", "grade": "?", "due": 0} | sound
    return findings.attempt(columns.place(row, "frozen"), lambda: Ingot(**stated))
