"""Writing a plan as an Excel workbook."""

from collections.abc import Iterator
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.worksheet import Worksheet

from cpmelt.files.plan import printouts
from cpmelt.files.plan.cells import YELLOW, Line, fill, font, repeat_header
from cpmelt.files.plan.columns import EDITABLE, HIDDEN, NOTES, PlanColumns
from cpmelt.files.plan.records import format_of
from cpmelt.files.plan.saving import saved
from cpmelt.files.plan.seal import PLAN_SHEET, SEAL_SHEET, seal_rows
from cpmelt.files.tables.listing import Listing
from cpmelt.orders.situation import Situation
from cpmelt.report_parts.fullness import fullness
from cpmelt.report_parts.heat_sheets import heat_sheets
from cpmelt.report_parts.intake import what_was_read
from cpmelt.report_parts.sections import Section
from cpmelt.report_parts.sentences import (
    earliness,
    history_line,
    notes,
    proof,
    remarks,
    scope,
    settings_line,
    verdict,
)
from cpmelt.report_parts.tables import Tables
from cpmelt.report_parts.waiting import waiting_remarks, waiting_section

_CHOICES = {"outcome": "poured,scrapped,not poured", "pinned": "yes,no"}
_NUMBER_FORMATS = {"week": "0", "day": "0", "date": "yyyy-mm-dd", "scrapped": "0"}
_OF_HISTORY = "outcome", "scrapped"
_UPRIGHT = ("Summary", "Heat sheets")


def workbook_bytes(situation: Situation, plan: Listing) -> bytes:
    book, tables, result = Workbook(), Tables(situation), situation.result
    book.remove(book.worksheets[0])
    add = book.create_sheet
    contents = {
        "Summary": printouts.summary(add("Summary"), "Melt plan", _summary(tables)),
        PLAN_SHEET: _plan(add(PLAN_SHEET), plan, situation),
        "Heat sheets": printouts.for_the_crew(add("Heat sheets"), heat_sheets(situation)),
    }
    if result.problem.shop.plates:
        contents["Plate set-ups"] = printouts.plate_set_ups(add("Plate set-ups"), situation)
    lists = tables.orders(other_columns=True), tables.late(), tables.changes(), tables.history()
    for name, section in zip(("Orders", "Late", "Changes", "History"), lists, strict=True):
        if section.rows:
            contents[name] = printouts.listed(add(name), section)
    for sheet in book.worksheets:
        _set_up_page(sheet)
    seal = book.create_sheet(SEAL_SHEET)
    seal.sheet_state = "hidden"
    for row in seal_rows(contents):
        seal.append(list(row))
    return saved(book)


def _summary(tables: Tables) -> Iterator[str | Section]:
    result, situation = tables.result, tables.situation
    yield from what_was_read(situation)
    yield tables.balance()
    yield from (scope(result), *earliness(result), *remarks(situation), *notes(situation))
    yield from (*proof(situation), *verdict(situation))
    yield from waiting_remarks(situation)
    yield waiting_section(situation)
    yield from (tables.cost(), tables.periods(), fullness(situation), tables.stock())
    yield from (tables.substitutions(), tables.held())
    yield from (*history_line(situation), settings_line(situation))
    words = situation.words
    move = f"To move {words.a_piece}, change its {words.period} in the sheet {PLAN_SHEET}"
    if situation.in_folder:
        yield (
            f"{move}; it then stays pinned there. If a pour went wrong, say so in the column "
            "outcome. The next update takes up what you save."
        )
    else:
        yield (
            f"{move}, then run cpmelt check --complete. If a pour went wrong, say so in its "
            "column outcome before the next replan."
        )


def _plan(sheet: Worksheet, listing: Listing, situation: Situation) -> list[Line]:
    """History comes last, in grey. Only its outcome and notes are there to be changed."""
    own = PlanColumns(situation.shop.period, format_of(situation))
    editable = [name for name in EDITABLE if own.named(name)]
    past = [situation.plan.is_history(record.get(own.unit, 0)) for record in listing.records]
    rows = sorted(zip(past, listing.rows(), strict=True), key=lambda pair: pair[0])
    lines: list[Line] = [listing.columns, *(row for _, row in rows)]
    header, *body = fill(sheet, lines, sum(name in HIDDEN for name in listing.columns))
    grey, unseen = font(colour="808080"), Alignment(horizontal="fill")  # neither wraps nor spills
    for position, name in enumerate(listing.columns):
        column = sheet.column_dimensions[letter := get_column_letter(position + 1)]
        column.hidden = name in HIDDEN
        if name in (*editable, NOTES):
            # As text, a typed 3-2 or 007 is not turned into a date or a number.
            column.number_format = _NUMBER_FORMATS.get(name, "@")
        for (is_past, _), row in zip(rows, body, strict=True):
            if name == NOTES or (name in editable and (name in _OF_HISTORY or not is_past)):
                row[position].fill, row[position].number_format = YELLOW, column.number_format
            if is_past:
                row[position].font = grey
            if column.hidden:
                row[position].alignment = unseen
        if name in _CHOICES:
            choices = DataValidation("list", f'"{_CHOICES[name]}"', allow_blank=True)
            choices.add(f"{letter}2:{letter}{len(lines)}")
            sheet.add_data_validation(choices)
            column.width = 13
    repeat_header(sheet, header)
    sheet.auto_filter.ref = sheet.dimensions
    return lines


def _set_up_page(sheet: Any) -> None:
    sheet.page_setup.orientation = "portrait" if sheet.title in _UPRIGHT else "landscape"
    sheet.page_margins = PageMargins(0.4, 0.4, 0.35, 0.45, 0.2, 0.2)
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.oddFooter.left.text = "&A"
    sheet.oddFooter.right.text = "Page &P of &N"
    if sheet.title != PLAN_SHEET:
        sheet.protection.sheet = True
        sheet.protection.formatColumns = False
        sheet.sheet_view.showGridLines = False
