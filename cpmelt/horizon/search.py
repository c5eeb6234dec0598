"""The search that every worker runs: neighbourhoods, and for one of them the proof as well."""

from collections.abc import Callable
from dataclasses import dataclass

from cpmelt.horizon.bound.prover import Prover
from cpmelt.horizon.formulation.plate_inequalities import PlateInequalities
from cpmelt.horizon.improve.neighbourhood_search import NeighbourhoodSearch
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from cpmelt.horizon.workers.channel import Channel
from heuristics.problem import Budget, Problem

_STALLED = 15
_NARROW_GAP = 0.06
_SMALL_LP_SECONDS = 0.25
_HOPELESS = 20


def improve(incumbent: Incumbent, seed: int, budget: Budget, proves: Callable[[], bool]) -> None:
    """Work until the plan is proven, time is up, or nothing is left to try.

    After each step of the proof, neighbourhoods get as much time again, or less once they stall.
    Closing the gap waits until it is narrow or they stall, since it needs a good plan to prune by.
    In a small book the proof is the quickest way to the best plan too, so it hardly waits.
    """
    problem = incumbent.problem
    inequalities = PlateInequalities(problem.shop, problem.ingots)
    improver = NeighbourhoodSearch(problem, inequalities, seed)
    proof = Prover(incumbent, inequalities, seed, budget).steps()
    needs_good_plan: bool | None = False
    lp_seconds = _lp_seconds(problem)
    small = lp_seconds < _SMALL_LP_SECONDS
    # Where the LP is a large part of the time, a good plan comes first. Its melts help the LP too.
    owed = 0.4 * budget.remaining if lp_seconds > 0.5 * budget.remaining else 0.0
    while not budget.expired and not incumbent.proven:
        started, stalled = budget.used, improver.failures > _STALLED
        narrow = incumbent.bound >= (1 - _NARROW_GAP) * incumbent.best.cost
        ready = needs_good_plan is False or (needs_good_plan and (small or narrow or stalled))
        if ready and owed <= 0 and proves():
            needs_good_plan = next(proof, None)
            owed = (0.1 if small else 1) * (budget.used - started)
        elif needs_good_plan is None and improver.whole_solves >= _HOPELESS:
            return
        else:
            base = incumbent.best
            if candidate := improver.step(base, budget):
                incumbent.offer(candidate, base)
            if incumbent.best.cost < base.cost:
                improver.whole_solves = 0
            owed -= (budget.used - started) * (5 if stalled else 1)


def _lp_seconds(problem: Problem) -> float:
    """A rough fit of the time that the bound and one dive take."""
    kinds = len({(problem.likeness(ingot), ingot.due) for ingot in problem.ingots})
    return float(0.5 * (kinds / 60) ** 2.3)


@dataclass(frozen=True)
class Assist:
    """A worker's job. The first worker proves; all improve."""

    start: Candidate
    seed: int
    seconds: float
    proves: bool

    def __call__(self, channel: Channel) -> None:
        incumbent = Incumbent(channel.problem, self.start)
        incumbent.on_gain = channel.send
        channel.listen(lambda news: incumbent.hear(news, tell=False))
        improve(incumbent, self.seed, Budget(self.seconds), lambda: self.proves)
