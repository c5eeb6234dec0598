"""Planning a changed book again, around its history and its kept weeks."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from cpmelt.methods import Effort, solve
from cpmelt.planner.carry_over import (
    carried_start,
    mended,
    newly_frozen,
    open_again,
    still_ordered,
    with_ingots,
)
from cpmelt.planner.moves import Move, moves
from heuristics.frozen import check_frozen
from heuristics.problem import Budget, Ingot, InputError, Plan, Problem, Result, Week
from heuristics.problem.amounts import whole
from heuristics.problem.figures import total_cost
from heuristics.problem.limits import MAX_WEEK
from heuristics.problem.remainder import after
from heuristics.problem.result import OnProgress
from heuristics.problem.week_rules import check_week

REPLAN_SECONDS = 8.0
_ORDER_FIELDS = "weight", "grade", "due", "diameter", "release", "frozen", "priority", "height"


@dataclass(frozen=True)
class Replan:
    """The new plan and what changed.

    `open_weeks` is the solve of the weeks after the kept ones: its objective counts the moves, and
    its bound holds for those weeks. `broken_weeks` says why a kept week could not stay as it was.
    """

    result: Result
    open_weeks: Result
    moved: tuple[Move, ...]
    new: tuple[Move, ...]
    cancelled: tuple[Move, ...]
    changed: tuple[Ingot, ...]
    broken_weeks: Mapping[int, tuple[str, ...]]


def replan(
    problem: Problem,
    plan: Plan,
    from_week: int,
    keep: int = 2,
    method: str = "horizon",
    effort: Effort | None = None,
    *,
    recorded: Mapping[str, Ingot] | None = None,
    budget: Budget | None = None,
    on_progress: OnProgress | None = None,
) -> Replan:
    """Copy the weeks before `from_week`, hold `keep` weeks from there, and plan the rest again.

    `recorded` has the ingots as they were, where `plan` already holds them as they now are.
    """
    whole(from_week, "--from-week", 1, MAX_WEEK)
    first_open = from_week + whole(keep, "--keep", 0, MAX_WEEK - from_week)
    budget = budget or (effort or Effort()).budget(REPLAN_SECONDS)
    started, old = budget.elapsed, _weeks_by_number(plan)
    history = _history(problem, [week for number, week in old.items() if number < from_week])
    ahead = after(problem, history, from_week)
    check_frozen(ahead)
    frozen = {ingot.frozen for ingot in ahead.ingots if ingot.frozen}
    numbers = sorted(n for n in {*old, *frozen} if from_week <= n < first_open)
    wanted = [still_ordered(ahead, old.get(number, Week(number))) for number in numbers]
    kept = [mended(ahead, week, budget) for week in wanted]
    rest = replace(after(ahead, kept, first_open), previous_weeks=plan.week_of())
    start = carried_start(rest, plan.weeks, budget) if method == "horizon" else None
    solved = solve(rest, method, effort, start=start, budget=budget, on_progress=on_progress)
    later = [_as_before(rest, week, old) for week in solved.plan.weeks]
    weeks = tuple(week for week in (*history, *kept, *later) if week.melts)
    whole_plan = Plan(weeks, history_until=from_week - 1, kept_until=first_open - 1)
    result = Result.of(problem, whole_plan, f"replan ({method})", budget.elapsed - started)
    differences = moves(plan, whole_plan)
    return Replan(
        result=replace(result, interrupted=solved.interrupted),
        open_weeks=solved,
        moved=tuple(move for move in differences if move.before and move.after),
        new=tuple(move for move in differences if not move.before),
        cancelled=tuple(move for move in differences if not move.after),
        changed=_changed_orders(problem, plan, recorded or {}),
        broken_weeks={w.number: why for w in wanted if (why := _why_broken(ahead, w))},
    )


def _weeks_by_number(plan: Plan) -> dict[int, Week]:
    weeks = {week.number: week for week in sorted(plan.weeks, key=lambda week: week.number)}
    ids = Counter(pour.ingot.id for _, _, pour in plan.pours())
    faults = [f"the old plan pours {id_} {times} times" for id_, times in ids.items() if times > 1]
    if len(weeks) < len(plan.weeks):
        faults.append("the old plan lists a week twice")
    if faults:
        raise InputError(*faults)
    return weeks


def _history(problem: Problem, weeks: list[Week]) -> list[Week]:
    """The poured weeks, whole: an ingot that has left the book stays as the old plan has it."""
    known = {**{i.id: i for week in weeks for i in week.ingots}, **problem.by_id}
    history = [with_ingots(problem, week, known) for week in weeks]
    if faults := [fault for week in history for fault in check_week(problem, week)]:
        advice = "history cannot change, so mend the book or shop, or give an earlier --from-week"
        raise InputError(*(f"the old plan's history breaks a rule: {f}" for f in faults), advice)
    return history


def _why_broken(problem: Problem, week: Week) -> tuple[str, ...]:
    frozen = [f"ingot {ingot.id} is now frozen to it" for ingot in newly_frozen(problem, week)]
    return (*(f"{fault.rule}: {fault.message}" for fault in check_week(problem, week)), *frozen)


def _as_before(problem: Problem, week: Week, old: Mapping[int, Week]) -> Week:
    """A week that pours the same ingots keeps its heats and plates, unless new ones cost less."""
    was = open_again(problem, old.get(week.number, Week(week.number)))
    if set(was.ingots) != set(week.ingots) or check_week(problem, was):
        return week
    within = all(problem.within_allowance(melt.mass, len(melt.heats)) for melt in was.melts)
    return was if within and total_cost(problem, [was]) <= total_cost(problem, [week]) else week


def _changed_orders(
    problem: Problem, plan: Plan, recorded: Mapping[str, Ingot]
) -> tuple[Ingot, ...]:
    was = {**{pour.ingot.id: pour.ingot for _, _, pour in plan.pours()}, **recorded}
    return tuple(
        ingot
        for ingot in problem.ingots
        if any(getattr(ingot, f) != getattr(was.get(ingot.id, ingot), f) for f in _ORDER_FIELDS)
    )
