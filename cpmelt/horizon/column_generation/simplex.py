"""A linear programme that grows, solved by GLOP from its last basis.

GLOP, unlike CLP, leaves Ctrl-C to Python, can be stopped, and counts time by the clock.
"""

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from cpmelt.instance.arrays import Floats, Ints
from cpmelt.level2.stopping import run_stoppably
from cpmelt.mishaps import WrongAnswerError, solver_failed
from heuristics.problem import Budget

_SETTINGS = (
    "use_preprocessing:false use_scaling:false perturb_costs_in_dual_simplex:true "
    "allow_simplex_algorithm_change:true"
)
# For when rounding trips the quick way.
_CAREFUL_SETTINGS = "use_preprocessing:true use_scaling:true"
_ROWS_WORTH_A_THREAD = 500


class Simplex:
    """Minimise over variables of 0 or more."""

    def __init__(self) -> None:
        self._lp = pywraplp.Solver.CreateSolver("GLOP")
        self._objective = self._lp.Objective()
        self._variables: list[pywraplp.Variable] = []
        self._rows: list[pywraplp.Constraint] = []
        self._is_primal_feasible, self._iterations = True, 0

    def add_variables(self, costs: Floats) -> Ints:
        """Returns their numbers."""
        first = len(self._variables)
        self._variables += [self._lp.NumVar(0, np.inf, "") for _ in range(len(costs))]
        self.set_costs(numbers := np.arange(first, len(self._variables)), costs)
        return numbers

    def add_rows(self, least: Floats, most: Floats) -> None:
        self._rows += map(self._lp.Constraint, least.tolist(), most.tolist())
        self._is_primal_feasible = False

    def add_entries(self, rows: Ints, variables: Ints, values: Floats) -> None:
        for row, variable, value in zip(
            rows.tolist(), variables.tolist(), values.tolist(), strict=True
        ):
            self._rows[row].SetCoefficient(self._variables[variable], value)

    def set_costs(self, variables: Ints, costs: Floats) -> None:
        for variable, cost in zip(variables.tolist(), costs.tolist(), strict=True):
            self._objective.SetCoefficient(self._variables[variable], cost)

    def set_most(self, row: int, most: float) -> None:
        self._rows[row].SetUb(most)
        self._is_primal_feasible = False

    def solve(self, budget: Budget) -> tuple[float, Floats, Floats] | None:
        """The value, the variables and the duals. None if there are none, time ran out, or GLOP
        failed."""
        try:
            return self._solve(budget)
        except Exception as error:
            solver_failed("GLOP", error)
            return None
        finally:
            size = len(self._variables) + 10 * len(self._rows)
            budget.spend(2e-4 + size * (6e-7 + 2e-8 * self._iterations))

    def _solve(self, budget: Budget) -> tuple[float, Floats, Floats] | None:
        dual = not self._is_primal_feasible
        for settings in (f"{_SETTINGS} use_dual_simplex:{str(dual).lower()}", _CAREFUL_SETTINGS):
            self._lp.SetSolverSpecificParametersAsString(settings)
            status = self._run(budget)
            if status in (pywraplp.Solver.OPTIMAL, pywraplp.Solver.INFEASIBLE) or budget.expired:
                break
        self._iterations = self._lp.iterations()
        if status != pywraplp.Solver.OPTIMAL:
            return None
        self._is_primal_feasible = True
        response = linear_solver_pb2.MPSolutionResponse()
        self._lp.FillSolutionResponseProto(response)
        values = np.fromiter(response.variable_value, float, len(self._variables))
        duals = np.fromiter(response.dual_value, float, len(self._rows))
        # Other errors do no harm: a bound holds for any duals, and each plan is tried in full.
        if not np.isfinite(response.objective_value + values.sum() + duals.sum()):
            raise WrongAnswerError("its solution is no number")
        return response.objective_value, values, duals

    def _run(self, budget: Budget) -> int:
        """The solver's status. A cancelled budget stops all but a small programme."""
        if not budget.repeatable:
            self._lp.SetTimeLimit(int(1 + 1000 * min(budget.remaining, 1e6)))
        if len(self._rows) < _ROWS_WORTH_A_THREAD:
            return int(self._lp.Solve())
        return int(run_stoppably(self._lp.Solve, self._lp.InterruptSolve, budget))
