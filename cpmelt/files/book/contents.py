"""What the cells of a column look like."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache

from cpmelt.files.book.cells import NO_VALUE, Cells
from cpmelt.files.book.columns import Column
from cpmelt.files.book.senses import Sense, plain_word, senses_of
from cpmelt.files.findings import quoted
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.dates import date_readings, is_placeholder
from cpmelt.files.units import WEIGHT
from heuristics.problem import InputError

_YES = "x 1 true yes y t ja j wahr oui o vrai si s sim vero tak ano evet kylla 是 はい да"
_NO = "false no n f none nein falsch non faux falso nao nee nie ne nej hayir ei 否 いいえ нет"
YES, NO = ({plain_word(word) for word in words.split()} for words in (_YES, _NO))
_NO_BESIDE = {frozenset("KE"): "E", frozenset("EH"): "H"}
"""E is a Finn's no and a Turk's yes."""
_ZERO = re.compile(r"0+([.,]0*)?")
_CODES = re.compile(r"[^\Wa-z]{1,6}([ ,;/|+-]+[^\Wa-z]{1,6}){0,5}|\w{1,2}|\W{1,2}")
_NO_CODE = re.compile(r"\d[.,]\d|\d{4}|\D-?\d{3}")
_MOST_CODES, _SHOWN = 8, 3


@lru_cache(maxsize=1 << 14)
def _is_mark(cell: str) -> bool:
    """Whether it says anything but no."""
    is_nothing = not cell or cell.casefold() in NO_VALUE or bool(_ZERO.fullmatch(cell))
    return not (
        is_nothing
        or plain_word(cell) in NO
        or (cell[0].isdigit() and len(cell) > 6 and is_placeholder(cell))
    )


class Contents:
    """Of some `rows`. Those that are `marked` say more than no, 0 or nothing."""

    def __init__(self, column: Column, rows: Sequence[Row], cells: Cells) -> None:
        self.column, self.header, self.rows, self._cells = column, column.header, rows, cells
        self.senses = senses_of(column.header)

    def cell(self, row: Row) -> str:
        return row.cell(self.column.position)

    def hints(self, *senses: Sense) -> bool:
        return not self.senses.isdisjoint(senses)

    @cached_property
    def marked(self) -> list[Row]:
        marked = [row for row in self.rows if _is_mark(self.cell(row))]
        no = _NO_BESIDE.get(frozenset(self.cell(row).upper() for row in marked))
        return [row for row in marked if self.cell(row).upper() != no] if no else marked

    @cached_property
    def marks(self) -> Counter[str]:
        return Counter(map(self.cell, self.marked))

    @property
    def is_sparse(self) -> bool:
        return 0 < len(self.marked) < len(self.rows)

    @property
    def is_uniform(self) -> bool:
        """Then it tells no line from another."""
        return not self.is_sparse and len(self.marks) <= 1

    @property
    def is_flag(self) -> bool:
        """A sign such as a tick has no letters."""
        return len(self.marks) <= 2 and all(
            plain_word(cell.removesuffix(".0")) in YES or not plain_word(cell)
            for cell in self.marks
        )

    @property
    def is_coded(self) -> bool:
        """Neither a decimal nor a reference such as PO-831 is a code."""
        are_codes = (_CODES.fullmatch(x) and not _NO_CODE.search(x) for x in self.marks)
        return len(self.marks) <= _MOST_CODES and all(are_codes)

    @property
    def are_references(self) -> bool:
        return 2 * sum(bool(_NO_CODE.search(cell)) for cell in self.marks) > len(self.marks)

    @property
    def is_few(self) -> bool:
        """Whether its words come from a short list."""
        is_short = all(len(cell.split()) <= 4 for cell in self.marks)
        return is_short and len(self.marks) <= _MOST_CODES

    @cached_property
    def numbers(self) -> dict[int, Decimal] | None:
        """By row, if all are amounts. A code such as 01 is none. One sign for all is dropped."""
        found = {}
        for cell in self.marks:
            try:
                found[cell], unit = self._cells.numerals.amount(cell)
            except InputError:
                return None
            is_known = not unit or WEIGHT.unit(unit) or self._cells.pieces_in(unit)
            if not is_known or re.match(r"0\d", cell) or abs(found[cell]) > 10**12:
                return None
        sign = -1 if found and max(found.values()) < 0 else 1
        return {row.number: sign * found.get(self.cell(row), Decimal(0)) for row in self.rows}

    @cached_property
    def days(self) -> dict[int, set[date]] | None:
        """What each marked row's date may mean, if nearly all are dates."""
        cells = list(self.marks)
        if not cells or sum(bool(date_readings(cell)) for cell in cells[:20]) < 0.8 * len(
            cells[:20]
        ):
            return None
        found = {row.number: set(date_readings(self.cell(row)).values()) for row in self.marked}
        return {number: days for number, days in found.items() if days}

    @property
    def sample(self) -> str:
        """The rarest first, where there are few."""
        cells = sorted(self.marks, key=self.marks.__getitem__) if self.is_few else list(self.marks)
        return ", ".join(quoted(cell[:30]) for cell in cells[:_SHOWN])
