"""A plan in the terminal: the totals, each period's heats, then plates, orders and late ingots."""

from collections.abc import Iterator, Mapping
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from cpmelt.orders.lines import customer, pieces_and_stock
from cpmelt.orders.situation import WARNING, Situation
from cpmelt.report_parts.castings import castings
from cpmelt.report_parts.costs import cost_parts
from cpmelt.report_parts.days import about_the_day
from cpmelt.report_parts.fullness import bottleneck, fullness
from cpmelt.report_parts.intake import what_was_read
from cpmelt.report_parts.lanes import lanes
from cpmelt.report_parts.sentences import (
    earliness,
    history_line,
    method,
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
from cpmelt.words.spelling import count, melt_name, number
from heuristics.problem import Breach, Melt, Period, Shop, measure
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.figures import melt_waste

_BAR = 12


def opening(situation: Situation) -> Report:
    yield from map(line, what_was_read(situation))
    yield from day_lines(situation)


def day_lines(situation: Situation) -> Report:
    return map(day_line, about_the_day(situation))


def day_line(text: str) -> Text:
    return line(text, "bold red" if text.startswith(WARNING) else "yellow")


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
    yield from map(line, (*earliness(result), *bottleneck(situation)))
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
        yield line(f"Method {method(result)}, {result.seconds:.2f} s.", "dim")
    yield from (line(remark, "yellow") for remark in remarks(situation))


def details(situation: Situation) -> Report:
    tables, result, ingots = Tables(situation), situation.result, situation.problem.ingots
    yield from section(waiting_section(situation))
    yield from section(tables.changes())
    for period in result.plan.ahead.periods:
        yield from _period(situation, period)
    yield from section(tables.plates())
    yield from section(fullness(situation))
    # With one piece a line and no customers, the periods have said it all.
    if situation.promises or any(
        i.id != i.line or i.due_date or i.part or customer(i) for i in ingots
    ):
        yield from section(tables.orders())
    for part in (tables.stock(), tables.substitutions(), tables.late(), tables.held()):
        yield from section(part)
    for sentence in history_line(situation):
        yield Text("\n") + line(sentence, "dim")


def check_report(situation: Situation, completed: bool) -> Report:
    result, words = situation.result, situation.words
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
                f"Rows were moved to another {words.period}; "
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
            melt = f"{words.titled.period} {breach.period}, {melt_name(breach.melt)}"
            yield line(f"{melt} is over the allowance: {breach.excuse_in(words)}.")
    yield from (line(sentence, "dim") for sentence in history_line(situation))
    if edited and situation.changes and not violations:
        yield from section(changes)
        touched = {period for row in situation.changes.rows for period in (row.before, row.after)}
        for period in result.plan.ahead.periods:
            yield from _period(situation, period) if period.number in touched else ()


def _period(situation: Situation, period: Period) -> Report:
    breaches = {
        b.melt.place: b for b in situation.result.audit.breaches if b.period == period.number
    }
    yield period_heading(situation, period)
    yield _heats(situation, period, breaches)


def period_heading(situation: Situation, period: Period) -> Text:
    shop, figures = situation.shop, measure(situation.problem, [period])
    unit, when = shop.weight_unit, situation.calendar.dated(period.number)
    stock = f", stock {number(figures.stock_tonnage)} {unit}" * bool(figures.stock_ingots)
    tons = f"{number(figures.tonnage)} {unit}{stock}, waste {number(figures.waste)} {unit}"
    notes = "; ".join([tons, *period_notes(shop, situation.plan, period.number)])
    return heading(f"{shop.words.titled.period} {when}") + line(f": {notes}", "not bold")


def _heats(situation: Situation, period: Period, breaches: Mapping[Any, Breach]) -> RenderableType:
    rows: list[list[Cell]] = []
    shop = situation.shop
    for furnace, stretches in lanes(shop, period, situation.facts.missed):
        lane: list[list[Cell]] = []
        for heats, use in stretches:
            if isinstance(use, Melt):
                lane.append(_melt_row(shop, use, breaches.get(use.place)))
            else:
                is_one_row = len(heats) > (1 if furnace.name else 6)
                names = [f"{heats[0]}–{heats[-1]}"] if is_one_row else map(str, heats)
                lane += [[name, line(use, "dim")] for name in names]
        rows += ([None if n else furnace.name, *row] for n, row in enumerate(lane))
    header = ["Furnace", "Heat", "Grade", "?Fill", ">Load", ">Waste", ">Castings"]
    header.append(shop.words.titled.pieces)
    unused = {"Furnace": not shop.furnaces[0].name, ">Castings": not shop.makes_boxes}
    shown = [n for n, name in enumerate(header) if not unused.get(name)]
    return table([header[n] for n in shown], ([row[n] for n in shown if row[n:]] for row in rows))


def _melt_row(shop: Shop, melt: Melt, breach: Breach | None) -> list[Cell]:
    """A combined melt is one row with a line for each heat, bracketed."""
    waste, (first, *between), last = melt_waste(shop, melt), melt.heats[:-1] or [0], melt.heats[-1]
    own = pieces_and_stock([pour.ingot for pour in melt.pours if not pour.substituted])
    guests = (f"{pour.ingot.id}*" for pour in melt.pours if pour.substituted)
    ingots = line(", ".join(filter(None, (own, *guests))))
    if breach:
        excuse = breach.excuse_in(shop.words)
        ingots += Text("\n") + line(f"! over the allowance: {excuse}", "yellow")
    bracket = [f"{first} ┐", *(f"{heat} │" for heat in between), f"{last} ┘"]
    return [
        Text("\n".join(bracket) if first else str(last)),
        melt.grade,
        Text("\n").join(_bars(shop, melt)),
        from_thousandths(melt.mass),
        line(number(waste), "red") if waste else "–",
        castings(melt.ingots),
        ingots,
    ]


def _bars(shop: Shop, melt: Melt) -> Iterator[Text]:
    """One bar a heat: the load, the waste up to the minimum, and the room left."""
    kind = melt.kind(shop)
    load = melted = max(1, round(_BAR * melt.mass / kind.most))
    if kind.wasted(melt.mass):
        melted = min(_BAR, max(load + 1, round(_BAR * kind.least / kind.most)))
        load = min(load, melted - 1)
    for _ in melt.heats:
        yield Text.assemble(
            ("█" * load, "cyan"), ("░" * (melted - load), "red"), ("·" * (_BAR - melted), "dim")
        )
