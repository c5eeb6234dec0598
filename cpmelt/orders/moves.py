"""The ordered ingots whose period differs between two plans."""

from collections.abc import Iterable
from dataclasses import dataclass

from heuristics.problem import Ingot, Plan


@dataclass(frozen=True)
class Move:
    """A period is None where that plan does not pour the ingot."""

    ingot: Ingot
    before: int | None
    after: int | None


def moves(before: Plan, after: Plan) -> tuple[Move, ...]:
    old, new = before.period_of(), after.period_of()
    ingots = {pour.ingot.id: pour.ingot for plan in (before, after) for _, _, pour in plan.pours()}
    found = (
        Move(ingot, old.get(id_), new.get(id_)) for id_, ingot in ingots.items() if not ingot.stock
    )
    return tuple(move for move in found if move.before != move.after)


def made_later(ingots: Iterable[Ingot], before: Plan, after: Plan) -> tuple[Ingot, ...]:
    """The ingots that are more periods late `after` than `before`."""
    old, new = before.period_of(), after.period_of()
    return tuple(
        i for i in ingots if i.id in old and i.tardiness(new[i.id]) > i.tardiness(old[i.id])
    )


def rearranged(before: Plan, after: Plan) -> tuple[Ingot, ...]:
    """The ingots that keep their period, but not their furnace, heats or plate."""
    old = {p.ingot.id: (period.number, melt.place, p.plate) for period, melt, p in before.pours()}
    return tuple(
        pour.ingot
        for period, melt, pour in after.pours()
        if (was := old.get(pour.ingot.id))
        and was[0] == period.number
        and was[1:] != (melt.place, pour.plate)
    )
