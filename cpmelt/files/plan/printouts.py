"""The workbook's sheets that are only read or printed. Each function gives the lines it wrote."""

from collections.abc import Iterable, Sequence
from textwrap import wrap
from typing import Any

from openpyxl.styles import Alignment, Border
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from cpmelt.files.plan.cells import (
    GREY,
    RULE_ABOVE,
    THIN,
    Line,
    fill,
    font,
    mark_header,
    repeat_header,
)
from cpmelt.orders.situation import Situation
from cpmelt.report_parts.heat_sheets import HeatSheet
from cpmelt.report_parts.sections import Section
from cpmelt.words.spelling import furnace_and_heats

_MOST_BREAKS = 1_000  # Excel takes no more
_PROSE_WIDTH = 90
# Of a heat sheet's columns, by the header's first word.
_WIDTHS = {"Customer": 19, "Castings": 17, "Poured": 16, "Ships": 15, "Ø": 8, "Plate": 8}
_FIRST_WIDTH, _USUAL_WIDTH = 22, 12
# In points. A short period's rows grow, which leaves more room to write.
_PAGE_HEIGHT, _TALLEST_ROW = 660, 34
_BOX, _BAND = Border(THIN, THIN, THIN, THIN), Border(top=THIN, bottom=THIN)


def summary(sheet: Worksheet, title: str, parts: Iterable[str | Section]) -> list[Line]:
    """Sentences and titled tables, one below the other."""
    lines: list[Line] = [[title]]
    tables = []
    for part in parts:
        if isinstance(part, str):
            lines += ([text] for text in wrap(part, _PROSE_WIDTH, break_on_hyphens=False))
        elif part.rows:
            lines += [[]] * bool(lines[-1])
            tables.append((len(lines), part))
            lines += [[part.title], part.names, *part.rows, []]
    cells = fill(sheet, lines)
    cells[0][0].font = font(16, bold=True)
    for top, section in tables:
        cells[top][0].font = font(13, bold=True)
        mark_header(cells[top + 1])
        _mark_total(cells[top + 1 + len(section.rows)], section)
    return lines


def listed(sheet: Worksheet, section: Section) -> list[Line]:
    lines: list[Line] = [section.names, *section.rows]
    cells = fill(sheet, lines)
    repeat_header(sheet, cells[0])
    _mark_total(cells[-1], section)
    return lines


def _mark_total(cells: Sequence[Any], section: Section) -> None:
    for cell in cells if section.total else ():
        cell.font, cell.border = font(bold=True), RULE_ABOVE


def _new_page(sheet: Worksheet, lines: Sequence[Line]) -> None:
    if len(lines) > 1 and len(sheet.row_breaks.brk) < _MOST_BREAKS:
        sheet.row_breaks.append(Break(id=len(lines)))


def for_the_crew(sheet: Worksheet, pages: Iterable[HeatSheet]) -> list[Line]:
    """Each empty text is a box to write in."""
    lines: list[Line] = []
    kinds: list[str] = []
    heights: list[float] = []
    header: list[str] = []
    describing = 0
    for page in pages:
        _new_page(sheet, lines)
        header, describing = max(header, page.header, key=len), page.describing
        lines += [[page.title], [page.issued], page.header]
        kinds += ["title", "issued", "header"]
        heights += [30, 18, 20, *[min(_TALLEST_ROW, _PAGE_HEIGHT / page.size)] * page.size]
        for block in page.blocks:
            lines += [[block.heading, *[None] * (describing - 1), *page.melt_boxes], *block.rows]
            kinds += ["melt", *["ingot"] * len(block.rows)]
    fonts = {"title": font(22, bold=True), "issued": font(12), "header": font(13, bold=True)}
    fonts |= {"melt": font(14, bold=True), "ingot": font(14)}
    fitted = Alignment(horizontal="left", vertical="center", shrink_to_fit=True)
    spilling = Alignment(horizontal="left", vertical="center")
    for number, (kind, cells) in enumerate(zip(kinds, fill(sheet, lines), strict=True), 1):
        sheet.row_dimensions[number].height = heights[number - 1]
        for cell in cells:
            cell.font = fonts[kind]
        for cell, value in zip(cells, lines[number - 1], strict=True):
            if cells[1:] and value is not None:
                cell.alignment, cell.border = fitted, _BOX
        for cell in cells[:describing] if kind == "melt" else ():
            cell.fill, cell.alignment, cell.border = GREY, spilling, _BAND
    for number, name in enumerate(header, 1):
        width = _WIDTHS.get(name.partition(" ")[0], _USUAL_WIDTH) if number > 1 else _FIRST_WIDTH
        sheet.column_dimensions[get_column_letter(number)].width = width
    return lines


def plate_set_ups(sheet: Worksheet, situation: Situation) -> list[Line]:
    """A page a period, with a rule above each plate."""
    shop = situation.shop
    weight, length = f"({shop.weight_unit})", f"({shop.length_unit})"
    sizes = [f"Diameter {length}", f"Height {length}", f"Weight {weight}"]
    titled = shop.words.titled
    lines: list[Line] = [
        [titled.period, "Plate", f"Load {weight}", titled.piece, *sizes, "Heats", "Grade"]
    ]
    ruled = []
    for period in situation.plan.ahead.periods:
        _new_page(sheet, lines)
        for plate, moulds in period.moulds().items():
            ruled.append(len(lines))
            head = [
                situation.calendar.dated(period.number),
                plate,
                sum(i.weight for _, i in moulds),
            ]
            for index, (melt, i) in enumerate(moulds):
                own = [i.id, i.diameter, i.height, i.weight, furnace_and_heats(melt), melt.grade]
                lines.append([*([None] * len(head) if index else head), *own])
    cells = fill(sheet, lines)
    for cell in (cell for index in ruled for cell in cells[index]):
        cell.border = RULE_ABOVE
    repeat_header(sheet, cells[0])
    return lines
