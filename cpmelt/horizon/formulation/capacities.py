"""The resources' capacities, as sums over piece types and buckets."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.instance.arrays import Flags, Floats, Ints
from cpmelt.instance.tables import Instance
from heuristics.problem import Ingot


class Resource(NamedTuple):
    """Each of its `piece_types` takes its `size` of `room` for its duration."""

    number: int
    room: int
    piece_types: Ints
    sizes: Ints
    durations: Ints

    @property
    def is_long(self) -> bool:
        return bool(self.durations.max() >= tuning.LONG_DURATION)


class Capacity(NamedTuple):
    """A resource's room at one moment. Each type counts in the `buckets`, from its `since` on."""

    resource: Resource
    buckets: Flags
    since: Ints
    room: int


class Capacities:
    """Only the `resources` that can bind are kept.

    Each is checked at `moments`: in each bucket that is one period, and where a pour that stays as
    it is may meet an earlier one. What a stretch pours counts nowhere.
    """

    def __init__(
        self,
        instance: Instance,
        types: Ints,
        demands: Ints,
        periods: Ints,
        capacitated: Flags,
        staying: Mapping[int, Sequence[Ingot]],
    ) -> None:
        self._capacitated = capacitated
        own = periods[capacitated]
        reach = instance.problem.longest_busy
        numbers = np.array([*instance.problem.elsewhere, *staying], np.int64)
        after = np.searchsorted(own, numbers, "right") - 1
        near = numbers[(after >= 0) & (numbers < own[after] + reach)] if len(own) else own
        self.moments = np.union1d(own, near)
        self._periods, self._until = periods, np.searchsorted(periods, self.moments, "right")
        rooms = instance.resources.room(self.moments, staying)
        piece_types, uses = instance.uses.of(types)
        self._rooms: Ints = rooms[binding := instance.can_bind(types.repeat(demands), rooms)]
        self.resources: list[Resource] = []
        for number in np.flatnonzero(binding).tolist():
            room, mine = int(instance.resources.capacities[number]), uses.resource == number
            self.resources.append(
                Resource(number, room, piece_types[mine], uses.amount[mine], uses.duration[mine])
            )
        self.has_long = any(resource.is_long for resource in self.resources)

    def overfull(
        self, poured: Floats, most: Ints | None = None, only_long: bool = False
    ) -> Iterator[Capacity]:
        """For so much `poured` by piece type and bucket. A type counts at `most` so often."""
        resources = [
            (resource, room)
            for resource, room in zip(self.resources, self._rooms, strict=True)
            if resource.is_long or not only_long
        ]
        if not resources:
            return
        so_far = np.pad(np.cumsum(poured * self._capacitated, axis=1), ((0, 0), (1, 0)))
        for resource, room in resources:
            types, sizes = resource.piece_types[:, None], resource.sizes
            ended = self.moments - resource.durations[:, None]
            since = np.searchsorted(self._periods, ended, "right")
            held = so_far[types, self._until] - so_far[types, since]
            held = held if most is None else np.minimum(held, most[types])
            for moment in np.flatnonzero(sizes @ held > room + 1e-4 * sizes.min()).tolist():
                buckets = self._capacitated.copy()
                buckets[: since[:, moment].min()] = buckets[self._until[moment] :] = False
                yield Capacity(resource, buckets, since[:, moment], int(room[moment]))
