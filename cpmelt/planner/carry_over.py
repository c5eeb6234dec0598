"""Carrying an earlier plan's weeks into a changed book or shop, changing as little as can be."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal

from cpmelt.level2 import ExactLevel2
from cpmelt.level2.nearest import nearest
from cpmelt.weekly import WEEKLY_SETTINGS, first_weekly_plan
from heuristics.problem import Budget, Ingot, Plan, Problem, Week, WeekTask, check
from heuristics.problem.amounts import from_millionths
from heuristics.problem.remainder import after
from heuristics.problem.week_rules import check_week

_LEAST_SECONDS = 0.5


def still_ordered(problem: Problem, week: Week) -> Week:
    """The week with the book's ingots as they now are, less those that the book no longer has."""
    return week.restricted(problem.shop, problem.by_id)


def open_again(problem: Problem, week: Week) -> Week:
    """As `still_ordered`, for a week whose substitutions hold only if they are still asked for."""
    week = still_ordered(problem, week)
    if problem.consolidate:
        return week
    melts = (
        replace(m, pours=tuple(replace(p, substituted=False) for p in m.pours)) for m in week.melts
    )
    return Week(week.number, tuple(melts))


def newly_frozen(problem: Problem, week: Week) -> list[Ingot]:
    there = {ingot.id for ingot in week.ingots}
    return [i for i in problem.ingots if i.frozen == week.number and i.id not in there]


def ample(budget: Budget) -> Budget:
    """The rest of the budget, or a moment more: a week that changes in vain is worse than that."""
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
) -> WeekTask:
    """A task in which one more ingot outweighs any waste, and among equals the most urgent win.

    A `promised` one outweighs all the others.
    """
    shop = problem.shop
    worth = from_millionths(problem.waste_rates[-1] * shop.min_mass * shop.heats_per_week) + 1
    urgency = {
        i.id: from_millionths(problem.late_rate(i)) * (i.due <= number and i.id not in promised)
        for i in ingots
    }
    worth += sum(urgency.values(), Decimal(0))
    rewards = {
        id_: (worth + more) * (1 + 2 * len(ingots) * (id_ in promised))
        for id_, more in urgency.items()
    }
    return WeekTask(problem, number, tuple(ingots), rewards, closing, budget=budget)


def mended(problem: Problem, week: Week, budget: Budget, promised: Collection[str] = ()) -> Week:
    """The week as it is if the rules allow, else with as many of its ingots as they do allow."""
    incoming = newly_frozen(problem, week)
    if not incoming and not check_week(problem, week):
        return week
    staying = [ingot for ingot in week.ingots if problem.may_pour(ingot, week.number)]
    over = any(not problem.within_allowance(m.mass, len(m.heats)) for m in week.melts)
    task = most_of(problem, week.number, (*incoming, *staying), over, budget, promised)
    return ExactLevel2(effort=1.0).solve(task).week


def familiar(
    problem: Problem, plan: Plan, old: Plan, budget: Budget, *, as_cheap: bool = False
) -> Plan:
    """`plan` with the heats and plates of `old`, wherever its weeks can be poured with them.

    With no time, weeks that pour the same ingots as before are put back, and others renumbered.
    """
    before = {week.number: week for week in old.weeks}
    # The weeks that come first matter most, so each may take half of what is left.
    weeks = tuple(
        nearest(
            problem, before[w.number], w, budget.at_most(budget.remaining / 2), as_cheap=as_cheap
        )
        if w.number in before
        else w
        for w in plan.weeks
    )
    # Which weeks are closing weeks can hang on how one of them is melted.
    candidate = replace(plan, weeks=weeks)
    return candidate if problem.allowance is None or check(problem, candidate).ok else plan


def carried_start(problem: Problem, weeks: Sequence[Week], budget: Budget) -> Plan | None:
    """A plan to improve on: the old weeks mended, and what they lack poured after them.

    None if that breaks the allowance, whose closing weeks must come last.
    """
    old = {week.number: week for week in weeks if week.number >= problem.first_week}
    last = max(old, default=0)
    numbers = {*old, *(i.frozen for i in problem.ingots if i.frozen and i.frozen <= last)}
    carried = [
        mended(problem, open_again(problem, old.get(number, Week(number))), budget)
        for number in sorted(numbers)
    ]
    rest = first_weekly_plan(after(problem, carried), WEEKLY_SETTINGS, budget)
    plan = Plan(tuple(week for week in (*carried, *rest.weeks) if week.melts))
    return plan if check(problem, plan).ok else None
