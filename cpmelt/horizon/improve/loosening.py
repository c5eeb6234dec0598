"""Loose anneals, for shops whose plates or moulds are so full that few strict moves fit."""

from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.improve.guide import Guide
from cpmelt.horizon.improve.rounding import rounded
from cpmelt.horizon.improve.windows import ingots_in, periods_around, window
from cpmelt.horizon.local_search.annealing import Cooling, anneal, coolings, loosened
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem import Budget


class Loosening:
    def __init__(self, incumbent: Incumbent, guide: Guide, random: Random) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.guide, self.random = guide, random
        self._usual = coolings(self.problem)[0]
        self._seconds = tuning.LOOSE_SECONDS_AN_INGOT * len(self.problem.ingots)

    def afresh(self, budget: Budget) -> None:
        """It is so hot that little of the plan survives. Each takes longer than the last."""
        best = self.incumbent.best
        share = budget.at_most(min(self._seconds, tuning.MOST_LOOSE_SHARE * budget.remaining))
        self._seconds *= tuning.LOOSE_GROWTH
        self._anneal(best, periods_around(self.problem, best), self._usual, share)

    def mend(self, budget: Budget) -> None:
        """It is cool. Some start from the LP, which knows best how to melt the small grades."""
        start, size, random = self.incumbent.best, len(self.problem.ingots), self.random
        if random.random() < tuning.ROUNDED_MENDS and (root := self.guide.solved(budget)):
            start = rounded(root, start, random) or start
            periods = periods_around(self.problem, start)
        else:
            size = round(size * random.choice(tuning.MENDED_SHARES))
            periods = window(self.problem, start, size, random)
        seconds = random.uniform(*tuning.MENDING_SECONDS_AN_INGOT) * ingots_in(start, periods)
        cooling = self._usual.cooler(tuning.MENDING_HEAT)
        self._anneal(start, periods, cooling, budget.at_most(seconds))

    def _anneal(
        self, start: Candidate, periods: list[int], cooling: Cooling, budget: Budget
    ) -> None:
        incumbent, seed = self.incumbent, self.random.getrandbits(60)
        base = start if start is incumbent.best else None
        if found := anneal(
            incumbent.instance,
            start,
            periods,
            loosened(cooling),
            seed,
            budget,
            lambda: incumbent.bound,
        ):
            incumbent.offer(found, base)
