"""Rank-one Chvátal–Gomory cuts on the piece types of a grade. kernel/rounding.c searches.

The plainest says that of three ingots, only one melt can hold two.
"""

from collections.abc import Iterator

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.rows import Row
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.kernel import Struct, library
from cpmelt.instance.arrays import Floats, Ints


def rounding_cuts(subproblem: Subproblem, columns: Columns, amounts: Floats) -> list[Row]:
    rows, dense = [], columns.counts(len(subproblem.piece_types))
    always = np.ones(len(subproblem.buckets), dtype=bool)
    is_split = dense[np.abs(amounts - np.round(amounts)) > 1e-6].sum(axis=0) > 0
    for own in subproblem.grade_piece_types:
        piece_types = own[is_split[own]]
        touching = dense[:, piece_types].any(axis=1)
        if (
            not len(piece_types)
            or dense[touching].sum() > tuning.MOST_PIECES_ROUNDED * touching.sum()
        ):
            continue
        demands = subproblem.demands[piece_types]
        for divisor, found in _most_broken(
            dense[touching][:, piece_types], amounts[touching], demands
        ):
            sizes = np.zeros(len(subproblem.piece_types))
            sizes[piece_types] = found
            rows.append(
                Row(always, int(found @ demands) // divisor, sizes, divisor=divisor, cut=True)
            )
    return rows


def _most_broken(counts: Floats, amounts: Floats, demands: Ints) -> Iterator[tuple[int, Ints]]:
    """Divisors and sizes, of cuts that have few piece types in common."""
    tries = tuning.ROUNDING_TRIES_A_PIECE_TYPE * len(demands)
    divisors, excess = np.zeros(tries, np.int64), np.zeros(tries)
    sizes, (piece_type, column) = np.zeros((tries, len(demands)), np.int64), np.nonzero(counts.T)
    support = Struct(
        piece_type_count=len(demands),
        column_count=len(amounts),
        most_divisor=tuning.MOST_DIVISOR,
        try_count=tries,
        demands=demands,
        first_entry=np.searchsorted(piece_type, np.arange(len(demands) + 1)),
        entry_column=column,
        entry_count=counts[column, piece_type].astype(np.int64),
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
