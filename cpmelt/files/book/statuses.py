"""The lines that are not to be poured, since their status says so or their row is hidden."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from cpmelt.files.book.cells import NO_VALUE
from cpmelt.files.book.columns import Column, Columns
from cpmelt.files.book.headers import positions_of
from cpmelt.files.book.status_words import (
    MEANINGS,
    Inactive,
    Meaning,
    may_name_a_status,
    names_a_status,
    usual_meaning,
)
from cpmelt.files.findings import Findings, listed, quoted
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.dates import date_readings
from cpmelt.words.messages import column, option
from heuristics.problem import InputError

_HIDDEN = "hidden"
_STRONGEST_FIRST: tuple[Inactive, ...] = ("cancelled", "closed", "held")
_MOST_STATUSES, _MOST_NAMED = 12, 5
_FIGURE_OR_PROSE = re.compile(r"-?\d+([.,]\d+|[.,]?\d* ?%)|(\S+\s+){4}.*", re.DOTALL)
_YES = ("yes", "y", "x", "true", "ja", "j", "oui", "si", "sí")
_NO = ("no", "n", "false", "nein", "non")
_CHOICES = "open, closed, cancelled or held"

_Reading = tuple[Column, dict[str, Meaning | None]]
"""A column, and what each of its cells means, if that is known."""


def _word(status: object) -> str:
    word = " ".join(str(status).casefold().split())
    return "" if word in NO_VALUE else word


def checked_statuses(*mappings: Mapping[str, str] | None) -> dict[str, Meaning]:
    """The planner's own words. A later mapping adds to an earlier one, and outranks it."""
    found: dict[str, Meaning] = {}
    for word, means in (pair for mapping in mappings for pair in (mapping or {}).items()):
        if (said := _word(means).replace("canceled", "cancelled")) not in MEANINGS:
            cause = f": {quoted(word)} must mean {_CHOICES}, not {quoted(means)}"
            raise InputError(option("statuses") + cause)
        found[_word(word)] = MEANINGS[MEANINGS.index(said)]
    return found


