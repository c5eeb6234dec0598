"""What many systems save as .xls: a web page with a table, or Excel 2003's XML."""

import email
import re
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from lxml import etree, html

from cpmelt.files.findings import Findings
from cpmelt.files.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from cpmelt.files.source import decode, is_utf8
from cpmelt.files.tables.cells import Row, cell_of, tidy
from cpmelt.files.tables.csv_text import unguarded
from cpmelt.files.tables.sheets import LoadedSheets, Span, fill_merged, filled_rows, oversized

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_DECLARED = re.compile(rb"""(?:charset|encoding)=["']?([\w-]{3,20})""", re.IGNORECASE)


def markup_sheets(data: bytes, findings: Findings, encoding: str | None) -> LoadedSheets:
    if data.lstrip().lower().startswith(b"mime-version:"):
        parts = (p for p in email.message_from_bytes(data).walk() if "html" in p.get_content_type())
        payloads: list[Any] = [part.get_payload(decode=True) for part in parts]
        data = max(payloads, key=len)
    declared = _DECLARED.search(data[:2_000])
    own = declared[1].decode() if declared and not is_utf8(data) else None
    # Many a page claims UTF-8 and is in a code page.
    own = None if own and own.lower().startswith("utf") else own
    text = decode(data, findings, encoding or own, may_guess=True).lstrip()
    for tag, most, what in (("t[dh]|Cell", MAX_CELLS, "cells"), ("tr|Row", MAX_ROWS, "rows")):
        if sum(1 for _ in re.finditer(rf"<(?:ss:)?(?:{tag})\b", text, re.IGNORECASE)) > most:
            raise oversized(findings, most, what)
    if re.search(r"<(\w+:)?Workbook\b", text[:5_000]):
        parser = etree.XMLParser(encoding="utf-8", resolve_entities=False)
        sheets = etree.fromstring(text.encode(), parser).iter(f"{_EXCEL}Worksheet")
        return LoadedSheets(
            ((str(s.get(f"{_EXCEL}Name")), _Grid(findings).of_worksheet(s)) for s in sheets),
            findings,
        )
    page = html.document_fromstring(text.encode(), html.HTMLParser(encoding="utf-8"))
    if not (rows := _Grid(findings).of_page(page)):
        raise findings.refusal("", "the file is a web page or XML, and has no table")
    return LoadedSheets([("table", rows)], findings)


class _Grid:
    """Puts cells in their columns, past those that other cells span."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._spans: list[Span] = []
        self._covered_until: dict[int, int] = {}

    def of_page(self, page: Any) -> list[Row]:
        """All its tables are one, since a long list has one for each page."""
        for line_break in page.iter("br"):
            line_break.tail = f" {line_break.tail or ''}"
        return self._rows(self._page_rows(page))

    def of_worksheet(self, sheet: Any) -> list[Row]:
        return self._rows(self._worksheet_rows(sheet))

    def _rows(self, rows: Iterator[Row]) -> list[Row]:
        return fill_merged(list(filled_rows(rows, self._findings)), self._spans)

    def _page_rows(self, page: Any) -> Iterator[Row]:
        innermost = (row for row in page.iter("tr") if row.find(".//tr") is None)
        for number, element in enumerate(innermost, 1):
            row = Row(number, [])
            for cell in element.iter("td", "th"):
                spans = (str(cell.get(name, "")) for name in ("colspan", "rowspan"))
                across, down = (max(1, int(n)) if n.isdecimal() else 1 for n in spans)
                self._put(row, unguarded(tidy(" ".join(cell.text_content().split()))), across, down)
            yield row

    def _worksheet_rows(self, sheet: Any) -> Iterator[Row]:
        number = 0
        for element in sheet.iter(f"{_EXCEL}Row"):
            row = Row(number := int(element.get(f"{_EXCEL}Index", number + 1)), [])
            for cell in element.iter(f"{_EXCEL}Cell"):
                self._pad(row, int(cell.get(f"{_EXCEL}Index", 0)) - 1 - len(row.cells))
                spans = (1 + int(cell.get(f"{_EXCEL}Merge{way}", 0)) for way in ("Across", "Down"))
                self._put(row, _typed(cell.find(f"{_EXCEL}Data")), *spans)
            yield row

    def _pad(self, row: Row, count: int) -> None:
        row.cells.extend([""] * min(count, MAX_COLUMNS))

    def _put(self, row: Row, cell: str, across: int = 1, down: int = 1) -> None:
        while self._covered_until.get(len(row.cells), 0) >= row.number:
            row.cells.append("")
        if down > 1:
            first, last = len(row.cells), row.number + down - 1
            self._spans.append((first + 1, row.number, last))
            self._covered_until |= dict.fromkeys(
                range(first, first + min(across, MAX_COLUMNS)), last
            )
        row.cells.append(cell)
        self._pad(row, across - 1)


def _typed(data: Any) -> str:
    text = "" if data is None else "".join(data.itertext()).strip()
    kind = data.get(f"{_EXCEL}Type") if text else None
    if kind == "Number" and re.fullmatch(r"-?[\d.]{1,40}([eE][-+]?\d{1,3})?", text):
        return cell_of(float(text) if "." in text else Decimal(text))
    return cell_of(datetime.fromisoformat(text) if kind == "DateTime" else text)
