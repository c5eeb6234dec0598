"""Dual smoothing. A large LP's duals swing wildly, so pricing stays near the best so far."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cpmelt.horizon.column_generation.master import Solution
from cpmelt.horizon.formulation.rows import Row

_MANY_LOTS = 250


class Stabilisation:
    """The duals of the best bound. Its pull weakens with each round that `misses` a column."""

    def __init__(self, lots: int) -> None:
        self.lot_duals = np.zeros(lots)
        self.tolls: dict[Row, float] = {}
        self.misses = 0

    def move_to(self, solution: Solution, rows: Sequence[Row]) -> None:
        self.lot_duals = solution.lot_duals
        self.tolls = dict(zip(rows, solution.tolls.tolist(), strict=True))

    def steadied(self, solution: Solution, rows: Sequence[Row], bound: float) -> Solution:
        """The solution with duals drawn towards these, or itself if small or nearly done."""
        pull = 0.9 - 0.3 * self.misses
        if len(self.lot_duals) < _MANY_LOTS or pull < 0.1 or bound > 0.998 * solution.value:
            return solution
        tolls = np.array([self.tolls.get(row, 0.0) for row in rows])
        return replace(
            solution,
            lot_duals=pull * self.lot_duals + (1 - pull) * solution.lot_duals,
            tolls=pull * tolls + (1 - pull) * solution.tolls,
        )
