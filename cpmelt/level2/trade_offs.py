"""One period's efficient trade-offs between waste and lateness, by the ε-constraint method."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from ortools.sat.python.cp_model import LinearExpr

from cpmelt.level2 import cp_sat
from cpmelt.level2.model import PeriodModel
from cpmelt.level2.solver import period_solver
from heuristics.problem import Budget, Ingot, Period, PeriodTask
from heuristics.problem.amounts import thousandths
from heuristics.problem.ingot import total_mass

_WASTE, _RELIEF, _TONNAGE = range(3)


def efficient_periods(task: PeriodTask, known: Sequence[Period]) -> list[tuple[Period, bool]]:
    """Periods by rising waste, each with whether it is proven efficient.

    Each step takes the least waste that relieves more lateness than the last, then the most relief
    at that waste, then the most tonnage. `known` periods, not empty, serve as hints.
    """
    rewards = {i.id: i.priority if i.due <= task.number else Decimal(0) for i in task.candidates}
    task = replace(task, rewards=rewards)
    found: list[tuple[Period, bool]] = []
    least_relief = 0
    while not task.budget.expired:
        limits = {_RELIEF: -least_relief}
        period = min(
            (w for w in known if -_scores(task, w)[_RELIEF] >= least_relief),
            key=lambda w: _scores(task, w),
            default=None,
        )
        proven = True
        for goal in (_WASTE, _RELIEF, _TONNAGE):
            share = task.budget.at_most(task.budget.remaining / (40 if goal == _TONNAGE else 6))
            period, finished = _best(task, known[0], period, goal, limits, share)
            if period is None:
                return found
            proven = proven and (finished or goal == _TONNAGE)
            limits[goal] = _scores(task, period)[goal]
        assert period is not None
        found.append((period, proven))
        least_relief = 1 - limits[_RELIEF]
    return found


def _relief(task: PeriodTask, ingot: Ingot) -> int:
    """The lateness, in thousandths of a period, that pouring the ingot this period saves."""
    return thousandths(task.rewards[ingot.id])


def _scores(task: PeriodTask, period: Period) -> tuple[int, int, int]:
    """The three goals, each the lower the better."""
    waste = period.wasted_mass(task.shop)
    return waste, -sum(_relief(task, ingot) for ingot in period.ingots), -total_mass(period.ingots)


def _best(
    task: PeriodTask,
    usual: Period,
    hint: Period | None,
    goal: int,
    limits: dict[int, int],
    budget: Budget,
) -> tuple[Period | None, bool]:
    built = PeriodModel(task, usual)
    slots, unit = built.variables.slots, built.variables.unit
    takes = [(lot, count) for slot in slots for lot, count in slot.takes.items()]
    scores = [
        LinearExpr.sum([slot.waste for slot in slots]) * unit,
        LinearExpr.weighted_sum(
            [n for _, n in takes], [-_relief(task, lot.sample) for lot, _ in takes]
        ),
        LinearExpr.sum([slot.load for slot in slots]) * -unit,
    ]
    breaches = [slot.breach for slot in slots if slot.breach is not None]
    built.model.add(LinearExpr.sum(breaches) <= task.breaches(usual))
    for index, most in limits.items():
        built.model.add(scores[index] <= most)
    built.model.minimize(scores[goal])
    if hint:
        built.hint(hint)
    outcome = cp_sat.run(built.model, period_solver(built), budget)
    if outcome.values is None:
        return hint, outcome.finished and hint is None
    return built.period(outcome.values), outcome.finished
