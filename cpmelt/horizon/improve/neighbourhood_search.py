"""Large-neighbourhood search: form part of the plan again, as well as it can be formed."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.placement import Placement
from cpmelt.horizon.improve.bandit import Arm
from cpmelt.horizon.improve.neighbourhoods import Chooser, Placed, subproblem_of
from cpmelt.horizon.integer.reduced_cost_fixing import Enumeration
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from heuristics.problem import Budget, Period
from heuristics.problem.figures import total_cost


@dataclass
class _Operator:
    """A way of choosing at one depth. It grows while solved in vain, and shrinks when too hard."""

    choose: Callable[[Chooser, int], list[Placed]]
    depth: tuning.Depth
    size: float
    arm: Arm


class NeighbourhoodSearch:
    """`whole_solves` counts the steps that took in every melt."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.problem, self.instance = instance.problem, instance
        self.random = Random(seed)
        operators = Chooser.periods, Chooser.grades, Chooser.block
        self.operators = [
            _Operator(operator, depth, depth.melts, Arm(depth.time_share))
            for depth in tuning.DEPTHS
            for operator in operators
        ]
        self.whole_solves = 0

    def step(
        self,
        candidate: Candidate,
        budget: Budget,
        most_tardiness: int | None = None,
        slack: int = 0,
    ) -> Candidate | None:
        """Look in one neighbourhood for a plan that costs less than the candidate plus `slack`."""
        problem, random, started = self.problem, self.random, budget.used
        operator = min(self.operators, key=lambda operator: operator.arm.spent)
        chooser = Chooser(problem, candidate, random)
        chosen = operator.choose(chooser, round(operator.size))
        shift = 0 if problem.allowance is None else random.choice(tuning.CLOSING_SHIFTS)
        subproblem, freed = subproblem_of(self.instance, candidate, chosen, shift, most_tardiness)
        budget.spend(2e-5 * len(problem.ingots))
        cutoff = subproblem.cutoff(total_cost(problem, freed) + slack)
        relaxation = Relaxation(subproblem, budget.at_most(1 + 2 * operator.depth.seconds))
        placement, finished = self._solve(relaxation, freed, cutoff, operator.depth, budget)
        found = None
        if placement:
            periods = {
                n: w for n, w in placement.periods.items() if w is not candidate.periods.get(n)
            }
            found = candidate.changed(problem, periods)
        better = found is not None and found.cost < candidate.cost + slack
        gain = max(0, candidate.cost - found.cost) if found else 0
        arms = [w.arm for w in self.operators]
        operator.arm.charge(budget.used - started, gain, arms, tuning.NEIGHBOURHOOD_MEMORY_SECONDS)
        self.whole_solves += finished and len(chosen) == len(chooser.melts)
        if not finished:
            operator.size = max(3.0, operator.size * tuning.SHRINKING)
        elif not better:
            operator.size = min(operator.size * operator.depth.growth, len(chooser.melts) + 1.0)
        return found

    def _solve(
        self,
        relaxation: Relaxation,
        freed: list[Period],
        cutoff: float,
        depth: tuning.Depth,
        budget: Budget,
    ) -> tuple[Placement | None, bool]:
        """The best placement found under the cutoff, and whether the time was enough."""
        relaxation.master.add_columns(relaxation.columns_of(freed))
        if (solution := relaxation.tighten(cutoff, depth.cut_rounds)) is None:
            return None, False
        share = budget.at_most(depth.seconds)
        if relaxation.bound >= cutoff:
            return None, True
        seed = self.random.getrandbits(30)
        enumeration = Enumeration(depth.columns, tuning.SEARCH_VARIETY)
        choice = enumeration.choose(relaxation, solution, freed, cutoff, share, seed)
        return choice.placement, choice.finished
