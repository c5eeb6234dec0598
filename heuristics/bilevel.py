"""The whole search: period after period until the book is poured (Figure 3)."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from heuristics.batches import batched_period, batched_periods
from heuristics.frozen import check_frozen
from heuristics.leftovers import Partners, undecided_closing
from heuristics.packer import Packer
from heuristics.period_search import PeriodSearch
from heuristics.problem import (
    Budget,
    Ingot,
    Level2,
    Period,
    Plan,
    Problem,
    Progress,
    Result,
)
from heuristics.problem.allowance import (
    allowed_charge_left,
    is_known_to_be_closing,
    is_plainly_closing,
)
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import group_ingots, total_mass
from heuristics.problem.plates import pourable_period
from heuristics.problem.result import OnProgress
from heuristics.rewards import is_worth_waiting, worthwhile_from
from heuristics.settings import SearchSettings
from heuristics.stock import Shelf, restocked

# When only the time for a sweep is left, it plans the rest.
SWEEP_SECONDS_PER_INGOT = 6e-5
# A period with less time than this gets a few passes of the packer, whatever the solver.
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

    When the budget runs short, periods get a few passes of the packer, and at last first fit.
    """
    settings, budget = settings or SearchSettings(), budget or Budget()
    method = "thesis" if level2 is None else "weekly"
    level2 = level2 or Packer(settings.passes, settings.perturbation, settings.judge)
    started, periods, poured = budget.elapsed, [], 0
    for period in plan_periods(problem, level2, settings, budget):
        periods.append(period)
        poured += sum(ingot.id not in problem.optional for ingot in period.ingots)
        if on_progress:
            on_progress(Progress(method, poured / len(problem.ingots), budget.elapsed))
    result = Result.of(problem, Plan(tuple(periods)), method, budget.elapsed - started)
    return replace(result, interrupted=budget.cancelled)


def plan_periods(
    problem: Problem, level2: Level2, settings: SearchSettings, budget: Budget
) -> Iterator[Period]:
    """The periods of the plan as they are settled. Idle periods are skipped."""
    check_frozen(problem)
    left, number, closing = list(problem.ingots), problem.first_period, False
    shelf = Shelf(problem, problem.stock)
    while left:
        spare = budget.remaining - SWEEP_SECONDS_PER_INGOT * len(left)
        if spare <= 0:
            swept = _swept(problem, left, number, level2, settings, budget, closing)
            yield from restocked(problem, swept, shelf) if problem.stock else swept
            return
        if not problem.shop.in_period(number).kinds:
            number += 1
            continue
        budget.spend(_SECONDS_PER_INGOT_LEFT * len(left))
        closing = closing or is_plainly_closing(problem, left)
        share = budget.at_most(spare / _periods_needed(problem, left))
        period = _period(problem, left, number, level2, settings, share, closing, shelf)
        if not period.melts:
            if not closing and (closing := is_known_to_be_closing(problem, left)):
                continue
            if (later := _next_change(problem, left, number)) is not None:
                number = later
                continue
            period = _last_allowed_melt(problem, left, number)
        yield period
        shelf.take(period.ingots)
        problem = problem.beside([period])
        poured = {ingot.id for ingot in period.ingots}
        left, number = [ingot for ingot in left if ingot.id not in poured], number + 1


def _period(
    problem: Problem,
    left: Sequence[Ingot],
    number: int,
    level2: Level2,
    settings: SearchSettings,
    budget: Budget,
    closing: bool,
    shelf: Shelf,
) -> Period:
    if budget.remaining < _HURRY_SECONDS and all(ingot.frozen != number for ingot in left):
        level2, settings, budget = Packer(1), _HURRIED, budget.unlimited()
    return PeriodSearch(problem, number, left, level2, settings, budget, closing, shelf).best()


def _swept(
    problem: Problem,
    left: Sequence[Ingot],
    first: int,
    level2: Level2,
    settings: SearchSettings,
    budget: Budget,
    closing: bool,
) -> list[Period]:
    """By first fit. A frozen period that this fails goes to Level II, which can promise it."""
    spare = Partners(problem, [] if closing else [ingot for ingot in left if not ingot.frozen])
    fixed, bare = list[Period](), Shelf(problem, ())
    for frozen in sorted(
        group_ingots((i.frozen, i) for i in left if i.frozen), key=lambda like: like[0].frozen or 0
    ):
        number = problem.release(frozen[0])
        pool = [*frozen, *spare.around(frozen)]
        known = problem.beside(fixed)
        period = batched_period(known, pool, number, closing)
        fixed.append(
            period or _period(known, pool, number, level2, settings, budget, closing, bare)
        )
        spare.take(fixed[-1].ingots)
    poured = {ingot.id for period in fixed for ingot in period.ingots}
    rest = [ingot for ingot in left if ingot.id not in poured]
    return batched_periods(problem, rest, first, fixed, closing)


def _periods_needed(problem: Problem, left: Sequence[Ingot]) -> int:
    return math.ceil(total_mass(left) / (0.8 * problem.shop.capacity))


def _next_change(problem: Problem, left: Sequence[Ingot], number: int) -> int | None:
    """The next period that may pour what this one could not."""
    if problem.shop_in(number) is not problem.shop:
        return number + 1
    arrivals = (
        max(worthwhile_from(problem, i), number + _patience(problem, i, number)) for i in left
    )
    return min((period for period in arrivals if period > number), default=None)


def _patience(problem: Problem, ingot: Ingot, number: int) -> int:
    """The periods until it is worth asking again. Far from its due period, one changes little."""
    if not is_worth_waiting(problem, ingot, number):
        return 0
    return max(1, problem.earliness(ingot, number) // _LOOKS_AHEAD)


def _last_allowed_melt(problem: Problem, left: Sequence[Ingot], number: int) -> Period:
    """The melt that holds off the closing periods, should the period's own search have given up."""
    with suppress(UndecidedError):
        charge = allowed_charge_left(problem, left)
        if period := charge and pourable_period(problem.shop, number, [charge]):
            return period
    raise undecided_closing(left)
