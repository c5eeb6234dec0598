"""The limits on groups of ingots, as sums over lots and buckets."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.instance.arrays import Flags, Floats, Ints
from cpmelt.instance.tables import Instance
from heuristics.problem import Ingot


class Cap(NamedTuple):
    """A resource. Each of its `lots` takes its `size` of `room` while it is `busy`."""

    resource: int
    room: int
    lots: Ints
    sizes: Ints
    busy: Ints

    @property
    def is_long(self) -> bool:
        return bool(self.busy.max() >= tuning.LONG_DURATION)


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
        instance: Instance,
        types: Ints,
        demands: Ints,
        periods: Ints,
        limited: Flags,
        staying: Mapping[int, Sequence[Ingot]],
    ) -> None:
        self._limited, own, reach = limited, periods[limited], instance.problem.longest_busy
        numbers = np.array([*instance.problem.elsewhere, *staying], np.int64)
        after = np.searchsorted(own, numbers, "right") - 1
        near = numbers[(after >= 0) & (numbers < own[after] + reach)] if len(own) else own
        self.moments = np.union1d(own, near)
        self._periods, self._until = periods, np.searchsorted(periods, self.moments, "right")
        rooms, (lots, uses) = (
            instance.resources.room(self.moments, staying),
            instance.uses.of(types),
        )
        self._rooms: Ints = rooms[binding := instance.can_bind(types.repeat(demands), rooms)]
        self.caps: list[Cap] = []
        for resource in np.flatnonzero(binding).tolist():
            room, mine = int(instance.resources.capacities[resource]), uses.resource == resource
            self.caps.append(
                Cap(resource, room, lots[mine], uses.amount[mine], uses.duration[mine])
            )
        self.has_long = any(cap.is_long for cap in self.caps)

    def overfull(
        self, poured: Floats, most: Ints | None = None, only_long: bool = False
    ) -> Iterator[Window]:
        """For so much `poured` by lot and bucket. A lot counts at `most` so often in a window."""
        so_far = (
            np.pad(np.cumsum(poured * self._limited, axis=1), ((0, 0), (1, 0)))
            if self.caps
            else poured
        )
        for cap, room in zip(self.caps, self._rooms, strict=True):
            if only_long and not cap.is_long:
                continue
            since = np.searchsorted(self._periods, self.moments - cap.busy[:, None], "right")
            held = so_far[cap.lots[:, None], self._until] - so_far[cap.lots[:, None], since]
            held = held if most is None else np.minimum(held, most[cap.lots, None])
            for moment in np.flatnonzero(cap.sizes @ held > room + 1e-4 * cap.sizes.min()).tolist():
                buckets = self._limited.copy()
                buckets[: since[:, moment].min()] = buckets[self._until[moment] :] = False
                yield Window(cap, buckets, since[:, moment], int(room[moment]))
