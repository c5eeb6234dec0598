"""Columns that may hold a field which the book otherwise lacks."""

import re
from collections.abc import Collection, Sequence

from cpmelt.files.book.amount_headers import amount_of
from cpmelt.files.book.cells import Cells
from cpmelt.files.book.contents import Contents
from cpmelt.files.book.headers import field_of, squashed
from cpmelt.files.book.ordered import names_the_order_date
from cpmelt.files.book.verdicts import Suspicion, Verdicts
from cpmelt.files.findings import nearest
from cpmelt.files.units import WEIGHT
from cpmelt.words.messages import column

_OF_RELEASE = re.compile(
    "(material)?(avail|ready|start|earliest).*(date|week|[kc]w|from|on)|earlieststart"
)
_OF_ONE_PIECE = re.compile("ingot|piece|casting|serial")
_MOST_PIECES = 10_000


def suspect_field(contents: Contents, absent: Collection[str], verdicts: Verdicts) -> None:
    """By its header, which is near a field's or has lost to a better one."""
    name = squashed(contents.header)
    field = (field_of(contents.header) or [None])[0] or nearest(name, absent, 0.75)
    field = field or next((each for each in absent if each.replace("_", "") in name), None)
    field = field or ("release" if "release" in absent and _OF_RELEASE.fullmatch(name) else None)
    is_judged = field in ("quantity", "weight") and amount_of(contents.header)
    is_wanted = field in absent or field in ("grade", "diameter")
    is_wanted &= not (
        field == "release" and contents.marked and contents.is_flag and not contents.numbers
    )
    if field and is_wanted and not is_judged and (contents.marked or not field_of(contents.header)):
        verdicts.name(contents, field, column(field, contents.header))


def suspect_quantity(columns: Sequence[Contents], cells: Cells, verdicts: Verdicts) -> bool:
    """In a book that has none. It tells whether a question was asked."""
    id_ = cells.columns.fields.get("id")
    lists_pieces = id_ is not None and bool(_OF_ONE_PIECE.search(id_.header.casefold()))
    has_units = any(WEIGHT.unit(cell) for each in columns if each.is_few for cell in each.marks)
    is_weighed = has_units or bool(cells.columns.unit_positions)
    before = cells.findings.fault_count
    for contents in columns:
        if not _may_count(contents, is_weighed, verdicts.is_handmade(contents, or_wordy=True)):
            continue
        suspicion = Suspicion("the pieces to pour", contents.marked, {"quantity": "it is"})
        if contents.hints("count") or not lists_pieces:
            verdicts.ask(contents, suspicion, is_hinted=contents.hints("count"))
        else:
            verdicts.doubt(contents, suspicion)
    return cells.findings.fault_count > before


def _may_count(contents: Contents, is_weighed: bool, is_handmade: bool) -> bool:
    if not contents.numbers or names_the_order_date(contents.header):
        return False
    if contents.hints(
        "other", "money", "share", "status", "kind", "entered", "due"
    ) and not contents.hints("count"):
        return False
    if contents.hints("document", "line") and not contents.hints("count"):
        return False
    numbers = list(contents.numbers.values())
    if all(number % 10 == 0 for number in numbers) and numbers[0] == 10:  # an order's lines
        return False
    is_whole = is_weighed or all(number % 1 == 0 for number in numbers)
    numbers_rows = numbers == sorted(set(numbers)) and not contents.hints("count")
    # In a system's export, two or three quantities may run on by chance.
    numbers_rows &= is_handmade or numbers[0] == 1 or len(numbers) not in (2, 3)
    is_filled = 10 * len(contents.marked) >= 7 * len(numbers)
    is_small = 1 < max(numbers) <= _MOST_PIECES * (1000 if is_weighed else 1)
    return (
        is_whole
        and is_filled
        and is_small
        and not (numbers_rows and numbers[-1] - numbers[0] == len(numbers) - 1)
    )
