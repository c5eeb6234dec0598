"""Opening a workbook with the library for its kind. Each is loaded only when it is needed."""

import io
import zipfile

from cpmelt.files.findings import Findings
from cpmelt.files.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES
from cpmelt.files.tables.sheets import OLD_OFFICE, ZIP, Sheets, oversized, reading


def open_workbook(data: bytes, findings: Findings, encoding: str | None = None) -> Sheets:
    """`encoding` is for a web page that does not name its own."""
    with reading(findings):
        if data.startswith(ZIP):
            return _packed(data, findings)
        if data.startswith(OLD_OFFICE):
            from cpmelt.files.tables.xls import xls_sheets

            return xls_sheets(data, findings)
        from cpmelt.files.tables.markup import markup_sheets

        return markup_sheets(data, findings, encoding)


def _packed(data: bytes, findings: Findings) -> Sheets:
    archive = zipfile.ZipFile(io.BytesIO(data))
    _check_size(archive, findings)
    if "content.xml" not in archive.namelist():
        from cpmelt.files.tables.xlsx import Xlsx

        return Xlsx(archive, data, findings)
    from cpmelt.files.tables.ods import ods_sheets

    with archive.open("content.xml") as content:
        return ods_sheets(content, findings)


def _check_size(archive: zipfile.ZipFile, findings: Findings) -> None:
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        limit = f"{MAX_UNPACKED_BYTES // 10**6} MB"
        raise findings.refusal("", f"unpacked, the workbook is over the limit of {limit}")
    for markup in map(archive.read, parts):
        if markup.count(b"</row>") > MAX_ROWS:
            raise oversized(findings, MAX_ROWS, "rows")
        if markup.count(b"</c>") > MAX_CELLS:
            raise oversized(findings, MAX_CELLS, "cells")
