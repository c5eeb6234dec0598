"""Planning a situation's open orders with no regard to the plan that it has."""

from dataclasses import replace

from cpmelt.forecast.outlook import outlook_of
from cpmelt.methods import default_seconds, solve_expecting
from cpmelt.orders.lines import in_pour_order
from cpmelt.orders.situation import Situation
from cpmelt.orders.stock import with_first_stock
from heuristics.problem import Period, Problem, Result, check
from heuristics.problem.remainder import after


def free_problem(situation: Situation) -> Problem:
    """What a new plan has to pour. A period that is under way stays as it is."""
    if situation.first_free == situation.running:
        return situation.problem
    return after(situation.problem, under_way(situation), situation.first_free)


def under_way(situation: Situation) -> tuple[Period, ...]:
    return tuple(
        each for each in situation.plan.ahead.periods if each.number < situation.first_free
    )


def planned(situation: Situation, method: str) -> Situation:
    problem, options = free_problem(situation), situation.options
    budget = options.budget(default_seconds(method))
    outlook = outlook_of(problem, situation.expected(method), problem.first_period)
    solved = solve_expecting(
        problem, method, outlook, options.effort, budget, on_progress=options.on_progress
    )
    new = with_new_plan(situation, solved.result)
    return replace(new, waiting=solved.waiting(problem, new.plan.ahead.since(problem.first_period)))


def with_new_plan(situation: Situation, result: Result) -> Situation:
    """The result's periods after what has happened, with each line's pieces counting up."""
    plan = in_pour_order(with_first_stock(result.plan, result.problem, {}), {})
    if situation.first_free > situation.running:
        plan = replace(
            plan, periods=under_way(situation) + plan.periods, kept_until=situation.running
        )
        whole = Result.of(situation.problem, plan, result.method, result.seconds)
        result = replace(whole, interrupted=result.interrupted)
    if (plan := plan.after(situation.plan.history)) != result.plan:
        result = replace(result, plan=plan, audit=check(result.problem, plan))
    return replace(situation.with_result(result), changes=None)
