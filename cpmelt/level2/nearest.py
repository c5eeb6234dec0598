"""Changing a period that the shop already knows as little as can be."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from ortools.sat.python.cp_model import CpSolver, LinearExprT

from cpmelt.level2 import cp_sat
from cpmelt.level2.anchored import AnchoredModel
from cpmelt.level2.renumbering import renumbered
from heuristics.problem import Budget, Period, PeriodTask, Problem

# In CP-SAT's deterministic time. A usual period needs a hundredth of it.
_EFFORT = 1.0


def filled(task: PeriodTask, period: Period) -> Period:
    """`period` with those of the candidates that pay in its spare room. Nothing in it moves."""
    whole = _with_its_own(task, period)
    built = AnchoredModel(whole, period, pinned=True)
    found = _in_turn(built, [built.cost, _heat_numbers(built)])
    return found if found and whole.objective(found) < whole.objective(period) else period


def refilled(task: PeriodTask, period: Period) -> Period:
    """`period` with as many of the candidates as fit, once its own ingots may change their melts.

    As few of those do as can be. Only stock may leave, and no more melts are over the allowance.
    """
    whole = _with_its_own(task, period)
    built = AnchoredModel(whole, period, pinned=False)
    own = [ingot for ingot in period.ingots if ingot.id not in task.problem.optional]
    built.model.add(built.poured(own) == len(own))
    built.model.add((joining := built.poured(task.candidates)) >= 1)
    built.allow_breaches(task.breaches(period))
    found = _in_turn(built, [-joining, built.changes, built.cost, _heat_numbers(built)])
    return found or period


def _with_its_own(task: PeriodTask, period: Period) -> PeriodTask:
    rewards = {**dict.fromkeys((i.id for i in period.ingots), Decimal(0)), **task.rewards}
    return replace(task, candidates=(*period.ingots, *task.candidates), rewards=rewards)


def nearest(
    problem: Problem, old: Period, known: Period, budget: Budget, *, as_cheap: bool = False
) -> Period:
    """The ingots of `known`, with as many as can be in the heats and on the plates of `old`.

    If time runs out, `known` is only renumbered. The answer has no more melts over the allowance,
    and with `as_cheap` it costs no more.
    """
    ingots = tuple(known.ingots)
    old = old.restricted(problem.shop, {ingot.id: ingot for ingot in ingots})
    rewards = dict.fromkeys((ingot.id for ingot in ingots), Decimal(0))
    strict = PeriodTask(problem, known.number, ingots, rewards, budget=budget)
    task = replace(strict, closing=bool(strict.violations(known)))

    def is_as_good(period: Period) -> bool:
        return (
            not task.violations(period)
            and strict.breaches(period) <= strict.breaches(known)
            and not (as_cheap and task.objective(period) > task.objective(known))
        )

    if not old.melts:
        return known
    if len(old.ingots) == len(ingots) and is_as_good(old):
        return old
    periods = [renumbered(problem.shop, known, old)]
    for anchor, pinned in _anchors(problem, old, periods[0]):
        if budget.expired:
            break
        built = AnchoredModel(task, anchor, pinned)
        built.model.add(built.poured(ingots) == len(ingots))
        built.allow_breaches(task.breaches(known))
        if as_cheap:
            built.allow_cost(task.objective(known), task.breaches(known))
        found = _in_turn(built, [built.changes, built.cost, _heat_numbers(built)])
        if found and is_as_good(found):
            periods.insert(0, found)
            if anchor is old:
                break
    return min(periods, key=lambda period: _changes(old, period))


def _anchors(problem: Problem, old: Period, known: Period) -> Iterator[tuple[Period, bool]]:
    """What to hold on to, and whether it is pinned, which makes the search far smaller."""
    yield old, True
    places = {ingot.id: melt.place for melt in known.melts for ingot in melt.ingots}
    staying = {i.id: i for melt in old.melts for i in melt.ingots if places[i.id] == melt.place}
    if len(staying) < len(old.ingots):
        yield old.restricted(problem.shop, staying), True
    yield old, False


def _changes(old: Period, new: Period) -> int:
    was = {pour.ingot.id: (melt.place, pour.plate) for melt in old.melts for pour in melt.pours}
    return sum(
        (was[pour.ingot.id][0] != melt.place) + (was[pour.ingot.id][1] != pour.plate)
        for melt in new.melts
        for pour in melt.pours
        if pour.ingot.id in was
    )


def _heat_numbers(built: AnchoredModel) -> LinearExprT:
    return sum(slot.first_heat for slot in built.variables.slots)


def _in_turn(built: AnchoredModel, goals: Sequence[LinearExprT]) -> Period | None:
    """Minimise each goal without giving up anything of those before it."""
    model, values = built.model, None
    for goal in goals:
        model.minimize(goal)
        solver = CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_deterministic_time = _EFFORT
        cp_sat.make_plain(solver)
        if (found := cp_sat.run(model, solver, built.task.budget).values) is None:
            break
        values = found
        model.add(goal <= solver.value(goal))
        model.proto.clear_solution_hint()
        model.proto.solution_hint.vars.extend(range(len(values)))
        model.proto.solution_hint.values.extend(values)
    return None if values is None else built.period(values)
