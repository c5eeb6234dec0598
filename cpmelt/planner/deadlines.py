"""Periods that must be met, such as promises, as a price of lateness that outweighs all else."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal

from heuristics.problem import Ingot, Plan, Problem, measure
from heuristics.problem.amounts import from_millionths
from heuristics.problem.limits import MAX_PRIORITY, MAX_RATE


def fortune(problem: Problem, plan: Plan) -> Decimal:
    """More than a deadline's room can cost: the plan, empty heats, and putting off all else."""
    costs, empty_period = problem.costs, from_millionths(problem.empty_period_cost)
    wait = 1 + problem.longest_wait
    put_off = sum(costs.move + wait * costs.late * ingot.priority for ingot in problem.ingots)
    hastened = costs.early * sum(
        i.weight * problem.earliness(i, problem.first_period) for i in problem.ingots
    )
    return 1 + measure(problem, plan.periods).cost + empty_period + put_off + hastened


def with_deadlines(problem: Problem, deadlines: Mapping[str, int], price: Decimal) -> Problem:
    """The problem in which each period past an ingot's deadline costs about `price`."""
    if not deadlines:
        return problem
    usual = problem.costs.late
    # A priority has a limit, so the price of a late period may have to rise, and the others' fall.
    late = min(
        Decimal(MAX_RATE), max(usual, Decimal(math.ceil(1000 * price / MAX_PRIORITY)) / 1000)
    )
    steep = Decimal(min(MAX_PRIORITY, math.ceil(price / late)))
    ingots = (
        replace(i, due=deadlines[i.id], priority=max(steep, i.priority))
        if i.id in deadlines
        else i
        if late == usual
        else replace(i, priority=round(i.priority * usual / late, 3))
        for i in problem.ingots
    )
    return replace(redated(problem, ingots), costs=replace(problem.costs, late=late))


def redated(problem: Problem, ingots: Iterable[Ingot]) -> Problem:
    """The problem with these for its ingots. Their earliness still counts from the true periods."""
    needed = {ingot.id: problem.needed(ingot) for ingot in problem.ingots}
    return replace(problem, ingots=tuple(ingots), needed_periods=needed)


def periods_past(plan: Plan, deadlines: Mapping[str, int]) -> int:
    period_of = plan.period_of()
    return sum(max(0, period_of[id_] - period) for id_, period in deadlines.items())
