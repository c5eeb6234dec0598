"""The old .xls, through xlrd. Cells give their values, without number formats."""

import io
from contextlib import suppress

import xlrd
from xlrd.book import Book
from xlrd.sheet import Cell, Sheet

from cpmelt.files.findings import Findings
from cpmelt.files.tables.cells import Row, cell_of
from cpmelt.files.tables.sheets import LoadedSheets, fill_merged, filled_rows


def xls_sheets(data: bytes, findings: Findings) -> LoadedSheets:
    try:
        book = _opened(data, with_looks=True)
    except Exception:  # xlrd trips over the looks that some systems write
        book = _opened(data, with_looks=False)
        findings.notice("", "its looks are damaged, so hidden rows and merged cells cannot be told")
    sheets = ((sheet.name, _rows(sheet, book, findings)) for sheet in book.sheets())
    return LoadedSheets(sheets, findings, [each.name for each in book.sheets() if each.visibility])


def _opened(data: bytes, *, with_looks: bool) -> Book:
    return xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=with_looks,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )


def _rows(sheet: Sheet, book: Book, findings: Findings) -> list[Row]:
    hidden = {n for n, looks in sheet.rowinfo_map.items() if looks.hidden}
    rows = (
        Row(n + 1, [_shown(cell, book) for cell in sheet.row(n)], n in hidden)
        for n in range(sheet.nrows)
        if any(value != "" for value in sheet.row_values(n))
    )
    spans = ((left + 1, top + 1, bottom) for top, bottom, left, _ in sheet.merged_cells)
    return fill_merged(list(filled_rows(rows, findings)), spans)


def _shown(cell: Cell, book: Book) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(int(cell.value), "#N/A")
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError, ValueError):
            days = float(cell.value)
            moment = xlrd.xldate_as_datetime(days, book.datemode)
            return cell_of(moment.time() if 0 <= days < 1 else moment)
    return cell_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
