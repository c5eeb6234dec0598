"""The restricted master: the linear programme over the columns found so far."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.simplex import Simplex
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.rows import Row, Rows
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.instance.arrays import Flags, Floats, Ints
from heuristics.problem import Budget
from heuristics.problem.limits import MAX_INGOTS

LIFTED = math.inf
"""The limit of a branch that is not in force."""
# The LP keeps its basis only if the row stays finite. No branch counts as much as this.
_BEYOND_ANY_COUNT = 5.0 * MAX_INGOTS


@dataclass(frozen=True)
class Solution:
    """`artificial` is how much the artificial variables make up. `row_duals` are never negative."""

    value: float
    amounts: Floats
    artificial: float
    demand_duals: Floats
    row_duals: Floats


def _finite(limits: Floats | float) -> Floats:
    return np.where(limits == LIFTED, _BEYOND_ANY_COUNT, limits)


class Master:
    """Every piece type but stock is poured in full, and every row kept, or else an artificial pays.

    Their costs cap the duals, so low ones steady them. An ingot too many costs at first only the
    waste that taking it out again could cause.
    """

    def __init__(self, subproblem: Subproblem, rows: Sequence[Row], budget: Budget) -> None:
        self.subproblem, self.budget = subproblem, budget
        self.columns = Columns.none(len(subproblem.open_plates.groups))
        self.rows = Rows(subproblem, [])
        self.lp = Simplex()
        self._known: set[tuple[int, int, int, bytes]] = set()
        self._variables = self._breaches = np.zeros(0, np.int64)
        self._dearest = 1000 + 4 * float(subproblem.period_costs[subproblem.open].max(initial=0))
        piece_types = np.arange(len(subproblem.piece_types))
        demands = subproblem.demands.astype(np.float64)
        self.lp.add_rows(demands, demands)
        self._missing = self._artificials(piece_types, 1)
        self._surplus = self._artificials(piece_types, -1)
        self.shortage_cost, self.surplus_cost = 0.0, -1.0
        # A piece that queues for a resource costs far more than the usual first shortage.
        self.raise_artificial_costs(
            math.inf if subproblem.capacities.has_long else tuning.FIRST_SHORTAGE_COST, 0.0
        )
        self.add_rows(rows)

    def _artificials(self, rows: Ints, sign: int) -> Ints:
        variables = self.lp.add_variables(np.full(len(rows), self._dearest))
        self.lp.add_entries(rows, variables, np.full(len(rows), float(sign)))
        return variables

    def raise_artificial_costs(self, missing: float, surplus: float) -> bool:
        """Charge more for an ingot too few or too many. False if that can no longer matter."""
        before, subproblem = (self.shortage_cost, self.surplus_cost), self.subproblem
        self.shortage_cost = min(missing, self._dearest)
        self.surplus_cost = min(surplus, self._dearest)
        waste = subproblem.masses * (max(subproblem.waste_rates) / subproblem.scale)
        self.lp.set_costs(self._missing, np.where(subproblem.optional, 0.0, self.shortage_cost))
        self.lp.set_costs(self._surplus, waste + self.surplus_cost)
        return (self.shortage_cost, self.surplus_cost) != before

    def add_columns(self, columns: Columns) -> int:
        """Add those that are new, and say how many they are."""
        fresh = np.zeros(len(columns), dtype=bool)
        for index, key in enumerate(columns.keys()):
            fresh[index] = key not in self._known
            self._known.add(key)
        if len(columns := columns[fresh]):
            variables = self.lp.add_variables(columns.cost)
            self._enter(columns.entries(), variables, 0)
            self._enter(
                self.rows.flow_entries(columns), variables, len(self.subproblem.piece_types)
            )
            self._variables = np.append(self._variables, variables)
            self.columns = Columns.joined([self.columns, columns])
        return len(columns)

    def add_rows(self, rows: Sequence[Row]) -> None:
        added = Rows(self.subproblem, rows)
        first = len(self.subproblem.piece_types) + len(self.rows)
        limits, chained, followed = _finite(added.limits), added.chained, added.has_next
        limits[1:] -= (limits * followed)[:-1]
        self.lp.add_rows(np.where(chained, limits, -np.inf), limits)
        self._enter(added.flow_entries(self.columns), self._variables, first)
        slacks, own = self.lp.add_variables(np.zeros(chained.sum())), np.flatnonzero(chained)
        self.lp.add_entries(first + own, slacks, np.ones(len(own)))
        following = first + np.flatnonzero(followed) + 1
        self.lp.add_entries(following, slacks[followed[own]], -np.ones(len(following)))
        # Pouring nothing keeps every other row.
        demanding = first + np.flatnonzero([row.at_least for row in rows])
        self._breaches = np.append(self._breaches, self._artificials(demanding, -1))
        self.rows = self.rows.joined(added)

    def _enter(self, entries: tuple[Ints, Ints, Floats], variables: Ints, first_row: int) -> None:
        columns, rows, values = entries
        self.lp.add_entries(first_row + rows, variables[columns], values)
        self.budget.spend(1e-4 + 1e-6 * len(rows))

    def set_limit(self, row: int, limit: float) -> None:
        if self.rows.limits[row] != limit:
            self.rows.limits[row] = limit
            self.lp.set_most(len(self.subproblem.piece_types) + row, float(_finite(limit)))

    def solve(self) -> Solution | None:
        """None if the bounds leave no solution, or time ran out."""
        if (answer := self.lp.solve(self.budget)) is None:
            return None
        (value, values, duals), piece_types = answer, len(self.subproblem.piece_types)
        missing = self._missing[~self.subproblem.optional]
        artificial = values[np.concatenate([missing, self._surplus, self._breaches])].sum()
        row_duals = (
            np.append(duals[piece_types + 1 :], 0)[: len(self.rows)] * self.rows.has_next
            - duals[piece_types:]
        )
        row_duals = np.where(self.rows.limits < LIFTED, np.maximum(0, row_duals), 0)
        # Stock that is left costs nothing, so only rounding can make its dual positive.
        demand_duals = np.where(
            self.subproblem.optional, np.minimum(0, duals[:piece_types]), duals[:piece_types]
        )
        return Solution(value, values[self._variables], float(artificial), demand_duals, row_duals)

    def used(self, solution: Solution) -> Columns:
        return self.columns[np.flatnonzero(solution.amounts > 1e-6)]

    def reduced_costs(self, solution: Solution) -> Floats:
        columns = self.columns
        size, (holder, piece_type, count) = len(columns), columns.entries()
        column, row, value = self.rows.entries(columns)
        earned = np.bincount(holder, count * solution.demand_duals[piece_type], size)
        return columns.cost - earned + np.bincount(column, value * solution.row_duals[row], size)

    def used_or_cheap(self, solution: Solution, cheapest: int) -> Flags:
        keep: Flags = solution.amounts > 1e-9
        keep[np.argsort(self.reduced_costs(solution), kind="stable")[:cheapest]] = True
        return keep

    def trimmed(self, columns: Flags, rows: Flags) -> "Master":
        """A new programme with just these, since the solver cannot delete any."""
        kept = [row for row, keep in zip(self.rows.rows, rows, strict=True) if keep]
        smaller = Master(self.subproblem, kept, self.budget)
        smaller.raise_artificial_costs(self.shortage_cost, self.surplus_cost)
        smaller.add_columns(self.columns[columns])
        for row, limit in enumerate(self.rows.limits[rows]):
            smaller.set_limit(row, limit)
        return smaller
