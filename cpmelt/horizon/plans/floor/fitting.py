"""Heats and plates for a step, with as little change to the other melts as can be."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import ge

from cpmelt.horizon import tuning
from cpmelt.horizon.plans.floor.step import Step
from heuristics.problem import Ingot, Melt, MeltKind, Pour, Shop
from heuristics.problem.errors import UndecidedError
from heuristics.problem.groups import linked
from heuristics.problem.plates import QUICK_STEPS, Floor, allot_plates

Melts = dict[int, Melt]
_Moulds = dict[Hashable, list[int]]


class Fitter:
    """It keeps each period's plates set up as the last step that fitted left them."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self._floors: dict[int, Floor] = {}
        self._failures: dict[int, list[_Moulds]] = defaultdict(list)
        self._patience = tuning.PATIENT_PLATE_SEARCHES

    def forget(self, *periods: int) -> None:
        for period in periods:
            self._floors.pop(period, None)
            self._failures.pop(period, None)

    def periods_after(
        self, step: Step, periods: Mapping[int, Melts], number: int
    ) -> dict[int, Melts] | None:
        """The periods that the step changes, if it has room. The melt that it makes is `number`."""
        shop, source = self.shop.in_period(step.period), step.source
        stays = source.period == step.period
        melts = self._left(step, periods[source.period]) if stays else periods[step.period]
        kind, rivals = step.made, _in_furnace(shop, melts, step.made.furnace)
        lit = sum(len(melt.heats) for other, melt in rivals.items() if other != number)
        if kind not in shop.kinds_for(step.grade) or lit + kind.heats > shop.heats[kind.furnace]:
            return None
        floor = Floor.holding(shop, melts) if stays else self._floor(step.period, melts)
        if (poured := self._poured(step, floor, melts, number)) is None:
            return None
        changed = {step.period: _with_heats(shop, poured, number, kind)}
        if stays:
            self.forget(source.period)
            return changed
        self._failures.pop(source.period, None)
        if source.period in self._floors:
            self._floors[source.period].take_off(step.ingots)
        return changed | {source.period: self._left(step, periods[source.period])}

    def _floor(self, period: int, melts: Melts) -> Floor:
        if period not in self._floors:
            self._floors[period] = Floor.holding(self.shop.in_period(period), melts)
        return self._floors[period]

    def _left(self, step: Step, melts: Melts) -> Melts:
        number, melt, gone = step.source.number, step.source.melt, step.ingots[0]
        if not step.mass_left:
            return {other: each for other, each in melts.items() if other != number}
        pours = tuple([pour for pour in melt.pours if pour.ingot is not gone])
        return melts | {
            number: Melt(melt.heats[: step.left.heats], melt.grade, pours, None, melt.furnace)
        }

    def _poured(self, step: Step, floor: Floor, melts: Melts, number: int) -> Melts | None:
        """On the plates as they stand, or else on plates that are given out anew."""
        plates = floor.stand_together(step.ingots, number)
        if plates is not None:
            return _with_ingots(step, melts, number, plates)
        if self._is_known_to_fail(step, number):
            return None
        melts = _with_ingots(step, melts, number, {})
        charges = _rivals_of(floor.shop, step.ingots, [melt.ingots for melt in melts.values()])
        if (plates := self._allotted(floor.shop, charges)) is None:
            if step.source.period != step.period:
                self._failures[step.period].append(self._moulds(step, number))
            return None
        self._floors.pop(step.period, None)
        plates = _beside_the_others(floor.shop, melts, number) or plates
        return {other: _on_plates(melt, plates) for other, melt in melts.items()}

    def _moulds(self, step: Step, number: int) -> _Moulds:
        """The masses of the step's ingots, heaviest first, by all else that plates tell apart."""
        shop = self.shop.in_period(step.period)
        moulds: _Moulds = defaultdict(list)
        for ingot in sorted(step.ingots, key=lambda ingot: -ingot.mass):
            types = shop.plate_types_for(ingot)
            is_bound = any(shop.plates[index].open_runners for index in types)
            melt = (number if step.target else None, ingot.height) if is_bound else None
            moulds[types, melt].append(ingot.mass)
        return moulds

    def _is_known_to_fail(self, step: Step, number: int) -> bool:
        """While a period loses no ingot, it has no room for more or heavier than it refused."""
        if step.source.period == step.period or not self._failures[step.period]:
            return False
        moulds = self._moulds(step, number)
        return any(
            all(
                len(own := moulds.get(kind, ())) >= len(masses) and all(map(ge, own, masses))
                for kind, masses in failure.items()
            )
            for failure in self._failures[step.period]
        )

    def has_place(self, ingot: Ingot, period: int, melts: Melts) -> bool:
        """Whether the period's plates can take the ingot from a melt of its own."""
        floor = self._floor(period, melts)
        if floor.places(ingot, None):
            return True
        charges = _rivals_of(floor.shop, [ingot], [*(m.ingots for m in melts.values()), [ingot]])
        return self._allotted(floor.shop, charges) is not None

    def _allotted(self, shop: Shop, melts: Sequence[Sequence[Ingot]]) -> dict[str, str] | None:
        with suppress(UndecidedError):
            return allot_plates(shop, melts, QUICK_STEPS)
        if sum(map(len, melts)) > tuning.MOST_PATIENT_MOULDS:
            return None
        self._patience -= 1
        with suppress(UndecidedError):
            return allot_plates(shop, melts) if self._patience >= 0 else None
        return None


