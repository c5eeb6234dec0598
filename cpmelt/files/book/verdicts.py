"""What is decided of each column: its role, a question to the planner, or a doubt to name."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from operator import add
from typing import NamedTuple

from cpmelt.files.book.columns import Column
from cpmelt.files.book.contents import Contents
from cpmelt.files.book.headers import field_of
from cpmelt.files.book.senses import is_cryptic
from cpmelt.files.findings import Findings, listed, quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.cells import Row
from cpmelt.orders.book import ColumnReading
from cpmelt.words.messages import role
from cpmelt.words.spelling import count

YOURS = "you said so"
_MOST_DOUBTS = 5


class Suspicion(NamedTuple):
    """The column may be `what`, which changes these `rows`. `answers` say what each role means."""

    what: str
    rows: Sequence[Row]
    answers: Mapping[str, str]


class Verdicts:
    """`pieces` tells how many a row would pour if no other column counted.

    A book `is_own` if it was written for cpmelt, and not exported by a system.
    """

    def __init__(
        self, findings: Findings, options: BookOptions, pieces: Callable[[Row], int], is_own: bool
    ) -> None:
        self._findings, self.pieces, self._is_own = findings, pieces, is_own
        self._is_side_list = options.is_past or options.is_stock
        self._earlier = {each.header: each for each in options.earlier}
        self.found: dict[int, tuple[str, str]] = {}
        self.lost: list[ColumnReading] = []
        """Those of the last book that counted, and that this one lacks."""
        self._doubts: list[tuple[str, str]] = []

    def earlier_role(self, column: Column) -> str | None:
        earlier = self._earlier.get(column.header)
        return earlier.role if earlier and earlier.is_settled else None

    def settle(self, column: Column, name: str, why: str) -> None:
        self.found[column.position] = name, why

    def is_handmade(self, contents: Contents, *, or_wordy: bool = False) -> bool:
        """Such a column is the planner's own, who knows what is read."""
        if (or_wordy and not is_cryptic(contents.header)) or field_of(contents.header):
            return self._is_own
        return (
            self._is_own
            and contents.header.replace(" ", "").isalpha()
            and contents.header.islower()
        )

    def may_ask(self, contents: Contents) -> bool:
        """Not of a column that an earlier book had, and was planned without."""
        return not self._is_side_list and self.earlier_role(contents.column) != "none"

    def ask(self, contents: Contents, suspicion: Suspicion, *, is_hinted: bool = False) -> None:
        """Its header may have `hinted` at the suspicion too."""
        if not self.may_ask(contents) or (self.is_handmade(contents) and not is_hinted):
            self.doubt(contents, suspicion)
            return
        header, answers = contents.header, {**suspicion.answers, "none": "it changes nothing"}
        ways = [role(header, name) + f" if {meaning}" for name, meaning in answers.items()]
        self._findings.fault(
            f"row {suspicion.rows[0].number}, column {header}",
            f"is {quoted(header)}, with {contents.sample}, {suspicion.what}? "
            f"{self.at_stake(suspicion.rows)}. Give "
            + joined(ways[:-1], ", ")
            + ", or "
            + ways[-1],
        )
        self.settle(contents.column, "?", f"it may be {suspicion.what}")

    def at_stake(self, rows: Iterable[Row]) -> str:
        pieces = [self.pieces(row) for row in rows]
        verb = "is" if sum(pieces) == 1 else "are"
        return f"{count(sum(pieces), 'piece')} in {count(len(pieces), 'line')} {verb} at stake"

    def doubt(self, contents: Contents, suspicion: Suspicion) -> None:
        """A new column may be one that counted, under another name."""
        if self.lost and contents.header not in self._earlier and not self._is_side_list:
            was = self.lost.pop(0)
            what = f"what was headed {quoted(was.header)}"
            self.ask(contents, Suspicion(what, suspicion.rows, {was.role: "it is"}), is_hinted=True)
            return
        name = next(iter(suspicion.answers))
        self.name(contents, suspicion.what, role(contents.header, name))

    def name(self, contents: Contents, what: str, advice: str) -> None:
        shown = f", with {contents.sample}," * bool(contents.marks)
        text = f"the column {quoted(contents.header)}{shown} only passes through; if it is {what}, "
        self._doubts.append((contents.header, text + "give " + advice))
        self.settle(contents.column, "none", f"but it may be {what}")

    def close(self) -> None:
        """All doubts are one notice."""
        told = [text for _, text in self._doubts[:_MOST_DOUBTS]]
        if more := [quoted(header) for header, _ in self._doubts[_MOST_DOUBTS:]]:
            told.append(f"so do {listed(more, len(more))}")
        if told:
            self._findings.notice("", joined(told, "; and "))


def joined(messages: Sequence[str], joint: str) -> str:
    """`str.join` would lose their options."""
    return reduce(add, (joint * bool(n) + message for n, message in enumerate(messages)))
