"""A linear programme that grows, solved roughly by PDLP from its last answer.

On a large book a simplex solve takes seconds, and its duals swing between corners. PDLP's are
central, so few rounds of pricing are needed, and the Lagrangian bound does not mind their error.
"""

import numpy as np
from ortools.pdlp import solvers_pb2
from ortools.pdlp.python import pdlp
from scipy.sparse import csc_matrix

from cpmelt.horizon import tuning
from cpmelt.horizon.formulation.arrays import Floats, Ints
from heuristics.problem import Budget


class FirstOrder:
    """As `Simplex`. `values` and `duals` are where the next solve starts."""

    def __init__(self) -> None:
        self._costs, self._least, self._most, self.values, self.duals = np.zeros((5, 0))
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self.iterations = tuning.FIRST_ORDER_ITERATIONS

    def add_variables(self, costs: Floats) -> Ints:
        self._costs = np.append(self._costs, costs)
        self.values = np.append(self.values, np.zeros(len(costs)))
        return np.arange(len(self._costs) - len(costs), len(self._costs))

    def add_rows(self, least: Floats, most: Floats) -> None:
        self._least, self._most = np.append(self._least, least), np.append(self._most, most)
        self.duals = np.append(self.duals, np.zeros(len(most)))

    def add_entries(self, rows: Ints, variables: Ints, values: Floats) -> None:
        self._entries.append((rows, variables, values))

    def set_costs(self, variables: Ints, costs: Floats) -> None:
        self._costs[variables] = costs

    def solve(self, budget: Budget) -> tuple[float, Floats, Floats] | None:
        if budget.expired:
            return None
        rows, variables, values = map(np.concatenate, zip(*self._entries, strict=True))
        lp, size = pdlp.QuadraticProgram(), (len(self._most), len(self._costs))
        lp.constraint_matrix = csc_matrix((values, (rows, variables)), size)
        lp.constraint_lower_bounds, lp.constraint_upper_bounds = self._least, self._most
        lp.variable_lower_bounds = np.zeros(size[1])
        lp.variable_upper_bounds = np.full(size[1], np.inf)
        lp.objective_vector = self._costs
        start = pdlp.PrimalAndDualSolution()
        start.primal_solution, start.dual_solution = self.values, self.duals
        settings = solvers_pb2.PrimalDualHybridGradientParams()
        settings.termination_criteria.iteration_limit = self.iterations
        settings.termination_criteria.simple_optimality_criteria.eps_optimal_relative = 1e-5
        settings.initial_primal_weight = tuning.PRIMAL_WEIGHT
        settings.major_iteration_frequency = settings.termination_check_frequency = 128
        if not budget.repeatable:
            settings.termination_criteria.time_sec_limit = min(
                budget.remaining, tuning.LONGEST_DEAF_SECONDS
            )
        result = pdlp.primal_dual_hybrid_gradient(lp, settings, start)
        budget.spend(5e-9 * len(values) * (50 + result.solve_log.iteration_count))
        if len(result.primal_solution) != size[1] or not np.isfinite(result.dual_solution).all():
            return None
        self.values, self.duals = np.array(result.primal_solution), np.array(result.dual_solution)
        return float(self._costs @ self.values), self.values, self.duals
