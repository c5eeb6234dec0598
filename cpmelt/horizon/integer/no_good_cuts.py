"""Why a whole choice of columns that keeps every row still cannot be poured."""

from collections.abc import Iterator

import numpy as np

from cpmelt.horizon.column_generation.cuts import closing_melts
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.subproblem import Region
from cpmelt.instance.arrays import Floats, Ints
from heuristics.problem.errors import UndecidedError
from heuristics.problem.plates import allot_plates

NoGood = list[tuple[Floats, int]]
"""Sums over the columns, each with an amount. No plan reaches all of the amounts."""


def reopening(region: Region, columns: Columns, amounts: Ints) -> Iterator[NoGood]:
    """Ingots in the closing periods that could have made a melt within the allowance."""
    in_closing = columns.counts(len(region.lots)) * region.closing_buckets[columns.bucket, None]
    for counts in closing_melts(region, (amounts @ in_closing).astype(np.int64)):
        yield [(in_closing[:, lot], int(counts[lot])) for lot in np.flatnonzero(counts)]


def clashes(region: Region, columns: Columns, amounts: Ints) -> Iterator[NoGood]:
    """The fewest columns of a period that are proven not to fit its plates together."""
    for bucket, limited in enumerate(region.limited):
        chosen = np.flatnonzero(amounts * (columns.bucket == bucket)).tolist()
        together = [{i: int(amounts[i]) for i in chosen}] if limited else [{i: 1} for i in chosen]
        for clash in together:
            if _unpourable(region, columns, bucket, clash):
                for index in list(clash):
                    rest = {other: copies for other, copies in clash.items() if other != index}
                    clash = rest if _unpourable(region, columns, bucket, rest) else clash
                yield [(1.0 * (np.arange(len(columns)) == i), n) for i, n in clash.items()]


def _unpourable(region: Region, columns: Columns, bucket: int, copies: dict[int, int]) -> bool:
    shop, melts = region.shops[bucket], [melt.ingots for melt in region.fixed_period(bucket).melts]
    for index, count in copies.items():
        lots = np.repeat(*columns.picks[index].T)
        melts += [[region.lots[lot][0] for lot in lots]] * count
    try:
        mixed_well = shop.allows_mix([ingot for melt in melts for ingot in melt])
        return not mixed_well or allot_plates(shop, melts) is None
    except UndecidedError:
        return False
