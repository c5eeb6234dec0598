"""A simulation's standings as tables, in the terminal and as a picture."""

from decimal import Decimal

import pandas as pd
from rich.text import Text

from cpmelt.orders.situation import Situation
from cpmelt.report_parts.sentences import early_advice
from cpmelt.reports.plan import opening
from cpmelt.reports.plots import BLUE, GREY, ORANGE, new_figure, picture
from cpmelt.reports.tables import table
from cpmelt.reports.terminal import Report, line
from cpmelt.simulation.contest import HINDSIGHT, Standings
from cpmelt.simulation.policies import UPDATE, thesis_as_update
from cpmelt.words.spelling import Money, count, number
from heuristics.problem import Result, measure
from heuristics.problem.figures import waste_cost
from heuristics.problem.words import Words

_BAR = 8
_EXPECTING = "horizon with past orders"
_STYLES: dict[str, dict[str, object]] = {
    HINDSIGHT: {"color": GREY, "ls": "--"},
    UPDATE: {"lw": 3},
}
_FIGURES = "cost", "waste", "tardiness", "late_ingots", "heats"


def _figures(result: Result, periods: slice = slice(None)) -> dict[str, float]:
    figures = measure(result.problem, result.plan.periods[periods])
    values = [(name, getattr(figures, name)) for name in _FIGURES]
    values.append((f"most_{result.problem.shop.words.periods}_early", figures.most_periods_early))
    return {name: value if isinstance(value, int) else float(value) for name, value in values}


def standings_table(standings: Standings) -> pd.DataFrame:
    return pd.DataFrame({"policy": name, **_figures(r)} for name, r in standings.results.items())


def periods_table(standings: Standings) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "policy": name,
            result.problem.shop.period: period.number,
            **_figures(result, slice(index, index + 1)),
        }
        for name, result in standings.results.items()
        for index, period in enumerate(result.plan.periods)
    )


def simulation_report(standings: Standings, situation: Situation) -> Report:
    yield from opening(situation)
    world, results, words = standings.world, standings.results, situation.words
    unit, total = world.problem.shop.weight_unit, next(iter(results.values())).figures
    yield line(
        f"Played {count(world.last_period, words.period)}: {count(total.ingots, words.piece)}, "
        f"{number(total.tonnage)} {unit}, after {count(len(world.past), f'past {words.piece}')}.",
        "bold",
    )
    dearest = max(result.objective for result in results.values()) or 1
    rows = (
        [
            name,
            *((None, None) if name == HINDSIGHT else (each.keep, f"{each.moves:.1f}")),
            *(r.figures.waste, r.figures.tardiness, r.figures.most_periods_early, r.objective),
            Text("█" * round(_BAR * r.objective / dearest), "cyan"),
        ]
        for (name, each), r in zip(standings.played.items(), results.values(), strict=True)
    )
    header = ["Policy", ">Kept", "?>Moves", f">Waste ({unit})", ">Late", "?>Early"]
    yield table([*header, situation.money.header(">Cost"), "?"], rows)
    yield line(_key(words), "dim")
    yield from (
        line(sentence)
        for sentence in (*_verdicts(standings, situation.money), *early_advice(results.values()))
    )
    yield from (line(f"{name} failed: {why}", "red") for name, why in standings.failed.items())


def _key(words: Words) -> str:
    periods, each = words.periods, "Monday" if words.period == "week" else "day"
    return (
        f"Kept is in {periods}. Moves are the {words.pieces} that change {words.period} on a mean "
        f"{each}. Late is in {periods}, summed over the {words.pieces}. Early is the most "
        f"{periods} by which one was poured before it was due."
    )


def _verdicts(standings: Standings, money: Money) -> list[str]:
    results, problem, said = standings.results, standings.world.problem, []
    words, keeping = problem.shop.words, thesis_as_update(problem.shop.words)
    rival = keeping if keeping in results else "thesis"
    pairs = (UPDATE, rival), (_EXPECTING, "thesis"), (_EXPECTING, "horizon")
    for ours, name in (pair for pair in pairs if results.keys() >= set(pair)):
        if theirs := results[name].objective:
            saved = theirs - results[ours].objective
            change = f"{money(abs(saved))} {'less' if saved >= 0 else 'more'} than {name}"
            change = f"{change} ({abs(saved) / theirs:.0%})" if saved else f"the same as {name}"
            subject = "In a folder, update" if ours == UPDATE else "With past orders, horizon"
            said.append(f"{subject} costs {change}.")
    theses = [standings.played[name] for name in (keeping, "thesis") if name in results]
    if theses and problem.max_waste is None:
        unit = problem.shop.weight_unit
        best = ("none" if t.allowance is None else f"{number(t.allowance)} {unit}" for t in theses)
        said.append(
            f"The thesis method is shown at the best of four allowances: {', '.join(best)}."
        )
    if HINDSIGHT in results:
        bound = results[HINDSIGHT].bound
        floor = f" No plan of these orders costs under {money(bound or Decimal(0))}." * bool(bound)
        said.append(f"Hindsight knows every order from the start, which no planner can.{floor}")
    if not standings.world.past:
        known = f"the forecast had only the {words.periods} played so far"
        said.append(f"No order came before {words.period} 1, so {known}.")
    return said


def simulation_plot(standings: Standings, suffix: str) -> bytes:
    figure, [[lines, bars]] = new_figure(1, 2, 12, 4.6)
    unit = standings.world.problem.shop.period
    for name, periods in periods_table(standings).groupby("policy", sort=False):
        style = _STYLES.get(str(name), {})
        lines.step(
            [0, *periods[unit]], [0, *periods["cost"].cumsum()], where="post", label=name, **style
        )
    lines.set(title="Cost so far", xlabel=unit.title(), ylabel="Cost")
    lines.legend()
    results = dict(reversed(list(standings.results.items())))
    totals = [float(result.objective) for result in results.values()]
    waste = [
        sum(waste_cost(r.problem, m) for w in r.plan.periods for m in w.melts) / 1e6
        for r in results.values()
    ]
    whole = bars.barh(list(results), totals, color=BLUE, label="Lateness and the rest")
    bars.barh(list(results), waste, color=ORANGE, label="Waste")
    bars.bar_label(whole, [f"{total:,.0f}" for total in totals], padding=3)
    bars.set(title="Cost in all", xlabel="Cost", xlim=(0, 1.15 * max(totals) or 1))
    bars.legend(loc="lower right")
    return picture(figure, suffix)
