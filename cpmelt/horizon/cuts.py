"""Inequalities that every plan keeps and a fractional solution breaks."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from cpmelt.horizon.arrays import Floats, Ints
from cpmelt.horizon.columns import Columns
from cpmelt.horizon.region import Region
from cpmelt.horizon.rows import Row
from heuristics.problem.allowance import allowed_charge_left

_WORTHWHILE = 0.03


def poured_by_period(region: Region, columns: Columns, amounts: Floats) -> Floats:
    """How many ingots of each lot each period pours."""
    in_period = columns.period[:, None] == np.arange(len(region.periods))
    poured: Floats = (columns.counts * amounts[:, None]).T @ in_period
    return poured


def plate_cuts(region: Region, columns: Columns, amounts: Floats) -> list[Row]:
    """For each week, the plate inequality that it breaks most."""
    if not len(region.plate_sizes):
        return []
    excess = region.plate_sizes @ poured_by_period(region, columns, amounts) - region.plate_room
    excess /= np.maximum(1, region.plate_sizes.max(axis=1))[:, None]
    rows = []
    for period in np.flatnonzero(region.limited & (excess.max(axis=0) > 1e-3)):
        worst, only = excess[:, period].argmax(), np.arange(len(region.periods)) == period
        rows.append(
            Row(only, region.plate_room[worst, period], region.plate_sizes[worst], cut=True)
        )
    return rows


def heat_cuts(
    region: Region, columns: Columns, amounts: Floats, left: Ints | None = None
) -> list[Row]:
    """A grade lights whole heats: in a span of weeks it has enough for a set, or leaves some out.

    This is the mixed-integer rounding of "load is at most capacity times heats". With `left`, the
    cuts speak only of those ingots and of the melts still to be made of them.
    """
    rows = []
    for grade, lots in enumerate(region.grade_lots):
        mine = columns.grade == grade
        if np.all(np.abs(amounts[mine] - np.round(amounts[mine])) < 1e-6):
            continue
        poured = poured_by_period(region, columns[mine], amounts[mine])[lots]
        lit = np.bincount(
            columns.period[mine], amounts[mine] * columns.heats[mine], poured.shape[1]
        )
        rows += _grade_heat_cuts(
            region, grade, poured, lit, region.demands if left is None else left
        )
    return rows


def _grade_heat_cuts(
    region: Region, grade: int, poured: Floats, lit: np.ndarray, left: Ints
) -> list[Row]:
    lots, busy = region.grade_lots[grade], np.flatnonzero(lit > 1e-6)
    heat = region.problem.shop.max_mass
    masses, demands = region.masses[lots], left[lots]
    first, last = np.triu_indices(len(busy))
    sums = np.cumsum(np.vstack([lit, poured])[:, busy], axis=1)
    sums = np.hstack([np.zeros((len(sums), 1)), sums])
    spans = (sums[:, last + 1] - sums[:, first]).T
    fractional = np.flatnonzero(np.abs(spans[:, 0] - np.round(spans[:, 0])) > _WORTHWHILE)
    if not len(fractional):
        return []
    heats, missing = spans[fractional, 0], demands - spans[fractional, 1:]
    order = np.argsort(
        np.where(demands, missing / np.maximum(1, demands), 2) - 1e-9 * masses / heat,
        axis=1,
        kind="stable",
    )
    totals = np.cumsum((masses * demands)[order], axis=1)
    needed = -(-totals // heat)
    rest = totals - (needed - 1) * heat
    best = np.zeros(len(heats)), np.zeros(len(heats), dtype=np.int64)
    sorted_masses, sorted_missing = masses[order], np.take_along_axis(missing, order, axis=1)
    for size in np.flatnonzero((needed == np.ceil(heats)[:, None]).any(axis=0)):
        shares = _shares(sorted_masses[:, : size + 1], heat, rest[:, size, None])
        excess = needed[:, size] - heats - (shares * sorted_missing[:, : size + 1]).sum(axis=1)
        better = excess > best[0]
        best[0][better], best[1][better] = excess[better], size
    rows = []
    for span in np.argsort(-best[0], kind="stable")[: 3 + len(busy) // 4]:
        if best[0][span] > _WORTHWHILE:
            size = best[1][span]
            chosen = lots[order[span, : size + 1]]
            shares = np.zeros(len(region.lots))
            shares[chosen] = _shares(region.masses[chosen], heat, rest[span, size])
            low, high = first[fractional[span]], last[fractional[span]]
            periods = np.zeros(len(region.periods), dtype=bool)
            periods[busy[low] if low else 0 : busy[high] + 1 if high + 1 < len(busy) else None] = (
                True
            )
            limit = shares @ left - needed[span, size]
            own = -1.0 * (np.arange(len(region.grades)) == grade)
            rows.append(Row(periods, limit, shares, own, cut=True))
    return rows


def _shares(masses: Ints, heat: int, rest: Ints) -> Floats:
    """The heats that leaving an ingot out can save, rounded up to thousandths to stay exact."""
    saved: Floats = masses // heat + np.ceil(1000 * np.minimum(masses % heat, rest) / rest) / 1000
    return saved


def subset_cuts(region: Region, columns: Columns, amounts: Floats) -> list[Row]:
    """Of an odd number of ingots, only so many melts can hold two: the subset-row cuts."""
    rows = []
    always = np.ones(len(region.periods), dtype=bool)
    for lots in region.grade_lots:
        touching = columns.counts[:, lots].any(axis=1)
        counts, weights = columns.counts[touching][:, lots].astype(np.float64), amounts[touching]
        split = np.flatnonzero(counts[np.abs(weights - np.round(weights)) > 1e-6].any(axis=0))[:40]
        if not len(split):
            continue
        counts, demands = counts[:, split], region.demands[lots[split]]
        subsets = [s for size in (1, 2, 3) for s in combinations(range(len(split)), size)]
        members = np.zeros((len(subsets), len(split)))
        for index, subset in enumerate(subsets):
            members[index, list(subset)] = 1
        sums, totals = counts @ members.T, members @ demands
        found = []
        for divisor in (2, 3):
            excess = (
                weights @ np.floor(sums / divisor) - totals // divisor - 1e-4 * members.sum(axis=1)
            )
            found += [(-excess[i], i, divisor) for i in np.argsort(-excess)[:30] if excess[i] > 0.1]
        used = np.zeros(len(split))
        for _, index, divisor in sorted(found):
            if (used * members[index]).max() < 2:
                used += members[index]
                chosen = np.zeros(len(region.lots))
                chosen[lots[split]] = members[index]
                rows.append(
                    Row(always, totals[index] // divisor, chosen, divisor=divisor, cut=True)
                )
    return rows


def closing_melts(region: Region, late: Ints) -> Iterator[Ints]:
    """Melts within the allowance, as counts by lot, that could be made of `late` ingots."""
    problem = region.problem
    for lots in region.grade_lots:
        pool = [ingot for lot in lots for ingot in region.lots[lot][: late[lot]]]
        grades = {grade for ingot in pool for grade in problem.grades_of(ingot)}
        fixed = [ingot for ingot in region.fixed_in_closing if ingot.grade in grades]
        if pool and (charge := allowed_charge_left(problem, fixed + pool)):
            own = [region.lot_of[ingot.id] for ingot in charge[1] if ingot.id in region.lot_of]
            yield np.bincount(np.array(own, dtype=np.int64), minlength=len(region.lots))


def closing_cuts(region: Region, columns: Columns, amounts: Floats) -> list[Row]:
    """The closing weeks lack some part of every melt that would keep the allowance."""
    closing = ~region.phases()[0]
    if not closing.any():
        return []
    late, rows = poured_by_period(region, columns, amounts)[:, closing].sum(axis=1), []
    for rounding in (0.01, 0.49, 0.9):
        for counts in closing_melts(region, (late + rounding).astype(np.int64)):
            shares = (counts > 0) * np.ceil(1000 / (region.demands - counts + 1)) / 1000
            if counts.any() and shares @ (region.demands - late) < 1 - _WORTHWHILE:
                rows.append(Row(closing, float(shares @ region.demands) - 1, shares, cut=True))
        if rows:
            break
    return rows
