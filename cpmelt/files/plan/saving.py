"""A workbook's bytes, made in memory.

openpyxl writes each sheet to a temporary file, and ends in tracebacks when that fails.
"""

import io
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter


class _Writer(ExcelWriter):
    def __init__(self, book: Workbook, archive: ZipFile) -> None:
        super().__init__(book, archive)
        self._parts = archive

    def write_worksheet(self, ws: Any) -> None:
        writer = WorksheetWriter(ws, markup := io.BytesIO())
        writer.write()
        ws._drawing, ws._rels = SpreadsheetDrawing(), vars(writer)["_rels"]
        self._parts.writestr(ws.path[1:], markup.getvalue())
        self.manifest.append(ws)


def saved(book: Workbook) -> bytes:
    """It must have no charts or pictures."""
    _Writer(book, ZipFile(out := io.BytesIO(), "w", ZIP_DEFLATED)).save()
    return out.getvalue()
