"""A simulation's standings as tables, in the terminal and as a picture."""

import pandas as pd
from rich.text import Text

from cpmelt.orders.situation import Situation
from cpmelt.report_parts.sentences import early_advice
from cpmelt.reports.plan import opening
from cpmelt.reports.plots import BLUE, GREY, ORANGE, new_figure, picture
from cpmelt.reports.tables import table
from cpmelt.reports.terminal import Report, line
from cpmelt.simulation.contest import HINDSIGHT, Standings
from cpmelt.words.spelling import count, number
from heuristics.problem import Result, measure

_BAR = 10
_EXPECTING = "horizon with past orders"
_STYLES: dict[str, dict[str, object]] = {
    HINDSIGHT: {"color": GREY, "ls": "--"},
    _EXPECTING: {"lw": 3},
}
_FIGURES = "cost", "waste", "tardiness", "late_ingots", "heats", "most_weeks_early"


def _figures(result: Result, weeks: slice = slice(None)) -> dict[str, float]:
    figures = measure(result.problem, result.plan.weeks[weeks])
    values = ((name, getattr(figures, name)) for name in _FIGURES)
    return {name: value if isinstance(value, int) else float(value) for name, value in values}


def standings_table(standings: Standings) -> pd.DataFrame:
    return pd.DataFrame({"policy": name, **_figures(r)} for name, r in standings.results.items())


def weeks_table(standings: Standings) -> pd.DataFrame:
    return pd.DataFrame(
        {"policy": name, "week": week.number, **_figures(result, slice(index, index + 1))}
        for name, result in standings.results.items()
        for index, week in enumerate(result.plan.weeks)
    )


def simulation_report(standings: Standings, situation: Situation) -> Report:
    yield from opening(situation)
    world, results = standings.world, standings.results
    unit, total = world.problem.shop.weight_unit, next(iter(results.values())).figures
    kept = f" Each Monday keeps {count(standings.keep, 'week')}." * bool(standings.keep)
    yield line(
        f"Played {count(world.last_week, 'week')}: {count(total.ingots, 'ingot')}, "
        f"{number(total.tonnage)} {unit}, after {count(len(world.past), 'past ingot')}.{kept}",
        "bold",
    )
    dearest = max(result.objective for result in results.values()) or 1
    rows = (
        [
            name,
            *(r.figures.waste, r.figures.tardiness, r.figures.late_ingots),
            *(r.figures.most_weeks_early, r.objective),
            Text("█" * round(_BAR * r.objective / dearest), "cyan"),
        ]
        for name, r in results.items()
    )
    header = ["Policy", f">Waste ({unit})", ">Late weeks", "?>Late ingots", ">Early", ">Cost", "?"]
    yield table(header, rows)
    yield line("Early is the most weeks by which an ingot was poured before it was due.", "dim")
    yield from (
        line(sentence) for sentence in (*_verdicts(standings), *early_advice(results.values()))
    )
    yield from (line(f"{name} failed: {why}", "red") for name, why in standings.failed.items())


def _verdicts(standings: Standings) -> list[str]:
    results, problem, said = standings.results, standings.world.problem, []
    for name in ("thesis", "horizon") if _EXPECTING in results else ():
        if name in results and (theirs := results[name].objective):
            saved = theirs - results[_EXPECTING].objective
            change = f"{number(abs(saved))} {'less' if saved >= 0 else 'more'} than {name}"
            change = f"{change} ({abs(saved) / theirs:.0%})" if saved else f"the same as {name}"
            said.append(f"With past orders, horizon costs {change}.")
    if "thesis" in results and problem.max_waste is None:
        best = standings.thesis_allowance
        best_one = "none" if best is None else f"{number(best)} {problem.shop.weight_unit}"
        said.append(f"The thesis method is shown at the best of four allowances: {best_one}.")
    if HINDSIGHT in results:
        bound = results[HINDSIGHT].bound
        floor = f" No plan of these orders costs under {number(bound or 0)}." * bool(bound)
        said.append(f"Hindsight knows every order from the start, which no planner can.{floor}")
    if not standings.world.past:
        said.append(
            "No order came before week 1, so the forecast had only the weeks played so far."
        )
    return said


def simulation_plot(standings: Standings, suffix: str) -> bytes:
    figure, [[lines, bars]] = new_figure(1, 2, 12, 4.6)
    for name, weeks in weeks_table(standings).groupby("policy", sort=False):
        style = _STYLES.get(str(name), {})
        lines.step(
            [0, *weeks["week"]], [0, *weeks["cost"].cumsum()], where="post", label=name, **style
        )
    lines.set(title="Cost so far", xlabel="Week", ylabel="Cost")
    lines.legend()
    results = dict(reversed(list(standings.results.items())))
    totals = [float(result.objective) for result in results.values()]
    waste = [
        sum(
            r.problem.waste_cost(m.mass, len(m.heats), m.grade)
            for w in r.plan.weeks
            for m in w.melts
        )
        / 1e6
        for r in results.values()
    ]
    whole = bars.barh(list(results), totals, color=BLUE, label="Lateness and the rest")
    bars.barh(list(results), waste, color=ORANGE, label="Waste")
    bars.bar_label(whole, [f"{total:,.0f}" for total in totals], padding=3)
    bars.set(title="Cost in all", xlabel="Cost", xlim=(0, 1.15 * max(totals) or 1))
    bars.legend(loc="lower right")
    return picture(figure, suffix)
