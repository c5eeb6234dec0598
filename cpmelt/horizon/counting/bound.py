"""The counting model's bound, by CP-SAT, whose arithmetic is exact."""

import math

from ortools.sat.python.cp_model import CpModel, LinearExpr

from cpmelt.horizon.counting.model import CountingModel, Terms
from cpmelt.level2 import cp_sat
from heuristics.problem import Budget


def counting_bound(
    counting: CountingModel, cost: int, budget: Budget, *, lowest_first: bool
) -> tuple[int, bool]:
    """A bound on the region's plans up to `cost`, and whether more time would leave it so."""
    model, offset = CpModel(), counting.region.offset
    variables = [model.new_int_var(0, most, "") for most in counting.most]

    def total(terms: Terms) -> LinearExpr:
        return LinearExpr.weighted_sum([variables[n] for n in terms], list(terms.values()))

    for terms, least, most in counting.demand_ranges:
        model.add_linear_constraint(total(terms), least, most)
    for terms, limit in counting.rows:
        model.add(total(terms) <= limit)
    # Costs too large to count in exact steps are rounded down, which keeps the bound true.
    room = cost - offset
    unit = max(math.gcd(*counting.costs), room // cp_sat.EXACT_IN_FLOATS, 1)
    model.minimize(total({n: min(c, room) // unit for n, c in enumerate(counting.costs) if c}))
    model.proto.objective.domain.extend([-1, (room - 1) // unit])
    solver = cp_sat.lp_solver()
    solver.parameters.optimize_with_lb_tree_search = lowest_first
    outcome = cp_sat.run(model, solver, budget)
    if outcome.bound == math.inf:
        return cost, True
    return min(cost, offset + unit * max(0, math.floor(outcome.bound))), outcome.finished
