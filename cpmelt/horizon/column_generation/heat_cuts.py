"""A grade lights whole heats: a span of periods has enough for a set of ingots, or leaves some out.

The cuts are the mixed-integer rounding of "load is at most what the lit melts hold", in the size of
each furnace's heat.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.cuts import poured_by_bucket
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.rows import Row
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.instance.arrays import Flags, Floats, Ints


def heat_cuts(subproblem: Subproblem, columns: Columns, amounts: Floats) -> list[Row]:
    split = np.abs(amounts - np.round(amounts)) > 1e-6
    poured, rows = poured_by_bucket(subproblem, columns, amounts), []
    for family in _families(subproblem):
        mine = family.grades[columns.grade]
        if split[mine].any():
            lit = np.zeros((len(subproblem.kinds), len(subproblem.buckets)))
            np.add.at(lit, (columns.kind[mine], columns.bucket[mine]), amounts[mine])
            rows += family.cuts(lit, poured[family.piece_types])
    return rows


def whole_heats(subproblem: Subproblem) -> list[Row]:
    """The cuts that nearly always bind: over all periods, each grade has heats for its tonnage."""
    return [
        replace(each.row(slice(None), each.piece_types >= 0), cut=False)
        for each in _families(subproblem)
    ]


def _families(subproblem: Subproblem) -> Iterator["_Family"]:
    shop = subproblem.problem.shop
    for grades, piece_types in subproblem.families:
        kinds = (k for n in np.flatnonzero(grades) for k in shop.kinds_for(subproblem.grades[n]))
        sizes = sorted({kind.most // kind.heats for kind in kinds}, reverse=True)
        for heat in sizes[:: 1 + (len(sizes) - 1) // tuning.MOST_HEAT_SIZES] if sizes else ():
            yield _Family(subproblem, grades, piece_types, heat)


class _Family:
    """Some grades, and the piece types that can have no others, counted in heats of one size."""

    def __init__(self, subproblem: Subproblem, grades: Flags, piece_types: Ints, heat: int) -> None:
        self.subproblem = subproblem
        self.grades = grades
        self.piece_types = piece_types
        self.heat = heat
        self.masses, self.demands = subproblem.masses[piece_types], subproblem.demands[piece_types]

    def cuts(self, lit: Floats, poured: Floats) -> list[Row]:
        """The most broken cuts over all spans of buckets in which the heats are fractional."""
        busy = np.flatnonzero(lit.sum(axis=0) > 1e-6)
        first, last = np.triu_indices(len(busy))
        sums = np.cumsum(np.vstack([lit, poured])[:, busy], axis=1)
        sums = np.hstack([np.zeros((len(sums), 1)), sums])
        spans = (sums[:, last + 1] - sums[:, first]).T
        melts, pours = spans[:, : len(lit)], spans[:, len(lit) :]
        heats = melts @ (self.subproblem.kinds.most / self.heat)
        fractional = np.flatnonzero(np.abs(heats - np.round(heats)) > tuning.WORTHWHILE_EXCESS)
        excess, members = self._worst_sets(heats[fractional], melts[fractional], pours[fractional])
        rows = []
        for index in np.argsort(-excess, kind="stable")[: 3 + len(busy) // 4]:
            if excess[index] > tuning.WORTHWHILE_EXCESS:
                low, high = first[fractional[index]], last[fractional[index]]
                # A span at either end takes in all buckets beyond it.
                stop = busy[high] + 1 if high + 1 < len(busy) else None
                rows.append(self.row(slice(busy[low] if low else 0, stop), members[index]))
        return rows

    def _worst_sets(self, heats: Floats, melts: Floats, poured: Floats) -> tuple[Floats, Flags]:
        """For each span, the best set among those of its most fully poured piece types."""
        missing, demands = self.demands - poured, self.demands
        absence = np.where(demands, missing / np.maximum(1, demands), 2)
        order = np.argsort(absence - 1e-9 * self.masses / self.heat, axis=1, kind="stable")
        totals = np.cumsum((self.masses * demands)[order], axis=1)
        needed = -(-totals // self.heat)
        spans, sizes = np.nonzero(needed == np.ceil(heats)[:, None])
        inside = np.argsort(order, axis=1)[spans] <= sizes[:, None]
        total = totals[spans, sizes][:, None]
        shares = self._shares(self.masses, total) * inside
        lit = (self._shares(self.subproblem.kinds.most, total) * melts[spans]).sum(axis=1)
        excess = needed[spans, sizes] - lit - (shares * missing[spans]).sum(axis=1)
        best, members = np.zeros(len(heats)), np.zeros(poured.shape, dtype=bool)
        rising = np.argsort(excess, kind="stable")
        best[spans[rising]], members[spans[rising]] = excess[rising], inside[rising]
        return best, members

    def _shares(self, masses: Ints, total: Ints) -> Floats:
        """The heats that so much more room or less load can save, in thousandths rounded up."""
        rest = (total - 1) % self.heat + 1
        part = np.ceil(1000 * np.minimum(masses % self.heat, rest) / rest) / 1000
        saved: Floats = masses // self.heat + part
        return saved

    def row(self, span: slice, members: Flags) -> Row:
        total = (self.masses * self.demands)[members].sum()
        buckets = np.zeros(len(self.subproblem.buckets), dtype=bool)
        buckets[span] = True
        shares = np.zeros(len(self.subproblem.piece_types))
        shares[self.piece_types] = self._shares(self.masses, total) * members
        limit = float(shares[self.piece_types] @ self.demands) + total // -self.heat
        kinds = self._shares(self.subproblem.kinds.most, total)
        return Row(buckets, limit, shares, -self.grades.astype(np.float64), kinds, cut=True)
