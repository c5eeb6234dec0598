"""Writing a plan as an Excel workbook."""

import io
from collections.abc import Iterator

from xlsxwriter import Workbook

from cpmelt.files.plan import printouts
from cpmelt.files.plan.cells import YELLOW, Sheet, aligned, font, style
from cpmelt.files.plan.columns import EDITABLE, HIDDEN, NOTES, PlanColumns
from cpmelt.files.plan.records import format_of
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

_CHOICES = {"outcome": ["poured", "scrapped", "not poured"], "pinned": ["yes", "no"]}
_NUMBER_FORMATS = {"week": "0", "day": "0", "date": "yyyy-mm-dd", "scrapped": "0"}
_OF_HISTORY = "outcome", "scrapped"
_UPRIGHT = ("Summary", "Heat sheets")


def workbook_bytes(situation: Situation, plan: Listing) -> bytes:
    # In memory, so that a full disk shows only where the file is saved.
    book = Workbook(out := io.BytesIO(), {"in_memory": True})
    tables, sheets = Tables(situation), list[Sheet]()

    def add(name: str) -> Sheet:
        sheets.append(Sheet(book, name))
        return sheets[-1]

    printouts.summary(add("Summary"), "Melt plan", _summary(tables))
    _plan(add(PLAN_SHEET), plan, situation)
    printouts.for_the_crew(add("Heat sheets"), heat_sheets(situation))
    if situation.result.problem.shop.plates:
        printouts.plate_set_ups(add("Plate set-ups"), situation)
    lists = tables.orders(other_columns=True), tables.late(), tables.changes(), tables.history()
    for name, section in zip(("Orders", "Late", "Changes", "History"), lists, strict=True):
        if section.rows:
            printouts.listed(add(name), section)
    for sheet in sheets:
        _set_up_page(sheet)
        sheet.write()
    seal = book.add_worksheet(SEAL_SHEET)
    seal.hide()
    for row, checksums in enumerate(seal_rows({sheet.name: sheet.lines for sheet in sheets})):
        seal.write_row(row, 0, checksums)
    book.close()
    return out.getvalue()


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


def _plan(sheet: Sheet, listing: Listing, situation: Situation) -> None:
    """History comes last, in grey. Only its outcome and notes are there to be changed."""
    own = PlanColumns(situation.shop.period, format_of(situation))
    editable = [name for name in EDITABLE if own.named(name)]
    past = [situation.plan.is_history(record.get(own.unit, 0)) for record in listing.records]
    rows = sorted(zip(past, listing.rows(), strict=True), key=lambda pair: pair[0])
    sheet.fill(
        [listing.columns, *(row for _, row in rows)],
        sum(name in HIDDEN for name in listing.columns),
    )
    grey, unseen = font(colour="#808080"), aligned("fill", "bottom")  # neither wraps nor spills
    for at, name in enumerate(listing.columns):
        is_typed = name in (*editable, NOTES)
        # As text, a typed 3-2 or 007 is not turned into a date or a number.
        typed = style(num_format=_NUMBER_FORMATS.get(name, "@")) if is_typed else ()
        ahead = (YELLOW + typed if is_typed else ()) + (unseen if name in HIDDEN else ())
        behind = grey + (ahead if name in (NOTES, *_OF_HISTORY, *HIDDEN) else ())
        for (is_past, _), styles in zip(rows, sheet.styles[1:], strict=True):
            styles[at] += behind if is_past else ahead
        width = 13 if name in _CHOICES else sheet.widths[at]
        sheet.set_column(at, width, typed, hidden=name in HIDDEN)
        if name in _CHOICES:
            choices = {"validate": "list", "source": _CHOICES[name], "show_error": False}
            sheet.page.data_validation(1, at, len(rows), at, choices)
    sheet.repeat_header()
    sheet.page.autofilter(0, 0, len(rows), len(listing.columns) - 1)


def _set_up_page(sheet: Sheet) -> None:
    page = sheet.page
    if sheet.name in _UPRIGHT:
        page.set_portrait()
    else:
        page.set_landscape()
    page.set_margins(0.4, 0.4, 0.35, 0.45)
    page.fit_to_pages(1, 0)
    page.set_header("", {"margin": 0.2})
    page.set_footer("&L&A&RPage &P of &N", {"margin": 0.2})
    if sheet.name != PLAN_SHEET:
        page.protect("", {"format_columns": True, "objects": True, "scenarios": True})
        page.hide_gridlines(2)
