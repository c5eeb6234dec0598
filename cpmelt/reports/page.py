"""A plan as one self-contained, printable HTML page."""

from xml.etree.ElementTree import Element, tostring

from cpmelt.orders.situation import Situation
from cpmelt.report_parts.castings import castings, finished_weight
from cpmelt.report_parts.fullness import bottleneck, fullness
from cpmelt.report_parts.heat_sheets import HeatSheet, heat_sheets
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
from cpmelt.reports.page_chart import Chart
from cpmelt.reports.page_markup import Content, section, tag, text
from cpmelt.reports.page_style import PAPER_STYLE, SCREEN_STYLE
from cpmelt.reports.terminal import NO_MATHS

_USUAL_COLUMNS = 5


def plan_page(situation: Situation) -> str:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        Element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", "Melt plan"),
        tag("style", SCREEN_STYLE, PAPER_STYLE),
    )
    body = tag("body", *_contents(situation, with_sheets=True))
    markup = tostring(tag("html", head, body, lang="en"), encoding="unicode", method="html")
    return f"<!DOCTYPE html>\n{markup}\n"


def plan_fragment(situation: Situation) -> str:
    """For a notebook: without the heat sheets, and with a style that holds for it alone."""
    style = tag("style", f".cpmelt {{ {SCREEN_STYLE.replace('body {', '& {', 1)} }}")
    contents = _contents(situation, with_sheets=False)
    block = tag("div", style, *contents, kind=f"cpmelt {NO_MATHS}")
    return tostring(block, encoding="unicode", method="html")


def _contents(situation: Situation, *, with_sheets: bool) -> tuple[Content, ...]:
    tables, result = Tables(situation), situation.result
    broken = Section.of("Broken rules", ["Rule"], ([str(v)] for v in result.audit.violations))
    lists = tables.orders(other_columns=True), tables.stock(), tables.late()
    return (
        tag("h1", "Melt plan"),
        *(tag("p", sentence, kind="quiet") for sentence in what_was_read(situation)),
        tag("p", f"{scope(result)} {settings_line(situation)}", kind="quiet"),
        _totals(situation),
        *(tag("p", remark, kind="flag") for remark in remarks(situation)),
        *(tag("p", note, kind="note") for note in notes(situation)),
        *(
            tag("p", sentence)
            for sentence in (
                *earliness(result),
                *bottleneck(situation),
                *proof(situation),
                *verdict(situation),
                *waiting_remarks(situation),
            )
        ),
        section(broken),
        tag(
            "div",
            section(tables.balance()),
            section(tables.cost()),
            section(fullness(situation)),
            kind="beside",
        ),
        section(waiting_section(situation)),
        section(tables.changes()),
        Chart(result, situation.calendar).section(),
        *map(section, (tables.plates(), *lists, tables.substitutions(), tables.held())),
        *map(_heat_sheet, heat_sheets(situation) if with_sheets else ()),
        tag(
            "div",
            section(tables.history()),
            *(tag("p", x) for x in history_line(situation)),
            kind="past",
        ),
    )


def _totals(situation: Situation) -> Element:
    result = situation.result
    figures, unit = result.figures, result.problem.shop.weight_unit
    pieces = situation.words.pieces
    totals: dict[str, Content] = {
        "Cost": situation.money(figures.cost),
        "Waste": f"{text(figures.waste)} {unit}",
        f"Late {pieces}": f"{figures.late_ingots} of {figures.ingots}",
        "To pour": f"{text(figures.tonnage)} {unit}",
        "Heats": figures.heats,
    }
    ordered = [i for period in result.plan.ahead.periods for i in period.ingots if not i.stock]
    if held := castings(ordered):
        totals |= {"Castings": held, "Finished": f"{text(finished_weight(ordered) or 0)} {unit}"}
    if figures.stock_ingots:
        totals["For stock"] = f"{text(figures.stock_tonnage)} {unit}"
    if result.plan.held:
        totals[f"Held {pieces}"] = len(result.plan.held)
    if result.objective != figures.cost:
        totals["Objective"] = result.objective
    cards = (tag("div", tag("dt", name), tag("dd", value)) for name, value in totals.items())
    return tag("dl", *cards, kind="totals")


def _sheet_cell(value: Content) -> Element:
    return tag("td", value, kind="none" * (value is None))


def _heat_sheet(sheet: HeatSheet) -> Element:
    rows = []
    for block in sheet.blocks:
        heading = tag("th", block.heading, colspan=sheet.describing)
        rows.append(tag("tr", heading, *map(_sheet_cell, sheet.melt_boxes)))
        rows += [tag("tr", *map(_sheet_cell, row)) for row in block.rows]
    names = (
        tag("th", name, scope="col", kind="box" * (position >= sheet.describing))
        for position, name in enumerate(sheet.header)
    )
    head, kind = (
        tag("thead", tag("tr", *names)),
        "sheet" + " wide" * (sheet.describing > _USUAL_COLUMNS),
    )
    title = tag("h2", f"Heat sheet: {sheet.title}"), tag("p", sheet.issued)
    return tag("section", *title, tag("table", head, tag("tbody", *rows)), kind=kind)
