"""The best plan and the best bounds so far."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from cpmelt.horizon.plans.candidate import Candidate, forced_breaches, merged
from cpmelt.instance.tables import Instance
from heuristics.problem import Period, Problem


@dataclass(frozen=True)
class News:
    """A plan with the periods that it replaced, and bounds on cost and on wasted mass.

    `root` is a sketch of the first prover's LP.
    Once a `split` has dealt out the proof, `shares` has each prover's bound on its own part.
    """

    candidate: Candidate | None = None
    before: Mapping[int, Period] = field(default_factory=dict)
    bound: int = 0
    waste_bound: int = 0
    root: object = None
    split: object = None
    shares: Mapping[int, int] = field(default_factory=dict)


class Incumbent:
    """Takes news from any thread. `on_gain` hears of each cheaper plan and each higher bound.

    A plan may not have more breaches forced by frozen ingots than the start had.
    """

    def __init__(self, problem: Problem, start: Candidate, provers: int = 1) -> None:
        self.problem, self.instance, self.provers = problem, Instance(problem), provers
        self.root: object = None
        self.split: object = None
        self.shares: dict[int, int] = {}
        self.best = start
        self.bound = self.waste_bound = 0
        self.most_forced = forced_breaches(problem, start.plan) or 0
        self.on_gain: Callable[[News], None] = lambda news: None
        self._lock = threading.RLock()

    @property
    def proven(self) -> bool:
        return self.bound >= self.best.cost

    @property
    def progress(self) -> tuple[int, int, int]:
        """It changes whenever any part of the proof advances."""
        return self.bound, self.waste_bound, sum(self.shares.values())

    def offer(self, candidate: Candidate, base: Candidate | None = None) -> None:
        """Offer a plan, which may be a change of `base`. One of equal cost is taken too."""
        self.hear(News(candidate, base.replaced_by(candidate) if base else {}), ties=True)

    def hear(self, news: News, *, ties: bool = False, tell: bool = True) -> None:
        with self._lock:
            old, old_progress = self.best, self.progress
            self.best = self._better(news, ties) or old
            self.root, self.split = news.root or self.root, self.split or news.split
            self.shares = {
                n: max(self.shares.get(n, 0), news.shares.get(n, 0))
                for n in {*self.shares, *news.shares}
            }
            shared = min(self.shares.values()) if len(self.shares) == max(1, self.provers) else 0
            self.bound = max(self.bound, news.bound, min(shared, self.best.cost))
            self.waste_bound = max(self.waste_bound, news.waste_bound)
            gain = News(None, {}, self.bound, self.waste_bound, news.root, news.split, self.shares)
            if self.best.cost < old.cost:
                gain = replace(gain, candidate=self.best, before=old.replaced_by(self.best))
            if tell and (
                gain.candidate or gain.root or gain.split or self.progress != old_progress
            ):
                self.on_gain(gain)

    def _better(self, news: News, ties: bool) -> Candidate | None:
        if news.candidate is None:
            return None
        both = merged(self.problem, self.best, news.before, news.candidate) if news.before else None
        for candidate in sorted(
            filter(None, (news.candidate, both)), key=lambda candidate: candidate.cost
        ):
            if candidate.cost < self.best.cost + ties:
                forced = forced_breaches(self.problem, candidate.plan)
                if forced is not None and forced <= self.most_forced:
                    return candidate
        return None
