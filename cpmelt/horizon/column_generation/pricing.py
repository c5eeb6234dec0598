"""Pricing: the columns whose reduced cost is under a threshold. kernel/pricing.c searches."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import gcd

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.formulation.arrays import BARRED, Floats, Ints
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.formulation.rows import Prices
from cpmelt.horizon.kernel import Struct, library, table
from heuristics.problem import Budget
from heuristics.problem.amounts import thousandths

_FOUND = np.dtype([("grade", "i8"), ("period", "i8"), ("reduced_cost", "f8")])
_MOST_PLATE_CAPS = 8


@dataclass(frozen=True)
class Offer:
    """Columns with their reduced costs.

    By grade and period, no column costs less than the lesser of `least` and 0. From `all_below`,
    none but these costs less than `floor`.
    """

    columns: Columns
    reduced_costs: Floats
    least: Floats
    floor: Floats


class Pricer:
    def __init__(self, region: Region, budget: Budget) -> None:
        self.region, self.budget, shop = region, budget, region.problem.shop
        by_mass = [
            lots[np.argsort(-region.masses[lots], kind="stable")] for lots in region.grade_lots
        ]
        self.sizes = np.array([len(lots) for lots in by_mass])
        self._pieces = np.array([self._most_pieces(lots) for lots in by_mass])
        self._most_picks = int(np.minimum(self.sizes, self._pieces).max())
        self._substitution = np.zeros((len(region.grades), len(region.lots)))
        for grade, lots in enumerate(by_mass if region.problem.consolidate else ()):
            costs = (
                region.problem.grade_cost(region.samples[n], region.grades[grade]) for n in lots
            )
            self._substitution[grade, lots] = np.fromiter(costs, float) / region.scale
        self._allowance = (
            shop.min_mass if region.problem.allowance is None else region.problem.allowance
        )
        self._melts = self._struct(by_mass)
        # Each piece can err by a cell, so small pieces need fine cells.
        cells = tuning.CELLS_A_PIECE * np.maximum(self._pieces, 8)
        affordable = tuning.CHEAP_TABLE_CELLS // (self.sizes.sum() * len(region.periods))
        self._finest = np.maximum(cells, tuning.MOST_TABLE_CELLS // (self.sizes + 1))
        self._efforts = table(
            cells=np.minimum(np.maximum(cells, affordable), tuning.MOST_FIRST_CELLS),
            nodes=tuning.FIRST_PRICING_NODES,
            width=0,
        )
        self._gave_up = np.zeros(len(by_mass), np.int64)

    def _most_pieces(self, lots: Ints) -> int:
        masses = np.repeat(self.region.masses[lots], self.region.demands[lots])[::-1]
        return int(
            np.searchsorted(np.cumsum(masses), self.region.problem.shop.largest_melt, "right")
        )

    def _struct(self, by_mass: list[Ints]) -> Struct:
        region, shop, members = self.region, self.region.problem.shop, np.concatenate(by_mass)
        sizes, room = zip(*map(self._caps, by_mass), strict=True)
        count = max(map(len, room))
        within, over = region.phases()
        grades = np.repeat(np.arange(len(by_mass)), self.sizes)
        return Struct(
            period_count=len(region.periods),
            grade_count=len(by_mass),
            group_count=len(region.open_plates.groups),
            cap_count=count,
            most_picks=self._most_picks,
            min_mass=shop.min_mass,
            max_mass=shop.max_mass,
            most_heats=len(shop.melt_sizes),
            allowance=self._allowance,
            waste_cost=region.problem.waste_rate / region.scale,
            lots=table(
                mass=region.masses,
                height=[thousandths(i.height) if i.height else 0 for i in region.samples],
                may_breach=region.may_breach,
            ),
            members=table(lot=members, substitution_cost=self._substitution[grades, members]),
            grades=table(
                first_member=np.cumsum(self.sizes) - self.sizes,
                member_count=self.sizes,
                unit=[gcd(shop.max_mass, *region.masses[lots].tolist()) for lots in by_mass],
            ),
            periods=table(free_heats=region.free_heats, takes_within=within, takes_over=over),
            place_shares=region.open_plates.place_shares,
            load_shares=region.open_plates.load_shares,
            group_plates=region.open_plates.plates(shop),
            cap_sizes=np.vstack([np.pad(s.T, ((0, 0), (0, count - len(s)))) for s in sizes]),
            cap_room=np.array([np.pad(r, (0, count - len(r))) for r in room]),
        )

    def _caps(self, lots: Ints) -> tuple[Floats, Floats]:
        """Limits of a usual week that one melt of these lots could break all by itself."""
        region, shop = self.region, self.region.problem.shop
        most = np.minimum(region.demands[lots], shop.largest_melt // region.masses[lots])

        def tight(sizes: Floats, room: Floats, count: int) -> tuple[Floats, Floats]:
            by_mass = (sizes / region.masses[lots]).max(axis=1) * shop.largest_melt
            rows = np.flatnonzero(np.minimum(sizes @ most, by_mass) > room)
            rows = rows[np.argsort(room[rows], kind="stable")[:count]]
            return sizes[rows], room[rows]

        plates = tight(
            region.plate_sizes[:, lots], region.inequalities.room(shop), _MOST_PLATE_CAPS
        )
        mix = tight(region.mix_sizes[:, lots], region.mix_room, len(region.mix_room))
        return np.vstack([plates[0], mix[0]]), np.concatenate([plates[1], mix[1]])

    def best(self, prices: Prices, left: Ints) -> Offer | None:
        """Columns of what is `left` with a negative reduced cost. None if time runs out.

        The best columns are near copies. Where few periods share many lots that would be slow, so
        further waves price only the ingots that the best columns so far leave.
        """
        first = offer = self._wave(prices, left)
        gave_up, nodes = self._gave_up.copy(), self._efforts["nodes"].copy()
        offers, left = [], left.copy()
        self._efforts["nodes"] = tuning.FIRST_PRICING_NODES
        while offer and len(offer.columns):
            offers.append(offer)
            cells = offer.columns.grade * len(self.region.periods) + offer.columns.period
            _, lots, counts = offer.columns[np.unique(cells, return_index=True)[1]].entries()
            left[lots] -= (counts * (left[lots] // counts)).astype(np.int64)
            enough = sum(len(each.columns) for each in offers) >= tuning.COLUMNS_A_LOT * len(left)
            offer = None if enough or len(offers) == tuning.MOST_WAVES else self._wave(prices, left)
        self._gave_up[:], self._efforts["nodes"] = gave_up, nodes
        if first is None or not offers[1:]:
            return first
        costs = np.concatenate([each.reduced_costs for each in offers])
        return replace(
            first, columns=Columns.joined([o.columns for o in offers]), reduced_costs=costs
        )

    def _wave(self, prices: Prices, left: Ints) -> Offer | None:
        count = tuning.COLUMNS_A_PERIOD
        found = self._search(
            prices, left, -tuning.PRICING_TOLERANCE, count, count * len(self.region.periods)
        )
        if found is None:
            return None
        rows, picks, least, _ = found
        # The best of every period come first, and a grade brings about a column a lot.
        order = np.lexsort((rows["reduced_cost"], rows["grade"]))
        cell = (rows["grade"] * len(self.region.periods) + rows["period"])[order]
        is_best = np.zeros(len(order), dtype=bool)
        is_best[np.unique(cell, return_index=True)[1]] = True
        order = order[np.lexsort((~is_best, rows["grade"][order]))]
        grades = rows["grade"][order]
        keep = order[
            np.arange(len(order)) - np.searchsorted(grades, grades) < 4 + self.sizes[grades]
        ]
        columns = self._columns(rows["grade"][keep], rows["period"][keep], picks[keep])
        return Offer(columns, rows["reduced_cost"][keep], least, least)

    def all_below(self, prices: Prices, below: float, widths: Ints) -> Offer | None:
        """Each grade's columns under `below`, or as many of the cheapest as its width."""
        self._efforts["width"] = widths
        nodes = self._efforts["nodes"].copy()
        self._efforts["nodes"] = np.maximum(nodes, tuning.NODES_A_LISTED_COLUMN * widths)
        found = self._search(prices, self.region.demands, below, 0, widths)
        self._efforts["nodes"] = nodes
        if found is None:
            return None
        rows, picks, least, floor = found
        columns = self._columns(rows["grade"], rows["period"], picks)
        return Offer(columns, rows["reduced_cost"], least, floor)

    def _search(
        self, prices: Prices, left: Ints, below: float, per_period: int, widths: Ints | int
    ) -> tuple[np.ndarray, np.ndarray, Floats, Floats] | None:
        region, grades = self.region, len(self.sizes)
        most = int(np.broadcast_to(widths, grades).sum())
        found, picks = np.empty(most, _FOUND), np.empty((most, self._most_picks, 2), np.int32)
        least, floor = np.zeros((2, grades, len(region.periods)))
        self._gave_up[:] = 0
        priced = Struct(
            rounded_count=len(prices.divisors),
            lot_count=len(region.lots),
            lots=prices.lots,
            heats=prices.heats,
            groups=prices.open_plates,
            rounded_lots=prices.rounded_lots,
            divisors=prices.divisors,
            penalties=prices.penalties,
        )
        request = Struct(
            per_period=per_period,
            below=float(below),
            left=left,
            efforts=self._efforts,
            found=found,
            picks=picks,
            least=least,
            floor=floor,
            gave_up=self._gave_up,
        )
        totals = np.zeros(2, np.int64)
        # A grade at a time, so that a stop is heard.
        for grade in range(grades):
            if self.budget.expired:
                return None
            addresses = self._melts.address, priced.address, request.address
            library().price(*addresses, grade, grade + 1, totals.ctypes.data)
        self.budget.spend(3e-4 + 2e-9 * int(totals[1]))
        return found[: totals[0]], picks[: totals[0]], least, floor

    def sharpen(self) -> bool:
        """Search more finely and longer in the grades where the last search gave up, if any can."""
        efforts = self._efforts
        grades = (self._gave_up > 0) & (efforts["nodes"] < tuning.MOST_PRICING_NODES)
        efforts["cells"][grades] = np.minimum(4 * efforts["cells"], self._finest)[grades]
        efforts["nodes"][grades] *= 4
        return bool(grades.any())

    def _columns(self, grades: Ints, periods: Ints, picks: np.ndarray) -> Columns:
        region, shop = self.region, self.region.problem.shop
        order = np.argsort(np.where(picks[:, :, 1], picks[:, :, 0], len(region.lots)), axis=1)
        picks = np.ascontiguousarray(np.take_along_axis(picks, order[:, :, None], axis=1))
        picks[picks[:, :, 1] == 0] = 0
        lots, amounts = picks[:, :, 0], picks[:, :, 1]
        masses = (amounts * region.masses[lots]).sum(axis=1)
        heats = -(-masses // shop.max_mass)
        cost = np.maximum(0, shop.min_mass * heats - masses) * (
            region.problem.waste_rate / region.scale
        )
        each = region.week_costs[lots, periods[:, None]] + self._substitution[grades[:, None], lots]
        plates = np.zeros((len(picks), len(region.open_plates.groups)))
        library().count_plates(
            self._melts.address, picks.ctypes.data, len(picks), plates.ctypes.data
        )
        return Columns(
            grades.copy(),
            periods.copy(),
            picks,
            heats,
            cost + (amounts * each).sum(axis=1),
            plates,
        )

    def known(self, grades: Ints, periods: Ints, melts: Sequence[Sequence[int]]) -> Columns:
        """Of melts that can be poured, each a list of its ingots' lots, those that are allowed."""
        region, shop = self.region, self.region.problem.shop
        picks = np.zeros((len(melts), self._most_picks, 2), np.int32)
        for own, melt in zip(picks, melts, strict=True):
            own[: len(set(melt))] = list(Counter(melt).items())
        lots, counts = picks[:, :, 0], picks[:, :, 1]
        columns = self._columns(grades, periods, picks)
        takes_within, takes_over = region.phases()
        is_within = (counts * region.masses[lots]).sum(axis=1) >= (
            shop.min_mass - self._allowance
        ) * columns.heats
        is_excused = takes_over[periods] | (counts * region.may_breach[lots]).any(axis=1)
        in_phase = np.where(is_within, takes_within[periods], is_excused)
        fits = columns.heats <= region.free_heats[periods]
        return columns[in_phase & fits & (columns.cost < BARRED / 2)]
