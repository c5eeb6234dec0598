"""Why a whole choice of columns that keeps every row still cannot be poured."""

from collections.abc import Iterator

import numpy as np

from cpmelt.horizon.column_generation.cuts import closing_melts
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.instance.arrays import Floats, Ints
from heuristics.problem.errors import UndecidedError
from heuristics.problem.plates import allot_plates

NoGood = list[tuple[Floats, int]]
"""Sums over the columns, each with an amount. No plan reaches all of the amounts."""


def reopening(subproblem: Subproblem, columns: Columns, amounts: Ints) -> Iterator[NoGood]:
    """Ingots in the closing periods that could have made a melt within the allowance."""
    in_closing = (
        columns.counts(len(subproblem.piece_types))
        * subproblem.closing_buckets[columns.bucket, None]
    )
    for counts in closing_melts(subproblem, (amounts @ in_closing).astype(np.int64)):
        yield [
            (in_closing[:, piece_type], int(counts[piece_type]))
            for piece_type in np.flatnonzero(counts)
        ]


def clashes(subproblem: Subproblem, columns: Columns, amounts: Ints) -> Iterator[NoGood]:
    """The fewest columns of a period that are proven not to fit its plates together."""
    for bucket, capacitated in enumerate(subproblem.capacitated):
        chosen = np.flatnonzero(amounts * (columns.bucket == bucket)).tolist()
        together = (
            [{i: int(amounts[i]) for i in chosen}] if capacitated else [{i: 1} for i in chosen]
        )
        for clash in together:
            if _unpourable(subproblem, columns, bucket, clash):
                for index in list(clash):
                    rest = {other: copies for other, copies in clash.items() if other != index}
                    clash = rest if _unpourable(subproblem, columns, bucket, rest) else clash
                yield [(1.0 * (np.arange(len(columns)) == i), n) for i, n in clash.items()]


def _unpourable(
    subproblem: Subproblem, columns: Columns, bucket: int, copies: dict[int, int]
) -> bool:
    shop = subproblem.shops[bucket]
    melts = [melt.ingots for melt in subproblem.fixed_period(bucket).melts]
    for index, count in copies.items():
        piece_types = np.repeat(*columns.picks[index].T)
        melts += [[subproblem.piece_types[piece_type][0] for piece_type in piece_types]] * count
    try:
        mixed_well = shop.allows_mix([ingot for melt in melts for ingot in melt])
        return not mixed_well or allot_plates(shop, melts) is None
    except UndecidedError:
        return False
