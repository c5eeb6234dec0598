"""To a search, and to the allowance, a pinned ingot is one that is frozen to its period."""

from collections.abc import Mapping
from dataclasses import replace

from heuristics.problem.plan import Plan
from heuristics.problem.problem import Problem


def pins_of(plan: Plan) -> dict[str, int]:
    """Periods by ingot id."""
    period_of = plan.ahead.period_of() if plan.pinned else {}
    return {id_: period for id_, period in period_of.items() if id_ in plan.pinned}


def with_frozen(problem: Problem, periods: Mapping[str, int]) -> Problem:
    """An ingot is not frozen to a period that may not pour it. Frozen stock must be poured."""
    if not periods:
        return problem
    ingots = (
        replace(i, frozen=periods[i.id])
        if i.id in periods and problem.may_pour(i, periods[i.id])
        else i
        for i in problem.pieces
        if i.id not in problem.optional or (i.id in periods and problem.may_pour(i, periods[i.id]))
    )
    return replace(problem, ingots=tuple(ingots))
