"""A plan from the relaxation: round up one sure melt, cut and price again, and repeat."""

from dataclasses import replace
from itertools import takewhile
from random import Random

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.cuts import closing_cuts, plate_cuts
from cpmelt.horizon.column_generation.heat_cuts import heat_cuts
from cpmelt.horizon.column_generation.master import Solution
from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.arrays import Floats
from cpmelt.horizon.formulation.placement import Placement
from cpmelt.horizon.formulation.rows import Row, Rows
from heuristics.problem import Budget

_WHOLE = 1e-6


class Dive:
    """Early weeks go first, so that what rounding costs falls where there is room to spare."""

    def __init__(self, relaxation: Relaxation, random: Random, budget: Budget) -> None:
        self.relaxation, self.random = relaxation.fork(budget), random
        self.master = self.relaxation.master
        self.placement = Placement(relaxation.region)
        self.placed: dict[int, int] = {}

    def run(self, ceiling: float) -> Placement | None:
        """A whole placement, or None if the dive gets stuck or cannot end under `ceiling`."""
        while self.placement.left.any():
            solution = self._solve()
            if solution is None or solution.value >= ceiling or not self._fix(solution):
                return None
        return self.placement

    def _unplaced(self, solution: Solution) -> Floats:
        amounts = solution.amounts.copy()
        amounts[list(self.placed)] -= list(self.placed.values())
        return amounts

    def _fix(self, solution: Solution) -> bool:
        """Place the leading whole columns and the first fractional one. False if there are none."""
        amounts = self._unplaced(solution)
        wanted = np.flatnonzero(amounts > _WHOLE)
        noise = [tuning.DIVE_NOISE * self.random.random() for _ in wanted]
        sureness = np.minimum(amounts[wanted], 1) + noise
        order = wanted[np.lexsort((-sureness, self.master.columns.period[wanted]))].tolist()
        whole = list(takewhile(lambda index: amounts[index] > 1 - _WHOLE, order))
        copies = [index for index in whole for _ in range(int(amounts[index] + _WHOLE))]
        exact = all(
            amounts[index] % 1 < _WHOLE or amounts[index] % 1 > 1 - _WHOLE for index in whole
        )
        for index in copies + order[len(whole) : len(whole) + exact]:
            if not self._place(index):
                break
        return bool(order)

    def _place(self, index: int) -> bool:
        if not self.placement.place(self.master.columns, index):
            self.master.set_amount(index, self.placed.get(index, 0), self.placed.get(index, 0))
            return False
        self.placed[index] = self.placed.get(index, 0) + 1
        self.master.set_amount(index, self.placed[index])
        return True

    def _solve(self) -> Solution | None:
        relaxation, left = self.relaxation, self.placement.left
        solution = self.master.solve()
        for _ in range(tuning.DIVE_CUT_ROUNDS):
            if solution is None:
                break
            cuts = relaxation.cut(solution, [plate_cuts, closing_cuts], self._heat_cuts(solution))
            solution = relaxation.reprice(left, tuning.DIVE_PRICING_ROUNDS)
            if not cuts:
                break
        if solution and solution.artificial > _WHOLE:
            solution = relaxation.reprice(left, 5 * tuning.DIVE_PRICING_ROUNDS)
        return None if relaxation.budget.expired else solution

    def _heat_cuts(self, solution: Solution) -> list[Row]:
        """Cuts for the ingots left, with room added for the melts already placed."""
        region, columns = self.placement.region, self.master.columns
        amounts = self._unplaced(solution)
        used = np.flatnonzero(amounts > _WHOLE)
        rows = heat_cuts(region, columns[used], amounts[used], self.placement.left)
        placed = columns[np.array(list(self.placed), dtype=np.int64)]
        taken = Rows(region, rows).totals(placed, np.array(list(self.placed.values())))
        return [replace(row, limit=row.limit + more) for row, more in zip(rows, taken, strict=True)]
