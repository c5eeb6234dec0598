"""What a period has only so much of, and what each piece takes of it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cpmelt.instance.arrays import Ints
from heuristics.problem import Ingot, Problem
from heuristics.problem.mix import UNLIMITED, Group

_Cap = tuple[Group, str]


class Use(NamedTuple):
    """A piece takes this `amount` of a resource for `duration` periods, from that of its pour."""

    resource: int
    duration: int
    amount: int


class Resources:
    """Each cap of each limit's group that one of the `pieces` is in. They count from 0."""

    def __init__(self, problem: Problem, pieces: Iterable[Ingot]) -> None:
        self._problem, self._shop = problem, problem.shop
        caps: dict[_Cap, tuple[int, Ingot]] = {}
        for piece in pieces if self._shop.limits else ():
            for cap, capacity, *_ in self._caps(piece):
                caps.setdefault(cap, (capacity, piece))
        self._numbers = {cap: number for number, cap in enumerate(caps)}
        self.capacities: Ints = np.array([capacity for capacity, _ in caps.values()], np.int64)
        limits = self._shop.limits
        self.titles = [limits[group[0]].title(piece) for (group, _), (_, piece) in caps.items()]

    def _caps(self, piece: Ingot) -> Iterator[tuple[_Cap, int, int, int]]:
        """Each with its capacity, and for how long the piece takes how much of it."""
        for hold in self._shop.holds(piece):
            if hold.most_ingots < UNLIMITED:
                yield (hold.group, "count"), hold.most_ingots, hold.busy, 1
            if hold.most_mass < UNLIMITED:
                yield (hold.group, "mass"), hold.most_mass, hold.busy, piece.mass

    def uses(self, piece: Ingot) -> tuple[Use, ...]:
        return tuple(
            Use(self._numbers[cap], duration, amount)
            for cap, _, duration, amount in self._caps(piece)
            if cap in self._numbers
        )

    def room(self, periods: Ints, staying: Mapping[int, Sequence[Ingot]]) -> Ints:
        """By resource and rising period, what is left beside the pours that are `staying`.

        The problem's pours elsewhere stay too. They may be over a limit, and then only fill it.
        """
        changes = np.zeros((len(self.capacities), len(periods) + 1), np.int64)
        if len(self.capacities) and len(periods):
            near = range(periods[0] - self._problem.longest_busy + 1, periods[-1] + 1)
            taken = [
                (number, *use)
                for number, pieces in {**self._problem.elsewhere, **staying}.items()
                if number in near
                for piece in pieces
                for use in self.uses(piece)
            ]
            start, resource, duration, amount = np.array(taken, np.int64).reshape(-1, 4).T
            np.add.at(changes, (resource, np.searchsorted(periods, start)), amount)
            np.add.at(changes, (resource, np.searchsorted(periods, start + duration)), -amount)
        room: Ints = self.capacities[:, None] - changes.cumsum(axis=1)[:, :-1]
        return room.clip(0)

    def heats(self, periods: Iterable[int]) -> Ints:
        """By period and furnace."""
        return np.array([self._shop.in_period(number).heats for number in periods], np.int64)

    def plates(self, periods: Iterable[int]) -> Ints:
        """By period and plate type."""
        shops = map(self._shop.in_period, periods)
        return np.array([[kind.count for kind in shop.plates] for shop in shops], np.int64)
