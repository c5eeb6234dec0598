"""A plan in the terminal: the totals, each period's heats, then plates, orders and late ingots."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from rich.console import RenderableType
from rich.text import Text

from cpmelt.orders.lines import customer, piece_names
from cpmelt.orders.situation import Situation
from cpmelt.report_parts.costs import cost_parts
from cpmelt.report_parts.intake import what_was_read
from cpmelt.report_parts.sentences import (
    earliness,
    history_line,
    period_notes,
    proof,
    remarks,
    scope,
)
from cpmelt.report_parts.tables import Tables
from cpmelt.report_parts.waiting import waiting_remarks, waiting_section
from cpmelt.reports.tables import Cell, section, table
from cpmelt.reports.terminal import Report, heading, line
from cpmelt.words.messages import option
from cpmelt.words.spelling import count, dated, heats_label, number
from heuristics.problem import Breach, Melt, Period, Result, Shop, measure
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.figures import melt_waste

_BAR = 12


def opening(situation: Situation) -> Report:
    return map(line, what_was_read(situation))


def plan_report(situation: Situation) -> Report:
    yield from opening(situation)
    yield from totals(situation)
    yield from details(situation)


def cost_line(situation: Situation) -> Text:
    result = situation.result
    parts = (f"{number(p.amount)} {p.phrase} × {number(p.price)}" for p in cost_parts(result))
    cost = line(f"Cost {situation.money(result.figures.cost)} ", "bold")
    return cost + line(f"= {' + '.join(parts)}")


def totals(situation: Situation) -> Report:
    result, problem = situation.result, situation.problem
    figures = result.figures
    unit = problem.shop.weight_unit
    yield cost_line(situation)
    yield line(scope(result))
    yield from map(line, earliness(result))
    if result.objective != figures.cost:
        yield line(
            f"Level II objective {number(result.objective)}: the cost of waste less the rewards."
        )
    yield from map(line, proof(situation))
    yield from map(line, waiting_remarks(situation))
    if problem.max_waste is not None:
        over = count(len(result.audit.breaches), "melt")
        yield line(f"A heat may waste {number(problem.max_waste)} {unit}; over that: {over}.")
    if result.seconds:
        yield line(f"Method {result.method}, {result.seconds:.2f} s.", "dim")
    yield from (line(remark, "yellow") for remark in remarks(situation))


def details(situation: Situation) -> Report:
    tables, result, ingots = Tables(situation), situation.result, situation.problem.ingots
    yield from section(waiting_section(situation))
    yield from section(tables.changes())
    for period in result.plan.ahead.periods:
        yield from _period(result, period, situation.start)
    yield from section(tables.plates())
    # With one piece a line and no customers, the periods have said it all.
    if situation.promises or any(i.id != i.line or i.due_date or customer(i) for i in ingots):
        yield from section(tables.orders())
    for part in (tables.substitutions(), tables.late(), tables.held()):
        yield from section(part)
    for sentence in history_line(result):
        yield Text("\n") + line(sentence, "dim")


def check_report(situation: Situation, completed: bool) -> Report:
    result = situation.result
    violations, changes = result.audit.violations, Tables(situation).changes()
    edited = bool(
        situation.changes and any(c.what == "moved by hand" for c in situation.changes.rows)
    )
    yield from opening(situation)
    if violations:
        yield line(
            f"The plan cannot be poured: {count(len(violations), 'broken rule')}.", "bold red"
        )
        yield from (line(f"- {violation}") for violation in violations)
        if edited and not completed:
            yield line(
                "Rows were moved to another week; "
                + option("complete", True)
                + " finds their heats and plates."
            )
        if completed:  # a row without heats has no figures
            return
        yield heading("Its figures as it stands")
    else:
        yield line("The plan keeps every rule.", "bold green")
    yield from totals(situation)
    for breach in result.audit.breaches:
        if breach.excuse:
            heats = heats_label(breach.melt)
            yield line(
                f"Week {breach.period}, heat {heats} is over the allowance: {breach.excuse}."
            )
    yield from (line(sentence, "dim") for sentence in history_line(result))
    if edited and situation.changes and not violations:
        yield from section(changes)
        touched = {period for row in situation.changes.rows for period in (row.before, row.after)}
        for period in result.plan.ahead.periods:
            yield from _period(result, period, situation.start) if period.number in touched else ()


def _period(result: Result, period: Period, start: date | None) -> Report:
    breaches = {b.melt.heats: b for b in result.audit.breaches if b.period == period.number}
    yield period_heading(result, period, start)
    yield _heats(result.problem.shop, period, breaches)


def period_heading(result: Result, period: Period, start: date | None) -> Text:
    shop, figures = result.problem.shop, measure(result.problem, [period])
    unit = shop.weight_unit
    tons = f"{number(figures.tonnage)} {unit}, waste {number(figures.waste)} {unit}"
    notes = "; ".join([tons, *period_notes(shop, result.plan, period.number)])
    return heading(f"Week {dated(period.number, start)}") + line(f": {notes}", "not bold")


def _heats(shop: Shop, period: Period, breaches: dict[tuple[int, ...], Breach]) -> RenderableType:
    melts = {heat: melt for melt in period.melts for heat in melt.heats}
    there = shop.in_period(period.number).heats_per_period
    rows: list[list[Cell]] = []
    for use, run in groupby(
        range(1, shop.heats_per_period + 1), lambda h: melts.get(h) or h <= there
    ):
        heats = list(run)
        if isinstance(use, Melt):
            rows.append(_melt_row(shop, use, breaches.get(use.heats)))
        else:
            names = [f"{heats[0]}–{heats[-1]}"] if len(heats) > 6 else map(str, heats)
            rows += [[name, line("not lit" if use else "outage", "dim")] for name in names]
    return table(["Heat", "Grade", "?Fill", ">Load", ">Waste", "Ingots"], rows)


def _melt_row(shop: Shop, melt: Melt, breach: Breach | None) -> list[Cell]:
    """A combined melt is one row of two lines, bracketed."""
    waste, first, last = melt_waste(shop, melt), min(melt.heats), max(melt.heats)
    own = piece_names(pour.ingot for pour in melt.pours if not pour.substituted)
    guests = (f"{pour.ingot.id}*" for pour in melt.pours if pour.substituted)
    ingots = line(", ".join(filter(None, (own, *guests))))
    if breach:
        ingots += Text("\n") + line(f"! over the allowance: {breach.excuse}", "yellow")
    return [
        Text(f"{first} ┐\n{last} ┘" if last > first else str(first)),
        melt.grade,
        Text("\n").join(_bars(shop, melt)),
        from_thousandths(melt.mass),
        line(number(waste), "red") if waste else "–",
        ingots,
    ]


def _bars(shop: Shop, melt: Melt) -> Iterator[Text]:
    """One bar a heat: the load, the waste up to the minimum, and the room left."""
    heats = len(melt.heats)
    load = max(1, round(_BAR * melt.mass / heats / shop.max_mass))
    least = max(load + 1, round(_BAR * shop.min_mass / shop.max_mass))
    melted = min(_BAR, least) if shop.wasted_mass(melt.mass, heats) else load
    load = min(load, melted - 1) if shop.wasted_mass(melt.mass, heats) else load
    for _ in melt.heats:
        yield Text.assemble(
            ("█" * load, "cyan"), ("░" * (melted - load), "red"), ("·" * (_BAR - melted), "dim")
        )
