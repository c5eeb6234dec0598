"""A book's table, from a file of any kind, a DataFrame, or one order's fields."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from cpmelt.files.book.headers import Headers, names_a_part, positions_of
from cpmelt.files.findings import Findings, OrderFindings, quoted
from cpmelt.files.limits import MAX_TITLE_ROWS
from cpmelt.files.options import BookOptions
from cpmelt.files.source import Loaded, decode
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.sheets import Sheets, is_workbook
from cpmelt.files.tables.table import (
    OneOrder,
    Table,
    frame_table,
    one_row_table,
    sheet_table,
    text_table,
)
from cpmelt.files.tables.workbooks import open_workbook
from cpmelt.words.messages import option
from heuristics.problem import InputError

if TYPE_CHECKING:
    import pandas as pd


ONE_SHEET = "one sheet"
"""The kind of the notice that no other sheet is read."""
Chooser = Callable[[Sheets, Findings], str]


def book_table(
    source: "Loaded | pd.DataFrame | OneOrder", headers: Headers, options: BookOptions
) -> tuple[Table, Findings]:
    if isinstance(source, OneOrder):
        return one_row_table(source), OrderFindings("the order")
    if not isinstance(source, Loaded):
        findings = Findings("the DataFrame")
        return frame_table(source, findings), findings
    findings = Findings(source.name)
    if options.sheet is not None and not is_workbook(source.data):
        findings.notice("", option("sheet") + " has no effect, since this is not a workbook")
    choose = partial(_sheet_of_orders, headers, options.sheet)
    return file_table(source.data, headers, options.encoding, choose, findings), findings


class Glimpse(NamedTuple):
    """A file's header and first rows, and its sheets."""

    header: list[str]
    rows: list[Row]
    sheets: list[str]


def glimpse(file: Loaded, options: BookOptions, rows: int) -> Glimpse:
    """As much as can be read, to show beside a question about the file."""
    findings, sheets = Findings(file.name), list[str]()
    with suppress(InputError):
        sheets = open_workbook(file.data, findings).names if is_workbook(file.data) else []
        table = book_table(file, Headers(options.columns or {}), options)[0]
        return Glimpse(table.header.cells, table.rows[:rows], sheets)
    return Glimpse([], [], sheets)


def file_table(
    data: bytes, headers: Headers, encoding: str | None, choose: Chooser, findings: Findings
) -> Table:
    if not is_workbook(data):
        return text_table(decode(data, findings, encoding, may_guess=True), headers.score, findings)
    sheets = open_workbook(data, findings, encoding)
    name = choose(sheets, findings)
    findings.source += f", sheet {quoted(name)}"
    return sheet_table(sheets.rows(name), headers.score, findings)


def _header_rows(sheets: Sheets, headers: Headers) -> dict[str, list[str]]:
    tops = {name: sheets.top_rows(name, MAX_TITLE_ROWS) for name in sheets.visible or sheets.names}
    return {
        name: max((row.cells for row in rows), key=headers.score, default=[])
        for name, rows in tops.items()
    }


def _lists_parts(header: list[str], headers: Headers) -> bool:
    """It has parts and something about them, and no orders."""
    fields = headers.candidates(header).keys()
    has_key = any(map(names_a_part, header)) or bool(positions_of(headers.part or "", header))
    return has_key and "due" not in fields and len(list(filter(None, header))) > 1


def sheets_of_parts(sheets: Sheets, headers: Headers) -> list[str]:
    """Those with the best claim. A stock list has parts too, but says less of them."""
    claims = {
        name: len(headers.candidates(header).keys() - {"id", "quantity"})
        for name, header in _header_rows(sheets, headers).items()
        if _lists_parts(header, headers)
    }
    return [name for name, claim in claims.items() if claim == max(claims.values())]


def _sheet_of_orders(
    headers: Headers, asked: str | None, sheets: Sheets, findings: Findings
) -> str:
    listed = ", ".join(map(quoted, sheets.names)) or "none"
    if asked is not None or not sheets.names:
        if name := sheets.named(asked or ""):
            return name
        raise findings.refusal("", f"there is no sheet {quoted(asked)}; the sheets are {listed}")
    rows = _header_rows(sheets, headers)
    if any("due" in headers.candidates(row) for row in rows.values()):
        rows = {name: row for name, row in rows.items() if not _lists_parts(row, headers)}
    scores = {name: headers.score(row) for name, row in rows.items()}
    books = [name for name, row in rows.items() if len(headers.candidates(row)) >= 4]
    if len(books) > 1:
        rivals = " and ".join(map(quoted, books))
        raise findings.refusal(
            "", f"the sheets {rivals} each hold a book; choose with " + option("sheet")
        )
    name = max(scores, key=lambda name: scores[name])
    if len(sheets.names) > 1:
        text = f"read only the sheet {quoted(name)} of {listed}; " + option("sheet") + " chooses"
        findings.notice("", text, ONE_SHEET)
    return name
