"""The rows of a workbook's sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from cpmelt.files.findings import Findings, quoted
from cpmelt.files.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES
from cpmelt.files.tables.cells import NumberCell, Row, UncomputedCell, cell_of, number_cell
from cpmelt.files.tables.delimited import row_excess
from heuristics.problem import InputError

_LAST_ROW = 1_048_576
_FORMULA = re.compile(rb"[<:]f[ >/]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", re.IGNORECASE)
_PADDED = re.compile(r'((?:"[^"]*"|\\.)*)(0+(?:\.(0+))?)')
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


class Sheets:
    """An open workbook. Formulas give their stored values."""

    def __init__(self, data: bytes, findings: Findings) -> None:
        self._data, self._findings = data, findings
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            self._check_size()
            self._values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = self._values.worksheets
        self.names = [sheet.title for sheet in sheets]
        self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever its parsers raise
            cause = f"the file is damaged or is not an .xlsx workbook: {quoted(error)}"
            raise self._findings.refusal("", cause) from None

    def _check_size(self) -> None:
        parts = self._archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES // 10**6} MB"
            raise self._findings.refusal("", f"unpacked, the workbook is over the limit of {limit}")
        for markup in map(self._archive.read, parts):
            if markup.count(b"</row>") > MAX_ROWS:
                raise self._oversized(MAX_ROWS, "rows")
            if markup.count(b"</c>") > MAX_CELLS:
                raise self._oversized(MAX_CELLS, "cells")

    def _oversized(self, most: int, what: str) -> InputError:
        return self._findings.refusal("", f"a sheet is over the limit of {most:,} {what}")

    def named(self, name: str) -> str | None:
        """The sheet's own spelling of `name`."""
        wanted = name.strip().casefold()
        return next((own for own in self.names if own.strip().casefold() == wanted), None)

    def top_rows(self, name: str, count: int) -> list[Row]:
        with self._reading():
            return list(self._filled_rows(self._values[name], count, {}))

    def rows(self, name: str) -> list[Row]:
        """The rows that are not empty, hidden ones included."""
        with self._reading():
            sheet: Any = self._values[name]
            # openpyxl's streaming reader tells neither of formulas nor of merged cells.
            markup = self._archive.read(sheet._worksheet_path)
            formulas = self._formulas(name) if _FORMULA.search(markup) else {}
            rows = list(self._filled_rows(sheet, _LAST_ROW, formulas))
            _fill_merged(rows, [span.decode() for span in _MERGED.findall(markup)])
        return rows

    @cached_property
    def _as_typed(self) -> Any:
        return load_workbook(io.BytesIO(self._data), read_only=True)

    def _formulas(self, name: str) -> dict[tuple[int, int], str]:
        return {
            (cell.row, cell.column): str(getattr(cell.value, "text", cell.value))
            for _, cells in self._stored_rows(self._as_typed[name], _LAST_ROW)
            for cell in cells
            if cell.data_type == "f"
        }

    def _stored_rows(self, sheet: Any, last: int) -> Iterator[tuple[int, Any]]:
        sheet.reset_dimensions()  # some exports declare fewer rows than they hold
        total = 0
        for number, cells in enumerate(sheet.iter_rows(max_row=last), 1):
            total += len(cells)
            if total > MAX_CELLS:
                raise self._oversized(MAX_CELLS, "cells")
            if cells:
                yield number, cells

    def _filled_rows(
        self, sheet: Any, last: int, formulas: dict[tuple[int, int], str]
    ) -> Iterator[Row]:
        for count, (number, stored) in enumerate(self._stored_rows(sheet, last), 1):
            cells = [_shown(cell, formulas.get((number, n))) for n, cell in enumerate(stored, 1)]
            while cells and not cells[-1]:
                cells.pop()
            if excess := row_excess(count, cells):
                raise self._findings.refusal(f"row {number}", excess)
            if cells:
                yield Row(number, cells)


def _shown(stored: Any, formula: str | None) -> str:
    value = stored.value
    if value is None:
        return UncomputedCell(formula) if formula and stored.data_type == "n" else ""
    if isinstance(value, str):
        value = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value).replace("\0", "")
    cell = cell_of(value)
    return _formatted(cell, stored.number_format) if isinstance(cell, NumberCell) else cell


def _formatted(cell: NumberCell, pattern: str) -> NumberCell:
    """A number's format can carry meaning: the zeros of id 007, or the unit of 52 kg."""
    shown = str(cell)
    if padded := _PADDED.fullmatch(pattern):
        digits = f"{cell.number:0{len(padded[2])}.{len(padded[3] or '')}f}"
        shown = _literals(padded[1]) + (digits if float(digits) == float(cell) else shown)
    return number_cell(cell.number, shown, _literals(pattern.partition(";")[0]).strip(" ()-"))


def _literals(pattern: str) -> str:
    return "".join(map("".join, _LITERAL.findall(pattern)))


def _fill_merged(rows: list[Row], spans: list[str]) -> None:
    """A cell merged down over several rows belongs to each of them."""
    by_number = {row.number: row for row in rows}
    budget = MAX_CELLS
    for span in spans:
        column, top, _, bottom = (end or 1 for end in range_boundaries(span))
        if top in by_number and (cell := by_number[top].cell(column - 1)):
            below = range(top + 1, min(bottom, rows[-1].number) + 1)
            if (budget := budget - len(below)) < 0:
                raise ValueError("merged cells overlap")
            for row in filter(None, map(by_number.get, below)):
                row.cells.extend([""] * (column - len(row.cells)))
                row.cells[column - 1] = cell
