"""Putting values into a workbook's cells, and the styles that its sheets share."""

import re
from collections.abc import Sequence
from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

Line = Sequence[Any]

GREY, YELLOW = (PatternFill("solid", fgColor=colour) for colour in ("D9DEE4", "FFF6CC"))
THIN = Side("thin", color="808080")
RULE_ABOVE = Border(top=THIN)
LEFT = Alignment(horizontal="left", vertical="top")

_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_CENTRED = Alignment(horizontal="center", vertical="top")
_WRAPPED = Alignment(horizontal="center", vertical="top", wrap_text=True)
_WIDEST, _TALLEST = 48, 400


def font(size: int = 11, *, bold: bool = False, colour: str = "000000") -> Font:
    return Font(name="Calibri", size=size, bold=bold, color=colour)


_BOLD = font(bold=True)


def fill(sheet: Worksheet, lines: Sequence[Line], unseen: int = 0) -> list[list[Any]]:
    """Write the lines from the top. One with a single value is prose, which sizes no column.

    The last `unseen` columns are hidden, so they size no row.
    """
    widths: dict[int, int] = {}
    cells = []
    for row, line in enumerate(lines, 1):
        cells.append([_put(sheet, row, column, value) for column, value in enumerate(line, 1)])
        shown = line[: len(line) - unseen]
        if len(line) == 1:
            cells[-1][0].alignment = LEFT
        elif (longest := max((len(str(value)) for value in shown), default=0)) > _WIDEST:
            sheet.row_dimensions[row].height = min(_TALLEST, 15 * (1 + longest // (_WIDEST - 8)))
        for column, value in enumerate(line if line[1:] else [], 1):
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


def mark_header(cells: Sequence[Any]) -> None:
    for cell in cells:
        cell.font, cell.fill = _BOLD, GREY


def repeat_header(sheet: Worksheet, cells: Sequence[Any]) -> None:
    mark_header(cells)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
