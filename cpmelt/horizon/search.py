"""The search that every worker runs: better plans, and for some of them the proof as well."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from cpmelt.horizon import tuning
from cpmelt.horizon.bound.prover import Prover
from cpmelt.horizon.improve.improver import Improver
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from cpmelt.horizon.workers.channel import Channel
from heuristics.problem import Budget


@dataclass(frozen=True)
class Role:
    """Worker `number` of `count`, where 0 is the planner's own process. Every second one proves."""

    number: int = 0
    count: int = 1

    @property
    def prover(self) -> tuple[int, int] | None:
        """Its number among the provers, and their count."""
        if self.count == 1:
            return 0, 1
        return (self.number // 2, self.count // 2) if self.number % 2 else None


def improve(
    incumbent: Incumbent,
    seed: int,
    budget: Budget,
    role: Role,
    is_alone: Callable[[], bool] = lambda: False,
) -> None:
    """Work until the plan is proven, time is up, or nothing is left to try.

    A prover gives time back to plans: half if it is alone or its bound has stalled, and most of a
    short search.
    """
    improver = Improver(incumbent, seed, is_prover=role.count > 1 and bool(role.prover))
    proof: Iterator[bool] | None = None
    is_exhausted, stalled_seconds = False, 0.0
    size, are_small = len(incumbent.problem.ingots), tuning.has_small_pieces(incumbent.problem)
    is_hurried = budget.remaining < tuning.hurried_seconds(size, are_small=are_small)
    # A quick anneal comes first, since it shortens the plan and gives the LP good melts.
    owed = 1e-9 if role.count == 1 or size > tuning.FEW_INGOTS else 0.0
    while not budget.expired and not incumbent.proven and not improver.is_done:
        started, bound = budget.used, incumbent.progress
        place = role.prover or ((0, 1) if is_alone() else None)
        if place and owed <= 0 and not is_exhausted:
            if proof is None:
                prover = Prover(incumbent, seed, budget, place)
                proof = prover.steps()
            had_work = next(proof, None)
            is_exhausted, seconds = had_work is None, budget.used - started
            stalled_seconds = 0.0 if incumbent.progress != bound else stalled_seconds + seconds
            improver.take_root(prover.root)
            share = tuning.plans_share(role.count == 1, stalled_seconds, improver.idle_seconds)
            share = tuning.HURRIED_PLANS_SHARE if is_hurried else share
            owed = seconds * share + owed if had_work else 1e-9
        elif is_exhausted and improver.is_hopeless:
            return
        else:
            improver.step(budget)
            owed -= budget.used - started


def improve_on_two_threads(incumbent: Incumbent, seed: int, budget: Budget) -> None:
    """The kernel and the solvers let the other thread run."""
    own = budget.at_most(budget.remaining)
    with ThreadPoolExecutor(1) as thread:
        proving = thread.submit(improve, incumbent, seed + 1, own, Role(1, 2))
        try:
            improve(incumbent, seed, budget, Role(0, 2))
        finally:
            own.cancel()
    proving.result()


@dataclass(frozen=True)
class Assist:
    """A worker's job."""

    start: Candidate
    seed: int
    seconds: float
    role: Role

    def __call__(self, channel: Channel) -> None:
        incumbent = Incumbent(channel.problem, self.start, self.role.count // 2)
        incumbent.on_gain = channel.send
        channel.listen(lambda news: incumbent.hear(news, tell=False))
        improve(incumbent, self.seed, Budget(self.seconds), self.role)
