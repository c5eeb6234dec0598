"""The old .xls and OpenDocument's .ods, through calamine. It gives values, without formats."""

import io
import zipfile
from typing import IO, Any

from lxml import etree
from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from cpmelt.files.findings import Findings
from cpmelt.files.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from cpmelt.files.tables.cells import Row, cell_of
from cpmelt.files.tables.sheets import LoadedSheets, fill_merged, filled_rows, oversized

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def plain_values(data: bytes, findings: Findings) -> LoadedSheets:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {name: _rows(book.get_sheet_by_name(name), findings) for name in book.sheet_names}
    hidden = [
        each.name for each in book.sheets_metadata if each.visible != SheetVisibleEnum.Visible
    ]
    return LoadedSheets(sheets, hidden)


def _rows(sheet: CalamineSheet, findings: Findings) -> list[Row]:
    last_row, last_column = sheet.end or (0, 0)
    _check_extent(last_row + 1, last_column + 1, findings)
    values = enumerate(sheet.to_python(skip_empty_area=False), 1)
    rows = filled_rows((Row(n, list(map(cell_of, row))) for n, row in values), findings)
    merged = sheet.merged_cell_ranges or ()
    spans = ((left + 1, top + 1, bottom + 1) for (top, left), (bottom, _) in merged)
    return fill_merged(list(rows), spans)


def _check_extent(rows: int, columns: int, findings: Findings) -> None:
    sizes = (rows, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns")
    for size, most, what in (*sizes, (rows * columns, MAX_CELLS, "cells")):
        if size > most:
            raise oversized(findings, most, what)


def open_document(archive: zipfile.ZipFile, data: bytes, findings: Findings) -> LoadedSheets:
    with archive.open("content.xml") as content:
        _check_repeats(content, findings)
    return plain_values(data, findings)


def _check_repeats(content: IO[bytes], findings: Findings) -> None:
    """A few bytes can repeat a cell a billion times, and calamine would make room for them all."""

    def repeats(element: Any, what: str) -> int:
        return int(element.get(f"{_TABLE}number-{what}-repeated", 1))

    rows = widest = total = 0
    tags = f"{_TABLE}table-row", f"{_TABLE}table"
    for _, element in etree.iterparse(content, tag=tags, resolve_entities=False):
        if element.tag == tags[1]:
            rows = widest = 0
            continue
        columns, rows = 0, rows + repeats(element, "rows")
        for cell in element:
            columns += repeats(cell, "columns")
            if len(cell) or any("value" in str(name) for name in cell.attrib):
                widest = max(widest, columns)
                total += repeats(cell, "columns") * repeats(element, "rows")
                _check_extent(rows, widest, findings)
        if total > MAX_CELLS:
            raise oversized(findings, MAX_CELLS, "cells")
        element.clear()
