"""Which periods of a plan to work on."""

from bisect import bisect_left
from itertools import accumulate
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.plans.candidate import Candidate
from heuristics.problem import Problem
from heuristics.problem.figures import total_cost


def periods_around(problem: Problem, candidate: Candidate) -> list[int]:
    """The plan's periods, open ones near them, and those that its ingots came from or wait for."""
    needed = map(problem.needed, problem.ingots) if problem.costs.early else ()
    near, reach = set(problem.previous_periods.values()), 2 + problem.longest_wait
    for period in {*candidate.periods, *needed}:
        near.update(range(period - reach, period + reach))
    return sorted(n for n in near if n >= problem.first_period and problem.shop.in_period(n).kinds)


def ingots_in(candidate: Candidate, periods: list[int]) -> int:
    return sum(len(melt.pours) for number in periods for melt in candidate.period(number).melts)


def window(problem: Problem, candidate: Candidate, size: int, random: Random) -> list[int]:
    """A stretch of about `size` ingots around a dear period."""
    periods = periods_around(problem, candidate)
    before = [0, *accumulate(ingots_in(candidate, [number]) for number in periods)]
    if size >= before[-1] or len(periods) < tuning.CONTENDING_PERIODS:
        return periods
    contenders = random.sample(range(len(periods)), tuning.CONTENDING_PERIODS)
    focus = max(contenders, key=lambda n: total_cost(problem, [candidate.period(periods[n])]))
    start = max(0, min(before[focus] - random.randint(0, size), before[-1] - size))
    last = len(periods) if start + size == before[-1] else bisect_left(before, start + size)
    return periods[bisect_left(before, start) : last] or periods
