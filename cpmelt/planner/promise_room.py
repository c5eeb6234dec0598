"""A promise outranks all unpromised work, so the kept periods make room for one that is at risk."""

from collections.abc import Callable, Mapping, Set
from dataclasses import replace
from decimal import Decimal

from cpmelt.level2.nearest import refilled
from cpmelt.orders.lines import with_ingots
from cpmelt.planner.carry_over import ample, most_of, open_again
from cpmelt.planner.deadlines import periods_past, redated
from cpmelt.planner.kept_periods import KeptPeriods
from heuristics.problem import Budget, Costs, NoPlanError, Period, Plan, Problem
from heuristics.problem.period_rules import check_period

Search = Callable[[Problem, Plan, Budget], Plan]
"""It starts near the plan that it is given."""


def is_at_risk(kept: KeptPeriods, old: Plan, promises: Mapping[str, int]) -> bool:
    """Unless each promised ingot's old period can still pour it in time."""
    if not promises:
        return False
    problem = kept.problem
    free = [
        open_again(problem, period) for period in old.periods if period.number >= kept.first_free
    ]
    known = problem.beside([*kept.plan.periods, *free])
    sound = (period for period in free if not check_period(known, period))
    period_of = Plan((*kept.plan.periods, *sound)).period_of()
    # An ingot that is newly frozen to a free period may push others out of it.
    pushed = {i.frozen for i in problem.ingots if i.frozen and i.id not in period_of}
    return any(
        id_ not in period_of
        or period_of[id_] in pushed
        or period_of[id_] > max(last, problem.first_period)
        for id_, last in promises.items()
    )


def with_room(
    kept: KeptPeriods, near: Plan, promises: Mapping[str, int], search: Search, budget: Budget
) -> tuple[KeptPeriods, Plan]:
    """Promised ingots take spare room, and as few others leave as can be. The plan shows how."""
    was, share = kept.plan.period_of(), ample(budget.at_most(budget.remaining / 2))
    # Only their being kept excuses these, so a search that may move them moves them all.
    over = {p.ingot.id for _, m, p in kept.plan.pours() if not kept.problem.keeps_allowance(m)}
    try:
        fewest = search(_counting_moves(kept, promises, held=over), kept.before(near), share)
        if (yielding := over - promises.keys()) and _may_be_sooner(kept, fewest, promises):
            share = ample(budget.at_most(budget.remaining / 2))
            freer = search(_counting_moves(kept, promises, held=over - yielding), fewest, share)
            if periods_past(freer, promises) < periods_past(fewest, promises):
                fewest = _put_back(kept, freer, yielding, ample(budget))
        now = fewest.period_of()
        moved = {id_ for id_, period in was.items() if now.get(id_) != period}
        roomy = kept.without(moved, "a promise needs the room")
        cheapest = search(roomy.open_to({*promises, *moved}), fewest, ample(budget))
    except NoPlanError:
        return kept, near
    chosen = min(cheapest, fewest, key=lambda plan: periods_past(plan, promises))
    return roomy.joined(chosen, budget, is_strict=False), chosen


def _may_be_sooner(kept: KeptPeriods, plan: Plan, promises: Mapping[str, int]) -> bool:
    period_of, first = plan.period_of(), kept.problem.first_period
    return any(period_of[id_] > max(last, first) for id_, last in promises.items())


def _put_back(kept: KeptPeriods, plan: Plan, ids: Set[str], budget: Budget) -> Plan:
    """With those ingots in their kept periods again, as far as the plan has left room there."""
    shop, periods = kept.problem.shop, {period.number: period for period in plan.periods}
    for old in kept.plan.periods:
        now = periods.get(old.number, Period(old.number))
        if gone := [i for i in old.ingots if i.id in ids and i.id not in _ids(now)]:
            others = (period.without(shop, {i.id for i in gone}) for period in periods.values())
            task = most_of(kept.problem.beside(others), old.number, gone, True, budget)
            fuller = refilled(task, with_ingots(now, kept.problem.by_id))
            periods = {n: period.without(shop, _ids(fuller)) for n, period in periods.items()}
            periods[old.number] = fuller
    return Plan(tuple(periods[number] for number in sorted(periods) if periods[number].melts))


def _ids(period: Period) -> set[str]:
    return {ingot.id for ingot in period.ingots}


def _counting_moves(kept: KeptPeriods, promises: Mapping[str, int], held: Set[str]) -> Problem:
    """A kept ingot's move costs 1, and a period past a promise more than moving them all."""
    was = kept.plan.period_of()
    problem = kept.open_to(promises, loose=was.keys() - held)
    ingots = (replace(ingot, priority=Decimal(ingot.id in promises)) for ingot in problem.ingots)
    prices = Costs(Decimal(0), Decimal(len(was) + 1), Decimal(0), Decimal(1))
    return replace(redated(problem, ingots).priced(prices), previous_periods=was)
