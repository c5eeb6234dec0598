"""The best plan and the best bounds so far."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from cpmelt.horizon.draft import Draft, forced_breaches, merged
from heuristics.problem import Problem, Week


@dataclass(frozen=True)
class News:
    """A plan with the weeks that it replaced, and bounds on cost and on wasted mass."""

    draft: Draft | None = None
    before: Mapping[int, Week] = field(default_factory=dict)
    bound: int = 0
    waste_bound: int = 0


class Incumbent:
    """Takes news from any thread. `on_gain` hears of each cheaper plan and each higher bound.

    A plan may not have more breaches forced by frozen ingots than the start had.
    """

    def __init__(self, problem: Problem, start: Draft) -> None:
        self.problem = problem
        self.best = start
        self.bound = self.waste_bound = 0
        self.most_forced = forced_breaches(problem, start.plan) or 0
        self.on_gain: Callable[[News], None] = lambda news: None
        self._lock = threading.RLock()

    @property
    def proven(self) -> bool:
        return self.bound >= self.best.cost

    def offer(self, draft: Draft, base: Draft | None = None) -> None:
        """Offer a plan, which may be a change of `base`. One of equal cost is taken too."""
        self.hear(News(draft, base.replaced_by(draft) if base else {}), ties=True)

    def hear(self, news: News, *, ties: bool = False, tell: bool = True) -> None:
        with self._lock:
            old, old_bounds = self.best, (self.bound, self.waste_bound)
            self.best = self._better(news, ties) or old
            self.bound = max(self.bound, news.bound)
            self.waste_bound = max(self.waste_bound, news.waste_bound)
            gain = News(bound=self.bound, waste_bound=self.waste_bound)
            if self.best.cost < old.cost:
                gain = replace(gain, draft=self.best, before=old.replaced_by(self.best))
            if tell and (gain.draft or (self.bound, self.waste_bound) != old_bounds):
                self.on_gain(gain)

    def _better(self, news: News, ties: bool) -> Draft | None:
        if news.draft is None:
            return None
        both = merged(self.problem, self.best, news.before, news.draft) if news.before else None
        for draft in sorted(filter(None, (news.draft, both)), key=lambda draft: draft.cost):
            if draft.cost < self.best.cost + ties:
                forced = forced_breaches(self.problem, draft.plan)
                if forced is not None and forced <= self.most_forced:
                    return draft
        return None
