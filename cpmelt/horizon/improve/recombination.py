"""Recombination: plans made of the grades of several anneals, and of the LP.

Each anneal gets some grades right and others wrong, and seldom the same ones.
"""

from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Root, Sketch
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.improve.rounding import crossed, rounded
from cpmelt.horizon.improve.windows import periods_around
from cpmelt.horizon.local_search.annealing import Cooling, anneal
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem import Budget


class Recombination:
    """Most parents start from the LP's rounding, and the others from the best plan.

    A child takes whole grades from them.
    """

    def __init__(self, incumbent: Incumbent, usual: Cooling, random: Random) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self._usual, self.random = usual, random
        self.root: Root | None = None
        self._parents: list[Candidate] = []
        self._uncrossed = 0

    @property
    def is_ready(self) -> bool:
        """A large book has no time for parents that do not start from the LP."""
        is_small = len(self.problem.ingots) <= tuning.MANY_INGOTS
        return is_small or self.incumbent.root is not None

    def step(self, budget: Budget) -> None:
        root = self._solved_root(budget)
        if root and self._uncrossed >= self._parents_for_a_child(budget):
            self._add_child(root, budget)
        else:
            self._add_parent(root, budget)

    def _solved_root(self, budget: Budget) -> Root | None:
        """This worker's own, or the prover's from its sketch. None while there is none, and once
        there is no time to make a plan from it.

        Under an allowance there is none: melts that are mixed freely seldom keep its rule.
        """
        if budget.remaining < tuning.GUIDED_SECONDS_AN_INGOT * len(self.problem.ingots):
            return None
        if self.root is None and isinstance(sketch := self.incumbent.root, Sketch):
            subproblem = Subproblem(self.incumbent.instance, self.problem.pieces, sketch.buckets)
            self.root = Root.sketched(subproblem, sketch, budget)
        return self.root

    def _parents_for_a_child(self, budget: Budget) -> int:
        """The last anneal that there is time for is a child's."""
        is_last = budget.remaining < 2.5 * tuning.PARENT_SECONDS_AN_INGOT * len(self.problem.ingots)
        return 1 if is_last else tuning.PARENTS_A_CHILD

    def _add_parent(self, root: Root | None, budget: Budget) -> None:
        start, heat = self.incumbent.best, self.random.uniform(*tuning.PARENT_HEATS)
        if root and self.random.random() < tuning.ROUNDED_PARENTS:
            other = self.random.choice([start, *self._parents[-tuning.RECENT_PARENTS :]])
            if found := self._dated(rounded(root, other, self.random), budget):
                start, heat = found, heat * tuning.ROUNDED_HEAT
        self._breed(start, self._usual.cooler(heat), budget)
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
