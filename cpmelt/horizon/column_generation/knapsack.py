"""Listing one grade's melts whose estimated cost is under a threshold, in many periods at once."""

from dataclasses import dataclass

import numpy as np

from cpmelt.horizon.formulation.arrays import BARRED, Floats, Ints


@dataclass(frozen=True)
class Listing:
    """Melts as counts by lot with their periods, and by period the least estimate passed over."""

    counts: Floats
    periods: Ints
    passed_over: Floats
    work: int


def all_melts(masses: Ints, most: Ints, capacity: int, limit: int) -> Floats | None:
    """Every melt that is not empty, or None if there are more than `limit`."""
    loads = np.zeros(1, dtype=np.int64)
    steps = []
    for mass, count in zip(masses.tolist(), most.tolist(), strict=True):
        if len(loads) * (count + 1) > 20 * limit:
            return None
        grown = loads[None, :] + mass * np.arange(count + 1)[:, None]
        taken, parents = np.nonzero(grown <= capacity)
        if len(taken) > limit + 1:
            return None
        loads = grown[taken, parents]
        steps.append((taken, parents))
    return _traced(steps, len(loads))[1:]


def _traced(steps: list[tuple[Ints, Ints]], size: int) -> Floats:
    counts, alive = np.zeros((size, len(steps))), np.arange(size)
    for lot in reversed(range(len(steps))):
        taken, parents = steps[lot]
        counts[:, lot], alive = taken[alive], parents[alive]
    return counts


class Knapsack:
    """A table gives the cheapest way to finish any partial melt; a beam search then follows it.

    Loads are kept in cells of `cell` thousandths. Where weights do not fill whole cells, the table
    assumes the better neighbour, so that it never overestimates. `finish` is the cost of ending in
    each cell, by period, and `prices` the cost of one ingot, by lot and period.
    """

    def __init__(
        self, masses: Ints, most: Ints, capacity: int, cell: int, prices: Floats, finish: Floats
    ) -> None:
        self.masses, self.most, self.capacity, self.cell = masses, most, capacity, cell
        self.prices = prices
        self.tables = [finish]
        for lot in reversed(range(len(masses))):
            self.tables.append(self._with_lot(self.tables[-1], lot))
        self.tables.reverse()
        self.cheapest: Floats = self.tables[0][0]

    def _with_lot(self, after: Floats, lot: int) -> Floats:
        left, size, table = int(self.most[lot]), 1, after.copy()
        while left:
            size = min(size, left)
            shift, rest = divmod(size * int(self.masses[lot]), self.cell)
            taking = table[shift:] + size * self.prices[lot]
            if rest:
                taking[:-1] = np.minimum(taking[:-1], taking[1:])
            np.minimum(table[: len(taking)], taking, out=table[: len(taking)])
            left, size = left - size, 2 * size
        return table

    def listing(self, below: float, width: int) -> Listing:
        """A full beam keeps the best of every period, not the best of all."""
        periods = np.flatnonzero(self.cheapest < below)
        loads, costs = np.zeros(len(periods), dtype=np.int64), np.zeros(len(periods))
        passed_over = np.full(len(self.cheapest), BARRED)
        steps, work = [], 0
        for lot, table in enumerate(self.tables[1:]):
            counts = np.arange(self.most[lot] + 1)[:, None]
            grown = loads + counts * self.masses[lot]
            taken, parents = np.nonzero(grown <= self.capacity)
            loads, periods = grown[taken, parents], periods[parents]
            costs = costs[parents] + taken * self.prices[lot, periods]
            estimates = costs + table[loads // self.cell, periods]
            keep = np.flatnonzero(estimates < below)
            if len(keep) > width:
                key = estimates[keep] - self.cheapest[periods[keep]]
                order = keep[np.argpartition(key, width)]
                keep, dropped = order[:width], order[width:]
                np.minimum.at(passed_over, periods[dropped], estimates[dropped])
            loads, costs, periods = loads[keep], costs[keep], periods[keep]
            steps.append((taken[keep], parents[keep]))
            work += len(estimates)
        return Listing(_traced(steps, len(loads)), periods, passed_over, work)
