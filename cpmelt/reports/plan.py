"""A plan in the terminal: the totals, each week's heats, then plates, late and held ingots."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from rich.table import Table
from rich.text import Text

from cpmelt.digest.sentences import count, dated, number, proof, week_notes
from cpmelt.digest.set_ups import plates_of
from cpmelt.digest.substitutions import substitutions
from cpmelt.reports.terminal import Cell, Report, heading, line, table
from heuristics.problem import Breach, Melt, Result, Shop, Week, measure
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.figures import melt_waste

_BAR = 12


def plan_report(result: Result, start: date | None) -> Report:
    yield from totals(result)
    yield from details(result, start)


def totals(result: Result) -> Report:
    figures, problem = result.figures, result.problem
    costs, unit = problem.costs, problem.shop.weight_unit
    late = (
        "priority-weighted late weeks"
        if figures.weighted_tardiness != figures.tardiness
        else "late weeks"
    )
    parts = [
        f"{number(figures.waste)} {unit} of waste × {number(costs.waste)}",
        f"{number(figures.weighted_tardiness)} {late} × {number(costs.late)}",
    ]
    if figures.substituted_tonnage:
        tons = number(figures.substituted_tonnage)
        parts.append(f"{tons} {unit} substituted × {number(costs.substitution)}")
    yield line(f"Cost {number(figures.cost)} ", "bold") + line(f"= {' + '.join(parts)}")
    busy = sum(bool(week.melts) for week in result.plan.weeks)
    held = f", {len(result.plan.held):,} held" if result.plan.held else ""
    yield line(
        f"{count(figures.ingots, 'ingot')}, {number(figures.tonnage)} {unit}, in "
        f"{count(figures.heats, 'heat')} over {count(busy, 'week')}; "
        f"{figures.late_ingots:,} late{held}."
    )
    if result.objective != figures.cost:
        yield line(
            f"Level II objective {number(result.objective)}: the cost of waste less the rewards."
        )
    yield from map(line, proof(result))
    if problem.max_waste is not None:
        over = count(len(result.audit.breaches), "melt")
        yield line(f"A heat may waste {number(problem.max_waste)} {unit}; over that: {over}.")
    if result.seconds:
        yield line(f"Method {result.method}, {result.seconds:.2f} s.", "dim")


def details(result: Result, start: date | None) -> Report:
    breaches = {(breach.week, breach.melt.heats): breach for breach in result.audit.breaches}
    for week in result.plan.weeks:
        yield _week_heading(result, week, start)
        yield _heats(result.problem.shop, week, breaches)
    yield from _plates(result)
    yield from _substitutions(result, start)
    yield from _late(result, start)
    if held := result.plan.held:
        yield heading("Held ingots")
        rows = ([h.ingot.id, h.ingot.grade, h.ingot.weight, h.reason] for h in held)
        yield table(["Ingot", "Grade", ">Weight", "Reason"], rows)


def check_report(result: Result) -> Report:
    violations = result.audit.violations
    if violations:
        yield line(
            f"The plan cannot be poured: {count(len(violations), 'broken rule')}.", "bold red"
        )
        yield from (line(f"- {violation}") for violation in violations)
        yield heading("Its figures as it stands")
    else:
        yield line("The plan keeps every rule.", "bold green")
    yield from totals(result)
    for breach in result.audit.breaches:
        if breach.excuse:
            heats = "+".join(map(str, breach.melt.heats))
            yield line(f"Week {breach.week}, heat {heats} is over the allowance: {breach.excuse}.")


def _week_heading(result: Result, week: Week, start: date | None) -> Text:
    shop, figures = result.problem.shop, measure(result.problem, [week])
    unit = shop.weight_unit
    tons = f"{number(figures.tonnage)} {unit}, waste {number(figures.waste)} {unit}"
    notes = "; ".join([tons, *week_notes(shop, result.plan, week.number)])
    return heading(f"Week {dated(week.number, start)}") + line(f": {notes}", "not bold")


def _heats(shop: Shop, week: Week, breaches: dict[tuple[int, tuple[int, ...]], Breach]) -> Table:
    melts = {heat: melt for melt in week.melts for heat in melt.heats}
    there = shop.in_week(week.number).heats_per_week
    rows: list[list[Cell]] = []
    for use, run in groupby(
        range(1, shop.heats_per_week + 1), lambda h: melts.get(h) or h <= there
    ):
        heats = list(run)
        if isinstance(use, Melt):
            rows.append(_melt_row(shop, use, breaches.get((week.number, use.heats))))
        else:
            names = [f"{heats[0]}–{heats[-1]}"] if len(heats) > 6 else map(str, heats)
            rows += [[name, None, line("not lit" if use else "outage", "dim")] for name in names]
    return table(["Heat", "Grade", "Fill".ljust(_BAR), ">Load", ">Waste", "Ingots"], rows)


def _melt_row(shop: Shop, melt: Melt, breach: Breach | None) -> list[Cell]:
    """A combined melt is one row of two lines, bracketed."""
    waste, first, last = melt_waste(shop, melt), min(melt.heats), max(melt.heats)
    ingots = line(", ".join(pour.ingot.id + "*" * pour.substituted for pour in melt.pours))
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


def _plates(result: Result) -> Report:
    rows: list[list[Cell]] = [
        [
            str(week.number) * (not index),
            plate.name,
            plate.heats,
            plate.load,
            ", ".join(i.id for i in plate.ingots),
        ]
        for week in result.plan.weeks
        for index, plate in enumerate(plates_of(week))
    ]
    if rows:
        yield heading("Plates")
        yield table(["Week", "Plate", "From heats", ">Load", "Ingots"], rows)


def _substitutions(result: Result, start: date | None) -> Report:
    shop = result.problem.shop
    if found := substitutions(shop, result.plan):
        yield heading("Substitutions (*)")
        rows = (
            [s.ingot.id, s.ingot.grade, s.grade, dated(s.week, start), s.waste_saved] for s in found
        )
        yield table(
            ["Ingot", "Ordered as", "Melted as", "Week", f">Waste saved ({shop.weight_unit})"], rows
        )


def _late(result: Result, start: date | None) -> Report:
    rows: list[list[Cell]] = [
        [
            pour.ingot.id,
            pour.ingot.grade,
            dated(pour.ingot.due, start),
            dated(week.number, start),
            late,
        ]
        for week, _, pour in result.plan.pours()
        if (late := pour.ingot.tardiness(week.number))
    ]
    if rows:
        yield heading("Late ingots")
        yield table(["Ingot", "Grade", ">Due week", ">New week", ">Weeks late"], rows)
