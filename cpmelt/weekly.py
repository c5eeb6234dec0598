"""The `weekly` method: the Level I knapsack and the exact Level II, a period at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from cpmelt.level2 import ExactLevel2
from heuristics import Packer, SearchSettings, UrgencyRewards
from heuristics.bilevel import plan_periods
from heuristics.problem import Budget, Ingot, Period, Plan, Problem, Progress, Result
from heuristics.problem.amounts import from_millionths
from heuristics.problem.figures import total_cost
from heuristics.problem.remainder import after
from heuristics.problem.result import OnProgress

# An exact period chooses well from a wide selection, so it needs no perturbed rounds.
WEEKLY_SETTINGS = SearchSettings(
    iterations=1,
    capacity=2.5,
    breadth=2.5,
    adaptations=1,
    judge="objective",
    rewards=UrgencyRewards(),
)
_LEVEL2 = ExactLevel2(effort=0.03, packer=Packer(passes=1, judge="objective"))
_INGOTS_OVER_ALL_PASSES = 2_000
_USUAL_SIZE = 100


def passes_for(problem: Problem) -> int:
    size = max(1, len(problem.ingots))
    # Beyond the usual size each period's pool is larger too, so a pass costs more than its share.
    work = size * max(1, size / _USUAL_SIZE)
    return max(1, min(size + 4, int(_INGOTS_OVER_ALL_PASSES / work)))


def weekly_plans(
    problem: Problem, settings: SearchSettings, budget: Budget, later: Budget
) -> Iterator[tuple[float, Plan | None]]:
    """The share of the work that is done, with the plan whenever a pass ends on a better one.

    No one set of rewards suits every book, so later passes draw other rewards. They keep ever more
    of the best plan's first periods, and plan the rest again. The first pass always ends, in a
    hurry if `budget` does; the others stop with the `later` budget.
    """
    random, passes = Random(settings.seed), passes_for(problem)
    best: list[Period] = []
    for number in range(passes):
        if number and later.expired:
            return
        kept = best[: len(best) * max(0, number - passes // 4) // passes]
        periods, poured = list(kept), sum(len(period.ingots) for period in kept)
        varied = replace(settings, rewards=_drawn_rewards(random)) if number else settings
        for period in plan_periods(after(problem, kept), _LEVEL2, varied, budget):
            if number and later.expired:
                return
            periods.append(period)
            poured += len(period.ingots)
            yield (number + min(1, poured / len(problem.ingots))) / passes, None
        if not number or total_cost(problem, periods) < total_cost(problem, best):
            best = periods
            yield (number + 1) / passes, Plan(tuple(best))


def first_weekly_plan(problem: Problem, settings: SearchSettings, budget: Budget) -> Plan:
    return next(plan for _, plan in weekly_plans(problem, settings, budget, budget) if plan)


def with_the_rest_last(
    problem: Problem, periods: Sequence[Period], rest: Sequence[Ingot]
) -> list[Period] | None:
    """The `rest` are swept into periods after these. None if one of them is frozen."""
    if any(ingot.frozen for ingot in rest):
        return None
    if not rest:
        return list(periods)
    first = max((period.number + 1 for period in periods), default=problem.first_period)
    left = replace(problem.beside(periods), ingots=tuple(rest), stock=(), first_period=first)
    return [*periods, *first_weekly_plan(left, WEEKLY_SETTINGS, Budget(0)).periods]


def _drawn_rewards(random: Random) -> UrgencyRewards:
    return UrgencyRewards(
        delay=random.uniform(0.7, 4),
        fade=random.uniform(0.3, 0.7),
        room=random.uniform(0.1, 3),
        sunk=random.uniform(0.5, 1.3),
    )


def plan_weekly(
    problem: Problem, settings: SearchSettings, budget: Budget, on_progress: OnProgress | None
) -> Result:
    started, best = budget.elapsed, Plan()
    for done, plan in weekly_plans(problem, settings, budget, budget):
        best = plan or best
        if on_progress:
            cost = from_millionths(total_cost(problem, best.periods)) if best.periods else None
            on_progress(Progress("weekly", done, budget.elapsed - started, cost))
    result = Result.of(problem, best, "weekly", budget.elapsed - started)
    return replace(result, interrupted=budget.cancelled)
