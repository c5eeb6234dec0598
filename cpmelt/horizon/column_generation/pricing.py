"""Pricing: the columns whose reduced cost is under a threshold. kernel/pricing.c searches."""

from dataclasses import dataclass, replace

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.melts import Melts
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.rows import Prices
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.kernel import Struct, library, table
from cpmelt.instance.arrays import Floats, Ints
from heuristics.problem import Budget

_FOUND = np.dtype([("grade", "i8"), ("bucket", "i8"), ("kind", "i8"), ("reduced_cost", "f8")])


@dataclass(frozen=True)
class Offer:
    """Columns with their reduced costs.

    By grade and bucket, no column costs less than the lesser of `least` and 0. From `all_below`,
    none but these costs less than `unlisted`.
    """

    columns: Columns
    reduced_costs: Floats
    least: Floats
    unlisted: Floats


class Pricer:
    def __init__(self, subproblem: Subproblem, budget: Budget) -> None:
        self.subproblem, self.budget, self.melts = subproblem, budget, Melts(subproblem)
        self.sizes = self.melts.sizes
        # Each piece can err by a cell, so small pieces need fine cells.
        cells = tuning.CELLS_A_PIECE * np.maximum(self.melts.pieces, 8)
        affordable = tuning.CHEAP_TABLE_CELLS // (self.sizes.sum() * len(subproblem.buckets))
        first = np.minimum(np.maximum(cells, affordable), tuning.MOST_FIRST_CELLS)
        # The table has a row for each piece type and one more, and a cell for the empty melt.
        self._finest = np.maximum(1, tuning.MOST_TABLE_CELLS // (self.sizes + 1) - 1)
        self._efforts = table(
            cells=np.minimum(first, self._finest),
            nodes=tuning.FIRST_PRICING_NODES,
            width=0,
        )
        # A chain of rows needs about a column in each bucket, and takes them at once.
        more = len(subproblem.buckets) // len(subproblem.grades) * subproblem.capacities.has_long
        self._most_a_round = 4 + self.sizes + more
        self._gave_up = np.zeros(len(self.sizes), np.int64)

    def best(self, prices: Prices) -> Offer | None:
        """Columns with a negative reduced cost. None if time runs out.

        The best columns are near copies. Where few buckets share many types that would be slow, so
        further waves price only the ingots that the best columns so far leave.
        """
        left = self.subproblem.demands.copy()
        first = offer = self._wave(prices, left)
        gave_up, nodes = self._gave_up.copy(), self._efforts["nodes"].copy()
        offers = []
        self._efforts["nodes"] = tuning.FIRST_PRICING_NODES
        while offer and len(offer.columns):
            offers.append(offer)
            cells = offer.columns.grade * len(self.subproblem.buckets) + offer.columns.bucket
            _, piece_types, counts = offer.columns[np.unique(cells, return_index=True)[1]].entries()
            left[piece_types] -= (counts * (left[piece_types] // counts)).astype(np.int64)
            enough = sum(len(each.columns) for each in offers) >= tuning.COLUMNS_A_PIECE_TYPE * len(
                left
            )
            offer = None if enough or len(offers) == tuning.MOST_WAVES else self._wave(prices, left)
        self._gave_up[:], self._efforts["nodes"] = gave_up, nodes
        if first is None or not offers[1:]:
            return first
        costs = np.concatenate([each.reduced_costs for each in offers])
        return replace(
            first, columns=Columns.joined([o.columns for o in offers]), reduced_costs=costs
        )

    def _wave(self, prices: Prices, left: Ints) -> Offer | None:
        count = tuning.COLUMNS_A_BUCKET
        found = self._search(
            prices, left, -tuning.PRICING_TOLERANCE, count, count * len(self.subproblem.buckets)
        )
        if found is None:
            return None
        rows, picks, least, _ = found
        # The best of every bucket come first, and a grade brings about a column a piece type.
        order = np.lexsort((rows["reduced_cost"], rows["grade"]))
        cell = (rows["grade"] * len(self.subproblem.buckets) + rows["bucket"])[order]
        is_best = np.zeros(len(order), dtype=bool)
        is_best[np.unique(cell, return_index=True)[1]] = True
        order = order[np.lexsort((~is_best, rows["grade"][order]))]
        grades = rows["grade"][order]
        keep = order[
            np.arange(len(order)) - np.searchsorted(grades, grades) < self._most_a_round[grades]
        ]
        columns = self.melts.columns(
            rows["grade"][keep], rows["bucket"][keep], rows["kind"][keep], picks[keep]
        )
        return Offer(columns, rows["reduced_cost"][keep], least, least)

    def all_below(self, prices: Prices, below: float, widths: Ints) -> Offer | None:
        """Each grade's columns under `below`, or as many of the cheapest as its width."""
        self._efforts["width"] = widths
        nodes = self._efforts["nodes"].copy()
        self._efforts["nodes"] = np.maximum(nodes, tuning.NODES_A_LISTED_COLUMN * widths)
        found = self._search(prices, self.subproblem.demands, below, 0, widths)
        self._efforts["nodes"] = nodes
        if found is None:
            return None
        rows, picks, least, unlisted = found
        columns = self.melts.columns(rows["grade"], rows["bucket"], rows["kind"], picks)
        return Offer(columns, rows["reduced_cost"], least, unlisted)

    def _search(
        self, prices: Prices, left: Ints, below: float, per_bucket: int, widths: Ints | int
    ) -> tuple[np.ndarray, np.ndarray, Floats, Floats] | None:
        subproblem, grades = self.subproblem, len(self.sizes)
        most = int(np.broadcast_to(widths, grades).sum())
        found, picks = np.empty(most, _FOUND), np.empty((most, self.melts.most_picks, 2), np.int32)
        least, unlisted = np.zeros((2, grades, len(subproblem.buckets)))
        self._gave_up[:] = 0
        priced = Struct(
            rounded_count=len(prices.divisors),
            piece_type_count=len(subproblem.piece_types),
            piece_types=prices.piece_types,
            groups=prices.open_plates,
            kinds=prices.kinds,
            rounded_piece_types=prices.rounded_piece_types,
            divisors=prices.divisors,
            rounded_duals=prices.rounded_duals,
        )
        request = Struct(
            per_bucket=per_bucket,
            below=float(below),
            left=left,
            efforts=self._efforts,
            found=found,
            picks=picks,
            least=least,
            unlisted=unlisted,
            gave_up=self._gave_up,
        )
        totals = np.zeros(2, np.int64)
        # A grade at a time, so that a stop is heard.
        for grade in range(grades):
            if self.budget.expired:
                return None
            addresses = self.melts.struct.address, priced.address, request.address
            if not library().price(*addresses, grade, totals.ctypes.data):
                raise MemoryError("there is no memory left for the pricing table")
        self.budget.spend(3e-4 + 2e-9 * int(totals[1]))
        return found[: totals[0]], picks[: totals[0]], least, unlisted

    def sharpen(self) -> bool:
        """Search more finely and longer in the grades where the last search gave up, if any can."""
        efforts = self._efforts
        has_many = self.melts.pieces > tuning.MANY_PIECES
        most = np.where(has_many, tuning.MOST_NODES_OF_MANY_PIECES, tuning.MOST_PRICING_NODES)
        grades = (self._gave_up > 0) & (efforts["nodes"] < most)
        efforts["cells"][grades] = np.minimum(4 * efforts["cells"], self._finest)[grades]
        efforts["nodes"][grades] *= 4
        return bool(grades.any())
