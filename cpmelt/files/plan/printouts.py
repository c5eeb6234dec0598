"""The workbook's sheets that are only read or printed."""

from collections.abc import Iterable, Sequence
from textwrap import wrap

from cpmelt.files.plan.cells import GREY, HEADER, Line, Sheet, aligned, font, ruled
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
_BOX = aligned("left", "vcenter", shrinks=True) + ruled("left", "right", "top", "bottom")
_BAND = aligned("left", "vcenter") + ruled("top", "bottom") + GREY


def summary(sheet: Sheet, title: str, parts: Iterable[str | Section]) -> None:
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
    sheet.fill(lines)
    sheet.mark(0, font(16, bold=True))
    for top, section in tables:
        sheet.mark(top, font(13, bold=True))
        sheet.mark(top + 1, HEADER)
        _mark_total(sheet, top + 1 + len(section.rows), section)


def listed(sheet: Sheet, section: Section) -> None:
    sheet.fill([section.names, *section.rows])
    sheet.repeat_header()
    _mark_total(sheet, len(section.rows), section)


def _mark_total(sheet: Sheet, row: int, section: Section) -> None:
    if section.total:
        sheet.mark(row, font(bold=True) + ruled("top"))


def _break_pages(sheet: Sheet, tops: Sequence[int]) -> None:
    sheet.page.set_h_pagebreaks([row for row in tops if row > 1][:_MOST_BREAKS])


def for_the_crew(sheet: Sheet, pages: Iterable[HeatSheet]) -> None:
    """Each empty text is a box to write in."""
    lines: list[Line] = []
    kinds: list[str] = []
    heights: list[float] = []
    header: list[str] = []
    describing, tops = 0, []
    for page in pages:
        tops.append(len(lines))
        header, describing = max(header, page.header, key=len), page.describing
        lines += [[page.title], [page.issued], page.header]
        kinds += ["title", "issued", "header"]
        heights += [30, 18, 20, *[min(_TALLEST_ROW, _PAGE_HEIGHT / page.size)] * page.size]
        for block in page.blocks:
            lines += [[block.heading, *[None] * (describing - 1), *page.melt_boxes], *block.rows]
            kinds += ["melt", *["ingot"] * len(block.rows)]
    fonts = {"title": font(22, bold=True), "issued": font(12), "header": font(13, bold=True)}
    fonts |= {"melt": font(14, bold=True), "ingot": font(14)}
    sheet.fill(lines)
    _break_pages(sheet, tops)
    for row, (kind, line, styles) in enumerate(zip(kinds, lines, sheet.styles, strict=True)):
        sheet.set_height(row, heights[row])
        for column, value in enumerate(line):
            if kind == "melt" and column < describing:
                styles[column] = _BAND
            elif len(line) > 1 and value is not None:
                styles[column] = _BOX
        sheet.mark(row, fonts[kind])
    for column, name in enumerate(header):
        width = _WIDTHS.get(name.partition(" ")[0], _USUAL_WIDTH) if column else _FIRST_WIDTH
        sheet.set_column(column, width)


def plate_set_ups(sheet: Sheet, situation: Situation) -> None:
    """A page a period, with a rule above each plate."""
    shop = situation.shop
    weight, length = f"({shop.weight_unit})", f"({shop.length_unit})"
    sizes = [f"Diameter {length}", f"Height {length}", f"Weight {weight}"]
    titled = shop.words.titled
    lines: list[Line] = [
        [titled.period, "Plate", f"Load {weight}", titled.piece, *sizes, "Heats", "Grade"]
    ]
    tops, plates = [], []
    for period in situation.plan.ahead.periods:
        tops.append(len(lines))
        for plate, moulds in period.moulds().items():
            plates.append(len(lines))
            head = [
                situation.calendar.dated(period.number),
                plate,
                sum(i.weight for _, i in moulds),
            ]
            for index, (melt, i) in enumerate(moulds):
                own = [i.id, i.diameter, i.height, i.weight, furnace_and_heats(melt), melt.grade]
                lines.append([*([None] * len(head) if index else head), *own])
    sheet.fill(lines)
    _break_pages(sheet, tops)
    for row in plates:
        sheet.mark(row, ruled("top"))
    sheet.repeat_header()
