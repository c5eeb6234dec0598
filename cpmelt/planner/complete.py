"""Heats and plates for the rows that a planner has moved to another week."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cpmelt.level2 import ExactLevel2
from cpmelt.level2.nearest import nearest
from cpmelt.orders.changes import Changes, change_rows
from cpmelt.orders.lines import piece_names
from cpmelt.orders.moves import rearranged
from cpmelt.orders.situation import Situation
from cpmelt.planner.carry_over import most_of
from heuristics.obstacles import obstacle
from heuristics.problem import (
    Budget,
    Ingot,
    Melt,
    NoPlanError,
    Plan,
    Pour,
    Problem,
    Rule,
    Violation,
    Week,
    check,
)
from heuristics.problem.week_rules import check_week

SECONDS = 20.0


def completed(situation: Situation) -> Situation:
    """A week that cannot be poured is left as it was given, with what stands in its way."""
    given, problem = situation.plan, situation.problem
    plan, refused = _complete(problem, given, situation.options.budget(SECONDS))
    audit = check(problem, plan)
    others = (fault for fault in audit.violations if fault.week not in refused)
    audit = replace(audit, violations=(*refused.values(), *others))
    result = replace(situation.result, plan=plan, audit=audit, objective=audit.figures.cost)
    situation = situation.with_result(replace(result, bound=None, unavoidable_waste=None))
    had_heats = {
        pour.ingot.id
        for _, melt, pour in given.pours()
        if melt.heats and (pour.plate or not problem.shop.plates)
    }
    shifted = [("heat or plate", i) for i in rearranged(given, plan) if i.id in had_heats]
    if not shifted:
        return situation
    by_hand, week_of = situation.changes.rows if situation.changes else (), given.week_of()
    rows = (*by_hand, *change_rows(shifted, week_of, week_of))
    return replace(situation, changes=Changes(rows=rows))


def with_moves_pinned(situation: Situation) -> Situation:
    """After the audit, in which a pin would excuse a melt over the allowance."""
    plan, ahead = situation.plan, situation.plan.ahead.week_of()
    pinned = plan.pinned.union(situation.moved_by_hand).intersection(ahead)
    return situation.with_result(replace(situation.result, plan=replace(plan, pinned=pinned)))


def _complete(problem: Problem, plan: Plan, budget: Budget) -> tuple[Plan, dict[int, Violation]]:
    """Every ingot stays in its week. A week that keeps the rules as it is stays as it is."""
    weeks = [
        week if plan.is_history(week.number) else _trimmed(problem, week) for week in plan.weeks
    ]
    audit = check(problem, replace(plan, weeks=tuple(weeks)))
    # No heats or plates can mend these, and they would mislead the search.
    if any(v.rule is Rule.BOOK or (v.rule is Rule.TIME and not v.week) for v in audit.violations):
        return plan, {}
    over = {breach.week for breach in audit.breaches if not breach.excuse}
    broken = [
        index
        for index, week in enumerate(weeks)
        if not plan.is_history(week.number) and (week.number in over or check_week(problem, week))
    ]
    refused = {}
    for done, index in enumerate(broken):
        share, week = budget.at_most(budget.remaining / (len(broken) - done)), weeks[index]
        answer = _completed(problem, week, week.number <= plan.kept_until, share)
        if isinstance(answer, Week):
            weeks[index] = answer
        else:
            refused[week.number] = answer
    return replace(plan, weeks=tuple(weeks)), refused


def _trimmed(problem: Problem, week: Week) -> Week:
    """A melt that an ingot has left may no longer need its second heat."""
    melts = (replace(m, heats=m.heats[: problem.shop.heats_for(m.mass)]) for m in week.melts)
    return Week(week.number, tuple(melts))


def _completed(problem: Problem, week: Week, is_kept: bool, budget: Budget) -> Week | Violation:
    """Within the allowance if that can be; otherwise the checker says if the breach is excused."""
    number, ingots = week.number, week.ingots
    problem = _with_substitutions(problem, week)
    if barred := [ingot for ingot in ingots if not problem.may_pour(ingot, number)]:
        return _in_the_way(problem, Week(number), barred)
    if number < problem.first_week:
        return Violation(Rule.TIME, f"weeks count from {problem.first_week}", number)
    moved = {ingot.id for melt in week.melts if not melt.heats for ingot in melt.ingots}
    is_proven = True
    for closing in (False, True) if problem.allowance is not None else (False,):
        share = budget.at_most(budget.remaining / 3)
        task = most_of(problem, number, problem.ingots, closing, share)
        # If not all fit, the moved ones stay, so that the answer shows what would have to go.
        rewards = {
            id_: worth * (1 + len(ingots) * (id_ in moved)) for id_, worth in task.rewards.items()
        }
        try:
            answer = ExactLevel2().solve(replace(task, rewards=rewards))
        except NoPlanError as error:
            return Violation(Rule(error.rule or Rule.TIME), str(error), number, (), error.ingots)
        if len(answer.week.ingots) == len(ingots):
            allowed = replace(problem, max_waste=None) if is_kept and closing else problem
            return _as_booked(nearest(allowed, _settled(problem, week), answer.week, budget), week)
        is_proven = answer.status == "optimal"
    if not is_proven:
        message = "time ran out before heats and plates were found; give a longer time limit"
        return Violation(Rule.HEATS, message, number, (), tuple(sorted(moved)))
    return _why_not(problem, week, answer.week)


def _with_substitutions(problem: Problem, week: Week) -> Problem:
    """The week's ingots alone. One that is recorded as substituted may stay so."""
    recorded = {p.ingot.id: melt.grade for melt in week.melts for p in melt.pours if p.substituted}
    if problem.consolidate or not recorded:
        return replace(problem, ingots=tuple(week.ingots))
    ingots = (
        replace(i, alt_grades=tuple(g for g in i.alt_grades if g == recorded.get(i.id)))
        for i in week.ingots
    )
    return replace(problem, ingots=tuple(ingots), consolidate=True)


