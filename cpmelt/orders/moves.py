"""The ingots whose week differs between two plans."""

from collections.abc import Iterable
from dataclasses import dataclass

from heuristics.problem import Ingot, Plan


@dataclass(frozen=True)
class Move:
    """A week is None where that plan does not pour the ingot."""

    ingot: Ingot
    before: int | None
    after: int | None


def moves(before: Plan, after: Plan) -> tuple[Move, ...]:
    old, new = before.week_of(), after.week_of()
    ingots = {pour.ingot.id: pour.ingot for plan in (before, after) for _, _, pour in plan.pours()}
    found = (Move(ingot, old.get(id_), new.get(id_)) for id_, ingot in ingots.items())
    return tuple(move for move in found if move.before != move.after)


def made_later(ingots: Iterable[Ingot], before: Plan, after: Plan) -> tuple[Ingot, ...]:
    """The ingots that are more weeks late `after` than `before`."""
    old, new = before.week_of(), after.week_of()
    return tuple(
        i for i in ingots if i.id in old and i.tardiness(new[i.id]) > i.tardiness(old[i.id])
    )


def rearranged(before: Plan, after: Plan) -> tuple[Ingot, ...]:
    """The ingots that keep their week, but not their heats or plate."""
    old = {p.ingot.id: (week.number, melt.heats, p.plate) for week, melt, p in before.pours()}
    return tuple(
        pour.ingot
        for week, melt, pour in after.pours()
        if (was := old.get(pour.ingot.id))
        and was[0] == week.number
        and was[1:] != (melt.heats, pour.plate)
    )
