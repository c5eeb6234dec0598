"""What to branch on: how many heats of a grade, or ingots of a lot, are poured up to a bucket.

Both are rows like any other, so pricing does not change.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cpmelt.horizon.formulation.arrays import Floats
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.formulation.rows import Row

_WHOLE = 0.01


class Count(NamedTuple):
    """The heats of grade `number`, or else the ingots of that lot, up to bucket `last`."""

    of_heats: bool
    number: int
    last: int


class Side(NamedTuple):
    """A count held down, or with a `sign` of -1 held up."""

    counted: Count
    sign: int

    def row(self, region: Region, limit: float) -> Row:
        of_heats, number, last = self.counted
        buckets = np.arange(len(region.buckets)) <= last
        sizes = np.zeros(len(region.grades if of_heats else region.lots))
        sizes[number] = self.sign
        lots, heats = (None, sizes) if of_heats else (sizes, None)
        return Row(buckets, limit, lots, heats, at_least=self.sign < 0)


Branches = dict[Side, float]
"""A node's limits."""


def children(branches: Branches, counted: Count, value: float) -> tuple[Branches, Branches]:
    down = {Side(counted, 1): float(np.floor(value))}
    up = {Side(counted, -1): -float(np.ceil(value))}
    return branches | down, branches | up


def fractional_counts(
    region: Region, columns: Columns, amounts: Floats
) -> Iterator[tuple[Count, float, float]]:
    """Each count that is not whole, with its value and how much steel its rounding would move."""
    buckets = len(region.buckets)
    heats = np.zeros((len(region.grades), buckets))
    np.add.at(heats, (columns.grade, columns.bucket), amounts * columns.heats)
    poured = columns.poured(amounts, len(region.lots), buckets)
    sizes = region.masses / region.problem.shop.max_mass / 2
    for of_heats, table in ((True, heats), (False, poured)):
        so_far = np.cumsum(table, axis=1)
        distance = np.abs(so_far - np.round(so_far))
        for number, last in np.argwhere((distance > _WHOLE) & (table > 1e-6)).tolist():
            weight = distance[number, last] * (1 if of_heats else sizes[number])
            yield Count(of_heats, number, last), float(so_far[number, last]), float(weight)