def _settled(problem: Problem, week: Week) -> Week:
    melts = tuple(melt for melt in week.melts if melt.heats)
    return Week(week.number, melts).restricted(problem.shop, problem.by_id)


def _as_booked(found: Week, given: Week) -> Week:
    """The given ingots for the altered ones, with what the planner said of each."""
    pours = {pour.ingot.id: pour for melt in given.melts for pour in melt.pours}

    def booked(melt: Melt) -> Iterator[Pour]:
        for pour in melt.pours:
            own = pours[pour.ingot.id]
            yield replace(pour, ingot=own.ingot, outcome=own.outcome)

    return Week(found.number, tuple(replace(m, pours=tuple(booked(m))) for m in found.melts))


def _why_not(problem: Problem, given: Week, fullest: Week) -> Violation:
    """The rule that keeps the newcomers out of the week as it stood, and what would make room."""
    settled = _settled(problem, given)
    left_out = [ingot for ingot in problem.ingots if ingot not in fullest.ingots]
    newcomers = [ingot for ingot in problem.ingots if ingot not in settled.ingots]
    fault = _in_the_way(problem, settled, newcomers) if not check_week(problem, settled) else None
    if fault is None or not fault.ingots:
        fault = _in_the_way(problem, fullest, left_out)
    advice = f"the week can be poured if {piece_names(left_out)} is moved out"
    return replace(fault, message=f"{fault.message}. No other heats and plates help; {advice}")


def _in_the_way(problem: Problem, week: Week, ingots: Sequence[Ingot]) -> Violation:
    for ingot in ingots:
        found = obstacle(problem, week, ingot, ())
        if found.rule and found.rule is not Rule.ALLOWANCE:
            return Violation(found.rule, found.reason, week.number, (), (ingot.id,))
    return Violation(Rule.HEATS, "the week has no room for all of its ingots", week.number)
