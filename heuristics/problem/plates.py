"""Giving ingots their places on one period's plates."""

import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal

from heuristics.problem.equipment import PlateType
from heuristics.problem.errors import UndecidedError
from heuristics.problem.groups import linked
from heuristics.problem.ingot import Ingot, group_ingots, total_mass
from heuristics.problem.plan import Charge, Period
from heuristics.problem.shop import Shop

QUICK_STEPS = 300
_MOST_STEPS = 20_000


@dataclass
class SetUp:
    """One plate and what stands on it so far, with the melt that fills each mould."""

    kind: PlateType
    number: int
    mass: int = 0
    moulds: list[tuple[Ingot, Hashable]] = field(default_factory=list)
    heights: list[Decimal] = field(default_factory=list)

    def has_room(self, ingot: Ingot, melt: Hashable) -> bool:
        kind = self.kind
        if len(self.moulds) == kind.ingots:
            return False
        if kind.max_mass is not None and self.mass + ingot.mass > kind.max_mass:
            return False
        if not kind.open_runners or not self.moulds:
            return True
        return self.moulds[0][1] == melt and (
            ingot.height is None or not self.heights or self.heights[0] == ingot.height
        )

    def add(self, ingot: Ingot, melt: Hashable) -> None:
        self.moulds.append((ingot, melt))
        self.mass += ingot.mass
        if ingot.height is not None:
            self.heights.append(ingot.height)

    def remove(self, position: int = -1) -> None:
        ingot, _ = self.moulds.pop(position)
        self.mass -= ingot.mass
        if ingot.height is not None:
            self.heights.remove(ingot.height)


