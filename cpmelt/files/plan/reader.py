"""Reading a saved plan, in any of its formats."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpmelt.files.findings import Findings, quoted
from cpmelt.files.options import NO_OPTIONS
from cpmelt.files.plan.columns import SETTINGS_ATTRIBUTE, header_score
from cpmelt.files.plan.from_json import JsonPlan, json_document
from cpmelt.files.plan.from_table import table_plan
from cpmelt.files.plan.layout import take_settings
from cpmelt.files.plan.matcher import Matcher
from cpmelt.files.plan.seal import PLAN_SHEET, check_seal
from cpmelt.files.source import FilePath, Loaded, decode, is_utf8
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.sheets import OLD_OFFICE, ZIP
from cpmelt.files.tables.table import Table, frame_table, sheet_table, text_table
from cpmelt.files.tables.workbooks import open_workbook
from cpmelt.options import Options
from cpmelt.orders.situation import Situation
from heuristics.problem import Plan

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class PlanFile:
    """A plan that is read in two steps, since its book is read by its `heading`.

    `read_into` adds its rows to a situation that has that book. `name` starts a message. Before
    a folder's first plan, there are no ids that the book has to keep.
    """

    name: str
    heading: Situation
    read_into: Callable[[Situation], Situation]
    has_ids: bool = True


def open_plan(
    path: "FilePath | Loaded | pd.DataFrame",
    options: Options = NO_OPTIONS,
    option: int | None = None,
    *,
    completing: bool = False,
) -> PlanFile:
    """A malformed file is an error; a broken rule is not.

    Of the options only `encoding` applies, to a CSV that is not UTF-8. With `option`, the file is
    a frontier, and the plan is that option of it, counted from 1. When `completing`, a row that
    was moved to another period loses the heats and plate that it had.
    """
    path = Loaded.of(path) if isinstance(path, str | PathLike) else path
    paths = (Path(path.name),) if isinstance(path, Loaded) else ()
    findings = Findings(path.name if isinstance(path, Loaded) else "the plan")
    matcher, content = Matcher(findings, completing), _content(path, options, option, findings)
    if isinstance(content, Table):
        take_settings(content, matcher)
        rows: Callable[[], Plan] = partial(table_plan, content, matcher)
    else:
        rows = JsonPlan(content, matcher).rows

    def read_into(situation: Situation) -> Situation:
        matcher.take_book(situation)
        return matcher.filled(situation, rows())

    name = "".join(f"{each}: " for each in paths)
    return PlanFile(name, replace(matcher.heading(), sources=paths), read_into)


def _content(
    path: "Loaded | pd.DataFrame", options: Options, option: int | None, findings: Findings
) -> Table | dict[str, Any]:
    if not isinstance(path, Loaded):
        return _pours_table(path, findings)
    data, suffix = path.data, Path(path.name).suffix.lower()
    if option is None and data.startswith((ZIP, OLD_OFFICE)):
        return _plan_sheet(data, findings)
    if option is not None or suffix in (".json", ""):
        return json_document(decode(data, findings), findings, option)
    if suffix in (".csv", ".tsv", ".txt"):
        text = decode(data, findings, None if is_utf8(data) else options.encoding, may_guess=True)
        return text_table(text, header_score, findings)
    if suffix == ".xlsx":
        raise findings.refusal("", "the file is empty, damaged or not an .xlsx workbook")
    raise findings.refusal("", f"a plan is read from .json, .csv or .xlsx, not {quoted(suffix)}")


def _pours_table(frame: "pd.DataFrame", findings: Findings) -> Table:
    table = frame_table(frame, findings)
    header, settings = table.header.cells, frame.attrs.get(SETTINGS_ATTRIBUTE, ())
    if settings and "settings" not in header:
        table.rows.extend(Row(0, [*[""] * len(header), cell]) for cell in settings)
        header.append("settings")
    elif "settings" not in header:
        findings.notice(
            "",
            "this DataFrame has no shop, prices, history or promises, so the defaults hold. A "
            "schedule's pours carry them in attrs, which a merge drops; copy those back",
        )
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
