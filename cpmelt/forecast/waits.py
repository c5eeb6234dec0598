"""Which melts of a plan wait, and at what price, against a plan that expects no more orders."""

from decimal import Decimal

from cpmelt.forecast.outlook import Outlook
from cpmelt.orders.lines import in_pour_order
from cpmelt.orders.waiting import Wait, Waiting
from heuristics.problem import Melt, Plan, Problem, measure
from heuristics.problem.figures import melt_waste

_WORTH_NAMING = 0.1


def estimate(cost: float) -> Decimal:
    return Decimal(f"{cost:.1f}") + 0


def waiting_in(problem: Problem, outlook: Outlook, plan: Plan, closed: Plan) -> Waiting:
    """Both plans pour the ingots of `problem`, from its first week on."""
    closed, waits = in_pour_order(closed, plan.week_of()), []
    sooner, was, now = closed.week_of(), _shares(problem, closed), _shares(problem, plan)
    for number, melt in ((week.number, melt) for week in plan.weeks for melt in week.melts):
        ids = tuple(ingot.id for ingot in melt.ingots)
        is_put_off = any(sooner[id_] < number for id_ in ids)
        if is_put_off or _is_left_open(problem, outlook, melt, number):
            saving = estimate(outlook.saving(melt, number, problem.first_week))
            cost = estimate(sum(now[id_] - was[id_] for id_ in ids))
            waste = melt_waste(problem.shop, melt)
            waits += [Wait(number, melt.grade, ids, waste, cost, saving)] * (saving > 0)
    extra = measure(problem, plan.weeks).cost - measure(problem, closed.weeks).cost
    return Waiting(outlook.demand.past_orders, outlook.demand.weeks, tuple(waits), extra)


def _is_left_open(problem: Problem, outlook: Outlook, melt: Melt, week: int) -> bool:
    """Whether a melt that the other plan pours no sooner is worth naming all the same."""
    first = problem.first_week
    if not max(map(problem.release, melt.ingots)) < week <= first + outlook.rows:
        return False
    waste = problem.waste_cost(melt.mass, len(melt.heats), melt.grade) / 1e6
    return outlook.saving(melt, week, first) > _WORTH_NAMING * waste


def _shares(problem: Problem, plan: Plan) -> dict[str, float]:
    """What each ingot costs, with its melt's waste shared out by weight. Moves are left out."""
    return {
        pour.ingot.id: (
            problem.week_cost(pour.ingot, week.number)
            - problem.move_cost(pour.ingot, week.number)
            + problem.grade_cost(pour.ingot, melt.grade)
            + problem.waste_cost(melt.mass, len(melt.heats), melt.grade)
            * (pour.ingot.mass / melt.mass)
        )
        / 1e6
        for week, melt, pour in plan.pours()
    }
