"""The search that every worker runs: neighbourhoods, and for one of them the proof as well."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from cpmelt.horizon.draft import Draft
from cpmelt.horizon.improver import Improver
from cpmelt.horizon.incumbent import Incumbent
from cpmelt.horizon.link import Link
from cpmelt.horizon.plate_measures import PlateMeasures
from cpmelt.horizon.prover import Prover
from heuristics.problem import Budget, Problem

_STALLED = 40
_HOPELESS = 20


def improve(incumbent: Incumbent, seed: int, budget: Budget, proves: Callable[[], bool]) -> None:
    """Work until the plan is proven, time is up, or nothing is left to try.

    After a step of the proof that gains little, neighbourhoods get as much time again, unless they
    have stalled too.
    """
    problem = incumbent.problem
    measures = PlateMeasures(problem.shop, problem.ingots)
    improver = Improver(problem, measures, seed)
    proof: Iterator[bool] | None = Prover(incumbent, measures, seed, budget).steps()
    # Where the LP is a large part of the time, a good plan comes first. Its melts help the LP too.
    owed = 0.4 * budget.remaining if _lp_seconds(problem) > 0.25 * budget.remaining else 0.0
    while not budget.expired and not incumbent.proven:
        started = budget.used
        if proof and proves() and owed <= 0:
            gained = next(proof, None)
            proof = None if gained is None else proof
            owed = 0.0 if gained else budget.used - started
        elif proof is None and improver.whole_solves >= _HOPELESS:
            return
        else:
            base = incumbent.best
            if draft := improver.step(base, budget):
                incumbent.offer(draft, base)
            if incumbent.best.cost < base.cost:
                improver.whole_solves = 0
            owed -= (budget.used - started) * (4 if improver.failures > _STALLED else 1)


def _lp_seconds(problem: Problem) -> float:
    """A rough fit of the time that the bound and one dive take."""
    kinds = len({(problem.likeness(ingot), ingot.due) for ingot in problem.ingots})
    return float(0.5 * (kinds / 60) ** 2.3)


@dataclass(frozen=True)
class Assist:
    """A worker's job. The first worker proves; all improve."""

    start: Draft
    seed: int
    seconds: float
    proves: bool

    def __call__(self, link: Link) -> None:
        incumbent = Incumbent(link.problem, self.start)
        incumbent.on_gain = link.send
        link.listen(lambda news: incumbent.hear(news, tell=False))
        improve(incumbent, self.seed, Budget(self.seconds), lambda: self.proves)
