"""Rank-one Chvátal–Gomory cuts on the lots of a grade. kernel/rounding.c searches.

The plainest says that of three ingots, only one melt can hold two.
"""

from collections.abc import Iterator

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.rows import Row
from cpmelt.horizon.formulation.subproblem import Region
from cpmelt.horizon.kernel import Struct, library
from cpmelt.instance.arrays import Floats, Ints


def rounding_cuts(region: Region, columns: Columns, amounts: Floats) -> list[Row]:
    rows, dense = [], columns.counts(len(region.lots))
    always = np.ones(len(region.buckets), dtype=bool)
    is_split = dense[np.abs(amounts - np.round(amounts)) > 1e-6].sum(axis=0) > 0
    for own in region.grade_lots:
        lots = own[is_split[own]]
        touching = dense[:, lots].any(axis=1)
        if not len(lots) or dense[touching].sum() > tuning.MOST_PIECES_ROUNDED * touching.sum():
            continue
        demands = region.demands[lots]
        for divisor, found in _most_broken(dense[touching][:, lots], amounts[touching], demands):
            sizes = np.zeros(len(region.lots))
            sizes[lots] = found
            rows.append(
                Row(always, int(found @ demands) // divisor, sizes, divisor=divisor, cut=True)
            )
    return rows


def _most_broken(counts: Floats, amounts: Floats, demands: Ints) -> Iterator[tuple[int, Ints]]:
    """Divisors and sizes, of cuts that have few lots in common."""
    tries = tuning.ROUNDING_TRIES_A_LOT * len(demands)
    divisors, excess = np.zeros(tries, np.int64), np.zeros(tries)
    sizes, (lot, column) = np.zeros((tries, len(demands)), np.int64), np.nonzero(counts.T)
    support = Struct(
        lot_count=len(demands),
        column_count=len(amounts),
        most_divisor=tuning.MOST_DIVISOR,
        try_count=tries,
        demands=demands,
        first_entry=np.searchsorted(lot, np.arange(len(demands) + 1)),
        entry_column=column,
        entry_count=counts[column, lot].astype(np.int64),
        amounts=amounts,
        sums=np.zeros(len(amounts), np.int64),
        divisors=divisors,
        sizes=sizes,
        excess=excess,
    )
    library().rounding_cuts(support.address, int(1e6 * amounts @ amounts))
    broken = np.flatnonzero(excess > tuning.LEAST_ROUNDING_EXCESS)
    merits = (
        excess[broken] - 0.01 * np.count_nonzero(sizes[broken], axis=1) - 0.005 * divisors[broken]
    )
    taken = np.zeros(len(demands), bool)
    for index in broken[np.argsort(-merits, kind="stable")].tolist():
        inside = sizes[index] > 0
        if 2 * taken[inside].sum() <= inside.sum():
            taken |= inside
            yield int(divisors[index]), sizes[index]
