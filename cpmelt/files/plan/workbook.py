"""Writing a plan as an Excel workbook."""

import io
import re
from collections.abc import Sequence
from datetime import date
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from cpmelt.files.plan.columns import EDITABLE
from cpmelt.files.plan.printouts import Block, Line, Printouts
from cpmelt.files.plan.seal import PLAN_SHEET, SEAL_SHEET, seal_rows
from cpmelt.files.tables.listing import Listing
from heuristics.problem import Result

_ADVICE = f"To change the plan, edit the yellow columns of the sheet {PLAN_SHEET}, then check it."
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_BOLD = Font(name="Calibri", size=11, bold=True)
_GREY, _YELLOW = (PatternFill("solid", fgColor=colour) for colour in ("D9DEE4", "FFF6CC"))
_RULE = Border(top=Side("thin", color="808080"))
_CENTRED = Alignment(horizontal="center", vertical="top")
_WRAPPED = Alignment(horizontal="center", vertical="top", wrap_text=True)
_WIDEST = 24


def workbook_bytes(result: Result, plan: Listing, start: date | None) -> bytes:
    book, printouts = Workbook(), Printouts(result, start)
    book.remove(book.worksheets[0])
    contents = {
        "Summary": _summary(book.create_sheet("Summary"), printouts),
        PLAN_SHEET: _plan(book.create_sheet(PLAN_SHEET), plan),
    }
    printed = {"Heat sheets": printouts.heat_sheets()}
    if result.problem.shop.plates:
        printed["Plate set-ups"] = printouts.plate_set_ups()
    for name, (header, weeks) in printed.items():
        contents[name] = _by_week(book.create_sheet(name), header, weeks)
    for sheet in book.worksheets:
        _set_up_page(sheet)
    seal = book.create_sheet(SEAL_SHEET)
    seal.sheet_state = "hidden"
    for row in seal_rows(contents):
        seal.append(list(row))
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _summary(sheet: Worksheet, printouts: Printouts) -> list[Line]:
    totals, weeks = printouts.totals(), printouts.weekly_totals()
    lines = [["Melt plan"], [_ADVICE], [], *totals, [], *weeks]
    cells = _fill(sheet, lines, sized_from=3)
    cells[0][0].font = Font(name="Calibri", size=16, bold=True)
    for row in cells[: -len(weeks)]:
        for cell in row[:1]:
            cell.alignment = Alignment(horizontal="left")
    _mark_header(cells[-len(weeks)])
    return lines


def _plan(sheet: Worksheet, listing: Listing) -> list[Line]:
    lines = [listing.columns, *listing.rows()]
    header, *body = _fill(sheet, lines)
    for position, name in enumerate(listing.columns):
        column = sheet.column_dimensions[get_column_letter(position + 1)]
        column.hidden = name == "settings"
        for row in body if column.hidden else ():
            row[position].alignment = Alignment(horizontal="fill")  # neither wraps nor spills
        if name in EDITABLE:
            # As text, a typed 3-2 or 007 is not turned into a date or a number.
            column.number_format = kind = "0" if name == "week" else "@"
            for row in body:
                row[position].fill, row[position].number_format = _YELLOW, kind
    _repeat_header(sheet, header)
    sheet.auto_filter.ref = sheet.dimensions
    return lines


def _by_week(sheet: Worksheet, header: Line, weeks: list[list[Block]]) -> list[Line]:
    """A page a week, with a rule above each melt or plate."""
    lines, ruled = [header], []
    for blocks in weeks:
        if len(lines) > 1 and len(sheet.row_breaks.brk) < 1000:  # Excel takes no more
            sheet.row_breaks.append(Break(id=len(lines)))
        for block in filter(None, blocks):
            ruled.append(len(lines))
            lines += block
    cells = _fill(sheet, lines)
    for index in ruled:
        for cell in cells[index]:
            cell.border = _RULE
    _repeat_header(sheet, cells[0])
    return lines


def _fill(sheet: Worksheet, lines: Sequence[Line], sized_from: int = 0) -> list[list[Any]]:
    widths: dict[int, int] = {}
    cells = []
    for row, line in enumerate(lines, 1):
        cells.append([_put(sheet, row, column, value) for column, value in enumerate(line, 1)])
        for column, value in enumerate(line if row > sized_from else [], 1):
            widths[column] = max(widths.get(column, 6), len(str(value)))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST) + 3
    return cells


def _put(sheet: Worksheet, row: int, column: int, value: Any) -> Any:
    cell = sheet.cell(row, column)
    cell.alignment = _WRAPPED if len(str(value)) > _WIDEST else _CENTRED
    if isinstance(value, str) and value:
        cell.value = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
        cell.data_type, cell.number_format = "s", "@"  # never a formula, whatever it starts with
    elif value != "":
        cell.value = value
    return cell


def _mark_header(cells: list[Any]) -> None:
    for cell in cells:
        cell.font, cell.fill = _BOLD, _GREY


def _repeat_header(sheet: Worksheet, cells: list[Any]) -> None:
    _mark_header(cells)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"


def _set_up_page(sheet: Any) -> None:
    sheet.page_setup.orientation = "portrait" if sheet.title == "Summary" else "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.oddHeader.left.text = "&A"
    sheet.oddFooter.right.text = "Page &P of &N"
    if sheet.title != PLAN_SHEET:
        sheet.protection.sheet = True
        sheet.protection.formatColumns = False
        sheet.sheet_view.showGridLines = False
