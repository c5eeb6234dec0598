"""A grade lights whole heats: a span of periods has enough for a set of ingots, or leaves some out.

The cuts are the mixed-integer rounding of "load is at most capacity times heats".
"""

from dataclasses import replace

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.cuts import poured_by_bucket
from cpmelt.horizon.formulation.arrays import Flags, Floats, Ints
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.formulation.rows import Row


def heat_cuts(region: Region, columns: Columns, amounts: Floats) -> list[Row]:
    split = np.abs(amounts - np.round(amounts)) > 1e-6
    poured, rows = poured_by_bucket(region, columns, amounts), []
    for grades, lots in region.families:
        mine = grades[columns.grade]
        if split[mine].any():
            heats = amounts[mine] * columns.heats[mine]
            lit = np.bincount(columns.bucket[mine], heats, len(region.buckets))
            rows += _Family(region, grades, lots).cuts(lit.astype(float), poured[lots])
    return rows


def whole_heats(region: Region) -> list[Row]:
    """The cuts that nearly always bind: over all periods, each grade has heats for its tonnage."""
    return [
        replace(_Family(region, grades, lots).row(slice(None), lots >= 0), cut=False)
        for grades, lots in region.families
    ]


class _Family:
    """Some grades, and the lots that can be melted in no others."""

    def __init__(self, region: Region, grades: Flags, lots: Ints) -> None:
        self.region, self.grades, self.lots = region, grades, lots
        self.heat = region.problem.shop.max_mass
        self.masses, self.demands = region.masses[lots], region.demands[lots]

    def cuts(self, lit: Floats, poured: Floats) -> list[Row]:
        """The most broken cuts over all spans of buckets in which the heats are fractional."""
        busy = np.flatnonzero(lit > 1e-6)
        first, last = np.triu_indices(len(busy))
        sums = np.cumsum(np.vstack([lit, poured])[:, busy], axis=1)
        sums = np.hstack([np.zeros((len(sums), 1)), sums])
        spans = (sums[:, last + 1] - sums[:, first]).T
        fractional = np.flatnonzero(
            np.abs(spans[:, 0] - np.round(spans[:, 0])) > tuning.WORTHWHILE_EXCESS
        )
        excess, members = self._worst_sets(spans[fractional, 0], spans[fractional, 1:])
        rows = []
        for index in np.argsort(-excess, kind="stable")[: 3 + len(busy) // 4]:
            if excess[index] > tuning.WORTHWHILE_EXCESS:
                low, high = first[fractional[index]], last[fractional[index]]
                # A span at either end takes in all buckets beyond it.
                stop = busy[high] + 1 if high + 1 < len(busy) else None
                rows.append(self.row(slice(busy[low] if low else 0, stop), members[index]))
        return rows

    def _worst_sets(self, heats: Floats, poured: Floats) -> tuple[Floats, Flags]:
        """For each span, the best set among those of its most fully poured lots."""
        missing, demands = self.demands - poured, self.demands
        absence = np.where(demands, missing / np.maximum(1, demands), 2)
        order = np.argsort(absence - 1e-9 * self.masses / self.heat, axis=1, kind="stable")
        totals = np.cumsum((self.masses * demands)[order], axis=1)
        needed = -(-totals // self.heat)
        spans, sizes = np.nonzero(needed == np.ceil(heats)[:, None])
        inside = np.argsort(order, axis=1)[spans] <= sizes[:, None]
        shares = self._shares(totals[spans, sizes][:, None]) * inside
        excess = needed[spans, sizes] - heats[spans] - (shares * missing[spans]).sum(axis=1)
        best, members = np.zeros(len(heats)), np.zeros(poured.shape, dtype=bool)
        rising = np.argsort(excess, kind="stable")
        best[spans[rising]], members[spans[rising]] = excess[rising], inside[rising]
        return best, members

    def _shares(self, total: Ints) -> Floats:
        """The heats that leaving an ingot out can save, rounded up to thousandths to stay exact."""
        rest = (total - 1) % self.heat + 1
        part = np.ceil(1000 * np.minimum(self.masses % self.heat, rest) / rest) / 1000
        saved: Floats = self.masses // self.heat + part
        return saved

    def row(self, span: slice, members: Flags) -> Row:
        total = (self.masses * self.demands)[members].sum()
        buckets = np.zeros(len(self.region.buckets), dtype=bool)
        buckets[span] = True
        shares = np.zeros(len(self.region.lots))
        shares[self.lots] = self._shares(total) * members
        limit = float(shares[self.lots] @ self.demands) + total // -self.heat
        return Row(buckets, limit, shares, -self.grades.astype(np.float64), cut=True)
