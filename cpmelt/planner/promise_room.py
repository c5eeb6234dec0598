"""A promise outranks all unpromised work, so the kept periods make room for one that is at risk."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal

from cpmelt.planner.carry_over import ample, open_again
from cpmelt.planner.deadlines import periods_past, redated
from cpmelt.planner.kept_periods import KeptPeriods
from heuristics.problem import Budget, Costs, NoPlanError, Plan, Problem
from heuristics.problem.period_rules import check_period

Search = Callable[[Problem, Plan, Budget], Plan]
"""It starts near the plan that it is given."""


def is_at_risk(kept: KeptPeriods, old: Plan, promises: Mapping[str, int]) -> bool:
    """Unless each promised ingot's old period can still pour it in time."""
    if not promises:
        return False
    problem = kept.problem
    free = [
        open_again(problem, period) for period in old.periods if period.number >= kept.first_free
    ]
    known = problem.beside([*kept.plan.periods, *free])
    sound = (period for period in free if not check_period(known, period))
    period_of = Plan((*kept.plan.periods, *sound)).period_of()
    # An ingot that is newly frozen to a free period may push others out of it.
    pushed = {i.frozen for i in problem.ingots if i.frozen and i.id not in period_of}
    return any(
        id_ not in period_of
        or period_of[id_] in pushed
        or period_of[id_] > max(last, problem.first_period)
        for id_, last in promises.items()
    )


def with_room(
    kept: KeptPeriods, near: Plan, promises: Mapping[str, int], search: Search, budget: Budget
) -> tuple[KeptPeriods, Plan]:
    """Promised ingots take spare room, and as few others leave as can be. The plan shows how."""
    was, share = kept.plan.period_of(), ample(budget.at_most(budget.remaining / 2))
    try:
        fewest = search(_counting_moves(kept, promises), kept.before(near), share)
        now = fewest.period_of()
        moved = {id_ for id_, period in was.items() if now.get(id_) != period}
        roomy = kept.without(moved, "a promise needs the room")
        cheapest = search(roomy.open_to({*promises, *moved}), fewest, ample(budget))
    except NoPlanError:
        return kept, near
    chosen = min(cheapest, fewest, key=lambda plan: periods_past(plan, promises))
    return roomy.joined(chosen, budget, is_strict=False), chosen


def _counting_moves(kept: KeptPeriods, promises: Mapping[str, int]) -> Problem:
    """A kept ingot's move costs 1, and a period past a promise more than moving them all."""
    was, allows = kept.plan.period_of(), kept.problem.keeps_allowance
    # Only their being kept excuses these, so a search would move them for no reason.
    over = {p.ingot.id for _, melt, p in kept.plan.pours() if not allows(melt)}
    problem = kept.open_to(promises, loose=was.keys() - over)
    ingots = (replace(ingot, priority=Decimal(ingot.id in promises)) for ingot in problem.ingots)
    prices = Costs(Decimal(0), Decimal(len(was) + 1), Decimal(0), Decimal(1))
    return replace(redated(problem, ingots).priced(prices), previous_periods=was)
