"""Bounds that ignore the calendar's limits: what lateness and waste no plan can avoid."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal

from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.buckets import Bucket
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from heuristics.problem import Budget, Costs, Period, Problem, measure
from heuristics.problem.amounts import thousandths
from heuristics.problem.ingot import total_mass
from heuristics.rewards import least_waste


def _tonnage_wastes(problem: Problem) -> dict[str, int]:
    masses: Counter[str] = Counter()
    shared: set[str] = set()
    for ingot in problem.ingots:
        masses[ingot.grade] += ingot.mass
        if len(grades := problem.grades_of(ingot)) > 1:
            shared.update(grades)
    shared.update(grade for piece in problem.stock for grade in problem.grades_of(piece))
    return {g: least_waste(problem.shop, mass, g) for g, mass in masses.items() if g not in shared}


def tonnage_waste(problem: Problem) -> int:
    """The mass wasted even if every grade filled its heats perfectly."""
    return sum(_tonnage_wastes(problem).values())


def simple_bound(problem: Problem, wasted_mass: int) -> int:
    """That waste, full heats of the cheapest furnace, and each ingot's lateness at its release.

    Waste that no grade's tonnage accounts for is taken to be of the cheapest.
    """
    by_grade = _tonnage_wastes(problem)
    waste = sum(problem.waste_rate_of(grade) * mass for grade, mass in by_grade.items())
    waste += problem.waste_rates[0] * max(0, wasted_mass - sum(by_grade.values()))
    mass = total_mass(problem.ingots)
    heats = min((kind.cost * mass // kind.most for kind in problem.shop.kinds), default=0)
    heats -= heats % 1000  # as a price is written
    return (
        waste
        + heats
        + sum(
            problem.late_rate(i) * i.tardiness(max(problem.release(i), problem.first_period))
            for i in problem.ingots
        )
    )


def packing_waste(problem: Problem, candidate: Candidate, budget: Budget) -> int:
    """A bound on wasted mass from the relaxation of the same book with no periods to keep."""
    timeless = replace(
        problem.priced(Costs(Decimal(1), *[Decimal(0)] * 5)),
        ingots=tuple(
            replace(i, release=1, frozen=None, priority=Decimal(1)) for i in problem.ingots
        ),
        stock=tuple(replace(piece, release=1) for piece in problem.stock),
        max_waste=None,
        max_early=None,
        previous_periods={},
    )
    subproblem = Subproblem(
        Instance(timeless), timeless.pieces, [Bucket(range(1, 2), uncapacitated=True)]
    )
    relaxation = Relaxation(subproblem, budget)
    melts = tuple(melt for period in candidate.periods.values() for melt in period.melts)
    relaxation.master.add_columns(relaxation.columns_of([Period(1, melts)]))
    known = thousandths(measure(problem, candidate.periods.values()).waste)
    relaxation.tighten(subproblem.cutoff(1000 * known), rounds=10)
    return -(-subproblem.proven(relaxation.bound) // 1000)
