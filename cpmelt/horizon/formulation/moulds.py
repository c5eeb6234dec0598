"""The limits on groups of ingots, as sums over lots and buckets."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cpmelt.instance.arrays import Flags, Floats, Ints
from heuristics.problem import Ingot, Problem
from heuristics.problem.mix import UNLIMITED, Group


class Cap(NamedTuple):
    """A group's count or mass. Each of its `lots` takes its `size` of `room` while it is `busy`."""

    group: Group
    by_mass: bool
    room: int
    lots: Ints
    sizes: Ints
    busy: Ints


class Window(NamedTuple):
    """What a cap allows at one moment: each lot counts in the `buckets`, from its `since` on."""

    cap: Cap
    buckets: Flags
    since: Ints
    room: int


class Moulds:
    """Only the `caps` that can bind are kept.

    A cap is checked at `moments`: in each bucket that is one period, and where a pour that stays as
    it is may meet an earlier one. What a stretch pours counts nowhere.
    """

    def __init__(
        self,
        problem: Problem,
        lots: Sequence[Sequence[Ingot]],
        periods: Ints,
        limited: Flags,
        staying: Mapping[int, Sequence[Ingot]],
    ) -> None:
        self._limited, own, reach = limited, periods[limited], problem.longest_busy
        after = np.searchsorted(own, numbers := np.array(list(staying), np.int64), "right") - 1
        near = numbers[(after >= 0) & (numbers < own[after] + reach)] if len(own) else own
        self.moments = np.union1d(own, near)
        self._periods, self._until = periods, np.searchsorted(periods, self.moments, "right")
        taken, moments = problem.shop.mix(), self.moments.tolist()
        for number, ingots in staying.items() if moments and problem.shop.limits else ():
            if moments[0] - reach < number <= moments[-1]:
                taken.add(ingots, number)
        self.caps: list[Cap] = []
        self._rooms: list[Ints] = []
        for cap in _caps(problem, lots):
            used = [taken.held(cap.group, moment)[cap.by_mass] for moment in moments]
            most = cap.sizes @ [len(lots[lot]) for lot in cap.lots]
            if most + max(used, default=0) > cap.room:
                self.caps.append(cap)
                self._rooms.append(np.maximum(0, cap.room - np.array(used, np.int64)))

    def overfull(self, poured: Floats, most: Ints | None = None) -> Iterator[Window]:
        """For so much `poured` by lot and bucket. A lot counts at `most` so often in a window."""
        so_far = (
            np.pad(np.cumsum(poured * self._limited, axis=1), ((0, 0), (1, 0)))
            if self.caps
            else poured
        )
        for cap, room in zip(self.caps, self._rooms, strict=True):
            since = np.searchsorted(self._periods, self.moments - cap.busy[:, None], "right")
            held = so_far[cap.lots[:, None], self._until] - so_far[cap.lots[:, None], since]
            held = held if most is None else np.minimum(held, most[cap.lots, None])
            for moment in np.flatnonzero(cap.sizes @ held > room + 1e-4 * cap.sizes.min()).tolist():
                buckets = self._limited.copy()
                buckets[: since[:, moment].min()] = buckets[self._until[moment] :] = False
                yield Window(cap, buckets, since[:, moment], int(room[moment]))


def _caps(problem: Problem, lots: Sequence[Sequence[Ingot]]) -> Iterator[Cap]:
    members: dict[Group, list[tuple[int, int, int]]] = {}
    rooms = {}
    for number, lot in enumerate(lots if problem.shop.limits else ()):
        for hold in problem.shop.holds(lot[0]):
            members.setdefault(hold.group, []).append((number, lot[0].mass, hold.busy))
            rooms[hold.group] = hold.most_ingots, hold.most_mass
    for group, own in members.items():
        numbers, masses, busy = np.array(own, np.int64).T
        for by_mass, room in zip((False, True), rooms[group], strict=True):
            if room < UNLIMITED:
                yield Cap(
                    group, by_mass, room, numbers, masses if by_mass else masses * 0 + 1, busy
                )
