"""One ingot or a whole melt, taken into another melt or to a free heat."""

from collections.abc import Sequence
from typing import NamedTuple

from heuristics.problem import Ingot, Melt, MeltKind, Problem
from heuristics.problem.ingot import total_mass


class Placed(NamedTuple):
    """Melt `number` as it stands. `frozen` counts its frozen ingots, and `stock` is a mass."""

    number: int
    melt: Melt
    period: int
    mass: int
    frozen: int
    stock: int
    kind: MeltKind


class Step:
    """`ingots` leave `source` for a melt of `grade` in `period`: the `target`, or a new one.

    That melt is then of the kind `made`, in `furnace`, and what is left of the source is `left`.
    """

    def __init__(
        self,
        problem: Problem,
        ingots: Sequence[Ingot],
        source: Placed,
        target: Placed | None,
        period: int,
        grade: str,
        furnace: int,
    ) -> None:
        self.problem, self.ingots, self.source, self.target = problem, ingots, source, target
        self.period, self.grade = period, grade
        self.mass_left = source.mass - total_mass(ingots)
        self.mass_made = total_mass(ingots) + (target.mass if target else 0)
        self.left = problem.shop.kind_holding(source.kind.furnace, self.mass_left)
        self.made = problem.shop.kind_holding(furnace, self.mass_made)
        self.gain = self._saved_by_melts() + self._saved_by_ingots()

    def _saved_by_melts(self) -> int:
        cost, old = self.problem.load_cost, filter(None, (self.source, self.target))
        before = sum(cost(each.kind, each.mass, each.melt.grade) for each in old)
        left = cost(self.left, self.mass_left, self.source.melt.grade)
        return before - left - cost(self.made, self.mass_made, self.grade)

    def _saved_by_ingots(self) -> int:
        problem, source, target = self.problem, self.source, self.target
        regraded = [(ingot, source.melt.grade) for ingot in self.ingots]
        if target and target.melt.grade != self.grade:
            regraded += [(ingot, target.melt.grade) for ingot in target.melt.ingots]
        return sum(
            problem.period_cost(i, source.period) - problem.period_cost(i, self.period)
            for i in self.ingots
        ) + sum(
            problem.grade_cost(i, old) - problem.grade_cost(i, self.grade) for i, old in regraded
        )


def common_grades(problem: Problem, ingots: Sequence[Ingot]) -> list[str]:
    """Those in which all of the ingots may be melted."""
    grades = list(problem.grades_of(ingots[0]))
    for ingot in ingots[1:] if len(grades) > 1 else ():
        grades = [grade for grade in grades if grade in problem.grades_of(ingot)]
    return grades
