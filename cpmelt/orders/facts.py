"""What the planner and the exports have said, beside the outcomes that the plan's pours have."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from cpmelt.orders.naming import Place
from cpmelt.orders.tally import Tally
from heuristics.problem import Pour


class Export(NamedTuple):
    """Two that list the same have the same `digest`."""

    day: date
    digest: str = ""


class Aged(NamedTuple):
    """The pours that a plan has left to older revisions. Masses are in thousandths."""

    pieces: int = 0
    mass: int = 0
    scrapped: int = 0
    castings: int = 0
    finished_mass: int = 0

    def plus(self, pours: Collection[Pour]) -> "Aged":
        boxes = [pour.ingot for pour in pours if pour.ingot.is_box]
        finished = sum((box.castings * (box.casting_weight or 0) for box in boxes), Decimal(0))
        return Aged(
            self.pieces + len(pours),
            self.mass + sum(pour.ingot.mass for pour in pours),
            self.scrapped + sum(pour.outcome == "scrapped" for pour in pours),
            self.castings + sum(pour.ingot.castings for pour in pours),
            self.finished_mass + round(1000 * finished),
        )


@dataclass(frozen=True)
class Facts:
    """A plan's file has each under its name."""

    # When

    on: date | None = None
    """The latest day that the folder has reached. All periods before its own are history."""
    is_played: bool = False
    """That day was given, and was far from the real one."""
    exports: tuple[Export, ...] = ()
    """The latest few. Without any, the book is as new as the first open period."""

    # The melts

    begun: frozenset[str] = frozenset()
    """The pieces of the first open period that have already happened."""
    said_poured: Mapping[str, str] = field(default_factory=dict)
    """The pieces that count as poured on the planner's word, with what their line asked for."""
    assumed: frozenset[str] = frozenset()
    """The pieces that count as poured only since their time has gone, until an export can tell."""
    missed: frozenset[Place] = frozenset()
    """The heats that went by unlit. One with no heats is a period that takes no new work."""
    returned: Mapping[str, Place] = field(default_factory=dict)
    """The place of each pour that the book denied, should the planner say otherwise."""
    written_off: frozenset[str] = frozenset()
    """The pieces that a replan has found scrapped, or unlike their line."""
    aged: Aged = field(default_factory=Aged)

    # The lines

    tallies: Mapping[str, Tally] = field(default_factory=dict)
    """What each line has ordered and shipped, where its quantity does not tell what is to pour."""
    departed: frozenset[str] = frozenset()
    """The lines that have left a book that lists what is poured too."""
    renamed: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The id and the line that each piece had before the last export renumbered or split it."""
