"""Figure 5's objective, in the smallest whole numbers that state it exactly."""

import math
from decimal import Decimal

from ortools.sat.python.cp_model import IntVar, LinearExpr

from cpmelt.level2.variables import Variables
from heuristics.problem.amounts import from_millionths, millionths

_MOST_STEPS = 10**13


class Objective:
    """What the melts cost, less rewards. One breach of the allowance outweighs all of that."""

    def __init__(self, variables: Variables) -> None:
        task, problem = variables.task, variables.task.problem
        terms: list[tuple[IntVar, int]] = []
        for slot in variables.slots:
            terms.append((slot.waste, problem.waste_rate_of(slot.grade) * variables.unit))
            terms += [(slot.lit, slot.kind.cost)] * bool(slot.kind.cost)
            for lot, count in slot.takes.items():
                reward = millionths(task.rewards[lot.sample.id])
                terms.append((count, problem.ingot_cost(lot.sample, slot.grade) - reward))
        self.step = math.gcd(*(cost for _, cost in terms)) or 1
        # Costs too far apart for that are rounded down: the bound holds, but proves no optimum.
        largest = sum(abs(cost) * max(variable.proto.domain) for variable, cost in terms)
        self.is_exact = largest <= _MOST_STEPS * self.step
        self.step = self.step if self.is_exact else largest // _MOST_STEPS
        terms = [(variable, cost // self.step) for variable, cost in terms]
        self.penalty = 0
        if breaches := [slot.breach for slot in variables.slots if slot.breach is not None]:
            self.penalty = 1 + sum(abs(cost) * max(v.proto.domain) for v, cost in terms)
            terms += [(breach, self.penalty) for breach in breaches]
        self.sum = LinearExpr.weighted_sum([v for v, _ in terms], [cost for _, cost in terms])
        variables.model.minimize(self.sum)

    def bound(self, solver_bound: float, breaches: int) -> Decimal:
        """The solver's bound as one on the objective of any period with so few breaches."""
        steps = math.ceil(solver_bound - 1e-6 - abs(solver_bound) * 1e-15)
        return from_millionths((steps - self.penalty * breaches) * self.step)
