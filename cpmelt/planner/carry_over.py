"""Carrying an earlier plan's periods into a changed book or shop, changing as little as can be."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal

from cpmelt.level2 import ExactLevel2
from cpmelt.level2.nearest import nearest
from cpmelt.weekly import WEEKLY_SETTINGS, first_weekly_plan
from heuristics.problem import Budget, Ingot, Period, PeriodTask, Plan, Problem, check
from heuristics.problem.amounts import from_millionths
from heuristics.problem.period_rules import check_period
from heuristics.problem.remainder import after

_LEAST_SECONDS = 0.5
_TRIFLE = Decimal("0.001")


def still_ordered(problem: Problem, period: Period) -> Period:
    """The period with the book's ingots as they now are, less those that the book no longer has.

    A melt that is left with nothing but stock is not worth its heat.
    """
    rest = period.restricted(problem.shop, problem.by_id)
    melts = (m for m in rest.melts if not problem.optional.issuperset(i.id for i in m.ingots))
    return Period(rest.number, tuple(melts))


def open_again(problem: Problem, period: Period) -> Period:
    """As `still_ordered`, for a period whose substitutions hold only if still asked for."""
    period = still_ordered(problem, period)
    if problem.consolidate:
        return period
    melts = (
        replace(m, pours=tuple(replace(p, substituted=False) for p in m.pours))
        for m in period.melts
    )
    return Period(period.number, tuple(melts))


def newly_frozen(problem: Problem, period: Period) -> list[Ingot]:
    there = {ingot.id for ingot in period.ingots}
    return [i for i in problem.ingots if i.frozen == period.number and i.id not in there]


def ample(budget: Budget) -> Budget:
    """The rest of the budget, or a moment more: a period that changes in vain is worse."""
    if budget.remaining >= _LEAST_SECONDS:
        return budget
    return Budget(_LEAST_SECONDS, repeatable=budget.repeatable)


def most_of(
    problem: Problem,
    number: int,
    ingots: Sequence[Ingot],
    closing: bool,
    budget: Budget,
    promised: Collection[str] = (),
) -> PeriodTask:
    """A task in which one more ingot outweighs any waste, and among equals the most urgent win.

    A `promised` one outweighs all the others. Stock that may stay unpoured just pays its way.
    """
    stock = {i.id: from_millionths(problem.ingot_cost(i, i.grade)) for i in ingots if i.stock}
    worth = from_millionths(problem.empty_period_cost) + sum(stock.values(), Decimal(1))
    urgency = {
        i.id: from_millionths(problem.late_rate(i)) * (i.due <= number and i.id not in promised)
        for i in ingots
    }
    worth += sum(urgency.values(), Decimal(0))
    rewards = {
        id_: (worth + more) * (1 + 2 * len(ingots) * (id_ in promised))
        for id_, more in urgency.items()
    }
    rewards |= {id_: cost + _TRIFLE for id_, cost in stock.items() if id_ in problem.optional}
    return PeriodTask(problem, number, tuple(ingots), rewards, closing, budget=budget)


def mended(
    problem: Problem, period: Period, budget: Budget, promised: Collection[str] = ()
) -> Period:
    """The period as it is if the rules allow, else with as many of its ingots as they do allow."""
    incoming = newly_frozen(problem, period)
    if not incoming and not check_period(problem, period):
        return period
    staying = [ingot for ingot in period.ingots if problem.may_pour(ingot, period.number)]
    over = not all(map(problem.keeps_allowance, period.melts))
    task = most_of(problem, period.number, (*incoming, *staying), over, budget, promised)
    return ExactLevel2(effort=1.0).solve(task).period


def familiar(
    problem: Problem, plan: Plan, old: Plan, budget: Budget, *, as_cheap: bool = False
) -> Plan:
    """`plan` with the heats and plates of `old`, wherever its periods can be poured with them.

    With no time, periods that pour the same ingots as before are put back, and others renumbered.
    """
    before = {period.number: period for period in old.periods}
    # The periods that come first matter most, so each may take half of what is left.
    periods = tuple(
        nearest(
            problem, before[w.number], w, budget.at_most(budget.remaining / 2), as_cheap=as_cheap
        )
        if w.number in before
        else w
        for w in plan.periods
    )
    # Which periods are closing periods can hang on how one of them is melted.
    candidate = replace(plan, periods=periods)
    return candidate if problem.allowance is None or check(problem, candidate).ok else plan


def carried_start(problem: Problem, periods: Sequence[Period], budget: Budget) -> Plan | None:
    """A plan to improve on: the old periods mended, and what they lack poured after them.

    None if that breaks the allowance, whose closing periods must come last.
    """
    old = {period.number: period for period in periods if period.number >= problem.first_period}
    last = max(old, default=0)
    numbers = {*old, *(i.frozen for i in problem.ingots if i.frozen and i.frozen <= last)}
    carried, known = [], problem
    for number in sorted(numbers):
        carried.append(mended(known, open_again(problem, old.get(number, Period(number))), budget))
        known = known.beside(carried[-1:])
    rest = first_weekly_plan(after(problem, carried), WEEKLY_SETTINGS, budget)
    plan = Plan(tuple(period for period in (*carried, *rest.periods) if period.melts))
    return plan if check(problem, plan).ok else None
