"""Heat formation for one grade: bins of the furnaces' sizes, filled in a single pass (Figure 6)."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from heuristics.problem import Ingot, MeltKind, PeriodTask, Problem
from heuristics.problem.ingot import total_mass
from heuristics.problem.plan import Charge

_MOST_REFILLS = 64


def fill_bins(
    problem: Problem, kinds: Sequence[MeltKind], grade: str, ingots: Sequence[Ingot]
) -> list[Charge]:
    """Cut the ordered ingots into the bin permutation with the fewest heats, then least waste.

    Heats of different furnaces do not compare, so among several the cost comes first.
    A bin takes ingots until the next does not fit, so what follows a bin depends only on where it
    ends. Working back from the last ingot therefore tries every permutation without listing them.
    """
    sums = [0, *accumulate(ingot.mass for ingot in ingots)]
    has_choice = len({kind.furnace for kind in kinds}) > 1
    best = {len(ingots): (0, 0, 0, 0, 0)}
    for start in reversed(range(len(ingots))):
        options = []
        for kind in kinds:
            end = bisect_right(sums, sums[start] + kind.most) - 1
            if end > start:
                (cost, heats, waste, *_), mass = best[end], sums[end] - sums[start]
                cost += problem.load_cost(kind, mass, grade) if has_choice else 0
                options.append(
                    (cost, heats + kind.heats, waste + kind.wasted(mass), end, kind.furnace)
                )
        best[start] = min(options)
    bins, start = [], 0
    while start < len(ingots):
        *_, end, furnace = best[start]
        bins.append(Charge(grade, ingots[start:end], furnace))
        start = end
    return bins


def form_melts(
    task: PeriodTask, grade: str, ingots: Sequence[Ingot], kinds: Sequence[MeltKind]
) -> tuple[list[Charge], list[Ingot]]:
    """The grade's melts, and the ingots that found none within the allowance (§3.4.2)."""
    most = max((kind.most for kind in kinds), default=0)
    melts: list[Charge] = []
    refused: list[Ingot] = []
    waiting = fill_bins(task.problem, kinds, grade, [i for i in ingots if i.mass <= most])
    while waiting:
        bin_ = waiting.pop(0)
        if is_admitted(task, bin_):
            melts.append(bin_)
            continue
        rest = [*bin_.ingots, *(ingot for later in waiting for ingot in later.ingots), *refused]
        if repacked := _repack(task, kinds, grade, rest):
            melts.append(repacked)
            taken = {ingot.id for ingot in repacked.ingots}
            others = [ingot for ingot in rest if ingot.id not in taken]
            waiting, refused = fill_bins(task.problem, kinds, grade, others), []
        elif any(ingot.frozen for ingot in bin_.ingots):
            melts.append(bin_)
        else:
            refused += bin_.ingots
    return melts, refused + [ingot for ingot in ingots if ingot.mass > most]


def is_admitted(task: PeriodTask, charge: Charge) -> bool:
    return task.admits(charge.kind(task.shop), total_mass(charge.ingots))


def _repack(
    task: PeriodTask, kinds: Sequence[MeltKind], grade: str, ingots: Sequence[Ingot]
) -> Charge | None:
    """Refill a bin, each time with one more of its ingots tabu, until it is allowed."""
    for kind in kinds:
        free = list(ingots)
        for _ in range(_MOST_REFILLS):
            if total_mass(free) < task.problem.least_load(kind):
                break
            room, bin_ = kind.most, []
            for ingot in free:
                if ingot.mass <= room:
                    bin_.append(ingot)
                    room -= ingot.mass
            if bin_ and is_admitted(task, charge := Charge(grade, bin_, kind.furnace)):
                return charge
            if not bin_ or bin_[-1].frozen:
                break
            free = [ingot for ingot in free if ingot is not bin_[-1]]
    return None
