"""What is still to plan once some periods are settled."""

from collections.abc import Sequence
from dataclasses import replace

from heuristics.problem.plan import Period
from heuristics.problem.problem import Problem


def after(problem: Problem, settled: Sequence[Period], first_period: int | None = None) -> Problem:
    """The ingots that `settled` leaves, from `first_period` on or else from the period after it."""
    if not settled and first_period is None:
        return problem
    poured = {ingot.id for period in settled for ingot in period.ingots}
    left, stock = (
        tuple(i for i in own if i.id not in poured) for own in (problem.ingots, problem.stock)
    )
    return replace(
        problem,
        ingots=left,
        stock=stock,
        first_period=first_period or settled[-1].number + 1,
        elsewhere=problem.beside(settled).elsewhere,
    )
