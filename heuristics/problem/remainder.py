"""What is still to plan once some weeks are settled."""

from collections.abc import Sequence
from dataclasses import replace

from heuristics.problem.plan import Week
from heuristics.problem.problem import Problem


def after(problem: Problem, settled: Sequence[Week], first_week: int | None = None) -> Problem:
    """The ingots that `settled` leaves, from `first_week` on or else from the week after it."""
    if not settled and first_week is None:
        return problem
    poured = {ingot.id for week in settled for ingot in week.ingots}
    left = tuple(ingot for ingot in problem.ingots if ingot.id not in poured)
    return replace(problem, ingots=left, first_week=first_week or settled[-1].number + 1)
