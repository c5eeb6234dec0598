"""The linear programme over the columns found so far."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from cpmelt.horizon.formulation.arrays import Flags, Floats
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.formulation.rows import Row, Rows
from heuristics.problem import Budget

_FIRST_PENALTY = 200.0


@dataclass(frozen=True)
class Solution:
    """`unpoured` ingots were bought off at the penalty. `tolls` are the rows' duals."""

    value: float
    amounts: Floats
    unpoured: float
    lot_duals: Floats
    tolls: Floats


class Master:
    """Every lot is poured in full, and every row is kept. Each solve starts from the last basis."""

    def __init__(
        self, region: Region, rows: Sequence[Row], budget: Budget, penalty: float = _FIRST_PENALTY
    ) -> None:
        self.region, self.budget = region, budget
        self.columns = Columns.none(len(region.lots), len(region.problem.shop.plates))
        self.rows = Rows(region, [])
        self._known: set[tuple[int, int, bytes]] = set()
        self._lp = pywraplp.Solver.CreateSolver("CLP")
        self._objective = self._lp.Objective()
        self._variables: list[pywraplp.Variable] = []
        self._constraints = [self._lp.Constraint(n, n) for n in region.demands.tolist()]
        self._unpoured = [self._lp.NumVar(0, np.inf, "") for _ in self._constraints]
        for constraint, unpoured in zip(self._constraints, self._unpoured, strict=True):
            constraint.SetCoefficient(unpoured, 1)
        self._dearest = 1000 + 4 * float(region.week_costs[region.open].max(initial=0))
        self.penalty = 0.0
        self.raise_penalty(penalty)
        self._parameters = pywraplp.MPSolverParameters()
        self._parameters.SetIntegerParam(self._parameters.PRESOLVE, self._parameters.PRESOLVE_OFF)
        self.add_rows(rows)

    def raise_penalty(self, to: float) -> bool:
        """Charge more for an unpoured ingot, if that can still matter.

        The penalty caps the duals, so a low one steadies them.
        """
        before, self.penalty = self.penalty, min(to, self._dearest)
        for unpoured in self._unpoured:
            self._objective.SetCoefficient(unpoured, self.penalty)
        self._grew = True
        return self.penalty > before

    def add_columns(self, columns: Columns) -> int:
        """Add those that are new, and say how many they are."""
        fresh = np.zeros(len(columns), dtype=bool)
        for index, key in enumerate(columns.keys()):
            fresh[index] = key not in self._known
            self._known.add(key)
        columns = columns[fresh]
        if not len(columns):
            return 0
        variables = [self._lp.NumVar(0, np.inf, "") for _ in range(len(columns))]
        for variable, cost in zip(variables, columns.cost.tolist(), strict=True):
            self._objective.SetCoefficient(variable, cost)
        matrix = np.hstack([columns.counts, self.rows.coefficients(columns)])
        self._fill(self._constraints, variables, matrix)
        self._variables += variables
        self.columns = Columns.joined([self.columns, columns])
        self._grew = True
        return len(columns)

    def add_rows(self, rows: Sequence[Row]) -> None:
        constraints = [self._lp.Constraint(-np.inf, float(row.limit)) for row in rows]
        self._fill(constraints, self._variables, Rows(self.region, rows).coefficients(self.columns))
        self._constraints += constraints
        self.rows = Rows(self.region, [*self.rows.rows, *rows])

    def _fill(
        self,
        constraints: Sequence[pywraplp.Constraint],
        variables: Sequence[pywraplp.Variable],
        matrix: Floats,
    ) -> None:
        columns, rows = np.nonzero(matrix)
        entries = zip(columns.tolist(), rows.tolist(), matrix[columns, rows].tolist(), strict=True)
        for column, row, value in entries:
            constraints[row].SetCoefficient(variables[column], value)
        self.budget.spend(2e-4 + 2e-6 * len(rows))

    def set_least(self, column: int, amount: int) -> None:
        self._variables[column].SetLb(amount)

    def set_most(self, column: int, amount: int) -> None:
        self._variables[column].SetUb(amount)

    def solve(self) -> Solution | None:
        """None if the bounds leave no solution, or time ran out."""
        parameters = self._parameters
        algorithm = parameters.PRIMAL if self._grew else parameters.DUAL
        parameters.SetIntegerParam(parameters.LP_ALGORITHM, algorithm)
        if not self.budget.repeatable:
            self._lp.SetTimeLimit(int(1 + 1000 * min(self.budget.remaining, 1e6)))
        status = self._lp.Solve(parameters)
        self._grew = False
        size = len(self._variables) + 10 * len(self._constraints)
        self.budget.spend(2e-4 + size * (1e-6 + 2e-8 * self._lp.iterations()))
        if status != pywraplp.Solver.OPTIMAL:
            return None
        response = linear_solver_pb2.MPSolutionResponse()
        self._lp.FillSolutionResponseProto(response)
        amounts, duals = np.array(response.variable_value), np.array(response.dual_value)
        lots = len(self.region.lots)
        return Solution(
            value=response.objective_value,
            amounts=amounts[lots:],
            unpoured=float(amounts[:lots].sum()),
            lot_duals=duals[:lots],
            tolls=np.maximum(0, -duals[lots:]),
        )

    def trimmed(self, columns: Flags, rows: Flags) -> "Master":
        """A new programme with just these, since the solver cannot delete any."""
        kept = [row for row, keep in zip(self.rows.rows, rows, strict=True) if keep]
        smaller = Master(self.region, kept, self.budget, self.penalty)
        smaller.add_columns(self.columns[columns])
        return smaller
