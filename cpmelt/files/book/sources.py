"""A book's table, from a file of any kind, a DataFrame, or one order's fields."""

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from cpmelt.files.book.headers import Headers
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


def book_table(
    source: "Loaded | pd.DataFrame | OneOrder", headers: Headers, options: BookOptions
) -> tuple[Table, Findings]:
    if isinstance(source, Loaded):
        findings = Findings(source.name)
        return _file_table(source.data, headers, options, findings), findings
    if isinstance(source, OneOrder):
        return one_row_table(source), OrderFindings("the order")
    findings = Findings("the DataFrame")
    return frame_table(source, findings), findings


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
        table = _file_table(file.data, Headers(options.columns or {}), options, findings)
        return Glimpse(table.header.cells, table.rows[:rows], sheets)
    return Glimpse([], [], sheets)


def _file_table(data: bytes, headers: Headers, options: BookOptions, findings: Findings) -> Table:
    if not is_workbook(data):
        if options.sheet is not None:
            findings.notice("", option("sheet") + " has no effect, since this is not a workbook")
        text = decode(data, findings, options.encoding, may_guess=True)
        return text_table(text, headers.score, findings)
    sheets = open_workbook(data, findings, options.encoding)
    name = _chosen_sheet(sheets, headers, options.sheet, findings)
    findings.source += f", sheet {quoted(name)}"
    return sheet_table(sheets.rows(name), headers.score, findings)


def _chosen_sheet(sheets: Sheets, headers: Headers, asked: str | None, findings: Findings) -> str:
    listed = ", ".join(map(quoted, sheets.names)) or "none"
    if asked is not None or not sheets.names:
        if name := sheets.named(asked or ""):
            return name
        raise findings.refusal("", f"there is no sheet {quoted(asked)}; the sheets are {listed}")
    scores = {
        name: max(
            (headers.score(r.cells) for r in sheets.top_rows(name, MAX_TITLE_ROWS)), default=0
        )
        for name in sheets.visible or sheets.names
    }
    books = [name for name, score in scores.items() if score >= 4]
    if len(books) > 1:
        rivals = " and ".join(map(quoted, books))
        raise findings.refusal(
            "", f"the sheets {rivals} each hold a book; choose with " + option("sheet")
        )
    name = max(scores, key=lambda name: scores[name])
    if len(sheets.names) > 1:
        findings.notice(
            "", f"read only the sheet {quoted(name)} of {listed}; " + option("sheet") + " chooses"
        )
    return name
