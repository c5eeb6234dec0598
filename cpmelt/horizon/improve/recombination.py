"""Recombination: the best plan made of the melts of several anneals.

Each anneal gets some grades right and others wrong, and seldom the same ones.
"""

from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.plate_inequalities import PlateInequalities
from cpmelt.horizon.improve.annealing import Cooling, anneal, coolings
from cpmelt.horizon.improve.neighbourhoods import region_of
from cpmelt.horizon.improve.windows import periods_around
from cpmelt.horizon.integer.reduced_cost_fixing import Shortlist
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem import Budget


class Recombination:
    """It takes the latest parents, since the best are too alike. More, while CP-SAT finishes."""

    def __init__(self, incumbent: Incumbent, plates: PlateInequalities, random: Random) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.inequalities, self.random = plates, random
        self._parents: list[Candidate] = []
        self._wanted = float(tuning.FIRST_PARENTS)
        self._newcomers = 0

    def step(self, budget: Budget) -> None:
        seconds = tuning.RECOMBINATION_SECONDS_AN_INGOT * len(self.problem.ingots)
        has_enough = len(self._parents) >= self._wanted and 2 * self._newcomers >= self._wanted
        if has_enough or (self._newcomers > 1 and budget.remaining < seconds):
            self._recombine(budget.at_most(seconds))
        else:
            self._add_parent(budget)

    def _add_parent(self, budget: Budget) -> None:
        problem, best, usual = self.problem, self.incumbent.best, coolings(self.problem)[0]
        cooling = Cooling(usual.hot * self.random.uniform(*tuning.PARENT_HEATS), usual.cold)
        share = budget.at_most(tuning.PARENT_SECONDS_AN_INGOT * len(problem.ingots))
        periods, seed = periods_around(problem, best), self.random.getrandbits(60)
        if found := anneal(
            problem, best, periods, cooling, seed, share, lambda: self.incumbent.bound, afresh=True
        ):
            self.incumbent.offer(found)
            self._parents.append(found)
            self._newcomers += 1

    def _recombine(self, budget: Budget) -> None:
        best = self.incumbent.best
        self._parents, self._newcomers = self._parents[-round(self._wanted) :], 0
        melts = [(number, melt) for number, period in best.periods.items() for melt in period.melts]
        region, _ = region_of(self.problem, self.inequalities, best, melts)
        known = [period for plan in (best, *self._parents) for period in plan.periods.values()]
        # The LP is solved for its cuts, without which CP-SAT gets nowhere.
        relaxation = Relaxation(region, budget.at_most(tuning.CUTS_SHARE * budget.remaining))
        relaxation.master.add_columns(relaxation.columns_of(known))
        ceiling, seed = region.ceiling(best.cost), self.random.getrandbits(30)
        if (solution := relaxation.tighten(ceiling, tuning.RECOMBINATION_CUT_ROUNDS)) is None:
            return
        choice = Shortlist(1, 0).choose(relaxation, solution, known, ceiling, budget, seed)
        growth = tuning.MORE_PARENTS if choice.finished else tuning.FEWER_PARENTS
        self._wanted = max(3.0, self._wanted * growth)
        if choice.placement:
            self.incumbent.offer(Candidate.of(self.problem, choice.placement.periods.values()))