class Statuses:
    """Reads the statuses of one book. Their columns pass through as well.

    `asked` is the header that the user gives for the column, and `own` the user's words.
    """

    def __init__(
        self,
        rows: Sequence[Row],
        columns: Columns,
        asked: str | None,
        own: Mapping[str, Meaning],
        findings: Findings,
    ) -> None:
        self._rows, self._columns, self._own, self._findings = rows, columns, own, findings
        self._read: list[_Reading] = []
        if asked is None:
            self._find()
        elif asked:
            self._take(asked)
        self._ask()

    def _meanings(self, each: Column) -> dict[str, Meaning | None]:
        """Under a header such as On hold, a yes means what the header says."""
        cells = {cell: _word(cell) for row in self._rows if (cell := row.cell(each.position))}
        flagged = usual_meaning(each.header)
        marks: dict[str, Meaning] = {}
        if flagged and flagged != "open":
            marks = dict.fromkeys(_YES, flagged) | dict.fromkeys(_NO, "open")
        return {
            cell: marks.get(word) or self._own.get(word) or usual_meaning(cell)
            for cell, word in cells.items()
            if word
        }

    def _take(self, asked: str) -> None:
        others = self._columns.others
        found = [others[n] for n in positions_of(asked, [each.header for each in others])]
        self._read = [(each, self._meanings(each)) for each in found]
        if not found:
            cause = f"no column is headed {quoted(asked)}, which " + option("columns")
            self._findings.fault("", cause + " gives for status")

    def _find(self) -> None:
        """An order and its line may each have a status, and a code may stand beside its text."""
        unread: list[_Reading] = []
        for each in self._columns.others:
            meanings = self._meanings(each)
            is_flag = _stops(each.header) and all(_word(c) in _YES + _NO for c in meanings)
            is_read = (is_flag or may_name_a_status(each.header)) and any(meanings.values())
            (self._read if is_read else unread).append((each, meanings))
        is_understood = any(names_a_status(each.header) for each, _ in self._read)
        for each, meanings in unread:
            if names_a_status(each.header) and not is_understood and _may_be_statuses(meanings):
                self._read.append((each, meanings))
            elif sign := _sign_of_a_status(each.header, meanings):
                text = f"the column {quoted(each.header)}, with {quoted(sign)}, only passes through"
                advice = "; if it is the lines' status, give " + column("status", each.header)
                self._findings.notice("", text + advice)

    def _ask(self) -> None:
        """In one question, however many lines and words there are."""
        unknown = [
            (row, each, cell)
            for each, meanings in self._read
            for row in self._rows
            if meanings.get(cell := row.cell(each.position), "open") is None
            and not self._is_hidden(row)
        ]
        if not unknown:
            return
        row, each, first = unknown[0]
        words = sorted({_word(cell): quoted(cell) for _, _, cell in reversed(unknown)}.values())
        self._findings.fault(
            f"row {row.number}, column {each.header}",
            f"what is meant by the status {listed(words, _MOST_STATUSES)}? "
            f"Say for each if it is {_CHOICES}, as in "
            + option("statuses", {str(first): "open"})
            + "; if the column does not say which lines to pour, give "
            + column("status", ""),
        )

    def _is_hidden(self, row: Row) -> bool:
        return row.is_hidden and self._own.get(_HIDDEN) != "open"

    def _status(self, row: Row) -> tuple[Inactive | None, str]:
        """What keeps the line from being poured, if anything, and the cell that says so."""
        said = {m.get(cell := row.cell(each.position)): cell for each, m in self._read}
        return next(((m, said[m]) for m in _STRONGEST_FIRST if m in said), (None, ""))

    def sift(self, unwanted: Collection[str]) -> tuple[list[Row], dict[str, Inactive]]:
        """The rows to read, and by id the lines that were left out, each kind with a notice."""
        kept, inactive = [], dict[str, Inactive]()
        left_out: dict[str, list[Row]] = defaultdict(list)
        for row in self._rows:
            meaning = self._status(row)[0]
            if meaning and meaning in unwanted:
                left_out[meaning].append(row)
            elif self._is_hidden(row):
                left_out[_HIDDEN].append(row)
            else:
                kept.append(row)
                continue
            said = meaning or self._own.get(_HIDDEN, "held")
            inactive[self._id(row)] = "held" if said == "open" else said
        for why, rows in left_out.items():
            self._notice(why, rows)
        # A line that was cancelled and entered again is open.
        active = {"", *map(self._id, kept)}
        return kept, {id_: meaning for id_, meaning in inactive.items() if id_ not in active}

    def _id(self, row: Row) -> str:
        return str(self._columns.cell(row, "id"))

    def _notice(self, why: str, rows: list[Row]) -> None:
        ids = listed([quoted(self._id(row)) for row in rows], _MOST_NAMED)
        text = f"left out {len(rows):,} {why} line{'s' * (len(rows) > 1)}"
        if why == _HIDDEN:
            advice = "; to read such rows, unhide them or give "
            text += f": {ids}" + advice + option("statuses", {_HIDDEN: "open"})
        else:
            words = list(dict.fromkeys(quoted(self._status(row)[1]) for row in rows))
            text += f", marked {listed(words, _MOST_NAMED)}: {ids}"
        self._findings.skip([row.number for row in rows], text)


def _stops(word: str) -> bool:
    """Outside a status column, Complete or Invoiced may be said of a line that is still open."""
    return usual_meaning(word) in ("cancelled", "held") or _word(word) == "closed"


def _may_be_statuses(cells: Collection[str]) -> bool:
    """Statuses are few and short, unlike dates, figures, and remarks that stop no line."""
    if any(usual_meaning(word) in _STRONGEST_FIRST for cell in cells for word in cell.split()):
        return True
    others = sum(bool(date_readings(c) or _FIGURE_OR_PROSE.fullmatch(c)) for c in cells)
    return len(cells) <= _MOST_STATUSES and 2 * others < len(cells)


def _sign_of_a_status(header: str, meanings: Mapping[str, Meaning | None]) -> str | None:
    """A cell that suggests that a column which is not read should be."""
    if names_a_status(header) or _stops(header):
        return next((cell for cell in meanings if cell != "0"), None)
    if "status" in header.casefold() or usual_meaning(header):
        return next((cell for cell in meanings if meanings[cell] in _STRONGEST_FIRST), None)
    return next(filter(_stops, meanings), None)
