"""What changed since the last plan."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from cpmelt.orders.lines import customer, piece_names
from heuristics.problem import Ingot, Plan
from heuristics.problem.ingot import group_ingots


@dataclass(frozen=True)
class Entry:
    """A row of the balance. What leaves the open orders is negative.

    Where pieces are boxes, they hold so many ordered `castings`, and beyond those so many `spares`.
    """

    name: str
    pieces: int
    weight: Decimal
    castings: int | None = None
    spares: int | None = None


@dataclass(frozen=True)
class Change:
    """The same thing happened to some pieces of one line. A period is None where there is none."""

    what: str
    ingots: str
    customer: str
    pieces: int
    before: int | None
    after: int | None


@dataclass(frozen=True)
class Changes:
    """`remarks` say what the planner should look at, such as a late order and its cause.

    The `verdict` says how far the new plan can be from the best.
    """

    balance: tuple[Entry, ...] = ()
    rows: tuple[Change, ...] = ()
    remarks: tuple[str, ...] = ()
    verdict: str = ""


def hand_moves(plan: Plan, before: Mapping[str, int]) -> Changes | None:
    """`before` has the old period of each piece that the planner has moved."""
    moved = [("moved by hand", ingot) for ingot in plan.ingots if ingot.id in before]
    return Changes(rows=change_rows(moved, before, plan.period_of())) if moved else None


def change_rows(
    happenings: Iterable[tuple[str, Ingot]], before: Mapping[str, int], after: Mapping[str, int]
) -> tuple[Change, ...]:
    """One row for the pieces of a line that share what happened and both their periods."""
    keyed = [((what, i.line, before.get(i.id), after.get(i.id)), i) for what, i in happenings]
    keys = dict.fromkeys(key for key, _ in keyed)
    return tuple(
        Change(what, piece_names(pieces), customer(pieces[0]), len(pieces), was, now)
        for (what, _, was, now), pieces in zip(keys, group_ingots(keyed), strict=True)
    )
