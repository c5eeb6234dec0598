"""Flags, codes and reasons that may keep a line from being poured. Any number of columns can."""

import re

from cpmelt.files.book.contents import Contents
from cpmelt.files.book.ordered import names_the_order_date
from cpmelt.files.book.senses import is_cryptic
from cpmelt.files.book.status_words import remark_meaning, stopping_word
from cpmelt.files.book.verdicts import Suspicion, Verdicts
from cpmelt.files.tables.cells import Row

_STOPS = {
    "cancelled": "a mark cancels its line",
    "held": "it holds the line back",
    "closed": "the line is done",
}
_GOES = {"open": "only marked lines are poured"}
_COUNTS = {
    "delivered_quantity": "it counts pieces that are delivered or made",
    "cancelled_quantity": "it counts cancelled pieces",
}
_OF_ANY_LINE = {"flag", "line", "schedule", "document"}
_TERMS = frozenset(
    re.findall(
        r"\w+", "EXW FCA FOB CFR CIF CPT CIP DAP DPU DDP EUR USD GBP CHF SEK PLN CZK TRY JPY"
    )
)
"""Of delivery and of payment."""
_A_FLAG, _A_STATUS = "a mark of lines that are not to be poured", "the lines' status"


def plain_flag(contents: Contents) -> str | None:
    """The role of a column whose header and cells both say that it stops some lines."""
    if contents.hints("other", "money", "count", "weight", "share", "kind", "status"):
        return None
    is_yes_or_no = contents.is_flag and contents.numbers is None
    if contents.hints("active") or contents.senses - _OF_ANY_LINE == {"open"}:
        says_no = all(contents.cell(row) for row in contents.rows)
        return "open" if contents.is_flag and contents.is_sparse and says_no else None
    if contents.marked and not (contents.is_sparse or is_yes_or_no):
        return None
    if contents.hints("deleted") and (
        contents.is_flag or not contents.numbers or contents.hints("reason")
    ):
        return "cancelled"
    if contents.hints("held") and (contents.is_coded or not contents.numbers):
        return "held"
    # A figure under Cancelled or Completed may count pieces, and a date may be a deadline.
    may_count = contents.marked and contents.numbers and not contents.hints("flag", "reason")
    if may_count or (contents.days and contents.hints("due")):
        return None
    return (
        "cancelled"
        if contents.hints("cancelled")
        else "closed"
        if contents.hints("closed")
        else None
    )


def suspect_flag(contents: Contents, verdicts: Verdicts, *, is_past: bool) -> None:
    """A date is a mark if it `is_past`."""
    counts = _COUNTS if contents.numbers else {}
    stops = Suspicion(_A_FLAG, contents.marked, _STOPS | counts)
    is_stop = contents.hints("deleted", "cancelled", "held", "closed")
    if names_the_order_date(contents.header) and not is_stop:
        return
    if contents.is_sparse and (rows := _with_stopping_remarks(contents)):
        what = "a remark that may cancel or hold its line"
        verdicts.ask(contents, Suspicion(what, rows, {"remarks": "such words stop a line"}))
    elif contents.hints("other", "money", "share"):
        if (
            (is_stop or contents.hints("reason"))
            and (contents.is_sparse or len(contents.marks) == 2)
            and not contents.hints("money")
        ):
            verdicts.doubt(contents, stops)
        elif rows := _with_stopping_words(contents):
            verdicts.doubt(contents, Suspicion(_A_STATUS, rows, {"status": "it is"}))
    elif contents.hints("active", "approved", "open") and contents.is_flag and contents.is_sparse:
        unmarked = [row for row in contents.rows if contents.cell(row) not in contents.marks]
        verdicts.ask(
            contents, Suspicion("a mark of the lines to pour", unmarked, _GOES), is_hinted=True
        )
    elif _has_a_code_for_each(contents):
        _of_a_full_column(contents, verdicts)
    elif contents.is_sparse and (not contents.days or is_past):
        _of_a_sparse_column(contents, verdicts, stops)
    elif is_stop and contents.marked and not contents.days:
        (verdicts.ask if contents.is_flag or contents.is_coded else verdicts.doubt)(contents, stops)
    elif not contents.is_uniform and not contents.days:
        _of_a_full_column(contents, verdicts)


