"""A workbook of any kind as named sheets of rows. Its contents tell the kind, not its name."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from cpmelt.files.findings import Findings, quoted
from cpmelt.files.limits import MAX_CELLS
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.delimited import row_excess
from heuristics.problem import InputError

ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(rb"[\xef\xbb\xbf\xff\xfe\s]*<(!--|[?!]?[a-z][a-z\d-]{0,20}[\s>:/])", re.I)
_ARCHIVE = re.compile(
    rb"[\xef\xbb\xbf\s]*+(?:(?:[\w-]++:|[ \t]).*\n)*?(?:mime-version:|content-type: *multipart/)",
    re.IGNORECASE,
)

Span = tuple[int, int, int]
"""Cells that are merged downwards: their column, and their first and last row, all from 1."""


def is_workbook(data: bytes) -> bool:
    is_markup = bool(_MARKUP.match(data[:999].replace(b"\0", b"")))
    return data.startswith((ZIP, OLD_OFFICE)) or is_markup or is_archive(data)


def is_archive(data: bytes) -> bool:
    """Whether it starts with the headers of a web archive, an .mht."""
    return bool(_ARCHIVE.match(data[:20_000]))


class Sheets(ABC):
    names: list[str]
    visible: list[str]

    def named(self, name: str) -> str | None:
        """The sheet's own spelling of `name`."""
        wanted = name.strip().casefold()
        return next((own for own in self.names if own.strip().casefold() == wanted), None)

    def top_rows(self, name: str, count: int) -> list[Row]:
        return self.rows(name)[:count]

    @abstractmethod
    def rows(self, name: str) -> list[Row]:
        """The rows that are not empty, hidden ones included."""


class LoadedSheets(Sheets):
    def __init__(
        self,
        sheets: Iterable[tuple[str, list[Row]]],
        findings: Findings,
        hidden: Collection[str] = (),
    ) -> None:
        self._sheets: dict[str, list[Row]] = {}
        total = 0
        for name, rows in sheets:
            self._sheets[f"{name} ({len(self._sheets) + 1})" if name in self._sheets else name] = (
                rows
            )
            if (total := total + sum(len(row.cells) for row in rows)) > MAX_CELLS:
                raise oversized(findings, MAX_CELLS, "cells")
        self.names = list(self._sheets)
        self.visible = [name for name in self.names if name not in hidden]

    def rows(self, name: str) -> list[Row]:
        return self._sheets[name]


@contextmanager
def reading(findings: Findings) -> Iterator[None]:
    """The libraries pass on whatever their parsers raise."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = f"the file is damaged, has a password or is not a workbook: {quoted(error)}"
        raise findings.refusal("", cause) from None


def oversized(findings: Findings, most: int, what: str) -> InputError:
    return findings.refusal("", f"a sheet is over the limit of {most:,} {what}")


def filled_rows(rows: Iterable[Row], findings: Findings) -> Iterator[Row]:
    """Those that are not empty, without their empty ends, as far as the size limits allow."""
    count = total = 0
    for row in rows:
        if (total := total + len(row.cells)) > MAX_CELLS:
            raise oversized(findings, MAX_CELLS, "cells")
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        if row.cells:
            if excess := row_excess(count := count + 1, row.cells):
                raise findings.refusal(f"row {row.number}", excess)
            yield row


def fill_merged(rows: list[Row], spans: Iterable[Span]) -> list[Row]:
    """A cell merged down over several rows belongs to each of them."""
    by_number = {row.number: row for row in rows}
    budget = MAX_CELLS
    for column, top, bottom in spans:
        if top in by_number and (cell := by_number[top].cell(column - 1)):
            below = range(top + 1, min(bottom, rows[-1].number) + 1)
            if (budget := budget - len(below)) < 0:
                raise ValueError("merged cells overlap")
            for row in filter(None, map(by_number.get, below)):
                row.cells.extend([""] * (column - len(row.cells)))
                row.cells[column - 1] = cell
    return rows
