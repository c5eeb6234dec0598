"""What the planner's own restraints cost: plans that keep less, and one without the pins."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.orders.lines import plan_with_ingots
from cpmelt.orders.moves import made_later, moves
from cpmelt.planner.replanner import Filling, Replanner
from heuristics.problem import Budget, Ingot, Plan, Problem, measure
from heuristics.problem.figures import total_cost


@dataclass(frozen=True)
class Relief:
    """A plan was found that keeps less: it `saves` so much, and the `late` ingots are less late.

    With `filling`, nothing in the kept periods moves. `moves` counts the ingots that change period.
    """

    filling: bool
    saves: Decimal
    late: tuple[Ingot, ...]
    moves: int


def _objective(replanner: Replanner, plan: Plan) -> int:
    with_moves = replace(replanner.problem, previous_periods=replanner.old.period_of())
    return total_cost(with_moves, plan_with_ingots(plan, with_moves.by_id).periods)


def _cost(problem: Problem, replanner: Replanner, plan: Plan) -> Decimal:
    true = plan_with_ingots(replanner.poured.unsealed(plan), problem.by_id)
    return measure(problem, true.periods).cost


def reliefs_for(
    problem: Problem,
    replanner: Replanner,
    plan: Plan,
    filling: Filling,
    waiting: Collection[str],
    budget: Budget,
) -> Iterator[Relief]:
    """If anything is later than it must or wants to be, plan with filled periods, and with none."""
    first, last, period_of = problem.first_period, plan.kept_until, plan.period_of()
    held_up = [
        ingot
        for ingot in problem.ingots
        if period_of[ingot.id] > max(ingot.due, problem.release(ingot), first)
        and ingot.id not in waiting
        and ingot.id not in replanner.pinned
    ]
    if last < first or not held_up or not replanner.old.periods:
        return
    best = plan
    for is_filled in (True, False)[filling != "none" :]:
        if budget.cancelled:
            return
        share = budget.at_most(budget.remaining / (1 + is_filled))
        kept = replanner.kept_periods((last - first + 1) * is_filled, share)
        other = replanner.plan(kept, "fresh" if is_filled else "none", share, best).plan
        late = made_later(held_up, other, plan)
        # A gain in the later periods alone would come from the extra time, not from keeping less.
        periods = [period for m in moves(plan, other) for period in (m.before, m.after) if period]
        if (
            late
            and min(periods) <= last
            and _objective(replanner, other) < _objective(replanner, best)
        ):
            saves = _cost(problem, replanner, plan) - _cost(problem, replanner, other)
            shifted = sum(bool(m.before and m.after) for m in moves(replanner.old, other))
            yield Relief(is_filled, saves, late, shifted)
            best = other


def cost_of_pins(
    problem: Problem,
    pinned: Replanner,
    free: Replanner,
    plan: Plan,
    filling: Filling,
    budget: Budget,
) -> Decimal:
    """What the best plan found without the pins saves, if no more orders come."""
    keep, pins = plan.kept_until - problem.first_period + 1, pinned.pinned
    if pinned.outlook(keep, filling != "none"):
        share, pinned = budget.at_most(budget.remaining / 2), replace(pinned, outlook=_no_outlook)
        plan = pinned.plan(pinned.kept_periods(keep, share), filling, share, plan).plan
    # What was pinned may go anywhere, and at no price.
    others = {ingot.id: ingot for ingot in plan.ingots if ingot.id not in pins}
    old = Plan(tuple(period.restricted(problem.shop, others) for period in plan.periods))
    free = replace(free, old=old, fresh=pins, outlook=_no_outlook)
    kept = free.kept_periods(keep, budget)
    other = free.plan(kept, "any" if filling == "any" else "fresh", budget, plan).plan
    if not any(move.ingot.id in pins for move in moves(plan, other)):
        return Decimal(0)
    return max(Decimal(0), _cost(problem, pinned, plan) - _cost(problem, free, other))


def _no_outlook(keep: int, filled: bool) -> None:
    return None
