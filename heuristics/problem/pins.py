"""To a search, and to the allowance, a pinned ingot is one that is frozen to its week."""

from collections.abc import Mapping
from dataclasses import replace

from heuristics.problem.plan import Plan
from heuristics.problem.problem import Problem


def pins_of(plan: Plan) -> dict[str, int]:
    """Weeks by ingot id."""
    week_of = plan.ahead.week_of() if plan.pinned else {}
    return {id_: week for id_, week in week_of.items() if id_ in plan.pinned}


def with_frozen(problem: Problem, weeks: Mapping[str, int]) -> Problem:
    """An ingot is not frozen to a week that may not pour it."""
    if not weeks:
        return problem
    ingots = (
        replace(i, frozen=weeks[i.id]) if i.id in weeks and problem.may_pour(i, weeks[i.id]) else i
        for i in problem.ingots
    )
    return replace(problem, ingots=tuple(ingots))
