"""The ingots whose week differs between two plans."""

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
