"""The three methods behind one `solve`, and Level II on its own."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Literal

from cpmelt.cores import cores
from cpmelt.effort import Effort
from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon.expecting import Expecting, plan_expecting
from cpmelt.horizon.method import plan_horizon
from cpmelt.level2 import ExactLevel2
from cpmelt.weekly import WEEKLY_SETTINGS, plan_weekly
from heuristics import Packer, SearchSettings, UrgencyRewards, search
from heuristics.obstacles import held_ingots
from heuristics.problem import (
    Budget,
    Ingot,
    InputError,
    Level2,
    Period,
    PeriodTask,
    Plan,
    Problem,
    Result,
)
from heuristics.problem.amounts import Number, exact
from heuristics.problem.result import OnProgress

METHODS = ("thesis", "weekly", "horizon")
DEFAULT_SECONDS = 30.0
_MANY_CANDIDATES = 80


def default_seconds(method: str) -> float | None:
    """`thesis` and `weekly` end by themselves."""
    return DEFAULT_SECONDS if method == "horizon" else None


def solve(
    problem: Problem,
    method: str = "horizon",
    effort: Effort | None = None,
    *,
    start: Plan | None = None,
    budget: Budget | None = None,
    on_progress: OnProgress | None = None,
) -> Result:
    """Plan the whole book. `horizon` improves on `start` if one is given.

    A `budget` replaces the effort's time limit; cancel it to get the best plan so far.
    `on_progress` may be called from another thread.
    """
    effort = effort or Effort()
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    if start is not None and method != "horizon":
        raise InputError(f"only the horizon method starts from a plan, not {method}")
    budget = budget or effort.budget(default_seconds(method))
    if method == "thesis":
        return search(problem, None, effort.settings(SearchSettings()), budget, on_progress)
    settings = effort.settings(WEEKLY_SETTINGS)
    if method == "weekly":
        return plan_weekly(problem, settings, budget, on_progress)
    budget = budget if budget.remaining < math.inf else budget.at_most(DEFAULT_SECONDS)
    return plan_horizon(problem, settings, budget, effort.workers, on_progress, start)


def solve_expecting(
    problem: Problem,
    method: str,
    outlook: Outlook | None,
    effort: Effort,
    budget: Budget,
    start: Plan | None = None,
    on_progress: OnProgress | None = None,
    kept: Sequence[Period] = (),
) -> Expecting:
    """As `solve`, and with an `outlook`, with the orders still to come in mind.

    `horizon` counts an ingot that leaves its melt in the `kept` periods as a move.
    """
    if outlook is None and not (kept and method == "horizon"):
        result = solve(problem, method, effort, start=start, budget=budget, on_progress=on_progress)
        return Expecting(result, result.plan)
    if method != "horizon":
        raise InputError(f"only the horizon method plans for orders still to come, not {method}")
    settings = effort.settings(WEEKLY_SETTINGS)
    return plan_expecting(
        problem, outlook, settings, budget, effort.workers, on_progress, start, kept
    )


def solve_period(
    problem: Problem,
    level2: Literal["exact", "packer"] | Level2 = "exact",
    reward: Number | None = None,
    effort: Effort | None = None,
    *,
    budget: Budget | None = None,
) -> Result:
    """Level II alone, with the whole book as the first period's candidates.

    With a `reward`, each poured ingot earns that much; without, rewards follow urgency.
    """
    effort, number = effort or Effort(), problem.first_period
    budget = budget or effort.budget(DEFAULT_SECONDS)
    started = budget.elapsed
    released = (ingot for ingot in problem.ingots if problem.may_pour(ingot, number))
    candidates = tuple(sorted(released, key=lambda ingot: ingot.due))
    rewards = _rewards(problem, candidates, reward)
    task = PeriodTask(problem, number, candidates, rewards, seed=effort.seed, budget=budget)
    answer = _level2(level2, effort, len(candidates)).solve(task)
    seconds = budget.elapsed - started
    poured = set(answer.period.ingots)
    left = [ingot for ingot in problem.ingots if ingot not in poured]
    plan = Plan((answer.period,), held_ingots(problem, answer.period, left))
    name = level2 if isinstance(level2, str) else type(level2).__name__
    result = Result.of(problem, plan, f"week ({name})", seconds)
    objective = task.objective(answer.period)
    return replace(result, objective=objective, bound=answer.bound, interrupted=budget.cancelled)


def _rewards(
    problem: Problem, pool: tuple[Ingot, ...], reward: Number | None
) -> dict[str, Decimal]:
    if reward is None:
        return UrgencyRewards()(problem, problem.first_period, pool, problem.ingots)
    return dict.fromkeys((ingot.id for ingot in pool), exact(reward, "the reward"))


def _level2(level2: str | Level2, effort: Effort, candidates: int) -> Level2:
    if not isinstance(level2, str):
        return level2
    if level2 == "packer":
        return Packer(judge="objective")
    if level2 != "exact":
        raise InputError(f"level2 must be exact, packer or a solver, not {level2!r}")
    workers = effort.workers or cores()
    # CP-SAT runs its strong searches only from 8 workers on, however few the cores.
    return ExactLevel2(
        workers=max(8, workers) if workers > 1 and candidates > _MANY_CANDIDATES else 1
    )
