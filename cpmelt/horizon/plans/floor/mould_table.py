"""The pieces in each mould or pattern by period, to rule out many steps at a time."""

from collections.abc import Sequence

import numpy as np

from cpmelt.horizon.formulation.arrays import Flags, Ints
from heuristics.problem import Ingot, Problem
from heuristics.problem.mix import UNLIMITED, Group


class MouldTable:
    """It has the limits that last or that cap each value. Group 0 stands for none."""

    def __init__(self, problem: Problem, ingots: Sequence[Ingot], periods: int) -> None:
        shop = problem.shop
        limits = {number for number, limit in enumerate(shop.limits) if limit.each or limit.lasts}
        holds = [[h for h in shop.holds(i) if h.group[0] in limits] for i in ingots if limits]
        self._groups, self._busy = np.zeros(
            (2, 2 * len(ingots) + 1, max(map(len, holds), default=0)), np.int64
        )
        numbers: dict[Group, int] = {}
        most = {0: UNLIMITED}
        for ingot, own in enumerate(holds):
            for position, hold in enumerate(own):
                number = numbers.setdefault(hold.group, len(numbers) + 1)
                self._groups[ingot, position], self._busy[ingot, position] = number, hold.busy
                most[number] = hold.most_ingots
        self._most = np.array(list(most.values()))
        self._held = np.zeros((periods + problem.longest_busy, len(most)), np.int16)

    def book(self, ingots: Ints, period: int, sign: int) -> None:
        if self._groups.size:
            groups, busy = self._groups[ingots].ravel(), self._busy[ingots].ravel()
            for group, periods in zip(groups.tolist(), busy.tolist(), strict=True):
                self._held[period : period + periods, group] += sign

    def may_take(self, parcels: Ints, now: Ints, periods: Ints | int) -> Flags | bool:
        """False where an ingot that is poured `now` would find a group full. Melts pass."""
        if not self._groups.size:
            return True
        groups, then = self._groups[parcels], np.reshape(periods, (-1, 1))
        is_own = (now[:, None] <= then) & (then < now[:, None] + self._busy[parcels])
        return np.asarray((self._held[then, groups] - is_own < self._most[groups]).all(axis=1))
