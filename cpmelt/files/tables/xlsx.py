"""The sheets of an .xlsx workbook, through openpyxl, which also gives their number formats."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from cpmelt.files.findings import Findings
from cpmelt.files.limits import MAX_CELLS
from cpmelt.files.tables.cells import NumberCell, Row, UncomputedCell, cell_of, number_cell
from cpmelt.files.tables.sheets import Sheets, fill_merged, filled_rows, oversized, reading

_LAST_ROW = 1_048_576
_STRING, _RUN, _TEXT = (f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("si", "r", "t"))
_FORMULA = re.compile(rb"[<:]f[ >/]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_ROW = re.compile(rb"<(?:\w+:)?row\b([^<>]*)")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d+)""")
_HIDDEN = re.compile(rb"""\shidden=["'](1|true)""")
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", re.IGNORECASE)
_PADDED = re.compile(r'((?:"[^"]*"|\\.)*)(0+(?:\.(0+))?)')
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")


class _Reader(ExcelReader):
    def read_strings(self) -> None:
        """openpyxl drops each x005F_, after which a typed _x000D_ would pass for an escape."""
        parts = (part for part in self.package.Override if part.ContentType == SHARED_STRINGS)
        if (part := next(parts, None)) is None:
            return
        with self.archive.open(part.PartName[1:]) as markup:
            for _, node in iterparse(markup):
                if node.tag == _STRING:
                    runs = node, *node.findall(_RUN)
                    self.shared_strings.append("".join(run.findtext(_TEXT, "") for run in runs))
                    node.clear()


class Xlsx(Sheets):
    """Formulas give their stored values."""

    def __init__(self, archive: zipfile.ZipFile, data: bytes, findings: Findings) -> None:
        self._archive, self._data, self._findings = archive, data, findings
        self._values: Any = None
        with self._reading():
            with suppress(TypeError, ValueError, LookupError):
                self._values = self._load(data_only=True)
            if self._values is None or not self._values.worksheets:
                self._data = _plain_copy(archive)
                self._values = self._load(data_only=True)
        sheets = self._values.worksheets
        self.names = [sheet.title for sheet in sheets]
        self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]

    def _load(self, *, data_only: bool) -> Any:
        reader = _Reader(io.BytesIO(self._data), read_only=True, data_only=data_only)
        reader.read()
        return reader.wb

    @contextmanager
    def _reading(self) -> Iterator[None]:
        with reading(self._findings), warnings.catch_warnings(action="ignore"):
            yield

    def top_rows(self, name: str, count: int) -> list[Row]:
        with self._reading():
            return list(self._filled_rows(self._values[name], count, {}))

    def rows(self, name: str) -> list[Row]:
        with self._reading():
            sheet: Any = self._values[name]
            # openpyxl's streaming reader tells nothing of formulas, merged cells or hidden rows.
            markup = self._archive.read(sheet._worksheet_path)
            formulas = self._formulas(name) if _FORMULA.search(markup) else {}
            hidden = set(_hidden_rows(markup))
            filled = self._filled_rows(sheet, _LAST_ROW, formulas)
            rows = [row._replace(is_hidden=row.number in hidden) for row in filled]
            merged = (range_boundaries(span.decode()) for span in _MERGED.findall(markup))
            return fill_merged(rows, ((n or 1, top or 1, end or 1) for n, top, _, end in merged))

    @cached_property
    def _as_typed(self) -> Any:
        return self._load(data_only=False)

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
                raise oversized(self._findings, MAX_CELLS, "cells")
            if cells:
                yield number, cells

    def _filled_rows(
        self, sheet: Any, last: int, formulas: dict[tuple[int, int], str]
    ) -> Iterator[Row]:
        rows = (
            Row(
                number,
                [_shown(cell, formulas.get((number, n))) for n, cell in enumerate(stored, 1)],
            )
            for number, stored in self._stored_rows(sheet, last)
        )
        return filled_rows(rows, self._findings)


def _hidden_rows(markup: bytes) -> Iterator[int]:
    number = 0
    for attributes in _ROW.findall(markup):
        number = int(own[1]) if (own := _ROW_NUMBER.search(attributes)) else number + 1
        if _HIDDEN.search(attributes):
            yield number


def _plain_copy(archive: zipfile.ZipFile) -> bytes:
    """openpyxl knows no strict namespaces, and trips over the looks that some systems write."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as copy:
        for name in archive.namelist():
            part = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name))
            part = part.replace(b' conformance="strict"', b"").replace(
                b' dateCompatibility="0"', b""
            )
            copy.writestr(name, _number_formats(part) if name.endswith("styles.xml") else part)
    return out.getvalue()


def _number_formats(styles: bytes) -> bytes:
    """A style sheet with nothing else in it."""
    from lxml import etree

    sheet = etree.fromstring(styles, etree.XMLParser(resolve_entities=False))
    for part in list(sheet):
        if not str(part.tag).endswith(("}numFmts", "}cellXfs")):
            sheet.remove(part)
    for style in sheet.iterfind("{*}cellXfs/{*}xf"):
        number_format = style.get("numFmtId", "0")
        style.clear()
        style.set("numFmtId", number_format)
    return etree.tostring(sheet)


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
    found = number_cell(cell.number, shown, _literals(pattern.partition(";")[0]).strip(" ()-"))
    found.is_share = "%" in _LITERAL.sub("", pattern)
    return found


def _literals(pattern: str) -> str:
    return "".join(map("".join, _LITERAL.findall(pattern)))
