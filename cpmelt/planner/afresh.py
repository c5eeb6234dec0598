"""Planning a situation's open orders with no regard to the plan that it has."""

from dataclasses import replace

from cpmelt.forecast.outlook import outlook_of
from cpmelt.methods import default_seconds, solve_expecting
from cpmelt.orders.lines import in_pour_order
from cpmelt.orders.situation import Situation
from heuristics.problem import Result, check


def planned(situation: Situation, method: str) -> Situation:
    problem, options = situation.problem, situation.options
    budget = options.budget(default_seconds(method))
    outlook = outlook_of(problem, situation.record, problem.first_week)
    solved = solve_expecting(
        problem, method, outlook, options.effort, budget, on_progress=options.on_progress
    )
    after = with_new_plan(situation, solved.result)
    return replace(after, waiting=solved.waiting(problem, after.plan.ahead))


def with_new_plan(situation: Situation, result: Result) -> Situation:
    """The result's weeks after the history, with each line's pieces counting up."""
    plan, history = in_pour_order(result.plan, {}), situation.plan.history
    plan = replace(plan, weeks=history.weeks + plan.weeks, history_until=history.history_until)
    if plan != result.plan:
        result = replace(result, plan=plan, audit=check(result.problem, plan))
    return replace(situation.with_result(result), changes=None)
