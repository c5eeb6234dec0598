"""The whole search: week after week until the book is poured (Figure 3)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from heuristics.frozen import check_frozen
from heuristics.packer import Packer
from heuristics.problem import (
    Budget,
    Ingot,
    Level2,
    NoPlanError,
    Plan,
    Problem,
    Progress,
    Result,
    Week,
)
from heuristics.problem.allowance import allowed_charge_left
from heuristics.problem.ingot import total_mass
from heuristics.problem.plates import pourable_week
from heuristics.problem.result import OnProgress
from heuristics.settings import SearchSettings
from heuristics.week_search import WeekSearch

# A week with less time than this gets a few passes of the packer, whatever the solver.
_HURRY_SECONDS = 0.015
_HURRIED = SearchSettings(iterations=1, adaptations=4)


def search(
    problem: Problem,
    level2: Level2 | None = None,
    settings: SearchSettings | None = None,
    budget: Budget | None = None,
    on_progress: OnProgress | None = None,
) -> Result:
    """Plan the book with the Level I knapsack and `level2`, by default the thesis's packer.

    When the budget runs short, weeks get only a few passes of the packer, so the plan is whole.
    """
    settings, budget = settings or SearchSettings(), budget or Budget()
    method = "thesis" if level2 is None else "weekly"
    level2 = level2 or Packer(settings.passes, settings.perturbation, settings.judge)
    started, weeks, poured = budget.elapsed, [], 0
    for week in plan_weeks(problem, level2, settings, budget):
        weeks.append(week)
        poured += len(week.ingots)
        if on_progress:
            on_progress(Progress(method, poured / len(problem.ingots), budget.elapsed))
    result = Result.of(problem, Plan(tuple(weeks)), method, budget.elapsed - started)
    return replace(result, interrupted=budget.cancelled)


def plan_weeks(
    problem: Problem, level2: Level2, settings: SearchSettings, budget: Budget
) -> Iterator[Week]:
    """The weeks of the plan as they are settled. Idle weeks are skipped."""
    check_frozen(problem)
    left, number, closing = list(problem.ingots), problem.first_week, False
    while left:
        if problem.allowance is not None and not closing:
            closing = allowed_charge_left(problem, left) is None
        share = budget.at_most(budget.remaining / _weeks_needed(problem, left))
        if share.remaining < _HURRY_SECONDS and all(ingot.frozen != number for ingot in left):
            week = WeekSearch(problem, number, left, Packer(1), _HURRIED, Budget(), closing).best()
        else:
            week = WeekSearch(problem, number, left, level2, settings, share, closing).best()
        if not week.melts and (later := _next_change(problem, left, number)) is not None:
            number = later
            continue
        week = week if week.melts else _last_allowed_melt(problem, left, number)
        yield week
        poured = {ingot.id for ingot in week.ingots}
        left = [ingot for ingot in left if ingot.id not in poured]
        number += 1


def _weeks_needed(problem: Problem, left: Sequence[Ingot]) -> int:
    shop = problem.shop
    return math.ceil(total_mass(left) / (0.8 * shop.max_mass * shop.heats_per_week))


def _next_change(problem: Problem, left: Sequence[Ingot], number: int) -> int | None:
    """The next week that may pour what this one could not."""
    if problem.shop.in_week(number) is not problem.shop:
        return number + 1
    arrivals = (ingot.frozen or ingot.release for ingot in left)
    return min((week for week in arrivals if week > number), default=None)


def _last_allowed_melt(problem: Problem, left: Sequence[Ingot], number: int) -> Week:
    """The melt that holds off the closing weeks, should the week's own search have given up."""
    charge = allowed_charge_left(problem, left)
    if week := charge and pourable_week(problem.shop, number, [charge]):
        return week
    ids = [ingot.id for ingot in left]
    raise NoPlanError(f"no way was found to pour {', '.join(ids)}", ids)
