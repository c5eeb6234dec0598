"""A book in a few figures, by which a planner can tell that it was read right."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from heuristics.problem import Ingot
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.ingot import total_mass


@dataclass(frozen=True)
class Intake:
    """`due_ends` are the ingots due first and last. `most_urgent` is for a book with priorities."""

    lines: int
    pieces: int
    weight: Decimal
    unit: str
    grades: int
    due_ends: tuple[Ingot, ...]
    most_urgent: str | None

    @classmethod
    def of(cls, ingots: Sequence[Ingot], unit: str, most_urgent: str | None) -> Self:
        by_due = sorted(ingots, key=lambda ingot: (ingot.due, str(ingot.due_date or "")))
        return cls(
            lines=len({ingot.line for ingot in ingots}),
            pieces=len(ingots),
            weight=from_thousandths(total_mass(ingots)),
            unit=unit,
            grades=len({ingot.grade for ingot in ingots}),
            due_ends=(*by_due[:1], *by_due[-1:]),
            most_urgent=most_urgent,
        )
