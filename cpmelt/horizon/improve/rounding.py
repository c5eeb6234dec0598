"""A rough plan that takes each grade's melts from another plan, or from a rounding of the LP.

At the LP's tolls for heats, plates and moulds, a grade's melts can be judged without the others.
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
from cpmelt.horizon.formulation.subproblem import Region
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.arrays import Floats, Ints
from cpmelt.weekly import with_the_rest_last

_NOISE = 0.3


def rounded(root: Root, other: Candidate, random: Random) -> Candidate | None:
    """The LP's melts for each grade that they cover, and else those of the `other` plan."""
    relaxation, solution = root
    region, used = relaxation.region, np.flatnonzero(solution.amounts > 1e-6)
    columns, left = relaxation.master.columns[used], region.demands.copy()
    chosen = _likeliest(columns, solution.amounts[used], left, random)
    is_covered = np.array([not (left * ~region.optional)[own].any() for own in region.grade_lots])
    return _mixed(region, [relaxation.columns_of(other.periods.values()), chosen], is_covered * 1)


def crossed(root: Root, plans: Sequence[Candidate], random: Random) -> Candidate | None:
    """For each grade, the melts of the plan that has the cheapest, or nearly, at the LP's tolls."""
    sources = [root.relaxation.columns_of(plan.periods.values()) for plan in plans]
    costs = np.array([_tolled(root, melts) for melts in sources])
    costs += np.random.default_rng(random.getrandbits(60)).uniform(
        0, tuning.CROSSING_NOISE, costs.shape
    )
    return _mixed(root.relaxation.region, sources, costs.argmin(axis=0))


def _mixed(region: Region, sources: Sequence[Columns], source_of: Ints) -> Candidate | None:
    """Each grade has the melts of its source. The ingots that they leave come last."""
    melts = Columns.joined([own[source_of[own.grade] == n] for n, own in enumerate(sources)])
    placement = _placed(region, melts)
    poured = {ingot.id for period in placement.periods.values() for ingot in period.ingots}
    over = [ingot for ingot in region.problem.ingots if ingot.id not in poured]
    periods = with_the_rest_last(region.problem, list(placement.periods.values()), over)
    return None if periods is None else Candidate.of(region.problem, periods)


def _tolled(root: Root, melts: Columns) -> Floats:
    """By grade. Cuts on a grade's own heats and lots tie it to no other, and are left out."""
    master = root.relaxation.master
    is_shared = [
        (row.grades is None or row.grades.all()) and not row.divisor for row in master.rows.rows
    ]
    melt, row, count = master.rows.entries(melts)
    tolls = np.bincount(melt, count * (root.solution.tolls * is_shared)[row], len(melts))
    return np.bincount(melts.grade, melts.cost + tolls, len(master.region.grades)).astype(float)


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
        _, lots, counts = columns[own[0] : own[0] + 1].entries()
        if (left[lots] >= counts).all():
            left[lots] -= counts.astype(np.int64)
            taken.append(own[0])
            buckets.append(round(np.average(columns.bucket[own], weights=amounts[own])))
    return replace(columns[np.array(taken, np.int64)], bucket=np.array(buckets, np.int64))


def _placed(region: Region, melts: Columns) -> Placement:
    """Each in the first bucket that takes it, from the one before its own on."""
    placement = Placement(region, patient=False)
    for index in np.lexsort((-region.kinds.heats[melts.kind], melts.bucket)).tolist():
        buckets = np.flatnonzero(region.open[melts[index : index + 1].entries()[1]].all(axis=0))
        for bucket in buckets[buckets >= melts.bucket[index] - 1].tolist():
            melts.bucket[index] = bucket
            if placement.place(melts, index):
                break
    return placement
