"""Reading a saved plan, in any of its formats."""

from collections.abc import Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING

from cpmelt.files.findings import Findings, quoted
from cpmelt.files.options import NO_OPTIONS, BookOptions
from cpmelt.files.plan.columns import SETTINGS_ATTRIBUTE, header_score
from cpmelt.files.plan.from_json import json_plan
from cpmelt.files.plan.from_table import table_plan
from cpmelt.files.plan.saved import Matcher, SavedPlan
from cpmelt.files.plan.seal import PLAN_SHEET, check_seal
from cpmelt.files.source import FilePath, decode, is_utf8, read_bytes
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.sheets import OLD_OFFICE, ZIP
from cpmelt.files.tables.table import Table, frame_table, sheet_table, text_table
from cpmelt.files.tables.workbooks import open_workbook
from heuristics.problem import Ingot

if TYPE_CHECKING:
    import pandas as pd


def read_plan(
    path: "FilePath | pd.DataFrame",
    ingots: Sequence[Ingot],
    options: BookOptions = NO_OPTIONS,
    option: int | None = None,
    *,
    completing: bool = False,
) -> SavedPlan:
    """Read a plan of the book's `ingots`. A malformed file is an error; a broken rule is not.

    Of the options only `encoding` applies, to a CSV that is not UTF-8. With `option`, the file is
    a frontier, and the plan is that option of it, counted from 1. When `completing`, a row that
    was moved to another week loses the heats and plate that it had.
    """
    findings = Findings(fspath(path) if isinstance(path, str | PathLike) else "the plan")
    matcher = Matcher(ingots, findings, completing)
    if not isinstance(path, str | PathLike):
        return matcher.saved(table_plan(_pours_table(path, findings), matcher))
    data, suffix = read_bytes(path, findings), Path(path).suffix.lower()
    if option is not None:
        return matcher.saved(json_plan(decode(data, findings), matcher, option))
    if data.startswith((ZIP, OLD_OFFICE)):
        return matcher.saved(table_plan(_plan_sheet(data, findings), matcher))
    if suffix in (".csv", ".tsv", ".txt"):
        text = decode(data, findings, None if is_utf8(data) else options.encoding, may_guess=True)
        return matcher.saved(table_plan(text_table(text, header_score, findings), matcher))
    if suffix in (".json", ""):
        return matcher.saved(json_plan(decode(data, findings), matcher))
    if suffix == ".xlsx":
        raise findings.refusal("", "the file is empty, damaged or not an .xlsx workbook")
    raise findings.refusal("", f"a plan is read from .json, .csv or .xlsx, not {quoted(suffix)}")


def _pours_table(frame: "pd.DataFrame", findings: Findings) -> Table:
    table = frame_table(frame, findings)
    header, settings = table.header.cells, frame.attrs.get(SETTINGS_ATTRIBUTE, ())
    if settings and "settings" not in header:
        table.rows.extend(Row(0, [*[""] * len(header), cell]) for cell in settings)
        header.append("settings")
    return table


def _plan_sheet(data: bytes, findings: Findings) -> Table:
    sheets = open_workbook(data, findings)
    name = sheets.names[0] if len(sheets.names) == 1 else sheets.named(PLAN_SHEET)
    if name is None:
        raise findings.refusal("", f"the workbook has no sheet named {PLAN_SHEET}")
    rows = sheets.rows(name)
    check_seal(sheets, name, rows, findings)
    findings.source += f", sheet {quoted(name)}"
    return sheet_table(rows, header_score, findings)
