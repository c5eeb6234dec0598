"""All future periods as a short list of buckets, so that a bound holds for plans of any length."""

from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate, pairwise

from heuristics.problem import Problem

_FOREVER = 10**9
_LONGEST_IDLE_RUN = 50


@dataclass(frozen=True)
class Bucket:
    """One period with its true limits, or an `uncapacitated` stretch of periods taken to have none.

    A stretch has the lateness of its first period and the earliness of its last, so it only
    flatters.
    """

    periods: range
    uncapacitated: bool = False

    @classmethod
    def of_period(cls, period: int) -> "Bucket":
        return cls(range(period, period + 1))


def all_buckets(problem: Problem, busy: Collection[int], refinement: int = 0) -> list[Bucket]:
    """Single periods where a plan was `busy` and a little beyond; more with each `refinement`.

    A single period in which no furnace runs is left out.
    """
    spare = (2 << refinement) + problem.longest_wait - 1
    if problem.costs.early:
        buckets = _around_due_periods(problem, busy, spare)
    else:
        buckets = _where_busy(problem, sorted(busy), spare, refinement)
    return [b for b in buckets if b.uncapacitated or problem.shop.in_period(b.periods[0]).kinds]


def _where_busy(problem: Problem, used: list[int], spare: int, refinement: int) -> list[Bucket]:
    """A busy period counts for the idle ones after it too, as far as moulds or days off explain."""
    buckets, gaps = [], (b - a for a, b in pairwise([*used, *(n + 1 for n in used[-1:])]))
    so_far = [0, *accumulate(min(gap, problem.longest_wait) for gap in gaps)]
    for start, end in pairwise([*_turning_points(problem), _FOREVER]):
        count = so_far[bisect_left(used, end)] - so_far[bisect_left(used, start)]
        calm_end = min(end, _last_calm_period(problem, start) + 1)
        if calm_end - start >= (count + spare) * spare:
            buckets.append(Bucket(range(start, calm_end), uncapacitated=True))
            start, count = calm_end, 0
        single_end = min(end, start + count + spare) if count or refinement else start
        single_end = end if end - single_end == 1 else single_end
        buckets += [Bucket.of_period(period) for period in range(start, single_end)]
        if single_end < end:
            buckets.append(Bucket(range(single_end, end), uncapacitated=True))
    return buckets


def _around_due_periods(problem: Problem, busy: Collection[int], spare: int) -> list[Bucket]:
    """Where earliness has a price, no two periods cost the same. Only long idle runs are joined."""
    marks = {*busy, *_turning_points(problem), *map(problem.needed, problem.ingots)}
    near = {period + step for period in marks for step in range(-spare, spare + 1)}
    buckets: list[Bucket] = []
    for period, following in pairwise(
        [*sorted(w for w in near if w >= problem.first_period), _FOREVER]
    ):
        if following - period <= _LONGEST_IDLE_RUN:
            buckets += map(Bucket.of_period, range(period, following))
        else:
            buckets += [
                Bucket.of_period(period),
                Bucket(range(period + 1, following), uncapacitated=True),
            ]
    return buckets


def _turning_points(problem: Problem) -> list[int]:
    """The periods in which some ingot becomes cheaper to pour, or stops being pourable."""
    points = {problem.first_period}
    for ingot in problem.pieces:
        points |= {ingot.release, problem.release(ingot)}
        for period in (ingot.frozen, problem.previous_periods.get(ingot.id)):
            if period is not None:
                points |= {period, period + 1}
    return sorted(period for period in points if period >= problem.first_period)


def _last_calm_period(problem: Problem, start: int) -> int:
    """The last period up to which waiting costs nothing, for the ingots released by `start`."""
    waiting = (i for i in problem.ingots if problem.may_pour(i, start) and not i.frozen)
    return min((ingot.due for ingot in waiting if problem.late_rate(ingot)), default=_FOREVER)
