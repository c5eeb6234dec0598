"""A promise outranks all unpromised work, so the kept weeks make room for one that is at risk."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal

from cpmelt.planner.carry_over import ample, open_again
from cpmelt.planner.deadlines import redated, weeks_past
from cpmelt.planner.kept_weeks import KeptWeeks
from heuristics.problem import Budget, Costs, NoPlanError, Plan, Problem
from heuristics.problem.week_rules import check_week

Search = Callable[[Problem, Plan, Budget], Plan]
"""It starts near the plan that it is given."""


def is_at_risk(kept: KeptWeeks, old: Plan, promises: Mapping[str, int]) -> bool:
    """Unless each promised ingot's old week can still pour it in time."""
    if not promises:
        return False
    problem = kept.problem
    free = (open_again(problem, week) for week in old.weeks if week.number >= kept.first_free)
    sound = (week for week in free if not check_week(problem, week))
    week_of = Plan((*kept.plan.weeks, *sound)).week_of()
    # An ingot that is newly frozen to a free week may push others out of it.
    pushed = {i.frozen for i in problem.ingots if i.frozen and i.id not in week_of}
    return any(
        id_ not in week_of or week_of[id_] in pushed or week_of[id_] > max(last, problem.first_week)
        for id_, last in promises.items()
    )


def with_room(
    kept: KeptWeeks, near: Plan, promises: Mapping[str, int], search: Search, budget: Budget
) -> tuple[KeptWeeks, Plan]:
    """Promised ingots take spare room, and as few others leave as can be. The plan shows how."""
    was, share = kept.plan.week_of(), ample(budget.at_most(budget.remaining / 2))
    try:
        fewest = search(_counting_moves(kept, promises), kept.before(near), share)
        moved = {id_ for id_, week in fewest.week_of().items() if was.get(id_, week) != week}
        roomy = kept.without(moved, "a promise needs the room")
        cheapest = search(roomy.open_to({*promises, *moved}), fewest, ample(budget))
    except NoPlanError:
        return kept, near
    chosen = min(cheapest, fewest, key=lambda plan: weeks_past(plan, promises))
    return roomy.joined(chosen, budget, is_strict=False), chosen


def _counting_moves(kept: KeptWeeks, promises: Mapping[str, int]) -> Problem:
    """A kept ingot's move costs 1, and a week past a promise more than moving them all."""
    was, allows = kept.plan.week_of(), kept.problem.within_allowance
    # Only their being kept excuses these, so a search would move them for no reason.
    over = {
        p.ingot.id for _, melt, p in kept.plan.pours() if not allows(melt.mass, len(melt.heats))
    }
    problem = kept.open_to(promises, loose=was.keys() - over)
    ingots = (replace(ingot, priority=Decimal(ingot.id in promises)) for ingot in problem.ingots)
    prices = Costs(Decimal(0), Decimal(len(was) + 1), Decimal(0), Decimal(1))
    return replace(redated(problem, ingots).priced(prices), previous_weeks=was)
