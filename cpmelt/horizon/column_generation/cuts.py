"""Inequalities that every plan keeps and a fractional solution breaks."""

from collections.abc import Iterator

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.rows import Row, mould_rows
from cpmelt.horizon.formulation.subproblem import Region
from cpmelt.instance.arrays import Floats, Ints
from heuristics.problem.allowance import find_allowed_charge_left


def poured_by_bucket(region: Region, columns: Columns, amounts: Floats) -> Floats:
    """How many ingots of each lot each bucket pours."""
    return columns.poured(amounts, len(region.lots), len(region.buckets))


def plate_cuts(region: Region, columns: Columns, amounts: Floats) -> list[Row]:
    """For each period, the plate inequality that it breaks most."""
    if not len(region.plate_sizes):
        return []
    excess = region.plate_sizes @ poured_by_bucket(region, columns, amounts) - region.plate_room
    excess /= np.maximum(1, region.plate_sizes.max(axis=1))[:, None]
    rows = []
    for bucket in np.flatnonzero(region.limited & (excess.max(axis=0) > 1e-3)):
        worst, only = excess[:, bucket].argmax(), np.arange(len(region.buckets)) == bucket
        region.instance.plate_inequalities.hits[int(worst)] += 1
        rows.append(
            Row(only, region.plate_room[worst, bucket], region.plate_sizes[worst], cut=True)
        )
    return rows


def mould_cuts(region: Region, columns: Columns, amounts: Floats) -> list[Row]:
    """The limits that are broken. There are too many of them to state them all at the start."""
    return mould_rows(region, poured_by_bucket(region, columns, amounts))


def usual_plate_rows(region: Region, columns: Columns, added: set[int]) -> list[Row]:
    """For every period, the plate inequalities most often broken so far, beyond those `added`."""
    rows = []
    reach = region.plate_sizes @ np.minimum(
        poured_by_bucket(region, columns, np.ones(len(columns))), region.demands[:, None]
    )
    for measure, _ in region.instance.plate_inequalities.hits.most_common(tuning.USUAL_PLATE_ROWS):
        if measure not in added:
            added.add(measure)
            for bucket in np.flatnonzero(
                region.limited & (reach[measure] > region.plate_room[measure])
            ):
                only = np.arange(len(region.buckets)) == bucket
                rows.append(
                    Row(only, region.plate_room[measure, bucket], region.plate_sizes[measure])
                )
    return rows


def closing_melts(region: Region, late: Ints) -> Iterator[Ints]:
    """Melts within the allowance, as counts by lot, that could be made of `late` ingots."""
    problem = region.problem
    for lots in region.grade_lots:
        pool = [ingot for lot in lots for ingot in region.lots[lot][: late[lot]]]
        grades = {grade for ingot in pool for grade in problem.grades_of(ingot)}
        fixed = [ingot for ingot in region.fixed_in_closing if ingot.grade in grades]
        if charge := pool and find_allowed_charge_left(problem, fixed + pool):
            own = [region.lot_of[ingot.id] for ingot in charge[1] if ingot.id in region.lot_of]
            yield np.bincount(np.array(own, dtype=np.int64), minlength=len(region.lots))


def closing_cuts(region: Region, columns: Columns, amounts: Floats) -> list[Row]:
    """The closing periods lack some part of every melt that would keep the allowance."""
    closing = region.closing_buckets
    if not closing.any():
        return []
    late, rows = poured_by_bucket(region, columns, amounts)[:, closing].sum(axis=1), []
    for rounding in (0.01, 0.49, 0.9):
        for counts in closing_melts(region, (late + rounding).astype(np.int64)):
            shares = (counts > 0) * np.ceil(1000 / (region.demands - counts + 1)) / 1000
            if counts.any() and shares @ (region.demands - late) < 1 - tuning.WORTHWHILE_EXCESS:
                rows.append(Row(closing, float(shares @ region.demands) - 1, shares, cut=True))
        if rows:
            break
    return rows
