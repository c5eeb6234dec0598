"""The whole search: week after week until the book is poured (Figure 3)."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from heuristics.batches import batched_weeks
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
from heuristics.problem.allowance import allowed_charge_left, is_known_to_be_closing
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import some_ids, total_mass
from heuristics.problem.plates import pourable_week
from heuristics.problem.result import OnProgress
from heuristics.rewards import is_worth_waiting, worthwhile_from
from heuristics.settings import SearchSettings
from heuristics.week_search import WeekSearch

# When only the time for a sweep is left, it plans the rest.
SWEEP_SECONDS_PER_INGOT = 6e-5
# A week with less time than this gets a few passes of the packer, whatever the solver.
_HURRIED = SearchSettings(iterations=1, adaptations=4)
_HURRY_SECONDS = 0.015


def search(
    problem: Problem,
    level2: Level2 | None = None,
    settings: SearchSettings | None = None,
    budget: Budget | None = None,
    on_progress: OnProgress | None = None,
) -> Result:
    """Plan the book with the Level I knapsack and `level2`, by default the thesis's packer.

    When the budget runs short, weeks get a few passes of the packer, and at last first fit.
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
    left, number, closing, swept = list(problem.ingots), problem.first_week, False, False
    while left:
        spare = budget.remaining - SWEEP_SECONDS_PER_INGOT * len(left)
        if spare <= 0 and not closing and not swept:
            weeks, swept = _swept(problem, left, number, level2, settings, budget), True
        else:
            closing = closing or is_known_to_be_closing(problem, left)
            share = budget.at_most(max(0.0, spare) / _weeks_needed(problem, left))
            week = _week(problem, left, number, level2, settings, share, closing)
            if not week.melts and (later := _next_change(problem, left, number)) is not None:
                number = later
                continue
            weeks = [week if week.melts else _last_allowed_melt(problem, left, number)]
        yield from weeks
        poured = {ingot.id for week in weeks for ingot in week.ingots}
        left = [ingot for ingot in left if ingot.id not in poured]
        number = weeks[-1].number + 1 if weeks else number


def _week(
    problem: Problem,
    left: Sequence[Ingot],
    number: int,
    level2: Level2,
    settings: SearchSettings,
    budget: Budget,
    closing: bool,
) -> Week:
    if budget.remaining < _HURRY_SECONDS and all(ingot.frozen != number for ingot in left):
        level2, settings, budget = Packer(1), _HURRIED, budget.unlimited()
    return WeekSearch(problem, number, left, level2, settings, budget, closing).best()


def _swept(
    problem: Problem,
    left: Sequence[Ingot],
    first: int,
    level2: Level2,
    settings: SearchSettings,
    budget: Budget,
) -> list[Week]:
    """The frozen weeks by Level II, since only it can promise them, and all else by first fit."""
    fixed = []
    for number in sorted({ingot.frozen for ingot in left if ingot.frozen}):
        frozen = [ingot for ingot in left if ingot.frozen == number]
        pool = frozen if problem.allowance is None else left
        fixed.append(_week(problem, pool, number, level2, settings, budget, False))
        poured = set(fixed[-1].ingots)
        left = [ingot for ingot in left if ingot not in poured]
    return batched_weeks(problem, left, first, fixed)


def _weeks_needed(problem: Problem, left: Sequence[Ingot]) -> int:
    shop = problem.shop
    return math.ceil(total_mass(left) / (0.8 * shop.max_mass * shop.heats_per_week))


def _next_change(problem: Problem, left: Sequence[Ingot], number: int) -> int | None:
    """The next week that may pour what this one could not."""
    if problem.shop.in_week(number) is not problem.shop:
        return number + 1
    arrivals = (
        max(worthwhile_from(problem, i), number + is_worth_waiting(problem, i, number))
        for i in left
    )
    return min((week for week in arrivals if week > number), default=None)


def _last_allowed_melt(problem: Problem, left: Sequence[Ingot], number: int) -> Week:
    """The melt that holds off the closing weeks, should the week's own search have given up."""
    with suppress(UndecidedError):
        charge = allowed_charge_left(problem, left)
        if week := charge and pourable_week(problem.shop, number, [charge]):
            return week
    raise NoPlanError(
        f"the search gave up on whether a melt within the allowance can be made from "
        f"{some_ids(left, 12)}, so it may not go over it either; allow more waste",
        [ingot.id for ingot in left],
    )