def _with_ingots(step: Step, melts: Melts, number: int, plates: Mapping[str, str]) -> Melts:
    old = melts.get(number) or Melt((), step.grade, ())
    pours = old.pours
    if old.grade != step.grade:
        pours = tuple(replace(p, substituted=p.ingot.grade != step.grade) for p in pours)
    pours += tuple(Pour(i, plates.get(i.id), i.grade != step.grade) for i in step.ingots)
    furnace = step.problem.shop.furnaces[step.made.furnace].name
    return melts | {number: Melt(old.heats, step.grade, pours, None, furnace)}


def _rivals_of(
    shop: Shop, coming: Sequence[Ingot], melts: Sequence[Sequence[Ingot]]
) -> list[list[Ingot]]:
    """The melts without the ingots whose plates have no bearing on those that are `coming`."""
    types = [[shop.plate_types_for(ingot) for ingot in melt] for melt in melts]
    wanted = {index for ingot in coming for index in shop.plate_types_for(ingot)}
    groups = linked({each for melt in types for each in melt})
    wanted = wanted.union(*(group for group in groups if group & wanted))
    return [
        [ingot for ingot, own in zip(melt, each, strict=True) if not own or own[0] in wanted]
        for melt, each in zip(melts, types, strict=True)
    ]


def _beside_the_others(shop: Shop, melts: Melts, number: int) -> dict[str, str] | None:
    """Plates for the period on which only melt `number` changes its places."""
    floor = Floor.holding(shop, {other: m for other, m in melts.items() if other != number})
    ingots = sorted(melts[number].ingots, key=lambda i: (len(shop.plate_types_for(i)), -i.mass))
    with suppress(UndecidedError):
        if floor.place_all([(ingot, number) for ingot in ingots], QUICK_STEPS):
            return floor.labels()
    return None


def _on_plates(melt: Melt, plates: Mapping[str, str]) -> Melt:
    pours = (
        Pour(p.ingot, plates.get(p.ingot.id, p.plate), p.substituted, p.outcome) for p in melt.pours
    )
    return replace(melt, pours=tuple(pours))


def _in_furnace(shop: Shop, melts: Melts, furnace: int) -> Melts:
    positions = shop.furnace_positions
    return {number: melt for number, melt in melts.items() if positions[melt.furnace] == furnace}


def _with_heats(shop: Shop, melts: Melts, number: int, kind: MeltKind) -> Melts:
    """Melt `number` in its own or free heats, by rank. Failing that, the furnace closes up."""
    own, count, last = melts[number].heats, kind.heats, shop.heats[kind.furnace]
    rivals, rank = _in_furnace(shop, melts, kind.furnace), shop.rank_of(melts[number].grade)
    lit = {
        h: shop.rank_of(m.grade) for other, m in rivals.items() if other != number for h in m.heats
    }
    lowest = max((heat for heat, its in lit.items() if its < rank), default=0) + 1
    highest = min((heat for heat, its in lit.items() if its > rank), default=last + 1) - 1
    for first in (*own, *(heat - 1 for heat in own), *range(1, last + 1)):
        heats = tuple(range(first, first + count))
        if first >= lowest and heats[-1] <= highest and lit.keys().isdisjoint(heats):
            return melts if heats == own else melts | {number: replace(melts[number], heats=heats)}
    closed_up, first = dict(melts), 1
    for other, melt in sorted(
        rivals.items(),
        key=lambda item: (shop.rank_of(item[1].grade), not item[1].heats, item[1].heats),
    ):
        size = count if other == number else len(melt.heats)
        closed_up[other] = replace(melt, heats=tuple(range(first, first + size)))
        first += size
    return closed_up
