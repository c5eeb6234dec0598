"""The lines that are not to be poured, since their status says so or their row is hidden."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from cpmelt.files.book.cells import NO_VALUE
from cpmelt.files.book.columns import Column, Columns
from cpmelt.files.book.contents import NO, YES, Contents
from cpmelt.files.book.senses import is_cryptic
from cpmelt.files.book.status_words import (
    MEANINGS,
    Inactive,
    Meaning,
    kind_meaning,
    may_be_no_order,
    may_name_a_status,
    names_a_status,
    remark_meaning,
    usual_meaning,
)
from cpmelt.files.book.verdicts import YOURS, Verdicts
from cpmelt.files.findings import Findings, listed, quoted
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.dates import date_readings
from cpmelt.words.messages import column, option, role
from heuristics.problem import InputError

_HIDDEN = "hidden"
_STRONGEST_FIRST: tuple[Inactive, ...] = ("cancelled", "closed", "held")
_MOST_STATUSES, _MOST_NAMED = 12, 5
_FIGURE_OR_PROSE = re.compile(r"-?\d+([.,]\d+|[.,]?\d* ?%)|(\S+\s+){4}.*", re.DOTALL)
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

    `own` are the planner's words.
    """

    def __init__(
        self,
        rows: Sequence[Row],
        columns: Columns,
        own: Mapping[str, Meaning],
        verdicts: Verdicts,
        findings: Findings,
    ) -> None:
        self._rows, self._columns, self._own, self._findings = rows, columns, own, findings
        self._verdicts = verdicts
        self._read: list[_Reading] = []

    def _meanings(self, contents: Contents) -> dict[str, Meaning | None]:
        """Under a header such as On hold, a yes means what the header says."""
        cells = {cell: _word(cell) for cell in set(map(contents.cell, self._rows))}
        flagged = usual_meaning(contents.header)
        marks: dict[str, Meaning] = {}
        if flagged and flagged != "open":
            marks = dict.fromkeys(YES, flagged) | dict.fromkeys((*NO, "0"), "open")
        return {
            cell: marks.get(word)
            or self._own.get(word)
            or usual_meaning(cell)
            or kind_meaning(cell)
            for cell, word in cells.items()
            if word
        }

    def take_words(self, contents: Contents, why: str) -> None:
        self._read.append((contents.column, self._meanings(contents)))
        self._verdicts.settle(contents.column, "status", why)

    def take_remarks(self, contents: Contents, why: str) -> None:
        self._read.append(
            (contents.column, {x: remark_meaning(x) or "open" for x in contents.marks})
        )
        self._verdicts.settle(contents.column, "remarks", why)

    def take_marks(self, contents: Contents, role: str, why: str) -> None:
        """With the role open, it is the lines without a mark that are held."""
        meaning = MEANINGS[MEANINGS.index(role)]
        otherwise: Meaning = "held" if meaning == "open" else "open"
        cells = set(map(contents.cell, self._rows))
        meanings: dict[str, Meaning | None]
        meanings = {cell: meaning if cell in contents.marks else otherwise for cell in cells}
        if len(contents.marks) == 2 and not (contents.is_sparse or contents.is_flag):
            # One of the two is likely a no, in a language that is not known.
            meanings = {cell: self._own.get(_word(cell)) for cell in cells}
        self._read.append((contents.column, meanings))
        self._verdicts.settle(contents.column, role, why)

    def find(self, columns: Sequence[Contents], asked: str | None) -> None:
        """An order and its line may each have a status, and a code may stand beside its text.

        `asked` is the header that the planner gives for one of them.
        """
        named = [each for each in columns if may_name_a_status(each.header)]
        for each in named if asked == "" else ():
            self._verdicts.settle(each.column, "none", YOURS)
        named = [] if asked == "" else named
        known = [each for each in named if any(self._meanings(each).values())]
        is_understood = bool(asked) or any(names_a_status(each.header) for each in known)
        for each in named:
            meanings = self._meanings(each)
            if each in known and asked:
                self._take_the_known(each)
            elif each in known:
                self.take_words(each, "its header and its words")
            elif names_a_status(each.header) and not is_understood and _may_be_statuses(meanings):
                self.take_words(each, "its header")
            elif (
                names_a_status(each.header)
                and each.marks
                and not self._repeats_another(each, known)
            ):
                self._name(each)
            elif (
                names_a_status(each.header)
                or not each.is_coded
                or each.header.casefold() == "state"
            ):
                self._verdicts.settle(each.column, "none", "it says nothing more of the status")
        for each in columns:
            if (
                each not in named
                and each.is_few
                and each.column.position not in self._verdicts.found
            ):
                self._by_its_words(each)

    def _repeats_another(self, contents: Contents, known: Sequence[Contents]) -> bool:
        pairs = ({(contents.cell(r), each.cell(r)) for r in self._rows} for each in known)
        return any(len(both) == len({text for _, text in both}) for both in pairs)

    def _name(self, contents: Contents) -> None:
        self._verdicts.name(contents, "the lines' status", role(contents.header, "status"))

    def _take_the_known(self, contents: Contents) -> None:
        """Its other words stop no line, but are named."""
        meanings = self._meanings(contents)
        if unknown := [quoted(cell) for cell, meaning in sorted(meanings.items()) if not meaning]:
            text = f"read {listed(unknown, _MOST_NAMED)} under {quoted(contents.header)} as open; "
            self._findings.notice("", text + option("statuses") + " says otherwise")
        self._read.append((contents.column, {x: m or "open" for x, m in meanings.items()}))
        self._verdicts.settle(contents.column, "status", "its words")

    def _by_its_words(self, contents: Contents) -> None:
        """A kind of document, or a status under a header that is not known."""
        meanings, may_ask = self._meanings(contents), self._verdicts.may_ask(contents)
        if (
            contents.hints("other", "money", "count", "weight")
            or not contents.marks
            or contents.days
        ):
            stopping = any(meaning in _STRONGEST_FIRST for meaning in meanings.values())
            if stopping and contents.hints("status"):
                self._name(contents)
            return
        kinds = {kind_meaning(cell) for cell in meanings}
        is_of_documents = {"kind", "document"} <= contents.senses
        is_a_status = contents.hints("status") and not contents.hints("due")
        if "cancelled" in kinds and (contents.hints("kind") or "open" in kinds):
            if may_ask and None in meanings.values():
                self.take_words(contents, "its words")
            else:
                self._take_the_known(contents)
        elif None not in meanings.values():
            is_nameless = is_cryptic(contents.header) or contents.hints(
                "closed", "cancelled", "held"
            )
            is_nameless &= "open" in meanings.values()
            if is_a_status or is_of_documents or is_nameless:
                self.take_words(contents, "its words")
        elif may_ask and not contents.is_uniform:
            is_in_codes = is_of_documents and contents.is_coded
            # Some words of a status among others make it one, whatever its header.
            known = set(meanings.values()) - {None}
            is_a_status |= len(known) > 1 and not contents.is_sparse
            if is_a_status or is_in_codes or may_be_no_order(meanings):
                self.take_words(contents, "its header and its words")

    def ask(self) -> None:
        """In one question for a column, however many lines and words there are."""
        for each, meanings in self._read:
            unknown = [
                r for r in self.live() if meanings.get(r.cell(each.position), "open") is None
            ]
            if not unknown:
                continue
            cells = [row.cell(each.position) for row in unknown]
            words = sorted({_word(cell): quoted(cell) for cell in reversed(cells)}.values())
            is_alone = names_a_status(each.header) and len(self._read) == 1
            self._findings.fault(
                f"row {unknown[0].number}, column {each.header}",
                f"what is meant by the status {listed(words, _MOST_STATUSES)}? "
                f"{self._verdicts.at_stake(unknown)}. Say for each if it is {_CHOICES}, as in "
                + option("statuses", {str(cells[0]): "open"})
                + "; if the column does not say which lines to pour, give "
                + (column("status", "") if is_alone else role(each.header, "none")),
            )

    def live(self) -> list[Row]:
        """The rows that nothing stops so far."""
        return [row for row in self._rows if not self._is_hidden(row) and not self._status(row)[0]]

    def _is_hidden(self, row: Row) -> bool:
        return row.is_hidden and self._own.get(_HIDDEN) != "open"

    def _status(self, row: Row) -> tuple[Inactive | None, str]:
        """What keeps the line from being poured, if anything, and the cell that says so."""
        said = {m.get(row.cell(each.position)): each for each, m in self._read}
        if (meaning := next((each for each in _STRONGEST_FIRST if each in said), None)) is None:
            return None, ""
        header, cell = said[meaning].header, row.cell(said[meaning].position)
        return meaning, quoted(cell) + f" under {quoted(header)}" * (not names_a_status(header))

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
            words = list(dict.fromkeys(self._status(row)[1] for row in rows))
            text += f", marked {listed(words, _MOST_NAMED)}: {ids}"
        self._findings.skip([row.number for row in rows], text)


def _may_be_statuses(cells: Collection[str]) -> bool:
    """Statuses are few and short, unlike dates, figures, and remarks that stop no line."""
    if any(usual_meaning(word) in _STRONGEST_FIRST for cell in cells for word in cell.split()):
        return True
    others = sum(bool(date_readings(c) or _FIGURE_OR_PROSE.fullmatch(c)) for c in cells)
    return len(cells) <= _MOST_STATUSES and 2 * others < len(cells)
