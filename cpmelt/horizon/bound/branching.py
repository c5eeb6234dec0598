"""What to branch on: a grade's heats in one furnace or all, or a type's pieces, up to a bucket.

Both are rows like any other, so pricing does not change.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.rows import Row
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.instance.arrays import Floats

_WHOLE = 0.01


class Count(NamedTuple):
    """The heats of grade `number` in `furnaces`, or with none that type's pieces, up to `last`."""

    furnaces: tuple[int, ...]
    number: int
    last: int


class Side(NamedTuple):
    """A count held down, or with a `sign` of -1 held up."""

    counted: Count
    sign: int

    def row(self, subproblem: Subproblem, limit: float) -> Row:
        furnaces, number, last = self.counted
        buckets = np.arange(len(subproblem.buckets)) <= last
        sizes = np.zeros(len(subproblem.grades if furnaces else subproblem.piece_types))
        sizes[number] = self.sign
        if not furnaces:
            return Row(buckets, limit, sizes, at_least=self.sign < 0)
        heats = np.sum([subproblem.heats_of(furnace) for furnace in furnaces], axis=0)
        return Row(buckets, limit, None, sizes, heats, at_least=self.sign < 0)


Branches = dict[Side, float]
"""A node's limits."""


def children(branches: Branches, counted: Count, value: float) -> tuple[Branches, Branches]:
    down = {Side(counted, 1): float(np.floor(value))}
    up = {Side(counted, -1): -float(np.ceil(value))}
    return branches | down, branches | up


def fractional_counts(
    subproblem: Subproblem, columns: Columns, amounts: Floats
) -> Iterator[tuple[Count, float, float]]:
    """Each count that is not whole, with its value and how much steel its rounding would move."""
    buckets = len(subproblem.buckets)
    shop, kinds = subproblem.problem.shop, subproblem.kinds[columns.kind]
    heats = np.zeros((len(shop.furnaces), len(subproblem.grades), buckets))
    np.add.at(heats, (kinds["furnace"], columns.grade, columns.bucket), amounts * kinds["heats"])
    poured = columns.poured(amounts, len(subproblem.piece_types), buckets)
    sizes = subproblem.masses / shop.mean_heat.most / 2
    tables: dict[tuple[int, ...], Floats] = {(n,): each for n, each in enumerate(heats)}
    tables |= {tuple(range(len(heats))): heats.sum(axis=0), (): poured}
    for furnaces, table in tables.items():
        so_far = np.cumsum(table, axis=1)
        distance = np.abs(so_far - np.round(so_far))
        for number, last in np.argwhere((distance > _WHOLE) & (table > 1e-6)).tolist():
            weight = distance[number, last] * (1 if furnaces else sizes[number])
            yield Count(furnaces, number, last), float(so_far[number, last]), float(weight)
