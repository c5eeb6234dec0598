"""Inequalities that every plan keeps and a fractional solution breaks."""

from collections.abc import Iterator

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.rows import Row, resource_rows
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.instance.arrays import Floats, Ints
from heuristics.problem.allowance import find_allowed_charge_left


def poured_by_bucket(subproblem: Subproblem, columns: Columns, amounts: Floats) -> Floats:
    """How many ingots of each piece type each bucket pours."""
    return columns.poured(amounts, len(subproblem.piece_types), len(subproblem.buckets))


def plate_cuts(subproblem: Subproblem, columns: Columns, amounts: Floats) -> list[Row]:
    """For each period, the plate inequality that it breaks most."""
    if not len(subproblem.plate_sizes):
        return []
    excess = (
        subproblem.plate_sizes @ poured_by_bucket(subproblem, columns, amounts)
        - subproblem.plate_room
    )
    excess /= np.maximum(1, subproblem.plate_sizes.max(axis=1))[:, None]
    rows = []
    for bucket in np.flatnonzero(subproblem.capacitated & (excess.max(axis=0) > 1e-3)):
        worst, only = excess[:, bucket].argmax(), np.arange(len(subproblem.buckets)) == bucket
        subproblem.instance.plate_inequalities.hits[int(worst)] += 1
        rows.append(
            Row(only, subproblem.plate_room[worst, bucket], subproblem.plate_sizes[worst], cut=True)
        )
    return rows


def resource_cuts(subproblem: Subproblem, columns: Columns, amounts: Floats) -> list[Row]:
    """The limits that are broken. There are too many of them to state them all at the start."""
    return resource_rows(subproblem, poured_by_bucket(subproblem, columns, amounts))


def usual_plate_rows(subproblem: Subproblem, columns: Columns, added: set[int]) -> list[Row]:
    """For every period, the plate inequalities most often broken so far, beyond those `added`."""
    rows = []
    reach = subproblem.plate_sizes @ np.minimum(
        poured_by_bucket(subproblem, columns, np.ones(len(columns))), subproblem.demands[:, None]
    )
    for measure, _ in subproblem.instance.plate_inequalities.hits.most_common(
        tuning.USUAL_PLATE_ROWS
    ):
        if measure not in added:
            added.add(measure)
            for bucket in np.flatnonzero(
                subproblem.capacitated & (reach[measure] > subproblem.plate_room[measure])
            ):
                only = np.arange(len(subproblem.buckets)) == bucket
                rows.append(
                    Row(
                        only,
                        subproblem.plate_room[measure, bucket],
                        subproblem.plate_sizes[measure],
                    )
                )
    return rows


def closing_melts(subproblem: Subproblem, late: Ints) -> Iterator[Ints]:
    """Melts within the allowance, as counts by piece type, that could be made of `late` ingots."""
    problem = subproblem.problem
    for piece_types in subproblem.grade_piece_types:
        pool = [
            ingot
            for piece_type in piece_types
            for ingot in subproblem.piece_types[piece_type][: late[piece_type]]
        ]
        grades = {grade for ingot in pool for grade in problem.grades_of(ingot)}
        fixed = [ingot for ingot in subproblem.fixed_in_closing if ingot.grade in grades]
        if charge := pool and find_allowed_charge_left(problem, fixed + pool):
            own = [
                subproblem.piece_type_of[ingot.id]
                for ingot in charge[1]
                if ingot.id in subproblem.piece_type_of
            ]
            yield np.bincount(np.array(own, dtype=np.int64), minlength=len(subproblem.piece_types))


def closing_cuts(subproblem: Subproblem, columns: Columns, amounts: Floats) -> list[Row]:
    """The closing periods lack some part of every melt that would keep the allowance."""
    closing = subproblem.closing_buckets
    if not closing.any():
        return []
    late, rows = poured_by_bucket(subproblem, columns, amounts)[:, closing].sum(axis=1), []
    for rounding in (0.01, 0.49, 0.9):
        for counts in closing_melts(subproblem, (late + rounding).astype(np.int64)):
            shares = (counts > 0) * np.ceil(1000 / (subproblem.demands - counts + 1)) / 1000
            if counts.any() and shares @ (subproblem.demands - late) < 1 - tuning.WORTHWHILE_EXCESS:
                rows.append(Row(closing, float(shares @ subproblem.demands) - 1, shares, cut=True))
        if rows:
            break
    return rows
