"""Frontiers and comparisons in the terminal."""

from collections.abc import Collection, Sequence

import pandas as pd

from cpmelt.orders.situation import Situation
from cpmelt.planner.compare import Comparison
from cpmelt.planner.period_frontier import PeriodOption
from cpmelt.report_parts.sentences import early_advice
from cpmelt.reports.plan import opening
from cpmelt.reports.scatter import Scatter
from cpmelt.reports.tables import Cell, table
from cpmelt.reports.terminal import Report, heading, line
from cpmelt.words.spelling import count, due
from heuristics.problem import Result
from heuristics.problem.words import Words


def options_table(results: Sequence[Result], seen: Sequence[PeriodOption]) -> pd.DataFrame:
    """`lateness` is what is traded against waste; `price` is the waste per late period saved."""
    periods = results[0].problem.shop.words.periods
    if seen:
        frame = pd.DataFrame(
            {
                "option": option.number,
                "waste": float(option.figures.waste),
                "lateness": float(option.lateness),
                "tardiness": option.figures.tardiness,
                "remaining_tardiness": option.remaining_tardiness,
                "tonnage": float(option.figures.tonnage),
                f"most_{periods}_early": option.figures.most_periods_early,
                "found_by": option.found_by,
                "proven": option.proven,
            }
            for option in seen
        ).astype({"option": "Int64"})
    else:
        frame = pd.DataFrame(
            {
                "option": number,
                "waste": float(result.figures.waste),
                "lateness": float(result.figures.weighted_tardiness),
                "tardiness": result.figures.tardiness,
                "late_ingots": result.figures.late_ingots,
                f"most_{periods}_early": result.figures.most_periods_early,
                periods: result.plan.last_period,
                "cost": float(result.figures.cost),
            }
            for number, result in enumerate(results, 1)
        )
    options = frame[frame["option"].notna()]
    return frame.assign(price=(options["waste"].diff() / -options["lateness"].diff()).round(1))


def frontier_report(
    results: Sequence[Result], seen: Sequence[PeriodOption], situation: Situation
) -> Report:
    yield from opening(situation)
    frame, problem = options_table(results, seen), results[0].problem
    unit, words = problem.shop.weight_unit, problem.shop.words
    price = f"{unit}/{words.period}"
    weighted = any(ingot.priority != 1 for ingot in problem.ingots)
    subject = f"{words.period} {results[0].plan.last_period}" if seen else "the whole book"
    if not seen and problem.first_period > 1:
        subject = f"the {words.periods} from {problem.first_period} on"
    yield line(
        f"{count(len(results), 'option')} for {subject}, from least waste to least tardiness.",
        "bold",
    )
    names = {"option": ">Option", "waste": f">Waste ({unit})", "tardiness": ">Tardiness"}
    names[f"most_{words.periods}_early"] = ">Early"
    if seen:
        names |= {
            "remaining_tardiness": ">Remaining",
            "tonnage": "?>Tonnage",
            "found_by": "?From",
            "proven": "Efficient",
        }
        frame["proven"] = [_verdict(option) for option in seen]
    else:
        names |= {
            "late_ingots": f"?>Late {words.pieces}",
            words.periods: f"?>{words.titled.periods}",
            "cost": situation.money.header(">Cost"),
        }
    names |= ({"lateness": ">Weighted"} if weighted else {}) | {"price": f">{price}"}
    cells = frame[list(names)].astype(object)
    yield table(list(names.values()), cells.where(cells.notna(), None).to_numpy().tolist())
    yield line(
        f"{price} is the waste added for each late {words.period} saved on the option above.", "dim"
    )
    yield from _early(results, words)
    if seen:
        then = "next week" if words.period == "week" else "the next day"
        text = f"Remaining is the tardiness of the other {words.pieces}, were they poured {then}."
        yield line(text, "dim")
    if len(frame) > 1:
        labels = ["s" if pd.isna(option) else str(option) for option in frame["option"]]
        points = list(zip(frame["waste"].tolist(), frame["lateness"].tolist(), labels, strict=True))
        y_name = "Weighted tardiness" if weighted else "Tardiness"
        yield line("")
        yield Scatter(
            points, f"Waste ({unit})", y_name + " with remaining (s: search)" * bool(seen)
        )
    if any(result.interrupted for result in results):
        yield line("The search was interrupted; these are the options that it had found.")


def _early(results: Collection[Result], words: Words) -> Report:
    text = f"Early is the most {words.periods} by which {words.a_piece} is poured before it is due."
    yield line(text, "dim")
    yield from map(line, early_advice(results))


def _verdict(option: PeriodOption) -> str:
    return "proven" if option.proven else "unproven" if option.number else "no"


def comparison_report(comparison: Comparison, situation: Situation) -> Report:
    yield from opening(situation)
    results, words = comparison.results, situation.words
    unit = next(iter(results.values())).problem.shop.weight_unit
    if first := max(result.plan.history_until for result in results.values()):
        yield line(f"All figures are for the {words.periods} from {first + 1} on.")
    rows: list[list[Cell]] = [
        [
            name,
            result.figures.cost,
            result.figures.waste,
            result.figures.tardiness,
            result.figures.most_periods_early,
            result.figures.late_ingots,
            result.plan.last_period,
            result.bound,
            f"{result.seconds:.1f}" if result.seconds else None,
            _standing(result),
        ]
        for name, result in results.items()
    ]
    yield table(
        [
            "Plan",
            situation.money.header(">Cost"),
            f">Waste ({unit})",
            ">Tardiness",
            ">Early",
            "?>Late",
            f"?>{words.titled.periods}",
            "?>Bound",
            "?>Secs",
            "Status",
        ],
        rows,
    )
    yield from _early(results.values(), words)
    for name, result in results.items():
        yield from (line(f"{name}: {violation}", "red") for violation in result.audit.violations)
    moved = comparison.moved
    yield heading(f"{count(len(moved), words.piece)} moved")
    if moved:
        rows = [
            [i.id, i.grade, due(i, situation.calendar), *(period or "–" for period in periods)]
            for i, periods in moved.items()
        ]
        yield table([words.titled.piece, "?Grade", "Due", *(f">{name}" for name in results)], rows)


def _standing(result: Result) -> str:
    if not result.audit.ok:
        return "broken"
    return f"{len(result.plan.held)} held" if result.plan.held else result.status