def _of_a_sparse_column(contents: Contents, verdicts: Verdicts, stops: Suspicion) -> None:
    is_hinted = contents.hints(
        "deleted", "cancelled", "held", "closed", "made", "delivered", "reason"
    )
    is_rare = 3 * len(contents.marked) <= len(contents.rows) + 2
    is_a_mark = (
        bool(contents.days)
        or contents.is_coded
        or (is_cryptic(contents.header) and contents.is_few)
    )
    if contents.is_flag and not is_hinted:
        verdicts.ask(contents, stops._replace(answers={**stops.answers, **_GOES}))
    elif not (is_hinted or contents.days) and contents.numbers and not contents.is_coded:
        return
    elif not (is_hinted or contents.days) and contents.are_references:
        # Such as the number of the heat that poured a line, or of its delivery note.
        if 2 * len(contents.marked) <= len(contents.rows) and not contents.hints("document"):
            verdicts.doubt(contents, stops._replace(answers={"closed": _STOPS["closed"]}))
    elif is_hinted or (is_a_mark and is_rare) or _with_stopping_words(contents):
        verdicts.ask(contents, stops, is_hinted=is_hinted)
    elif is_rare or contents.is_few:
        verdicts.doubt(contents, stops)


def _of_a_full_column(contents: Contents, verdicts: Verdicts) -> None:
    """A few codes or words that come again and again."""
    rarest = min(contents.marks, key=contents.marks.__getitem__)
    rows = _with_stopping_words(contents)
    status = Suspicion(
        _A_STATUS,
        rows or [r for r in contents.rows if contents.cell(r) == rarest],
        {"status": "it is"},
    )
    is_listed = contents.is_few and len(contents.marks) <= max(
        3, len(contents.rows) * (4 if contents.is_coded else 3) // 5
    )
    is_listed |= contents.is_coded and is_cryptic(contents.header)
    # A yes and a no, in a language that is not known.
    is_two_letters = len(contents.marks) == 2 and all(
        x.isalpha() and not x[1:] for x in contents.marks
    )
    if rows and contents.is_few:
        verdicts.ask(contents, status, is_hinted=True)
    elif (contents.hints("status") and contents.is_coded) or (
        is_two_letters and 4 * contents.marks[rarest] <= len(contents.rows)
    ):
        verdicts.ask(contents, status)
    elif (
        _TERMS.issuperset(contents.marks)
        or contents.are_references
        or (contents.numbers and contents.senses == {"line"})
    ):
        return
    elif rows or (
        is_listed
        and (contents.is_coded or not contents.numbers)
        and not verdicts.is_handmade(contents, or_wordy=True)
    ):
        verdicts.doubt(contents, status)


def _has_a_code_for_each(contents: Contents) -> bool:
    """Among such codes, N or F is no no."""
    is_full = all(contents.cell(row).isalpha() for row in contents.rows)
    return (
        is_full
        and contents.is_sparse
        and contents.is_coded
        and len(contents.marks) > 1
        and not contents.is_flag
    )


def _with_stopping_remarks(contents: Contents) -> list[Row]:
    """A column of bare status words is a status."""
    stopping = {cell for cell in contents.marks if remark_meaning(cell)}
    is_prose = contents.hints("other") or any(len(cell.split()) > 3 for cell in stopping)
    return [row for row in contents.marked if contents.cell(row) in stopping] if is_prose else []


def _with_stopping_words(contents: Contents) -> list[Row]:
    stopping = {cell for cell in contents.marks if stopping_word(cell)}
    return [row for row in contents.marked if contents.cell(row) in stopping] if stopping else []
