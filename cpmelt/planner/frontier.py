"""Efficient whole plans, from the least waste to the least tardiness."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from random import Random

from cpmelt.effort import Effort
from cpmelt.horizon.improve.neighbourhood_search import NeighbourhoodSearch
from cpmelt.horizon.plans.candidate import Candidate, forced_breaches
from cpmelt.horizon.plans.incumbent import Incumbent
from cpmelt.horizon.plans.tie_breaking import with_ties_broken
from cpmelt.horizon.search import Role, improve
from cpmelt.horizon.workers.channel import Channel
from cpmelt.horizon.workers.pool import WorkerPool, spare_workers
from cpmelt.instance.tables import Instance
from cpmelt.planner.pareto import efficient
from cpmelt.weekly import WEEKLY_SETTINGS, first_weekly_plan
from heuristics.problem import Budget, Costs, Problem, Progress, Result
from heuristics.problem.result import OnProgress

FRONTIER_SECONDS = 60.0
# The prices of a late period that anchor the frontier, in 125ths of the smallest heat.
_ANCHORS = (10, 0.02, 200, 2, 40, 0.5)
_ANCHOR_SHARE = 0.45
_STEPS_PER_POINT_TO_GIVE_UP = 12


@dataclass(frozen=True)
class _Point:
    """Wasted mass and priority × tardiness, both in thousandths."""

    waste: int
    tardiness: int
    candidate: Candidate


class _Archive:
    """The efficient plans so far, by rising waste. Every plan that any search sees is offered."""

    def __init__(self, problem: Problem, start: Candidate) -> None:
        self.problem = problem
        self.most_forced = forced_breaches(problem, start.plan) or 0
        self.points: list[_Point] = []
        self.on_gain: Callable[[Candidate], None] = lambda candidate: None
        self._lock = threading.Lock()
        self.offer(start)

    def offer(self, candidate: Candidate, tell: bool = True) -> bool:
        waste = sum(period.wasted_mass(self.problem.shop) for period in candidate.periods.values())
        point, forced = (
            _Point(waste, candidate.tardiness, candidate),
            forced_breaches(self.problem, candidate.plan),
        )
        if forced is None or forced > self.most_forced:
            return False
        with self._lock:
            gain = not any(p.waste <= waste and p.tardiness <= point.tardiness for p in self.points)
            self.points = efficient([point, *self.points], lambda p: (p.waste, p.tardiness))
        if gain and tell:
            self.on_gain(candidate)
        return gain

    def best_for(self, priced: Problem) -> Candidate:
        candidates = (
            Candidate.of(priced, point.candidate.periods.values()) for point in self.points
        )
        return min(candidates, key=lambda candidate: candidate.cost)


def _priced(problem: Problem, late: float) -> Problem:
    """The problem at one unit a wasted ton and `late` 125ths of a heat a late period."""
    costs, heat = problem.costs, problem.shop.mean_heat.least / 1000 or 125
    price = min(Decimal(10**6), max(Decimal("0.001"), round(Decimal(late * heat / 125), 3)))
    in_tons = 1 / (costs.waste or Decimal(1))
    substitution, stock = (
        min(Decimal(10**6), round(each * in_tons, 3))
        for each in (costs.substitution, costs.stock_price)
    )
    return problem.priced(Costs(Decimal(1), price, substitution, stock=stock), in_tons)


@dataclass(frozen=True)
class _Share:
    """One worker's part: some of the anchors, and then the gaps between all points."""

    start: Candidate
    anchors: tuple[float, ...]
    seed: int
    seconds: float

    def __call__(self, channel: Channel) -> None:
        archive = _Archive(channel.problem, self.start)
        archive.on_gain = channel.send
        channel.listen(lambda candidate: archive.offer(candidate, tell=False))
        self.search(archive, Budget(self.seconds))

    def search(self, archive: _Archive, budget: Budget) -> None:
        for late in self.anchors:
            priced = _priced(archive.problem, late)
            incumbent = Incumbent(priced, archive.best_for(priced))
            incumbent.on_gain = lambda news: _offer_news(archive, news.candidate)
            share = budget.at_most(_ANCHOR_SHARE * self.seconds / len(self.anchors))
            improve(incumbent, self.seed, share, Role())
        self._fill_gaps(archive, budget)

    def _fill_gaps(self, archive: _Archive, budget: Budget) -> None:
        """Least waste under a cap on tardiness, which also reaches what no weighted sum does."""
        problem, random = _priced(archive.problem, min(_ANCHORS)), Random(self.seed)
        improver = NeighbourhoodSearch(Instance(problem), self.seed)
        while not budget.expired:
            points = archive.points
            if improver.whole_solves > _STEPS_PER_POINT_TO_GIVE_UP * len(points):
                return
            index = random.randrange(len(points))
            point, candidate = (
                points[index],
                Candidate.of(problem, points[index].candidate.periods.values()),
            )
            if point.tardiness and random.random() < 0.5:
                # Be less late than this point, for less waste than the next one takes.
                more = (
                    points[index + 1].waste - point.waste
                    if points[index + 1 :]
                    else 3 * problem.shop.mean_heat.least
                )
                found = improver.step(
                    candidate, budget, point.tardiness - 1, more * problem.waste_rate
                )
            else:
                # Waste less than this point, while less late than the one before.
                cap = points[index - 1].tardiness - 1 if index else None
                found = improver.step(candidate, budget, cap)
            if found and archive.offer(found):
                improver.whole_solves = 0


def _offer_news(archive: _Archive, candidate: Candidate | None) -> None:
    if candidate:
        archive.offer(candidate)


def frontier(
    problem: Problem,
    effort: Effort | None = None,
    *,
    budget: Budget | None = None,
    on_progress: OnProgress | None = None,
) -> tuple[Result, ...]:
    """Plans by rising waste and falling priority × tardiness. None that was found beats another."""
    effort = effort or Effort()
    whole = budget or effort.budget(FRONTIER_SECONDS)
    limit, started = min(whole.remaining, 1e9), whole.elapsed
    budget = whole.at_most(0.98 * limit)
    with WorkerPool(problem, spare_workers(problem, effort.workers, budget)) as pool:
        settings = effort.settings(WEEKLY_SETTINGS)
        first = first_weekly_plan(problem, settings, budget.at_most(limit / 2))
        start = Candidate.of(problem, first.periods)
        archive, seconds = _Archive(problem, start), budget.remaining

        def share(number: int) -> _Share:
            return _Share(
                start, _ANCHORS[number :: pool.size + 1], 1000 * effort.seed + number, seconds
            )

        def on_gain(candidate: Candidate) -> None:
            pool.tell(candidate)
            if on_progress:
                stage = f"frontier, {len(archive.points)} options"
                on_progress(Progress(stage, 1 - whole.remaining / limit, whole.elapsed - started))

        archive.on_gain = on_gain
        pool.employ(share, archive.offer)
        if problem.ingots:
            share(0).search(archive, budget)
    for point in archive.points:
        archive.offer(with_ties_broken(_priced(problem, 1), point.candidate, Budget()), tell=False)
    results = (
        Result.of(problem, p.candidate.plan, "frontier", whole.elapsed - started)
        for p in archive.points
    )
    return tuple(replace(result, interrupted=whole.cancelled) for result in results)
