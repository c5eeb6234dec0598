"""Finding one grade's columns whose reduced cost is under a threshold."""

from dataclasses import dataclass
from math import gcd

import numpy as np

from cpmelt.horizon.column_generation.knapsack import Knapsack, all_melts
from cpmelt.horizon.formulation.arrays import BARRED, Flags, Floats, Ints
from cpmelt.horizon.formulation.columns import Columns, OpenPlates
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.formulation.rows import Prices
from heuristics.problem import Budget

_MOST_LISTED = 60_000
_COARSE_CELLS, _FINE_CELLS = 600, 3_000
_FIRST_BEAM, _WIDEST_BEAM = 300, 8_000
_MOST_TABLE = 6_000_000


@dataclass(frozen=True)
class Patterns:
    """Melts of one grade, before they have a period. `counts` is over the grade's lots."""

    counts: Floats
    heats: Ints
    cost: Floats
    open_plates: Floats
    within: Flags
    frozen: Flags


@dataclass(frozen=True)
class Offer:
    """Columns with their reduced costs. No other column costs less than its period's `floor`."""

    columns: Columns
    reduced_costs: Floats
    floor: Floats


class GradePricer:
    """A grade with few possible melts lists them once. A larger one solves a knapsack each time."""

    def __init__(self, region: Region, grade: int, budget: Budget) -> None:
        self.region, self.grade, self.budget = region, grade, budget
        problem, shop = region.problem, region.problem.shop
        lots = region.grade_lots[grade]
        self.lots = lots[np.argsort(-region.masses[lots], kind="stable")]
        samples = [region.samples[lot] for lot in self.lots]
        self.masses = region.masses[self.lots]
        self.most = np.minimum(region.demands[self.lots], shop.largest_melt // self.masses)
        costs = [problem.grade_cost(ingot, region.grades[grade]) for ingot in samples]
        self.grade_costs = np.array(costs) / region.scale
        self.open_plates = OpenPlates(shop, samples)
        self.unit = gcd(shop.max_mass, *self.masses.tolist())
        self.loads, self.room = self._melt_limits()
        # Small pieces need fine cells, and lots of many like pieces leave the time for them.
        self.finest = max(_FINE_CELLS, _MOST_TABLE // 5 // len(samples))
        pieces = shop.largest_melt // int(self.masses.min())
        self.cells = min(self.finest, _COARSE_CELLS * max(1, pieces // 30))
        self.beam = _FIRST_BEAM
        if rigid := [melt for melt in region.rigid if melt.grade == region.grades[grade]]:
            counts: Floats | None = np.unique(region.counts_of(rigid)[:, self.lots], axis=0)
        else:
            limit = _MOST_LISTED // max(4, len(region.periods))
            counts = all_melts(self.masses, self.most, shop.largest_melt, limit)
        self.listed = None if counts is None else self.patterns(counts)
        self.listed_allowed = np.True_ if self.listed is None else ~self._barred(self.listed)

    def _melt_limits(self) -> tuple[Floats, Floats]:
        """Limits of a usual week that one melt of this grade could break all by itself."""
        region, shop = self.region, self.region.problem.shop
        loads, room = region.plate_sizes[:, self.lots], region.inequalities.room(shop)
        most = np.minimum(loads @ self.most, (loads / self.masses).max(axis=1) * shop.largest_melt)
        tight = np.flatnonzero(most > room)
        tight = tight[np.argsort(room[tight], kind="stable")[:8]]
        return loads[tight], room[tight]

    def patterns(self, counts: Floats) -> Patterns:
        region, problem, shop = self.region, self.region.problem, self.region.problem.shop
        masses = (counts @ self.masses).astype(np.int64)
        heats = -(-masses // shop.max_mass)
        wasted = np.maximum(0, shop.min_mass * heats - masses)
        cost = wasted * (problem.waste_rate / region.scale) + counts @ self.grade_costs
        plates = self.open_plates.needed(counts)
        unfit = (masses == 0) | (counts @ self.loads.T > self.room).any(axis=1)
        unfit |= (plates > [plate.count for plate in shop.plates]).any(axis=1)
        allowed = shop.min_mass if problem.allowance is None else problem.allowance
        frozen = counts @ region.may_breach[self.lots] > 0
        cost = np.where(unfit, BARRED, cost)
        return Patterns(counts, heats, cost, plates, wasted <= allowed * heats, frozen)

    def _barred(self, patterns: Patterns, periods: Ints | None = None) -> Flags:
        """By pattern and period, or with `periods` for each pattern in its own."""
        region = self.region
        at = np.arange(len(region.periods))[None, :] if periods is None else periods[:, None]
        early, late = region.phases()
        excused = late[at] | patterns.frozen[:, None]
        in_phase = np.where(patterns.within[:, None], early[at], excused)
        barred: Flags = ~in_phase | (patterns.heats[:, None] > region.free_heats[at])
        return barred

    def _own_costs(self, patterns: Patterns, prices: Prices) -> Floats:
        """The part of the reduced cost that is the same in every period."""
        lots = prices.rounded_lots[:, self.lots]
        mine = lots.any(axis=1)
        if not mine.any():
            return patterns.cost
        rounded = np.floor(patterns.counts @ lots[mine].T / prices.divisors[mine])
        own: Floats = patterns.cost + rounded @ prices.penalties[mine]
        return own

    def offer(self, prices: Prices, left: Ints, below: float, width: int) -> Offer:
        """Up to `width` columns of what is `left`: the best of every period, then the cheapest."""
        most = np.minimum(self.most, left[self.lots])
        if self.listed is None:
            patterns, periods, costs, floor = self._searched(prices, most, below, width)
            chosen = np.arange(len(periods))
        else:
            patterns, floor = self.listed, np.full(len(self.region.periods), BARRED)
            chosen, periods, costs = self._looked_up(patterns, prices, most, below)
        under = np.flatnonzero(costs < below)
        order = under[np.argsort(costs[under], kind="stable")]
        firsts = np.zeros(len(order), dtype=bool)
        firsts[np.unique(periods[order], return_index=True)[1]] = True
        order = np.concatenate([order[firsts], order[~firsts]])
        keep, dropped = order[:width], order[width:]
        np.minimum.at(floor, periods[dropped], costs[dropped])
        columns = self.columns(patterns, chosen[keep], periods[keep])
        return Offer(columns, costs[keep], np.minimum(floor, below))

    def _looked_up(
        self, patterns: Patterns, prices: Prices, most: Ints, below: float
    ) -> tuple[Ints, Ints, Floats]:
        costs = (
            patterns.counts @ prices.lots[self.lots] + self._own_costs(patterns, prices)[:, None]
        )
        costs += patterns.heats[:, None] * prices.heats[self.grade]
        if self.open_plates.captives:
            costs += patterns.open_plates @ prices.open_plates
        self.budget.spend(1.5e-4 + 1.5e-8 * costs.size)
        chosen, periods = np.nonzero((costs < below) & self.listed_allowed)
        if (most < self.most).any():
            fits = (patterns.counts[chosen] <= most).all(axis=1)
            chosen, periods = chosen[fits], periods[fits]
        return chosen, periods, costs[chosen, periods]

    def _searched(
        self, prices: Prices, most: Ints, below: float, width: int
    ) -> tuple[Patterns, Ints, Floats, Floats]:
        capacity = self.region.problem.shop.largest_melt
        linear = prices.lots[self.lots] + self.grade_costs[:, None]
        linear += self.open_plates.shares() @ prices.open_plates
        present = np.flatnonzero(most)
        cell = self.unit * -(-capacity // self.unit // self.cells)
        finish = self._finish(prices, cell)
        span = max(1, _MOST_TABLE // (len(finish) * (len(present) + 1)))
        parts, floor = [], np.empty(len(self.region.periods))
        for start in range(0, len(floor), span):
            some = slice(start, start + span)
            knapsack = Knapsack(
                self.masses[present],
                most[present],
                capacity,
                cell,
                linear[present, some],
                finish[:, some],
            )
            listing = knapsack.listing(below, max(width, self.beam))
            self.budget.spend(6e-5 * len(present) + 1e-7 * listing.work)
            self.budget.spend(3e-9 * len(present) * finish[:, some].size)
            parts.append((listing.counts, listing.periods + start))
            floor[some] = listing.passed_over
        periods = np.concatenate([periods for _, periods in parts])
        counts = np.zeros((len(periods), len(self.lots)))
        counts[:, present] = np.concatenate([part for part, _ in parts])
        patterns = self.patterns(counts)
        costs = self._own_costs(patterns, prices) + (
            counts * prices.lots[self.lots].T[periods]
        ).sum(axis=1)
        costs += patterns.heats * prices.heats[self.grade, periods]
        costs += (patterns.open_plates * prices.open_plates.T[periods]).sum(axis=1)
        return (
            patterns,
            periods,
            np.where(self._barred(patterns, periods)[:, 0], BARRED, costs),
            floor,
        )

    def sharpen(self) -> bool:
        """Search more finely and widely from now on, unless that is at its limit."""
        if self.listed is not None or self.beam >= _WIDEST_BEAM:
            return False
        self.cells, self.beam = min(8 * self.cells, self.finest), 3 * self.beam
        return True

    def _finish(self, prices: Prices, cell: int) -> Floats:
        """By cell and period, the least that the heats and waste of such a load can cost."""
        region, problem, shop = self.region, self.region.problem, self.region.problem.shop
        low = np.arange(0, shop.largest_melt + 1, cell)
        high = low + cell - self.unit
        early, late = region.phases()
        late = late | (region.open[self.lots] & region.may_breach[self.lots, None]).any(axis=0)
        allowed = shop.min_mass if problem.allowance is None else problem.allowance
        finish = np.full((len(low), len(region.periods)), BARRED)
        for heats in shop.melt_sizes:
            most, least = shop.max_mass * heats, shop.min_mass * heats
            inside = (low <= most) & (high > most - shop.max_mass)
            within, over = high >= least - allowed * heats, low < least - allowed * heats
            possible = (within & inside)[:, None] & early | (over & inside)[:, None] & late
            waste = np.maximum(0, least - high) * (problem.waste_rate / region.scale)
            costs = waste[:, None] + heats * prices.heats[self.grade]
            np.minimum(finish, costs, out=finish, where=possible & (heats <= region.free_heats))
        return finish

    def columns(self, patterns: Patterns, chosen: Ints, periods: Ints) -> Columns:
        region, own = self.region, patterns.counts[chosen]
        counts = np.zeros((len(chosen), len(region.lots)), dtype=np.float32)
        counts[:, self.lots] = own
        cost = patterns.cost[chosen] + (own * region.week_costs[self.lots].T[periods]).sum(axis=1)
        grade = np.full(len(chosen), self.grade)
        return Columns(
            grade, periods, counts, patterns.heats[chosen], cost, patterns.open_plates[chosen]
        )

    def checked_columns(self, counts: Floats, periods: Ints) -> Columns:
        """Of known melts, counted over all lots, the columns that this region allows."""
        patterns = self.patterns(counts[:, self.lots])
        allowed = np.flatnonzero(~self._barred(patterns, periods)[:, 0])
        columns = self.columns(patterns, allowed, periods[allowed])
        return columns[columns.cost < BARRED]
