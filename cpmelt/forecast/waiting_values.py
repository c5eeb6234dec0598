"""What a load of one grade is expected to cost if it may wait, by dynamic programming.

An order that comes may join the load, in whole or in part. That spares what the order would have
cost on its own, which the same table gives. So all values are differences that the load makes.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cpmelt.forecast import tuning
from cpmelt.forecast.rates import Floats
from cpmelt.orders.record import Order


class Arrivals:
    """A grade's orders, `rate` a period, with their masses in cells of `cell_mass`.

    Values are by cell of a load, from an empty one up to `cells`. The first `kept` periods of an
    order's notice are of no use, since those periods are fixed.
    """

    def __init__(
        self, orders: Sequence[Order], rate: float, cell_mass: float, cells: int, kept: int
    ) -> None:
        sizes = np.array([[order.piece_mass / cell_mass] for order in orders])
        pieces = np.array([[order.pieces] for order in orders]).clip(1, cells // sizes).clip(1)
        joining = np.ceil(pieces * np.arange(1, tuning.MOST_SPLITS + 1) / tuning.MOST_SPLITS)

        def in_cells(count: Floats) -> NDArray[np.int64]:
            return np.array(np.ceil(count * sizes).clip(0, cells), np.int64)

        self._whole, self._rest = in_cells(pieces), in_cells(pieces - joining)
        added = np.round(joining * sizes).astype(np.int64)
        # By order, part of it and load. One cell past the last stands for all that is too heavy.
        self._joined = np.minimum(cells + 1, np.arange(cells + 1) + added[:, :, None])
        self._notice = np.clip([[order.notice - kept] for order in orders], 0, tuning.PERIODS)
        self._steps = min(tuning.MOST_STEPS_A_PERIOD, math.ceil(2 * rate))
        self._chance = min(1.0, rate / self._steps) if self._steps > 1 else -math.expm1(-rate)

    def waiting_values(self, pouring: Floats, late_period: Floats, overdue_periods: int) -> Floats:
        """By periods in hand, from none. `pouring` is a load's cost as it is."""
        values = np.tile(pouring, (tuning.PERIODS + 1, 1))
        for round_ in range(tuning.ROUNDS):
            better = self._improved(values, pouring, late_period, overdue_periods)
            # Undamped, the passes would swing: cheap orders make waiting dear, and so on.
            values = (values + better) / 2 if round_ else better
        return values

    def _improved(
        self, values: Floats, pouring: Floats, late_period: Floats, overdue_periods: int
    ) -> Floats:
        notice, padded = self._notice, np.pad(values, ((0, 0), (0, 1)), constant_values=np.inf)
        spared = (values[notice, self._whole] - values[notice, self._rest])[:, :, None]
        by_their_period = padded[notice[:, :, None], self._joined]

        def a_period_sooner(value: Floats) -> Floats:
            for _ in range(self._steps):
                # Together they wait only as long as the more urgent one can.
                joined = (
                    np.maximum(np.append(value, np.inf)[self._joined], by_their_period) - spared
                )
                value = value + self._chance * np.minimum(0, joined.min(axis=1) - value).mean(
                    axis=0
                )
                value[0] = 0
            return value

        rows = [pouring]
        for _ in range(overdue_periods):
            rows = [np.minimum(pouring, late_period + a_period_sooner(rows[0]))]
        for _ in range(tuning.PERIODS):
            rows.append(a_period_sooner(rows[-1]))
        return np.array(rows)
