"""A shop's limits as the annealer counts them: a row for each count or mass that can bind."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpmelt.instance.arrays import Ints
from heuristics.problem import Ingot, Period, Problem
from heuristics.problem.mix import UNLIMITED, Group

_COUNT, _MASS = 0, 1


class RowHold(NamedTuple):
    row: int
    busy: int
    amount: int


def limit_tables(
    problem: Problem, ingots: Sequence[Ingot], numbers: Sequence[int], others: Sequence[Period]
) -> tuple[list[list[RowHold]], Ints]:
    """Each ingot's holds, and by row and period of `numbers` the room that the `others` leave."""
    shop, whole = problem.shop, problem.shop.mix(ingots)
    near = (p for p in others if numbers[0] - problem.longest_busy < p.number <= numbers[-1])
    taken = problem.moulds(near if problem.longest_busy > 1 else ())
    shared = {group for group, _ in taken.added}
    limits = {
        (group, measure): most
        for group, hold in {h.group: h for ingot in ingots for h in shop.holds(ingot)}.items()
        for measure, most in ((_COUNT, hold.most_ingots), (_MASS, hold.most_mass))
        if most < (UNLIMITED if group in shared else whole.held(group, 0)[measure])
    }
    rows: dict[Group, list[tuple[int, int]]] = {}
    for row, (group, measure) in enumerate(limits):
        rows.setdefault(group, []).append((row, measure))
    room = np.repeat(np.array(list(limits.values()), np.int64)[:, None], len(numbers), axis=1)
    positions = {number: position for position, number in enumerate(numbers)}
    for (group, number), amounts in taken.added.items():
        for row, measure in rows.get(group, ()) if number in positions else ():
            room[row, positions[number]] -= amounts[measure]
    holds = [
        [
            RowHold(row, hold.busy, ingot.mass if measure == _MASS else 1)
            for hold in shop.holds(ingot)
            for row, measure in rows.get(hold.group, ())
        ]
        for ingot in ingots
    ]
    return holds, room
