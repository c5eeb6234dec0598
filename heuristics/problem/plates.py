"""Giving ingots their places on one week's plates."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from heuristics.problem.equipment import PlateType
from heuristics.problem.errors import UndecidedError
from heuristics.problem.groups import linked
from heuristics.problem.ingot import Ingot, total_mass
from heuristics.problem.plan import Charge, Week
from heuristics.problem.shop import Shop

_QUICK_STEPS = 300
_MOST_STEPS = 20_000


@dataclass
class SetUp:
    """One plate and what stands on it so far, with the melt that fills each mould."""

    kind: PlateType
    number: int
    mass: int = 0
    moulds: list[tuple[Ingot, Hashable]] = field(default_factory=list)

    def has_room(self, ingot: Ingot, melt: Hashable) -> bool:
        kind = self.kind
        if len(self.moulds) == kind.ingots:
            return False
        if kind.max_mass is not None and self.mass + ingot.mass > kind.max_mass:
            return False
        if not kind.open_runners or not self.moulds:
            return True
        return self.moulds[0][1] == melt and (
            ingot.height is None or all(i.height in (None, ingot.height) for i, _ in self.moulds)
        )

    def add(self, ingot: Ingot, melt: Hashable) -> None:
        self.moulds.append((ingot, melt))
        self.mass += ingot.mass

    def remove_last(self) -> None:
        self.mass -= self.moulds.pop()[0].mass


class Floor:
    """All the plates of one week."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.set_ups: list[list[SetUp]] = [[] for _ in shop.plates]

    @classmethod
    def of(cls, shop: Shop, week: Week) -> "Floor":
        """The plates as `week` has set them up, though perhaps under other numbers."""
        floor, position = cls(shop), {id(melt): n for n, melt in enumerate(week.melts)}
        for label, moulds in week.moulds().items():
            index = [kind.name for kind in shop.plates].index(label.rpartition("-")[0])
            set_up = SetUp(shop.plates[index], len(floor.set_ups[index]) + 1)
            floor.set_ups[index].append(set_up)
            for melt, ingot in moulds:
                set_up.add(ingot, position[id(melt)])
        return floor

    def places(self, ingot: Ingot, melt: Hashable) -> list[SetUp]:
        """Where the ingot can stand: started plates, then one empty per type, big types first."""
        found = []
        for index in self.shop.plate_types_for(ingot):
            kind, set_ups = self.shop.plates[index], self.set_ups[index]
            if len(set_ups) < kind.count and (not set_ups or set_ups[-1].moulds):
                set_ups.append(SetUp(kind, len(set_ups) + 1))
            for set_up in set_ups:
                if set_up.has_room(ingot, melt):
                    found.append(set_up)
                if not set_up.moulds:
                    break
        found.sort(key=lambda set_up: (not set_up.moulds, -set_up.kind.ingots))
        return found

    def place(self, ingot: Ingot, melt: Hashable) -> bool:
        """Put the ingot in its first place, if it has one."""
        places = self.places(ingot, melt)
        if places:
            places[0].add(ingot, melt)
        return bool(places) or not self.shop.plates

    def place_together(self, ingots: Sequence[Ingot], melt: Hashable) -> bool:
        """Put each ingot in its first place, or none of them if one has no place."""
        taken: list[SetUp] = []
        for ingot in ingots if self.shop.plates else ():
            if not (places := self.places(ingot, melt)):
                for set_up in reversed(taken):
                    set_up.remove_last()
                return False
            places[0].add(ingot, melt)
            taken.append(places[0])
        return True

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
        for _ in range(most_steps + len(moulds)):
            if len(taken) == len(moulds):
                return True
            if len(choices) == len(taken):
                choices.append(iter(self._distinct_places(moulds, taken)))
            if (set_up := next(choices[-1], None)) is not None:
                set_up.add(*moulds[len(taken)])
                taken.append(set_up)
            elif taken:
                choices.pop()
                taken.pop().remove_last()
            else:
                return False
        raise UndecidedError

    def _distinct_places(
        self, moulds: Sequence[tuple[Ingot, Hashable]], taken: list[SetUp]
    ) -> list[SetUp]:
        """Like ingots fill the plates of a type in order, since swapping them changes nothing."""
        ingot, melt = moulds[len(taken)]
        places = self.places(ingot, melt)
        if not taken:
            return places
        (before, its_melt), last = moulds[len(taken) - 1], taken[-1]
        if (before.mass, before.height, its_melt) != (ingot.mass, ingot.height, melt):
            return places
        if self.shop.plate_types_for(before) != self.shop.plate_types_for(ingot):
            return places
        return [p for p in places if p.kind is not last.kind or p.number >= last.number]


def allot_plates(
    shop: Shop, melts: Sequence[Sequence[Ingot]], most_steps: int | None = None
) -> dict[str, str] | None:
    """A plate for every ingot by id, or None when there is no way. May raise `UndecidedError`."""
    if not shop.plates:
        return {}
    floor = Floor(shop)
    for moulds in _rivals(shop, melts):
        types = {index for ingot, _ in moulds for index in shop.plate_types_for(ingot)}
        if len(moulds) > sum(shop.plates[t].count * shop.plates[t].ingots for t in types):
            return None
        moulds.sort(key=lambda mould: (len(shop.plate_types_for(mould[0])), -mould[0].mass))
        if not floor.place_all(moulds, most_steps or _MOST_STEPS):
            return None
    return floor.labels()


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


def with_charge(shop: Shop, week: Week, charge: Charge, *, patient: bool = False) -> Week | None:
    """The week with one more melt, on plates as they stand if it can be. None proves nothing."""
    charges, mass = [*week.charges, charge], total_mass(charge[1])
    if shop.heats_for(mass) > min(week.free_heats(shop), len(shop.melt_sizes)):
        return None
    floor = Floor.of(shop, week)
    if shop.allows_mix([*week.ingots, *charge[1]]) and floor.place_together(
        charge[1], len(week.melts)
    ):
        return Week.of(week.number, shop, charges, floor.labels())
    return find_week(shop, week.number, charges, patient=patient)


def find_week(
    shop: Shop, number: int, charges: Sequence[Charge], *, patient: bool = False
) -> Week | None:
    """A look for a `pourable_week`, quick unless `patient`. Finding none proves nothing."""
    with suppress(UndecidedError):
        return pourable_week(shop, number, charges, None if patient else _QUICK_STEPS)
    return None


def pourable_week(
    shop: Shop, number: int, charges: Sequence[Charge], most_steps: int | None = None
) -> Week | None:
    """The week that pours the charges as given, or None. May raise `UndecidedError`."""
    melts = [ingots for _, ingots in charges]
    masses = [sum(ingot.mass for ingot in ingots) for ingots in melts]
    if sum(map(shop.heats_for, masses)) > shop.heats_per_week:
        return None
    if any(mass > shop.largest_melt for mass in masses):
        return None
    if shop.limits and not shop.allows_mix([ingot for ingots in melts for ingot in ingots]):
        return None
    plates = allot_plates(shop, melts, most_steps)
    return None if plates is None else Week.of(number, shop, charges, plates)
