"""The floor under a plan: nothing is left that a planner would better at a glance."""

from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.floor.allowance import AllowanceGuard
from cpmelt.horizon.plans.floor.draft import Allows, Draft
from cpmelt.horizon.plans.floor.free_heats import FreeHeats
from cpmelt.horizon.plans.floor.other_melts import OtherMelts
from heuristics.problem import Problem
from heuristics.stock import Shelf, restocked


def floored(problem: Problem, candidate: Candidate, allows: Allows | None = None) -> Candidate:
    """The plan once no step makes it cheaper. It reads no clock.

    A step takes one ingot or a whole melt into another melt, or to a free heat, in any period.
    Or it adds a piece of stock to a melt, or takes one away. It
    keeps every rule, and takes no more melts with frozen ingots over the allowance. `allows` sees
    the plan before and after each such step, and may refuse it.

    Periods that no step touches are the very same. Other melts of a touched period keep their heats
    and plates, unless the step has no room otherwise.
    """
    while candidate.periods:
        found = _without_a_step(problem, candidate, allows)
        if (candidate := _restocked(problem, found, allows)) is found:
            break
    return candidate


def _restocked(problem: Problem, candidate: Candidate, allows: Allows | None) -> Candidate:
    """The very same candidate, if no stock comes or goes in the periods where that is allowed."""
    sealed: set[int] = set()
    while problem.stock:
        periods = list(candidate.periods.values())
        filled = restocked(problem, periods, Shelf.beside(problem, periods), sealed)
        changed = {
            new.number: new for new, old in zip(filled, periods, strict=True) if new is not old
        }
        trials = {n: candidate.changed(problem, {n: changed[n]}) for n in changed if allows}
        refused = {n for n, trial in trials.items() if allows and not allows(candidate, trial)}
        if not refused:
            return candidate.changed(problem, changed) if changed else candidate
        sealed |= refused
    return candidate


def _without_a_step(problem: Problem, candidate: Candidate, allows: Allows | None) -> Candidate:
    guard = AllowanceGuard(problem, candidate)
    found = _descended(Draft(problem, candidate, guard, allows))
    if guard.is_confirmed_by_checker(found):
        return found
    guard = AllowanceGuard(problem, candidate, keeps_closing_ingots=True)
    return _descended(Draft(problem, candidate, guard, allows))


def restless_ingots(problem: Problem, candidate: Candidate) -> int:
    """Those that another period or grade may suit better. The floor spends its time on them."""
    return sum(
        len(problem.grades_of(ingot)) > 1
        or (not ingot.frozen and problem.period_cost(ingot, n) > 0)
        for n, period in candidate.periods.items()
        for ingot in period.ingots
    )


def _descended(draft: Draft) -> Candidate:
    ways, cost = (OtherMelts(draft), FreeHeats(draft)), None
    while draft.cost != cost:
        cost = draft.cost
        draft.start_round()
        for way in ways:
            way.take_steps()
    return draft.candidate()
