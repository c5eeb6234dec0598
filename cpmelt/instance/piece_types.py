"""All that a solver knows of a piece. Pieces with equal rows are of one type."""

from typing import NamedTuple

from cpmelt.instance.resources import Resources, Use
from heuristics.problem import Ingot, Problem
from heuristics.problem.amounts import thousandths

NEVER = 2**40


class Shape(NamedTuple):
    """What matters within a period.

    It may be melted in its `grades`, its own first, each at its cost in millionths. Its `height` is
    0 unless a plate could mind it. One that `is_optional` may stay unpoured.
    """

    mass: int
    grades: tuple[str, ...]
    grade_costs: tuple[int, ...]
    plate_types: tuple[int, ...]
    height: int
    uses: tuple[Use, ...]
    is_stock: bool
    is_optional: bool

    @classmethod
    def of(cls, problem: Problem, resources: Resources, piece: Ingot) -> "Shape":
        grades, types = problem.grades_of(piece), problem.shop.plate_types_for(piece)
        is_minded = piece.height and any(problem.shop.plates[t].open_runners for t in types)
        return cls(
            mass=piece.mass,
            grades=grades,
            grade_costs=tuple(problem.ingot_cost(piece, grade) for grade in grades),
            plate_types=types,
            height=thousandths(piece.height) if piece.height and is_minded else 0,
            uses=resources.uses(piece),
            is_stock=piece.stock,
            is_optional=piece.id in problem.optional,
        )

    def cost_in(self, grade: str) -> int:
        return self.grade_costs[self.grades.index(grade)]


class Timing(NamedTuple):
    """It may be poured from period `first` to `last`. Costs are in millionths.

    It pays its rates for each period after `due` and before `needed`, and the `move_cost` in any
    but its `previous` period. `priority` is in thousandths.
    """

    first: int
    last: int
    due: int
    needed: int
    previous: int
    priority: int
    late_rate: int
    early_rate: int
    move_cost: int

    @classmethod
    def of(cls, problem: Problem, piece: Ingot) -> "Timing":
        early_rate = problem.early_rate(piece)
        return cls(
            first=problem.release(piece),
            last=piece.frozen or NEVER,
            due=piece.due,
            needed=problem.needed(piece) if early_rate else 0,
            previous=problem.previous_periods.get(piece.id, 0),
            priority=thousandths(piece.priority),
            late_rate=problem.late_rate(piece),
            early_rate=early_rate,
            move_cost=problem.move_cost(piece, 0),
        )

    def within(self, first: int, last: int) -> "Timing":
        """As these periods see it. It then costs the same in each, but for a constant."""
        due, needed = min(max(self.due, first), last), max(self.needed, first)
        return Timing(max(self.first, first), self.last, due, needed, *self[4:])


class PieceType(NamedTuple):
    shape: Shape
    timing: Timing
