"""What many systems save as .xls: a web page, a web archive, or Excel 2003's XML."""

import email
import re
from collections.abc import Iterator
from typing import Any

import webencodings

from cpmelt.files.findings import Findings
from cpmelt.files.limits import MAX_CELLS, MAX_ROWS
from cpmelt.files.source import decode, is_utf8
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.excel_xml import xml_sheets
from cpmelt.files.tables.sheets import LoadedSheets, is_archive, oversized
from cpmelt.files.tables.web_page import page_rows

_DECLARATION = re.compile(
    rb"""<!--.*?(?:-->|\Z)|<(?:meta|\?xml)\b[^<>]*?(?:charset|encoding)\s*=[\s"']*([\w:.-]+)""",
    re.IGNORECASE | re.DOTALL,
)


def markup_sheets(data: bytes, findings: Findings, encoding: str | None) -> LoadedSheets:
    documents = _archived_pages(data) if is_archive(data) else [("table", data, None)]
    sheets = (
        sheet
        for name, content, label in documents
        for sheet in _sheets(name, _text(content, label, encoding, findings), findings)
    )
    if not (loaded := LoadedSheets(sheets, findings)).names:
        raise findings.refusal("", "the file is a web page or XML, and has no table")
    return loaded


def _archived_pages(data: bytes) -> Iterator[tuple[str, bytes, str | None]]:
    """Each with its name and its charset. A sheet or a frame has a page of its own."""
    for part in email.message_from_bytes(data.lstrip(b"\xef\xbb\xbf \t\r\n")).walk():
        content: Any = part.get_payload(decode=True)
        if "html" in part.get_content_type() and content and content.strip():
            name = str(part.get("Content-Location", "")).partition("?")[0].rpartition("/")[2]
            yield name.strip() or "table", content, part.get_content_charset()


def _text(data: bytes, label: str | None, asked: str | None, findings: Findings) -> str:
    return decode(data, findings, asked or _declared(data, label), may_guess=True).lstrip()


def _declared(data: bytes, label: str | None) -> str | None:
    """The code page that a browser takes. Many a page claims one and is UTF-8, or the reverse."""
    if is_utf8(data) and not data.isascii():
        return None
    labels = [label or "", *(each.decode() for each in _DECLARATION.findall(data[:100_000]))]
    known = next(filter(None, map(webencodings.lookup, labels)), None)
    if known is None or known.name.startswith(("utf", "replacement", "x-user")):
        return None
    return "gb18030" if known.name == "gbk" else known.codec_info.name


def _sheets(name: str, text: str, findings: Findings) -> Iterator[tuple[str, list[Row]]]:
    for tag, most, what in (("t[dh]|Cell", MAX_CELLS, "cells"), ("tr|Row", MAX_ROWS, "rows")):
        if sum(1 for _ in re.finditer(rf"<(?:ss:)?(?:{tag})\b", text, re.IGNORECASE)) > most:
            raise oversized(findings, most, what)
    if re.search(r"<(\w+:)?Workbook\b", text[:5_000]):
        yield from xml_sheets(text, findings)
    elif rows := page_rows(text, findings):
        yield name, rows
