"""The restricted master: the linear programme over the columns found so far."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.simplex import Simplex
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.rows import Row, Rows
from cpmelt.horizon.formulation.subproblem import Region
from cpmelt.instance.arrays import Flags, Floats, Ints
from heuristics.problem import Budget
from heuristics.problem.limits import MAX_INGOTS

LIFTED = math.inf
"""The limit of a branch that is not in force."""
# The LP keeps its basis only if the row stays finite. No branch counts as much as this.
_BEYOND_ANY_COUNT = 5.0 * MAX_INGOTS


@dataclass(frozen=True)
class Solution:
    """`artificial` is how much was bought off at a penalty. `tolls` are the rows' duals."""

    value: float
    amounts: Floats
    artificial: float
    lot_duals: Floats
    tolls: Floats


def _finite(limits: Floats | float) -> Floats:
    return np.where(limits == LIFTED, _BEYOND_ANY_COUNT, limits)


class Master:
    """Every lot but stock is poured in full, and every row is kept, or else a penalty is paid.

    Penalties cap the duals, so low ones steady them. An ingot too many costs at first only the
    waste that taking it out again could cause.
    """

    def __init__(self, region: Region, rows: Sequence[Row], budget: Budget) -> None:
        self.region, self.budget = region, budget
        self.columns = Columns.none(len(region.open_plates.groups))
        self.rows = Rows(region, [])
        self.lp = Simplex()
        self._known: set[tuple[int, int, int, bytes]] = set()
        self._variables = self._breaches = np.zeros(0, np.int64)
        self._dearest = 1000 + 4 * float(region.period_costs[region.open].max(initial=0))
        lots, demands = np.arange(len(region.lots)), region.demands.astype(np.float64)
        self.lp.add_rows(demands, demands)
        self._missing, self._surplus = self._artificials(lots, 1), self._artificials(lots, -1)
        self.penalty, self.surplus_penalty = 0.0, -1.0
        # A piece that queues for a resource costs far more than the usual first penalty.
        self.raise_penalties(math.inf if region.moulds.has_long else tuning.FIRST_PENALTY, 0.0)
        self.add_rows(rows)

    def _artificials(self, rows: Ints, sign: int) -> Ints:
        variables = self.lp.add_variables(np.full(len(rows), self._dearest))
        self.lp.add_entries(rows, variables, np.full(len(rows), float(sign)))
        return variables

    def raise_penalties(self, missing: float, surplus: float) -> bool:
        """Charge more for an ingot too few or too many. False if that can no longer matter."""
        before, region = (self.penalty, self.surplus_penalty), self.region
        self.penalty = min(missing, self._dearest)
        self.surplus_penalty = min(surplus, self._dearest)
        waste = region.masses * (max(region.waste_rates) / region.scale)
        self.lp.set_costs(self._missing, np.where(region.optional, 0.0, self.penalty))
        self.lp.set_costs(self._surplus, waste + self.surplus_penalty)
        return (self.penalty, self.surplus_penalty) != before

    def add_columns(self, columns: Columns) -> int:
        """Add those that are new, and say how many they are."""
        fresh = np.zeros(len(columns), dtype=bool)
        for index, key in enumerate(columns.keys()):
            fresh[index] = key not in self._known
            self._known.add(key)
        if len(columns := columns[fresh]):
            variables = self.lp.add_variables(columns.cost)
            self._enter(columns.entries(), variables, 0)
            self._enter(self.rows.flow_entries(columns), variables, len(self.region.lots))
            self._variables = np.append(self._variables, variables)
            self.columns = Columns.joined([self.columns, columns])
        return len(columns)

    def add_rows(self, rows: Sequence[Row]) -> None:
        added, first = Rows(self.region, rows), len(self.region.lots) + len(self.rows)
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
            self.lp.set_most(len(self.region.lots) + row, float(_finite(limit)))

    def solve(self) -> Solution | None:
        """None if the bounds leave no solution, or time ran out."""
        if (answer := self.lp.solve(self.budget)) is None:
            return None
        (value, values, duals), lots = answer, len(self.region.lots)
        missing = self._missing[~self.region.optional]
        artificial = values[np.concatenate([missing, self._surplus, self._breaches])].sum()
        tolls = (
            np.append(duals[lots + 1 :], 0)[: len(self.rows)] * self.rows.has_next - duals[lots:]
        )
        tolls = np.where(self.rows.limits < LIFTED, np.maximum(0, tolls), 0)
        # Stock that is left costs nothing, so only rounding can make its dual positive.
        lot_duals = np.where(self.region.optional, np.minimum(0, duals[:lots]), duals[:lots])
        return Solution(value, values[self._variables], float(artificial), lot_duals, tolls)

    def used(self, solution: Solution) -> Columns:
        return self.columns[np.flatnonzero(solution.amounts > 1e-6)]

    def reduced_costs(self, solution: Solution) -> Floats:
        columns = self.columns
        size, (holder, lot, count) = len(columns), columns.entries()
        column, row, value = self.rows.entries(columns)
        earned = np.bincount(holder, count * solution.lot_duals[lot], size)
        return columns.cost - earned + np.bincount(column, value * solution.tolls[row], size)

    def used_or_cheap(self, solution: Solution, cheapest: int) -> Flags:
        keep: Flags = solution.amounts > 1e-9
        keep[np.argsort(self.reduced_costs(solution), kind="stable")[:cheapest]] = True
        return keep

    def trimmed(self, columns: Flags, rows: Flags) -> "Master":
        """A new programme with just these, since the solver cannot delete any."""
        kept = [row for row, keep in zip(self.rows.rows, rows, strict=True) if keep]
        smaller = Master(self.region, kept, self.budget)
        smaller.raise_penalties(self.penalty, self.surplus_penalty)
        smaller.add_columns(self.columns[columns])
        for row, limit in enumerate(self.rows.limits[rows]):
            smaller.set_limit(row, limit)
        return smaller
