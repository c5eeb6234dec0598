"""The whole search: week after week until the book is poured (Figure 3)."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from heuristics.batches import batched_week, batched_weeks
from heuristics.frozen import check_frozen
from heuristics.leftovers import Partners, undecided_closing
from heuristics.packer import Packer
from heuristics.problem import (
    Budget,
    Ingot,
    Level2,
    Plan,
    Problem,
    Progress,
    Result,
    Week,
)
from heuristics.problem.allowance import (
    allowed_charge_left,
    is_known_to_be_closing,
    is_plainly_closing,
)
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import group_ingots, total_mass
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
_SECONDS_PER_INGOT_LEFT = 1e-6
_LOOKS_AHEAD = 8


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
    left, number, closing = list(problem.ingots), problem.first_week, False
    while left:
        spare = budget.remaining - SWEEP_SECONDS_PER_INGOT * len(left)
        if spare <= 0:
            yield from _swept(problem, left, number, level2, settings, budget, closing)
            return
        budget.spend(_SECONDS_PER_INGOT_LEFT * len(left))
        closing = closing or is_plainly_closing(problem, left)
        share = budget.at_most(spare / _weeks_needed(problem, left))
        week = _week(problem, left, number, level2, settings, share, closing)
        if not week.melts:
            if not closing and (closing := is_known_to_be_closing(problem, left)):
                continue
            if (later := _next_change(problem, left, number)) is not None:
                number = later
                continue
            week = _last_allowed_melt(problem, left, number)
        yield week
        poured = {ingot.id for ingot in week.ingots}
        left, number = [ingot for ingot in left if ingot.id not in poured], number + 1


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
    closing: bool,
) -> list[Week]:
    """By first fit. A frozen week that this fails goes to Level II, which alone can promise it."""
    spare = Partners(problem, [] if closing else [ingot for ingot in left if not ingot.frozen])
    fixed = []
    for frozen in sorted(
        group_ingots((i.frozen, i) for i in left if i.frozen), key=lambda like: like[0].frozen or 0
    ):
        number = problem.release(frozen[0])
        pool = [*frozen, *spare.around(frozen)]
        week = batched_week(problem, pool, number, closing)
        fixed.append(week or _week(problem, pool, number, level2, settings, budget, closing))
        spare.take(fixed[-1].ingots)
    poured = {ingot.id for week in fixed for ingot in week.ingots}
    rest = [ingot for ingot in left if ingot.id not in poured]
    return batched_weeks(problem, rest, first, fixed, closing)


def _weeks_needed(problem: Problem, left: Sequence[Ingot]) -> int:
    shop = problem.shop
    return math.ceil(total_mass(left) / (0.8 * shop.max_mass * shop.heats_per_week))


def _next_change(problem: Problem, left: Sequence[Ingot], number: int) -> int | None:
    """The next week that may pour what this one could not."""
    if problem.shop.in_week(number) is not problem.shop:
        return number + 1
    arrivals = (
        max(worthwhile_from(problem, i), number + _patience(problem, i, number)) for i in left
    )
    return min((week for week in arrivals if week > number), default=None)


def _patience(problem: Problem, ingot: Ingot, number: int) -> int:
    """The weeks until it is worth asking again. Far from its due week, one changes little."""
    if not is_worth_waiting(problem, ingot, number):
        return 0
    return max(1, problem.earliness(ingot, number) // _LOOKS_AHEAD)


def _last_allowed_melt(problem: Problem, left: Sequence[Ingot], number: int) -> Week:
    """The melt that holds off the closing weeks, should the week's own search have given up."""
    with suppress(UndecidedError):
        charge = allowed_charge_left(problem, left)
        if week := charge and pourable_week(problem.shop, number, [charge]):
            return week
    raise undecided_closing(left)
