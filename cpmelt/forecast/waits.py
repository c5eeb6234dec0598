"""Which melts of a plan wait, and at what price, against a plan that expects no more orders."""

from decimal import Decimal

from cpmelt.forecast.outlook import Hope, Outlook, spared
from cpmelt.orders.lines import in_pour_order
from cpmelt.orders.waiting import Wait, Waiting
from heuristics.problem import Plan, Problem, measure
from heuristics.problem.figures import melt_waste


def estimate(cost: float) -> Decimal:
    return Decimal(f"{cost:.1f}") + 0


def waste_saved(problem: Problem, hope: Hope) -> Decimal:
    """What the melt is expected to be spared of its cost in heats and waste."""
    return estimate(spared(problem, hope.melt, hope.saving))


def waiting_melts(problem: Problem, outlook: Outlook, plan: Plan) -> list[Hope]:
    hopes = outlook.hopes(plan.periods, problem.first_period)
    # A full melt only hopes to share the cost of its heat, which is no waiting to a planner.
    short = (hope for hope in hopes if hope.melt.wasted_mass(problem.shop))
    waiting = (hope for hope in short if waste_saved(problem, hope) > 0)
    return sorted(waiting, key=lambda hope: (hope.period, hope.melt.heats))


def waiting_in(problem: Problem, outlook: Outlook, plan: Plan, closed: Plan) -> Waiting:
    """Both plans pour the ingots of `problem`, from its first period on."""
    extra = measure(problem, plan.periods).cost - measure(problem, closed.periods).cost
    closed = in_pour_order(closed, plan.period_of()) if extra > 0 else plan
    was, now, waits = _shares(problem, closed), _shares(problem, plan), []
    for hope in waiting_melts(problem, outlook, plan):
        melt, ids = hope.melt, tuple(ingot.id for ingot in hope.melt.ingots)
        cost = estimate(max(0.0, sum(now[id_] - was.get(id_, now[id_]) for id_ in ids)))
        waste, saving = melt_waste(problem.shop, melt), waste_saved(problem, hope)
        waits.append(Wait(hope.period, melt.grade, ids, waste, cost, saving))
    demand = outlook.demand
    return Waiting(demand.past_orders, demand.periods, tuple(waits), max(Decimal(0), extra))


def _shares(problem: Problem, plan: Plan) -> dict[str, float]:
    """What each ingot costs, with its melt's waste shared out by weight. Moves are left out."""
    return {
        pour.ingot.id: (
            problem.period_cost(pour.ingot, period.number)
            - problem.move_cost(pour.ingot, period.number)
            + problem.ingot_cost(pour.ingot, melt.grade)
            + problem.load_cost(melt.kind(problem.shop), melt.mass, melt.grade)
            * (pour.ingot.mass / melt.mass)
        )
        / 1e6
        for period, melt, pour in plan.pours()
    }
