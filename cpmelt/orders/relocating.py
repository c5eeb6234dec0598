"""Putting pieces where somebody says that they are, whatever the rules."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from heuristics.problem import Melt, Period, Plan, Pour, Shop


class Spot(NamedTuple):
    """With no `grade`, it is that of the melt that has these heats, or else the piece's own."""

    period: int
    furnace: str = ""
    heats: tuple[int, ...] = ()
    grade: str | None = None
    plate: str | None = None
    substituted: bool = False

    def is_in(self, melt: Melt, own_grade: str) -> bool:
        """What is left of a combined melt may have given up its last heats."""
        grade = self.grade or (melt.grade if self.heats else own_grade)
        return (melt.furnace, melt.grade, melt.heats[:1]) == (self.furnace, grade, self.heats[:1])


def relocated(plan: Plan, shop: Shop, spots: Mapping[str, Spot]) -> Plan:
    """Each piece keeps its outcome."""
    if not spots:
        return plan
    pours = {held.ingot.id: Pour(held.ingot) for held in plan.held}
    pours |= {pour.ingot.id: pour for _, _, pour in plan.pours()}
    staying = {id_: pour.ingot for id_, pour in pours.items() if id_ not in spots}
    periods = {each.number: list(each.restricted(shop, staying).melts) for each in plan.periods}
    for id_, spot in spots.items():
        melts, ingot = periods.setdefault(spot.period, []), pours[id_].ingot
        own = next((melt for melt in melts if spot.is_in(melt, ingot.grade)), None)
        melts[:] = [melt for melt in melts if melt is not own]
        pour = replace(pours[id_], plate=spot.plate, substituted=spot.substituted)
        grade, others = (own.grade, own.pours) if own else (spot.grade or ingot.grade, ())
        melts.append(Melt(spot.heats, grade, (*others, pour), furnace=spot.furnace))
    busy = (
        Period(number, tuple(sorted(periods[number], key=lambda melt: melt.place)))
        for number in sorted(periods)
        if periods[number]
    )
    held = tuple(each for each in plan.held if each.ingot.id in staying)
    return replace(plan, periods=tuple(busy), held=held)
