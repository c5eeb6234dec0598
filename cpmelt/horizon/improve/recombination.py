"""Recombination: the best plan made of the melts of several anneals, and of the LP.

Each anneal gets some grades right and others wrong, and seldom the same ones.
"""

from functools import cached_property
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Root
from cpmelt.horizon.improve.guide import Guide
from cpmelt.horizon.improve.melt_pool import MeltPool
from cpmelt.horizon.improve.neighbourhoods import region_of
from cpmelt.horizon.improve.rounding import crossed, rounded
from cpmelt.horizon.improve.windows import periods_around
from cpmelt.horizon.integer.reduced_cost_fixing import best_among
from cpmelt.horizon.local_search.annealing import Cooling, anneal, coolings
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem import Budget


class Recombination:
    """Most parents start from the LP's rounding, and the others from the best plan.

    A child takes whole grades from them. Now and then CP-SAT chooses among their single melts.
    """

    def __init__(self, incumbent: Incumbent, guide: Guide, random: Random) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.guide, self.random = guide, random
        self._parents: list[Candidate] = []
        self._newcomers = self._uncrossed = 0
        self._lp_share = tuning.POOL_LP_SHARE
        # By whether all of the plan is free. They grow for as long as CP-SAT finishes.
        self._offers_a_melt = dict.fromkeys((True, False), tuning.FIRST_OFFERS_A_MELT)

    @cached_property
    def _usual(self) -> Cooling:
        return coolings(self.problem)[0]

    @property
    def is_ready(self) -> bool:
        """A large book has no time for parents that do not start from the LP."""
        is_small = len(self.problem.ingots) <= tuning.MANY_INGOTS
        return is_small or self.incumbent.root is not None

    def step(self, budget: Budget) -> None:
        seconds = tuning.RECOMBINATION_SECONDS_AN_INGOT * len(self.problem.ingots)
        root = self.guide.solved(budget)
        if root and self._uncrossed >= self._parents_for_a_child(budget):
            self._add_child(root, budget)
        elif self._newcomers < tuning.NEW_PARENTS:
            self._add_parent(root, budget)
        elif root := root or self._own_root(budget.at_most(self._lp_share * seconds)):
            self._recombine(root, seconds, budget)
        else:
            self._newcomers, self._lp_share = 0, 2 * self._lp_share

    def _parents_for_a_child(self, budget: Budget) -> int:
        """The last anneal that there is time for is a child's."""
        is_last = budget.remaining < 2.5 * tuning.PARENT_SECONDS_AN_INGOT * len(self.problem.ingots)
        return 1 if is_last else tuning.PARENTS_A_CHILD

    def _own_root(self, budget: Budget) -> Root | None:
        """Under an allowance, the LP with the plan's closing periods. Else the prover has one."""
        if self.problem.allowance is None:
            return None
        best = self.incumbent.best
        melts = [(number, melt) for number, period in best.periods.items() for melt in period.melts]
        region, _ = region_of(self.incumbent.instance, best, melts)
        return Root.solved(region, best.periods.values(), best.cost, tuning.ROOT_CUT_ROUNDS, budget)

    def _add_parent(self, root: Root | None, budget: Budget) -> None:
        start, heat = self.incumbent.best, self.random.uniform(*tuning.PARENT_HEATS)
        if root and self.random.random() < tuning.ROUNDED_PARENTS:
            other = self.random.choice([start, *self._parents[-tuning.NEW_PARENTS :]])
            if found := self._dated(rounded(root, other, self.random), budget):
                start, heat = found, heat * tuning.ROUNDED_HEAT
        self._breed(start, self._usual.cooler(heat), budget)
        self._newcomers += 1
        self._uncrossed += 1

    def _add_child(self, root: Root, budget: Budget) -> None:
        plans, self._uncrossed = [self.incumbent.best, *self._parents], 0
        if found := self._dated(crossed(root, plans, self.random), budget):
            cooling = Cooling(*tuning.CHILD_COOLING).times(self._usual.cold)
            self._breed(found, cooling, budget)

    def _dated(self, rough: Candidate | None, budget: Budget) -> Candidate | None:
        """Its melts find their periods first, or the rush to mend its lateness would undo them."""
        if rough is None:
            return None
        problem, seed = self.problem, self.random.getrandbits(60)
        cooling = Cooling(*tuning.DATING_COOLING, keeps_melts=True).times(self._usual.cold)
        share = budget.at_most(tuning.DATING_SECONDS_AN_INGOT * len(problem.ingots))
        return anneal(
            self.incumbent.instance, rough, periods_around(problem, rough), cooling, seed, share
        )

    def _breed(self, start: Candidate, cooling: Cooling, budget: Budget) -> None:
        problem, seed = self.problem, self.random.getrandbits(60)
        share = budget.at_most(tuning.PARENT_SECONDS_AN_INGOT * len(problem.ingots))
        periods = periods_around(problem, start)
        if found := anneal(
            self.incumbent.instance,
            start,
            periods,
            cooling,
            seed,
            share,
            lambda: self.incumbent.bound,
            afresh=True,
        ):
            self.incumbent.offer(found)
            self._parents = [*self._parents[1 - tuning.MOST_PARENTS :], found]

    def _recombine(self, root: Root, seconds: float, budget: Budget) -> None:
        """All of the plan, and then stretches of it, which can each be offered more melts."""
        pool, self._newcomers = MeltPool(root, self._parents, self.random), 0
        melts = sum(len(period.melts) for period in self.incumbent.best.periods.values())
        self._choose(root, pool, melts, budget.at_most(seconds))
        for _ in range(melts // tuning.STRETCH_MELTS):
            self._choose(root, pool, tuning.STRETCH_MELTS, budget.at_most(tuning.STRETCH_SECONDS))

    def _choose(self, root: Root, pool: MeltPool, free: int, budget: Budget) -> None:
        best, seed = self.incumbent.best, self.random.getrandbits(30)
        own = root.relaxation.columns_of(best.periods.values())
        if budget.expired or not len(own):
            return
        is_whole, ceiling = free >= len(own), root.relaxation.region.ceiling(best.cost)
        most = round(self._offers_a_melt[is_whole] * free)
        columns = pool.beside(own, min(free, len(own)), most, ceiling)
        choice = best_among(columns, *root, ceiling, budget, seed)
        growth = tuning.MORE_OFFERS if choice.finished else tuning.FEWER_OFFERS
        self._offers_a_melt[is_whole] = min(len(columns), self._offers_a_melt[is_whole] * growth)
        if choice.placement:
            self.incumbent.offer(Candidate.of(self.problem, choice.placement.periods.values()))