class Floor:
    """All the plates of one period."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.set_ups: list[list[SetUp]] = [[] for _ in shop.plates]
        self._smallness = [-kind.ingots for kind in shop.plates]

    @classmethod
    def of(cls, shop: Shop, period: Period) -> "Floor":
        """The plates as `period` has set them up. Its melts count from 0."""
        floor, types = cls(shop), {kind.name: index for index, kind in enumerate(shop.plates)}
        for key, melt in enumerate(period.melts):
            for pour in melt.pours:
                if pour.plate is not None:
                    name, _, number = pour.plate.rpartition("-")
                    floor._set_up(types[name], int(number)).add(pour.ingot, key)
        return floor

    def _set_up(self, index: int, number: int) -> SetUp:
        set_ups = self.set_ups[index]
        while len(set_ups) < number:
            set_ups.append(SetUp(self.shop.plates[index], len(set_ups) + 1))
        return set_ups[number - 1]

    def places(self, ingot: Ingot, melt: Hashable) -> list[SetUp]:
        """Where the ingot can stand: started plates, then one empty per type, big types first."""
        return self._places(ingot, melt, self.shop.plate_types_for(ingot))

    def _places(self, ingot: Ingot, melt: Hashable, types: Sequence[int]) -> list[SetUp]:
        started, new = [], []
        for index in sorted(types, key=self._smallness.__getitem__) if types[1:] else types:
            set_ups, kind, empty = self.set_ups[index], self.shop.plates[index], None
            is_open = kind.open_runners
            for set_up in set_ups:
                if not (moulds := set_up.moulds):
                    empty = empty or set_up
                # Most plates are another melt's, and that is quick to see.
                elif (not is_open or moulds[0][1] == melt) and set_up.has_room(ingot, melt):
                    started.append(set_up)
            if empty or len(set_ups) < kind.count:
                new.append(empty or self._set_up(index, len(set_ups) + 1))
        return started + new

    def place(self, ingot: Ingot, melt: Hashable) -> bool:
        """Put the ingot in its first place, if it has one."""
        places = self.places(ingot, melt)
        if places:
            places[0].add(ingot, melt)
        return bool(places) or not self.shop.plates

    def place_together(self, ingots: Sequence[Ingot], melt: Hashable) -> bool:
        """Put each ingot in its first place, or none of them if one has no place."""
        return self.stand_together(ingots, melt) is not None

    def stand_together(self, ingots: Sequence[Ingot], melt: Hashable) -> dict[str, str] | None:
        """As `place_together`, but it tells the plates that they took, by id."""
        taken: list[SetUp] = []
        for ingot in ingots if self.shop.plates else ():
            if not (places := self.places(ingot, melt)):
                for set_up in reversed(taken):
                    set_up.remove()
                return None
            places[0].add(ingot, melt)
            taken.append(places[0])
        return {i.id: s.kind.label(s.number) for i, s in zip(ingots, taken, strict=False)}

    def take_off(self, ingots: Sequence[Ingot]) -> None:
        gone = {ingot.id for ingot in ingots}
        for index in {index for ingot in ingots for index in self.shop.plate_types_for(ingot)}:
            for set_up in self.set_ups[index]:
                for position in [n for n, (i, _) in enumerate(set_up.moulds) if i.id in gone][::-1]:
                    set_up.remove(position)

    def labels(self) -> dict[str, str]:
        """The plate of each placed ingot, by id."""
        return {
            ingot.id: set_up.kind.label(set_up.number)
            for set_ups in self.set_ups
            for set_up in set_ups
            for ingot, _ in set_up.moulds
        }

    def place_all(self, moulds: Sequence[tuple[Ingot, Hashable]], most_steps: int) -> bool:
        """Place every ingot, backtracking where the first choice fails."""
        taken: list[SetUp] = []
        choices: list[Iterator[SetUp]] = []
        types = [self.shop.plate_types_for(ingot) for ingot, _ in moulds]
        likeness = [
            (i.mass, i.height, melt, own) for (i, melt), own in zip(moulds, types, strict=True)
        ]
        for _ in range(most_steps + len(moulds)):
            if (depth := len(taken)) == len(moulds):
                return True
            if len(choices) == depth:
                places = self._places(*moulds[depth], types[depth])
                # Like ingots fill the plates of a type in order, since a swap changes nothing.
                if depth and likeness[depth] == likeness[depth - 1]:
                    last = taken[-1]
                    places = [
                        p for p in places if p.kind is not last.kind or p.number >= last.number
                    ]
                choices.append(iter(places))
            if (set_up := next(choices[-1], None)) is not None:
                set_up.add(*moulds[depth])
                taken.append(set_up)
            elif taken:
                choices.pop()
                taken.pop().remove()
            else:
                return False
        raise UndecidedError


def allot_plates(
    shop: Shop, melts: Sequence[Sequence[Ingot]], most_steps: int | None = None
) -> dict[str, str] | None:
    """A plate for every ingot by id, or None when there is no way. May raise `UndecidedError`."""
    if not shop.plates:
        return {}
    floor, groups = Floor(shop), _rivals(shop, melts)
    if any(_are_too_many(shop, moulds) for moulds in groups):
        return None
    for moulds in groups:
        moulds.sort(key=lambda mould: (len(shop.plate_types_for(mould[0])), -mould[0].mass))
        if not floor.place_all(moulds, most_steps or _MOST_STEPS):
            return None
    return floor.labels()


def _are_too_many(shop: Shop, moulds: Sequence[tuple[Ingot, Hashable]]) -> bool:
    """For the places, or for plates with open runners, of which each melt needs whole ones."""
    kinds = [shop.plates[t] for t in {t for i, _ in moulds for t in shop.plate_types_for(i)}]
    if len(moulds) > sum(kind.count * kind.ingots for kind in kinds):
        return True
    if not all(kind.open_runners for kind in kinds):
        return False
    places, load = max(k.ingots for k in kinds), max(k.max_mass or math.inf for k in kinds)
    needed = sum(
        max(
            math.ceil(len(x) / places),
            math.ceil(total_mass(x) / load),
            len({i.height for i in x} - {None}),
        )
        for x in group_ingots((melt, ingot) for ingot, melt in moulds)
    )
    return needed > sum(kind.count for kind in kinds)


def _rivals(shop: Shop, melts: Sequence[Sequence[Ingot]]) -> list[list[tuple[Ingot, Hashable]]]:
    """The ingots in groups that share no plate type, so that each is searched on its own."""
    by_types: dict[tuple[int, ...], list[tuple[Ingot, Hashable]]] = {}
    for melt, ingots in enumerate(melts):
        for ingot in ingots:
            by_types.setdefault(shop.plate_types_for(ingot), []).append((ingot, melt))
    return [
        [mould for types, moulds in by_types.items() if group >= {*types} for mould in moulds]
        for group in linked(by_types)
    ]


def with_charge(
    shop: Shop, period: Period, charge: Charge, *, patient: bool = False
) -> Period | None:
    """The period with one more melt, on plates as they stand if it can be. None proves nothing."""
    charges, kind = [*period.as_charges(shop), charge], charge.kind(shop)
    if (
        kind not in shop.kinds_for(charge.grade)
        or kind.heats > period.spare_heats(shop)[kind.furnace]
    ):
        return None
    floor = Floor.of(shop, period)
    if shop.allows_mix([*period.ingots, *charge.ingots]) and floor.place_together(
        charge.ingots, len(period.melts)
    ):
        return Period.of(period.number, shop, charges, floor.labels())
    return find_period(shop, period.number, charges, patient=patient)


def find_period(
    shop: Shop, number: int, charges: Sequence[Charge], *, patient: bool = False
) -> Period | None:
    """A look for a `pourable_period`, quick unless `patient`. Finding none proves nothing."""
    with suppress(UndecidedError):
        return pourable_period(shop, number, charges, None if patient else QUICK_STEPS)
    return None


def has_heats(shop: Shop, charges: Sequence[Charge]) -> bool:
    """Whether each charge's furnace can melt it, and has the heats for all of its own."""
    spare = list(shop.heats)
    for charge in charges:
        kind = charge.kind(shop)
        spare[kind.furnace] -= kind.heats
        if spare[kind.furnace] < 0 or kind not in shop.kinds_for(charge.grade):
            return False
    return True


def pourable_period(
    shop: Shop, number: int, charges: Sequence[Charge], most_steps: int | None = None
) -> Period | None:
    """The period that pours the charges as given, or None. May raise `UndecidedError`."""
    if not has_heats(shop, charges):
        return None
    melts = [charge.ingots for charge in charges]
    if shop.limits and not shop.allows_mix([ingot for ingots in melts for ingot in ingots]):
        return None
    plates = allot_plates(shop, melts, most_steps)
    return None if plates is None else Period.of(number, shop, charges, plates)
