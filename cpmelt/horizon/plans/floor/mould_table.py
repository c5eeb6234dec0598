"""What each mould or pattern holds by period, to rule out many steps at a time."""

from collections.abc import Iterator, Sequence

import numpy as np

from cpmelt.instance.arrays import Flags, Ints
from heuristics.problem import Ingot, Problem
from heuristics.problem.mix import UNLIMITED, Group

_Cap = tuple[Group, bool]
"""On the group's mass, or else on its count."""


def _uses(problem: Problem, ingot: Ingot) -> Iterator[tuple[_Cap, int, int, int]]:
    """Each cap with its most, how much of it the ingot takes, and for how long."""
    for hold in problem.shop.holds(ingot):
        limit = problem.shop.limits[hold.group[0]]
        if limit.each or limit.lasts:
            if hold.most_ingots < UNLIMITED:
                yield (hold.group, False), hold.most_ingots, 1, hold.busy
            if hold.most_mass < UNLIMITED:
                yield (hold.group, True), hold.most_mass, ingot.mass, hold.busy


class MouldTable:
    """It has the limits that last or that cap each value. Cap 0 stands for none."""

    def __init__(self, problem: Problem, ingots: Sequence[Ingot], periods: int) -> None:
        uses = [list(_uses(problem, ingot)) for ingot in ingots if problem.shop.limits]
        self._caps, self._size, self._busy = np.zeros(
            (3, 2 * len(ingots) + 1, max(map(len, uses), default=0)), np.int64
        )
        numbers: dict[_Cap, int] = {}
        most = {0: UNLIMITED}
        for ingot, own in enumerate(uses):
            for position, (cap, top, size, busy) in enumerate(own):
                cell, number = (ingot, position), numbers.setdefault(cap, len(numbers) + 1)
                self._caps[cell], self._size[cell], self._busy[cell] = number, size, busy
                most[number] = top
        self._most = np.array(list(most.values()))
        kind = np.int64 if any(by_mass for _, by_mass in numbers) else np.int16
        self._held = np.zeros((periods + problem.longest_busy, len(most)), kind)
        for (group, period), amounts in problem.moulds().added.items():  # such as history's
            for by_mass in (False, True):
                if (group, by_mass) in numbers and period < len(self._held):
                    self._held[period, numbers[group, by_mass]] = amounts[by_mass]

    def book(self, ingots: Ints, period: int, sign: int) -> None:
        if self._caps.size:
            columns = (x[ingots].ravel().tolist() for x in (self._caps, self._size, self._busy))
            for cap, size, busy in zip(*columns, strict=True):
                self._held[period : period + busy, cap] += sign * size

    def may_take(self, parcels: Ints, now: Ints, periods: Ints | int) -> Flags | bool:
        """False where an ingot that is poured `now` would find a cap full. Melts pass."""
        if not self._caps.size:
            return True
        caps, then = self._caps[parcels], np.reshape(periods, (-1, 1))
        is_own = (now[:, None] <= then) & (then < now[:, None] + self._busy[parcels])
        held = self._held[then, caps] + self._size[parcels] * ~is_own
        return np.asarray((held <= self._most[caps]).all(axis=1))

    def free_for_the_stay(self, ingots: Ints, now: int, periods: Ints) -> Ints:
        """Those of the rising `periods` from which the ingots have room for all their stay."""
        caps, sizes, busy = self._caps[ingots], self._size[ingots], self._busy[ingots]
        self.book(ingots, now, -1)
        for cap, stay in set(zip(caps[busy > 1].tolist(), busy[busy > 1].tolist(), strict=True)):
            if len(periods):
                first, size = periods[0], sizes[(caps == cap) & (busy >= stay)].sum()
                held = self._held[first : periods[-1] + stay, cap]
                full = first + np.flatnonzero(held > self._most[cap] - size)
                periods = periods[full.searchsorted(periods) == full.searchsorted(periods + stay)]
        self.book(ingots, now, 1)
        return periods
