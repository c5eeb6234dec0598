"""Dives in the LP, for a book with so much time that only its packing counts.

Where nearly every heat must be full, annealing has no slope to follow. The LP sees at once that a
melt leaves the other ingots no cheaper plan.
"""

from collections import Counter
from random import Random

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.master import Solution
from cpmelt.horizon.column_generation.relaxation import Root
from cpmelt.horizon.formulation.buckets import Bucket, all_buckets
from cpmelt.horizon.formulation.placement import Placement
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from cpmelt.instance.arrays import Ints
from heuristics.problem import Budget, Problem


def calm_bucket(problem: Problem, candidate: Candidate) -> Bucket | None:
    """A stretch that holds all of the plan with room to spare, and in which no period is dearer."""
    if problem.allowance is not None or len(problem.ingots) > tuning.MOST_INGOTS_FOR_DIVES:
        return None
    first = all_buckets(problem, candidate.periods)[0]
    is_calm = first.spacious and all(number in first.periods for number in candidate.periods)
    return first if is_calm else None


class Diving:
    def __init__(self, incumbent: Incumbent, bucket: Bucket, random: Random) -> None:
        self.incumbent, self.random = incumbent, random
        self._region = Region(incumbent.instance, incumbent.problem.pieces, [bucket])
        self._root: Root | None = None

    def step(self, budget: Budget) -> None:
        region, best = self._region, self.incumbent.best
        budget = budget.at_most(tuning.DIVE_SECONDS_AN_INGOT * len(region.ingots))
        if self._root is None:
            self._root = Root.solved(region, best.periods.values(), best.cost, 0, budget)
        elif placement := _Dive(self._root, region.ceiling(best.cost), budget, self.random).run():
            self.incumbent.offer(Candidate.of(region.problem, placement.periods.values()))


class _Dive:
    """Depth first, fixing the melt that the LP uses most, with a few second thoughts."""

    def __init__(self, root: Root, ceiling: float, budget: Budget, random: Random) -> None:
        self._relaxation = root.relaxation.fork(budget)
        self._master, self._ceiling, self._random = self._relaxation.master, ceiling, random
        self._fixed: Counter[int] = Counter()
        self._left = root.relaxation.region.demands.copy()
        self._nodes, self._most_nodes = 0, tuning.DIVE_NODES_AN_INGOT * self._left.sum()

    def run(self) -> Placement | None:
        if (amounts := self._descend(frozenset(), tuning.DIVE_DETOURS)) is None:
            return None
        placement, melts = Placement(self._relaxation.region), self._master.columns
        chosen = np.arange(len(melts)).repeat(amounts).tolist()
        is_placed = all(placement.place(melts, index) for index in chosen)
        # Only the LP has said that these melts leave no ingot out.
        lacks = placement.left[~placement.region.optional].any()
        return placement if is_placed and not lacks else None

    def _descend(self, barred: frozenset[int], detours: int) -> Ints | None:
        """The amounts of a whole solution under the ceiling."""
        self._nodes += 1
        if (solution := self._solved()) is None:
            return None
        if np.allclose(solution.amounts, whole := np.round(solution.amounts.clip(0)), 0, 1e-6):
            return whole.astype(np.int64)
        retries = tuning.DIVE_RETRIES
        for column in self._choices(solution, barred):
            before = self._nodes
            self._fix(column, 1)
            if (amounts := self._descend(barred, detours)) is not None:
                return amounts
            self._fix(column, -1)
            # A melt that the LP refuses at once has cost little.
            is_refused = self._nodes == before + 1
            barred, retries = barred | {column}, retries - is_refused
            detours -= not is_refused
            if min(retries, detours) < 0 or self._nodes > self._most_nodes:
                break
        return None

    def _solved(self) -> Solution | None:
        master = self._master
        while solution := master.solve():
            prices = master.rows.prices(solution.lot_duals, solution.tolls)
            if (offer := self._relaxation.pricer.best(prices, self._left)) is None:
                break
            if not master.add_columns(offer.columns):
                is_hopeful = solution.value < self._ceiling and solution.artificial < 1e-6
                return solution if is_hopeful else None
        return None

    def _choices(self, solution: Solution, barred: frozenset[int]) -> list[int]:
        ranked = []
        for column in np.flatnonzero(solution.amounts > 1e-6).tolist():
            more = solution.amounts[column] - self._fixed[column]
            _, lots, counts = self._master.columns[column : column + 1].entries()
            if more > 1e-6 and column not in barred and (self._left[lots] >= counts).all():
                ranked.append((min(more, 1) + tuning.DIVE_NOISE * self._random.random(), column))
        return [column for _, column in sorted(ranked, reverse=True)]

    def _fix(self, column: int, times: int) -> None:
        _, lots, counts = self._master.columns[column : column + 1].entries()
        self._left[lots] -= times * counts.astype(np.int64)
        self._fixed[column] += times
        self._master.set_least(column, self._fixed[column])
