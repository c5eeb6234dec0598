"""Heat formation for one grade: bins of one or two heats, filled in a single pass (Figure 6)."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from heuristics.problem import Ingot, PeriodTask, Shop
from heuristics.problem.ingot import total_mass

_MOST_REFILLS = 64


def fill_bins(shop: Shop, ingots: Sequence[Ingot]) -> list[list[Ingot]]:
    """Cut the ordered ingots into the bin permutation with the fewest heats, then least waste.

    A bin takes ingots until the next does not fit, so what follows a bin depends only on where it
    ends. Working back from the last ingot therefore tries every permutation without listing them.
    """
    sums = [0, *accumulate(ingot.mass for ingot in ingots)]
    best = {len(ingots): (0, 0, 0)}
    for start in reversed(range(len(ingots))):
        options = []
        for heats in shop.melt_sizes:
            end = bisect_right(sums, sums[start] + shop.max_mass * heats) - 1
            if end > start:
                waste = shop.wasted_mass(sums[end] - sums[start], heats)
                options.append((best[end][0] + heats, best[end][1] + waste, end))
        best[start] = min(options)
    bins, start = [], 0
    while start < len(ingots):
        bins.append(list(ingots[start : best[start][2]]))
        start = best[start][2]
    return bins


def form_melts(task: PeriodTask, ingots: Sequence[Ingot]) -> tuple[list[list[Ingot]], list[Ingot]]:
    """The grade's melts, and the ingots that found none within the allowance (§3.4.2)."""
    shop = task.shop
    melts: list[list[Ingot]] = []
    refused: list[Ingot] = []
    waiting = fill_bins(shop, ingots)
    while waiting:
        bin_ = waiting.pop(0)
        if _allowed(task, bin_):
            melts.append(bin_)
            continue
        rest = [*bin_, *(ingot for later in waiting for ingot in later), *refused]
        if repacked := _repack(task, rest):
            melts.append(repacked)
            taken = {ingot.id for ingot in repacked}
            waiting, refused = fill_bins(shop, [i for i in rest if i.id not in taken]), []
        elif any(ingot.frozen for ingot in bin_):
            melts.append(bin_)
        else:
            refused += bin_
    return melts, refused


def _allowed(task: PeriodTask, bin_: Sequence[Ingot]) -> bool:
    mass = total_mass(bin_)
    return task.allows(mass, task.shop.heats_for(mass))


def _repack(task: PeriodTask, ingots: Sequence[Ingot]) -> list[Ingot] | None:
    """Refill a bin, each time with one more of its ingots tabu, until it is allowed."""
    shop = task.shop
    for heats in shop.melt_sizes:
        free = list(ingots)
        for _ in range(_MOST_REFILLS):
            if total_mass(free) < (shop.min_mass - (task.problem.allowance or 0)) * heats:
                break
            room, bin_ = shop.max_mass * heats, []
            for ingot in free:
                if ingot.mass <= room:
                    bin_.append(ingot)
                    room -= ingot.mass
            if bin_ and _allowed(task, bin_):
                return bin_
            if not bin_ or bin_[-1].frozen:
                break
            free = [ingot for ingot in free if ingot is not bin_[-1]]
    return None
