"""Carrying an earlier plan's weeks into a changed book or shop, changing as little as can be."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from cpmelt.level2 import ExactLevel2
from cpmelt.weekly import WEEKLY_SETTINGS, weekly_plans
from heuristics.problem import Budget, Ingot, Melt, Plan, Problem, Week, WeekTask, check
from heuristics.problem.amounts import from_millionths
from heuristics.problem.plates import pourable_week
from heuristics.problem.remainder import after
from heuristics.problem.week_rules import check_week


def still_ordered(problem: Problem, week: Week) -> Week:
    """The week with the book's ingots as they now are, less those that the book no longer has."""
    return with_ingots(problem, week, problem.by_id)


def open_again(problem: Problem, week: Week) -> Week:
    """As `still_ordered`, for a week whose substitutions hold only if they are still asked for."""
    week = still_ordered(problem, week)
    if problem.consolidate:
        return week
    melts = (
        replace(m, pours=tuple(replace(p, substituted=False) for p in m.pours)) for m in week.melts
    )
    return Week(week.number, tuple(melts))


def with_ingots(problem: Problem, week: Week, ingots: dict[str, Ingot]) -> Week:
    """The week with these ingots for its own of the same ids, and without the others."""
    melts = []
    for melt in week.melts:
        pours = (replace(p, ingot=ingots[p.ingot.id]) for p in melt.pours if p.ingot.id in ingots)
        smaller = replace(melt, pours=tuple(pours))
        if len(smaller.pours) < len(melt.pours):
            smaller = replace(smaller, heats=melt.heats[: problem.shop.heats_for(smaller.mass)])
        melts += [smaller] if smaller.pours else []
    return Week(week.number, tuple(melts))


def newly_frozen(problem: Problem, week: Week) -> list[Ingot]:
    there = {ingot.id for ingot in week.ingots}
    return [i for i in problem.ingots if i.frozen == week.number and i.id not in there]


def mended(problem: Problem, week: Week, budget: Budget) -> Week:
    """The week as it is if the rules allow, else with as many of its ingots as they do allow."""
    incoming = newly_frozen(problem, week)
    if not incoming and not check_week(problem, week):
        return week
    staying = [ingot for ingot in week.ingots if ingot.may_pour_in(week.number)]
    shop = problem.shop
    # Keeping one more ingot outweighs any waste, and among equals the most urgent stay.
    worth = from_millionths(problem.waste_rate * shop.min_mass * shop.heats_per_week) + 1
    urgency = {
        i.id: from_millionths(problem.late_rate(i)) * (i.due <= week.number) for i in staying
    }
    worth += sum(urgency.values(), Decimal(0))
    rewards = {i.id: worth + urgency.get(i.id, 0) for i in (*incoming, *staying)}
    over = any(not problem.within_allowance(m.mass, len(m.heats)) for m in week.melts)
    task = WeekTask(problem, week.number, (*incoming, *staying), rewards, over, budget=budget)
    solved = ExactLevel2(effort=1.0).solve(task).week
    familiar = _familiar_forms(problem, week, solved)
    fitting = (
        w for w in familiar if not task.violations(w) and task.breaches(w) <= task.breaches(solved)
    )
    return next(fitting, solved)


def _familiar_forms(problem: Problem, old: Week, new: Week) -> Iterator[Week]:
    """`new`'s ingots in `old`'s melts, with the old heats and plates, then with fewer of those."""
    shop, old_ids = problem.shop.in_week(old.number), {ingot.id for ingot in old.ingots}
    joined = [melt for melt in new.melts if any(i.id not in old_ids for i in melt.ingots)]
    moved = {ingot for melt in joined for ingot in melt.ingots}
    kept = with_ingots(
        problem, old, {ingot.id: ingot for ingot in new.ingots if ingot not in moved}
    )
    week = Week(old.number, (*kept.melts, *joined))
    yield week
    yield week.without(shop, ())
    if fresh := pourable_week(shop, old.number, week.charges):
        melts = zip(fresh.melts, week.melts, strict=True)
        yield Week(old.number, tuple(Melt(was.heats, now.grade, now.pours) for now, was in melts))
        yield fresh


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
    plan = completed(problem, carried, budget)
    return plan if check(problem, plan).ok else None


def completed(problem: Problem, weeks: Sequence[Week], budget: Budget) -> Plan:
    """`weeks`, and then one pass of the weekly method over the ingots that they leave."""
    passes = weekly_plans(after(problem, weeks), WEEKLY_SETTINGS, budget, budget)
    rest = next(plan for _, plan in passes if plan)
    return Plan(tuple(week for week in (*weeks, *rest.weeks) if week.melts))
