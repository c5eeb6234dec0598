"""The instance: piece types, kinds of melt, resources and costs."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from cpmelt.instance.arrays import Flags, Floats, Ints, Ragged, records
from cpmelt.instance.piece_types import PieceType, Shape, Timing
from cpmelt.instance.plate_inequalities import PlateInequalities
from cpmelt.instance.resources import Resources, Use
from heuristics.problem import Ingot, MeltKind, Problem


class Instance:
    """For some of the problem's `pieces`, by default all. Arrays are by position in `types`."""

    def __init__(self, problem: Problem, pieces: Sequence[Ingot] | None = None) -> None:
        pieces = problem.pieces if pieces is None else pieces
        self.problem, self.resources = problem, Resources(problem, pieces)
        numbers: dict[PieceType, int] = {}
        self._type_of = {
            piece.id: numbers.setdefault(
                PieceType(Shape.of(problem, self.resources, piece), Timing.of(problem, piece)),
                len(numbers),
            )
            for piece in pieces
        }
        self.types = list(numbers)

    def type_of(self, piece: Ingot) -> PieceType:
        return self.types[self._type_of[piece.id]]

    def types_of(self, pieces: Iterable[Ingot]) -> Ints:
        return np.array([self._type_of[piece.id] for piece in pieces], np.int64)

    def shapes_of(self, pieces: Iterable[Ingot]) -> list[Shape]:
        return [self.type_of(piece).shape for piece in pieces]

    @cached_property
    def kinds(self) -> np.recarray:
        """The kinds of melt, with the fields of `MeltKind`."""
        return records(self.problem.shop.kinds, MeltKind._fields)

    @cached_property
    def grades(self) -> dict[str, int]:
        """Their numbers."""
        names = dict.fromkeys(grade for each in self.types for grade in each.shape.grades)
        return {grade: number for number, grade in enumerate(names)}

    @cached_property
    def waste_rates(self) -> Ints:
        """By grade."""
        return np.array(list(map(self.problem.waste_rate_of, self.grades)), np.int64)

    @cached_property
    def melted_in(self) -> Flags:
        """By grade and furnace."""
        furnaces = self.problem.shop.furnaces
        able = [[f.heats > 0 and f.melts(grade) for f in furnaces] for grade in self.grades]
        return np.array(able, bool).reshape(-1, len(furnaces))

    @cached_property
    def shapes(self) -> np.recarray:
        """`plate_types` has a bit for each."""
        rows = [
            (s.mass, sum(1 << t for t in s.plate_types), s.height, s.is_stock, s.is_optional)
            for s, _ in self.types
        ]
        return records(rows, ("mass", "plate_types", "height", "is_stock", "is_optional"))

    @cached_property
    def timings(self) -> np.recarray:
        return records([each.timing for each in self.types], Timing._fields)

    @cached_property
    def uses(self) -> Ragged:
        return Ragged([each.shape.uses for each in self.types], Use._fields)

    @cached_property
    def grade_costs(self) -> Ragged:
        rows = [
            list(zip(map(self.grades.__getitem__, s.grades), s.grade_costs, strict=True))
            for s, _ in self.types
        ]
        return Ragged(rows, ("grade", "cost"))

    @cached_property
    def plate_inequalities(self) -> PlateInequalities:
        return PlateInequalities(self.problem.shop, [each.shape for each in self.types])

    def period_costs(self, types: Ints, firsts: Ints, lasts: Ints) -> tuple[Floats, Floats]:
        """By type and stretch of periods: how late it is at the first, and the least it costs.

        The lateness that a piece has at its first chance is left out of both.
        """
        own = self.timings[types, None].view(np.recarray)
        late = np.maximum(0.0, firsts - np.maximum(own.due, np.maximum(own.first, firsts[0])))
        early = np.maximum(0.0, own.needed - lasts)
        moves = own.move_cost * (own.previous != firsts)
        return late, own.late_rate * late + own.early_rate * early + moves

    def can_bind(self, types: Ints, room: Ints) -> Flags:
        """By resource, whether pieces of these `types` could need more than a period's `room`."""
        _, uses = self.uses.of(types)
        needed = np.bincount(uses.resource, uses.amount, len(room))
        return np.asarray(needed > room.min(axis=1, initial=np.iinfo(np.int64).max))
