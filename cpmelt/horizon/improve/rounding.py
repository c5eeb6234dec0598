"""A rough plan that takes each grade's melts from another plan, or from a rounding of the LP.

At the LP's duals for heats, plates and resources, a grade's melts can be judged without the others.
With its cuts, the LP splits few melts of a small grade, though it spreads them over periods. Those
are the melts that annealing is slowest to find.
"""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Root
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.placement import Placement
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.arrays import Floats, Ints
from cpmelt.weekly import with_the_rest_last

_NOISE = 0.3


def rounded(root: Root, other: Candidate, random: Random) -> Candidate | None:
    """The LP's melts for each grade that they cover, and else those of the `other` plan."""
    relaxation, solution = root
    subproblem, used = relaxation.subproblem, np.flatnonzero(solution.amounts > 1e-6)
    columns, left = relaxation.master.columns[used], subproblem.demands.copy()
    chosen = _likeliest(columns, solution.amounts[used], left, random)
    is_covered = np.array(
        [not (left * ~subproblem.optional)[own].any() for own in subproblem.grade_piece_types]
    )
    return _mixed(
        subproblem, [relaxation.columns_of(other.periods.values()), chosen], is_covered * 1
    )


def crossed(root: Root, plans: Sequence[Candidate], random: Random) -> Candidate | None:
    """For each grade, the melts of the plan that has the cheapest, or nearly, at the LP's duals."""
    sources = [root.relaxation.columns_of(plan.periods.values()) for plan in plans]
    costs = np.array([_lagrangian_costs(root, melts) for melts in sources])
    costs += np.random.default_rng(random.getrandbits(60)).uniform(
        0, tuning.CROSSING_NOISE, costs.shape
    )
    return _mixed(root.relaxation.subproblem, sources, costs.argmin(axis=0))


def _mixed(subproblem: Subproblem, sources: Sequence[Columns], source_of: Ints) -> Candidate | None:
    """Each grade has the melts of its source. The ingots that they leave come last."""
    melts = Columns.joined([own[source_of[own.grade] == n] for n, own in enumerate(sources)])
    placement = _placed(subproblem, melts)
    poured = {ingot.id for period in placement.periods.values() for ingot in period.ingots}
    over = [ingot for ingot in subproblem.problem.ingots if ingot.id not in poured]
    periods = with_the_rest_last(subproblem.problem, list(placement.periods.values()), over)
    return None if periods is None else Candidate.of(subproblem.problem, periods)


def _lagrangian_costs(root: Root, melts: Columns) -> Floats:
    """By grade. Cuts on a grade's own heats and piece types tie it to no other, so are left out."""
    master = root.relaxation.master
    is_shared = [
        (row.grades is None or row.grades.all()) and not row.divisor for row in master.rows.rows
    ]
    melt, row, count = master.rows.entries(melts)
    row_duals = np.bincount(melt, count * (root.solution.row_duals * is_shared)[row], len(melts))
    return np.bincount(melts.grade, melts.cost + row_duals, len(master.subproblem.grades)).astype(
        float
    )


def _likeliest(columns: Columns, amounts: Floats, left: Ints, random: Random) -> Columns:
    """Each in its mean bucket, for as long as `left` has its ingots."""
    alike: dict[object, list[int]] = {}
    for index, (grade, _, kind, picks) in enumerate(columns.keys()):
        alike.setdefault((grade, kind, picks), []).append(index)
    copies = [
        (amounts[own].sum() - copy + _NOISE * random.random(), own)
        for own in alike.values()
        for copy in range(int(np.ceil(amounts[own].sum() - 1e-6)))
    ]
    taken, buckets = [], []
    for _, own in sorted(copies, reverse=True):
        _, piece_types, counts = columns[own[0] : own[0] + 1].entries()
        if (left[piece_types] >= counts).all():
            left[piece_types] -= counts.astype(np.int64)
            taken.append(own[0])
            buckets.append(round(np.average(columns.bucket[own], weights=amounts[own])))
    return replace(columns[np.array(taken, np.int64)], bucket=np.array(buckets, np.int64))


def _placed(subproblem: Subproblem, melts: Columns) -> Placement:
    """Each in the first bucket that takes it, from the one before its own on."""
    placement = Placement(subproblem, patient=False)
    for index in np.lexsort((-subproblem.kinds.heats[melts.kind], melts.bucket)).tolist():
        buckets = np.flatnonzero(subproblem.open[melts[index : index + 1].entries()[1]].all(axis=0))
        for bucket in buckets[buckets >= melts.bucket[index] - 1].tolist():
            melts.bucket[index] = bucket
            if placement.place(melts, index):
                break
    return placement
