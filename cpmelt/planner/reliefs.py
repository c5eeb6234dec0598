"""What the kept weeks cost: plans that keep less."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.orders.lines import plan_with_ingots
from cpmelt.planner.kept_weeks import Replanner
from cpmelt.planner.moves import made_later, moves
from heuristics.problem import Budget, Ingot, Plan, Problem, measure
from heuristics.problem.amounts import from_millionths
from heuristics.problem.figures import total_cost


@dataclass(frozen=True)
class Relief:
    """A plan was found that keeps less: it `saves` so much, and the `late` ingots are less late.

    With `filling`, nothing in the kept weeks moves. `moves` counts the ingots that change week.
    """

    filling: bool
    saves: Decimal
    late: tuple[Ingot, ...]
    moves: int


def reliefs_for(
    problem: Problem, replanner: Replanner, plan: Plan, fill_kept: bool, budget: Budget
) -> Iterator[Relief]:
    """If anything is later than it must be, plan with the kept weeks filled, and with none."""
    first, last = problem.first_week, plan.kept_until
    if last < first or not any(
        week.number > max(p.ingot.due, problem.release(p.ingot), first)
        for week, _, p in plan.pours()
    ):
        return
    with_moves = replace(replanner.problem, previous_weeks=replanner.old.week_of())

    def objective(candidate: Plan) -> Decimal:
        weeks = plan_with_ingots(candidate, with_moves.by_id).weeks
        return from_millionths(total_cost(with_moves, weeks))

    best = plan
    for filling in (True, False)[fill_kept:]:
        if budget.cancelled:
            return
        share = budget.at_most(budget.remaining / (1 + filling))
        other = replanner.plan((last - first + 1) * filling, filling, share, best).plan
        other = plan_with_ingots(other, problem.by_id)
        late = made_later(problem.ingots, other, plan)
        # A gain in the later weeks alone would come from the extra time, not from keeping less.
        weeks = [week for m in moves(plan, other) for week in (m.before, m.after) if week]
        if late and min(weeks) <= last and objective(other) < objective(best):
            saves = measure(problem, plan.weeks).cost - measure(problem, other.weeks).cost
            shifted = sum(bool(m.before and m.after) for m in moves(replanner.old, other))
            yield Relief(filling, saves, late, shifted)
            best = other
