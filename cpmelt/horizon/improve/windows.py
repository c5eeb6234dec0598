"""Which weeks of a plan to work on."""

from bisect import bisect_left
from itertools import accumulate
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.plans.candidate import Candidate
from heuristics.problem import Problem
from heuristics.problem.figures import total_cost


def weeks_around(problem: Problem, candidate: Candidate) -> list[int]:
    """The plan's weeks, those next to them, and those that its ingots came from or wait for."""
    needed = map(problem.needed, problem.ingots) if problem.costs.early else ()
    near = {week + step for week in {*candidate.weeks, *needed} for step in range(-3, 3)}
    return sorted(w for w in near.union(problem.previous_weeks.values()) if w >= problem.first_week)


def ingots_in(candidate: Candidate, weeks: list[int]) -> int:
    return sum(len(melt.pours) for number in weeks for melt in candidate.week(number).melts)


def window(problem: Problem, candidate: Candidate, random: Random) -> list[int]:
    """All of a short plan's weeks, or a stretch of a long one's around a dear week."""
    weeks, size = weeks_around(problem, candidate), random.randint(*tuning.WINDOW_INGOTS)
    before = [0, *accumulate(ingots_in(candidate, [number]) for number in weeks)]
    if len(candidate.weeks) <= tuning.FEWEST_WEEKS_FOR_WINDOWS or size >= before[-1]:
        return weeks
    contenders = random.sample(range(len(weeks)), tuning.CONTENDING_WEEKS)
    focus = max(contenders, key=lambda n: total_cost(problem, [candidate.week(weeks[n])]))
    start = max(0, min(before[focus] - random.randint(0, size), before[-1] - size))
    last = len(weeks) if start + size == before[-1] else bisect_left(before, start + size)
    return weeks[bisect_left(before, start) : last] or weeks
