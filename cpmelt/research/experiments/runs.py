"""The single runs that the experiments are made of."""

import statistics
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from heuristics import Packer, SearchSettings, search
from heuristics.period_search import PeriodSearch
from heuristics.problem import Budget, Plan, Problem, Result, measure, remaining_tardiness
from heuristics.problem.remainder import after

MEASURES = ("tardiness", "tardiness sd", "waste %", "CPU seconds")


def measures(result: Result, cpu_seconds: float) -> dict[str, float]:
    """The measures of §4.1: mean and spread of tardiness, waste by tonnage poured, and time."""
    late = [pour.ingot.tardiness(period.number) for period, _, pour in result.plan.pours()]
    waste = float(100 * result.figures.waste / result.figures.tonnage)
    values = statistics.fmean(late), statistics.pstdev(late), waste, cpu_seconds
    return dict(zip(MEASURES, values, strict=True))


def design_run(problem: Problem, levels: Mapping[str, float], seed: int) -> dict[str, float]:
    settings = SearchSettings(
        iterations=int(levels["ITER"]),
        ratio=levels["RATIO"],
        due_power=levels["X"],
        weight_power=levels["Y"],
        seed=seed,
    )
    started = time.process_time()
    result = search(replace(problem, max_waste=Decimal(str(levels["allowance"]))), None, settings)
    return measures(result, time.process_time() - started)


@dataclass(frozen=True)
class Schedule:
    """A week as a point. `tardiness` is the mean over the pool, with remaining tardiness."""

    waste: float
    tardiness: float
    allowed: bool


@dataclass(frozen=True)
class PolicyRun:
    """By week: the waste, the mean tardiness of its ingots, and for some the schedules seen."""

    waste: dict[int, float]
    tardiness: dict[int, float]
    schedules: dict[int, list[Schedule]]
    totals: dict[str, float]


def policy_run(problem: Problem, plotted_weeks: tuple[int, ...], seed: int) -> PolicyRun:
    settings = SearchSettings(seed=seed)
    result = search(problem, None, settings)
    weekly = {period.number: measure(problem, [period]) for period in result.plan.periods}
    return PolicyRun(
        waste={number: float(figures.waste) for number, figures in weekly.items()},
        tardiness={number: f.tardiness / f.ingots for number, f in weekly.items()},
        schedules={
            n: _schedules(problem, result.plan, n, settings) for n in plotted_weeks if n in weekly
        },
        totals=measures(result, result.seconds),
    )


def _schedules(
    problem: Problem, plan: Plan, number: int, settings: SearchSettings
) -> list[Schedule]:
    """What the search meets in that week, under the policy's allowance and with it lifted."""
    rest = after(problem, [period for period in plan.periods if period.number < number], number)
    packer, points = Packer(settings.passes, settings.perturbation), set()
    for lifted in {False, rest.allowance is not None}:
        period_search = PeriodSearch(rest, number, rest.ingots, packer, settings, Budget(), lifted)
        for period in filter(lambda period: period.melts, period_search.periods()):
            poured, figures = set(period.ingots), measure(rest, [period])
            late = figures.tardiness + remaining_tardiness(set(rest.ingots) - poured, number)
            allowed = not lifted or all(map(rest.keeps_allowance, period.melts))
            points.add((float(figures.waste), late / len(rest.ingots), allowed))
    return [Schedule(*point) for point in sorted(points)]
