"""Heats and plates for the rows that a planner has moved to another period."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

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
    Period,
    Plan,
    Pour,
    Problem,
    Rule,
    Violation,
    check,
)
from heuristics.problem.period_rules import check_period, check_the_rest

SECONDS = 20.0


@dataclass(frozen=True)
class Refusal:
    """Why a period cannot pour its ingots."""

    rule: Rule
    reason: str
    ingots: tuple[str, ...] = ()
    advice: str = ""
    is_proven: bool = True

    def violation(self, problem: Problem, period: int) -> Violation:
        message = self.reason + self.advice
        return Violation(self.rule, message, period, (), self.ingots, words=problem.shop.words)


def completed(situation: Situation) -> Situation:
    """A period that cannot be poured is left as it was given, with what stands in its way."""
    given, problem = situation.plan, situation.problem
    plan, refused = _complete(problem, given, situation.options.budget(SECONDS))
    audit = check(problem, plan)
    others = (fault for fault in audit.violations if fault.period not in refused)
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
    by_hand, period_of = situation.changes.rows if situation.changes else (), given.period_of()
    rows = (*by_hand, *change_rows(shifted, period_of, period_of))
    return replace(situation, changes=Changes(rows=rows))


def with_moves_pinned(situation: Situation) -> Situation:
    """After the audit, in which a pin would excuse a melt over the allowance."""
    plan, ahead = situation.plan, situation.plan.ahead.period_of()
    pinned = plan.pinned.union(situation.moved_by_hand).intersection(ahead)
    return situation.with_result(replace(situation.result, plan=replace(plan, pinned=pinned)))


def _complete(problem: Problem, plan: Plan, budget: Budget) -> tuple[Plan, dict[int, Violation]]:
    """Every ingot stays in its period. A period that keeps the rules as it is stays as it is."""
    periods = [
        period if plan.is_history(period.number) else _trimmed(problem, period)
        for period in plan.periods
    ]
    audit = check(problem, replace(plan, periods=tuple(periods)))
    # No heats or plates can mend these, and they would mislead the search.
    if any(v.rule is Rule.BOOK or (v.rule is Rule.TIME and not v.period) for v in audit.violations):
        return plan, {}
    over = {breach.period for breach in audit.breaches if not breach.excuse}
    broken = [
        index
        for index, period in enumerate(periods)
        if not plan.is_history(period.number)
        and (period.number in over or check_the_rest(problem, period))
    ]
    refused = {}
    for done, index in enumerate(broken):
        share, period = budget.at_most(budget.remaining / (len(broken) - done)), periods[index]
        answer = completed_period(problem, period, period.number <= plan.kept_until, share)
        if isinstance(answer, Period):
            periods[index] = answer
        else:
            refused[period.number] = answer.violation(problem, period.number)
    return replace(plan, periods=tuple(periods)), refused


def _trimmed(problem: Problem, period: Period) -> Period:
    """A melt that an ingot has left may no longer need all its heats."""
    return Period(period.number, tuple(melt.trimmed(problem.shop) for melt in period.melts))


def completed_period(
    problem: Problem, period: Period, is_kept: bool, budget: Budget
) -> Period | Refusal:
    """Within the allowance if that can be; otherwise the checker says if the breach is excused."""
    number, ingots = period.number, period.ingots
    problem = _with_substitutions(problem, period)
    if barred := [ingot for ingot in ingots if not problem.may_pour(ingot, number)]:
        return _in_the_way(problem, Period(number), barred)
    if number < problem.first_period:
        message = f"{problem.shop.words.periods} count from {problem.first_period}"
        return Refusal(Rule.TIME, message)
    moved = {i.id for melt in period.melts if not _has_place(problem, melt) for i in melt.ingots}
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
            return Refusal(Rule(error.rule or Rule.TIME), str(error), error.ingots)
        if len(answer.period.ingots) == len(ingots):
            allowed = replace(problem, max_waste=None) if is_kept and closing else problem
            return _as_booked(
                nearest(allowed, _settled(problem, period), answer.period, budget), period
            )
        is_proven = answer.status == "optimal"
    if not is_proven:
        message, advice = (
            "time ran out before heats and plates were found",
            "; give a longer time limit",
        )
        return Refusal(Rule.HEATS, message, tuple(sorted(moved)), advice, is_proven=False)
    return _why_not(problem, period, answer.period)


def _with_substitutions(problem: Problem, period: Period) -> Problem:
    """The period's ingots alone. One that is recorded as substituted may stay so."""
    recorded = {
        p.ingot.id: melt.grade for melt in period.melts for p in melt.pours if p.substituted
    }
    if problem.consolidate or not recorded:
        return replace(problem, ingots=tuple(period.ingots))
    ingots = (
        replace(i, alt_grades=tuple(g for g in i.alt_grades if g == recorded.get(i.id)))
        for i in period.ingots
    )
    return replace(problem, ingots=tuple(ingots), consolidate=True)


def _has_place(problem: Problem, melt: Melt) -> bool:
    return bool(melt.heats) and melt.furnace in problem.shop.furnace_positions


def _settled(problem: Problem, period: Period) -> Period:
    melts = tuple(melt for melt in period.melts if _has_place(problem, melt))
    return Period(period.number, melts).restricted(problem.shop, problem.by_id)


def _as_booked(found: Period, given: Period) -> Period:
    """The given ingots for the altered ones, with what the planner said of each."""
    pours = {pour.ingot.id: pour for melt in given.melts for pour in melt.pours}

    def booked(melt: Melt) -> Iterator[Pour]:
        for pour in melt.pours:
            own = pours[pour.ingot.id]
            yield replace(pour, ingot=own.ingot, outcome=own.outcome)

    return Period(found.number, tuple(replace(m, pours=tuple(booked(m))) for m in found.melts))


def _why_not(problem: Problem, given: Period, fullest: Period) -> Refusal:
    """The rule that keeps the newcomers out of the period as it stood, and what would make room."""
    settled = _settled(problem, given)
    left_out = [ingot for ingot in problem.ingots if ingot not in fullest.ingots]
    newcomers = [ingot for ingot in problem.ingots if ingot not in settled.ingots]
    fault = _in_the_way(problem, settled, newcomers) if not check_period(problem, settled) else None
    if fault is None or not fault.ingots:
        fault = _in_the_way(problem, fullest, left_out)
    advice = f"the {problem.shop.period} can be poured if {piece_names(left_out)} is moved out"
    return replace(fault, advice=f". No other heats and plates help; {advice}")


def _in_the_way(problem: Problem, period: Period, ingots: Sequence[Ingot]) -> Refusal:
    for ingot in ingots:
        found = obstacle(problem, period, ingot, ())
        if found.rule and found.rule is not Rule.ALLOWANCE:
            return Refusal(found.rule, found.reason, (ingot.id,))
    words = problem.shop.words
    message = f"the {words.period} has no room for all of its {words.pieces}"
    return Refusal(Rule.HEATS, message)
