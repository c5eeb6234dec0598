"""Efficient whole plans, from the least waste to the least tardiness."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from random import Random

from cpmelt.horizon.crew import Crew, spare_workers
from cpmelt.horizon.draft import Draft, forced_breaches
from cpmelt.horizon.improver import Improver
from cpmelt.horizon.incumbent import Incumbent
from cpmelt.horizon.link import Link
from cpmelt.horizon.plate_measures import PlateMeasures
from cpmelt.horizon.search import improve
from cpmelt.horizon.tidy import tidied
from cpmelt.methods import Effort
from cpmelt.planner.pareto import efficient
from cpmelt.weekly import WEEKLY_SETTINGS, first_weekly_plan
from heuristics.problem import Budget, Costs, Problem, Progress, Result
from heuristics.problem.result import OnProgress

FRONTIER_SECONDS = 60.0
# The prices of a late week that anchor the frontier, in 125ths of the smallest heat.
_ANCHORS = (10, 0.02, 200, 2, 40, 0.5)
_ANCHOR_SHARE = 0.45
_STEPS_PER_POINT_TO_GIVE_UP = 12


@dataclass(frozen=True)
class _Point:
    """Wasted mass and priority × tardiness, both in thousandths."""

    waste: int
    tardiness: int
    draft: Draft


class _Archive:
    """The efficient plans so far, by rising waste. Every plan that any search sees is offered."""

    def __init__(self, problem: Problem, start: Draft) -> None:
        self.problem = problem
        self.most_forced = forced_breaches(problem, start.plan) or 0
        self.points: list[_Point] = []
        self.on_gain: Callable[[Draft], None] = lambda draft: None
        self._lock = threading.Lock()
        self.offer(start)

    def offer(self, draft: Draft, tell: bool = True) -> bool:
        waste = sum(week.wasted_mass(self.problem.shop) for week in draft.weeks.values())
        point, forced = (
            _Point(waste, draft.tardiness, draft),
            forced_breaches(self.problem, draft.plan),
        )
        if forced is None or forced > self.most_forced:
            return False
        with self._lock:
            gain = not any(p.waste <= waste and p.tardiness <= point.tardiness for p in self.points)
            self.points = efficient([point, *self.points], lambda p: (p.waste, p.tardiness))
        if gain and tell:
            self.on_gain(draft)
        return gain

    def best_for(self, priced: Problem) -> Draft:
        drafts = (Draft.of(priced, point.draft.weeks.values()) for point in self.points)
        return min(drafts, key=lambda draft: draft.cost)


def _priced(problem: Problem, late: float) -> Problem:
    """The problem at one unit a wasted ton and `late` 125ths of a heat a late week."""
    costs, heat = problem.costs, float(problem.shop.min_heat or 125)
    price = min(Decimal(10**6), max(Decimal("0.001"), round(Decimal(late * heat / 125), 3)))
    substitution = min(Decimal(10**6), round(costs.substitution / (costs.waste or 1), 3))
    return replace(problem, costs=Costs(Decimal(1), price, substitution))


@dataclass(frozen=True)
class _Share:
    """One worker's part: some of the anchors, and then the gaps between all points."""

    start: Draft
    anchors: tuple[float, ...]
    seed: int
    seconds: float

    def __call__(self, link: Link) -> None:
        archive = _Archive(link.problem, self.start)
        archive.on_gain = link.send
        link.listen(lambda draft: archive.offer(draft, tell=False))
        self.search(archive, Budget(self.seconds))

    def search(self, archive: _Archive, budget: Budget) -> None:
        for late in self.anchors:
            priced = _priced(archive.problem, late)
            incumbent = Incumbent(priced, archive.best_for(priced))
            incumbent.on_gain = lambda news: _offer_news(archive, news.draft)
            share = budget.at_most(_ANCHOR_SHARE * self.seconds / len(self.anchors))
            improve(incumbent, self.seed, share, lambda: True)
        self._fill_gaps(archive, budget)

    def _fill_gaps(self, archive: _Archive, budget: Budget) -> None:
        """Least waste under a cap on tardiness, which also reaches what no weighted sum does."""
        problem, random = _priced(archive.problem, min(_ANCHORS)), Random(self.seed)
        improver = Improver(problem, PlateMeasures(problem.shop, problem.ingots), self.seed)
        while not budget.expired:
            points = archive.points
            if improver.whole_solves > _STEPS_PER_POINT_TO_GIVE_UP * len(points):
                return
            index = random.randrange(len(points))
            point, draft = points[index], Draft.of(problem, points[index].draft.weeks.values())
            if point.tardiness and random.random() < 0.5:
                # Be less late than this point, for less waste than the next one takes.
                more = (
                    points[index + 1].waste - point.waste
                    if points[index + 1 :]
                    else 3 * problem.shop.min_mass
                )
                found = improver.step(draft, budget, point.tardiness - 1, more * problem.waste_rate)
            else:
                # Waste less than this point, while less late than the one before.
                cap = points[index - 1].tardiness - 1 if index else None
                found = improver.step(draft, budget, cap)
            if found and archive.offer(found):
                improver.whole_solves = 0


def _offer_news(archive: _Archive, draft: Draft | None) -> None:
    if draft:
        archive.offer(draft)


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
    with Crew(problem, spare_workers(problem, effort.workers, budget)) as crew:
        settings = effort.settings(WEEKLY_SETTINGS)
        first = first_weekly_plan(problem, settings, budget.at_most(limit / 2))
        start = Draft.of(problem, first.weeks)
        archive, seconds = _Archive(problem, start), budget.remaining

        def share(number: int) -> _Share:
            return _Share(
                start, _ANCHORS[number :: crew.size + 1], 1000 * effort.seed + number, seconds
            )

        def on_gain(draft: Draft) -> None:
            crew.tell(draft)
            if on_progress:
                stage = f"frontier, {len(archive.points)} options"
                on_progress(Progress(stage, 1 - whole.remaining / limit, whole.elapsed - started))

        archive.on_gain = on_gain
        crew.employ(share, archive.offer)
        if problem.ingots:
            share(0).search(archive, budget)
    for point in archive.points:
        archive.offer(tidied(_priced(problem, 1), point.draft), tell=False)
    results = (
        Result.of(problem, p.draft.plan, "frontier", whole.elapsed - started)
        for p in archive.points
    )
    return tuple(replace(result, interrupted=whole.cancelled) for result in results)
