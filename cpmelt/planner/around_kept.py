"""A frontier whose plans leave what is kept, pinned or promised in its period."""

from collections.abc import Iterator
from dataclasses import replace

from cpmelt.orders.changes import Changes, change_rows
from cpmelt.orders.lines import in_pour_order, plan_with_ingots
from cpmelt.orders.moves import moves
from cpmelt.orders.situation import Situation
from cpmelt.planner.afresh import free_problem, under_way
from cpmelt.planner.carry_over import familiar
from cpmelt.planner.frontier import frontier
from heuristics.problem import Budget, Plan, Result, check
from heuristics.problem.pins import with_frozen


def frontier_around(situation: Situation, keep: int, budget: Budget) -> Iterator[Situation]:
    """Each option is the next plan, with its changes. A period that has begun stays as it is."""
    free, old, options = free_problem(situation), situation.plan, situation.options
    last_kept, before = situation.problem.first_period + keep - 1, old.ahead.period_of()
    bound = old.pinned | situation.promises.keys()
    held = {i: n for i, n in before.items() if i in free.by_id and (n <= last_kept or i in bound)}
    results = frontier(
        with_frozen(free, held), options.effort, budget=budget, on_progress=options.on_progress
    )
    for result in results:
        found = in_pour_order(plan_with_ingots(result.plan, free.by_id), before)
        found = familiar(free, found, old.ahead, Budget(0), as_cheap=True)
        periods = old.history.periods + under_way(situation) + found.periods
        plan = replace(old, periods=periods, kept_until=max(old.kept_until, last_kept))
        # Only a frozen piece may force a melt over the allowance, and a promised one is none.
        if check(situation.problem, plan).ok:
            new = Result.of(situation.problem, plan, "frontier", result.seconds)
            yield replace(situation.with_result(new), changes=moves_since(old, plan), waiting=None)


def moves_since(old: Plan, new: Plan) -> Changes:
    happenings = (("moved", move.ingot) for move in moves(old.ahead, new.ahead))
    return Changes(rows=change_rows(happenings, old.period_of(), new.period_of()))
