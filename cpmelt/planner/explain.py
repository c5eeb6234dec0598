"""Why an ingot is late, or its melt wastes steel."""

from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import get_close_matches

from cpmelt.methods import Effort
from cpmelt.planner.moves import Move, moves
from cpmelt.planner.waste_reasons import waste_reasons
from cpmelt.planner.what_if import Outcome, WhatIf, made_later
from heuristics.frozen import check_frozen
from heuristics.obstacles import Obstacle, obstacle
from heuristics.problem import (
    Budget,
    Ingot,
    InputError,
    Melt,
    NoPlanError,
    Plan,
    Problem,
    Week,
    measure,
)
from heuristics.problem.figures import melt_waste

EXPLAIN_SECONDS = 10.0
_MOST_WEEKS_SHOWN = 6


@dataclass(frozen=True)
class OnTime:
    """What pouring the ingot by `week`, its due week or its first chance, takes.

    `extra_cost` is over the best plan found without that wish, which is `slack` cheaper than the
    plan given. It is None when no such plan was found, and `conflict` then may say why.
    `moved` has the other ingots whose lateness would change.
    """

    week: int
    extra_cost: Decimal | None
    proven: bool = False
    slack: Decimal = Decimal(0)
    moved: tuple[Move, ...] = ()
    made_later: tuple[Ingot, ...] = ()
    conflict: str | None = None


@dataclass(frozen=True)
class Explanation:
    """`obstacles` are by week, for the weeks that could have poured the ingot sooner."""

    ingot: Ingot
    week: int | None
    melt: Melt | None
    waste: Decimal
    unavoidable_lateness: str | None
    obstacles: dict[int, Obstacle]
    on_time: OnTime | None
    waste_reasons: tuple[str, ...]


def explain(
    problem: Problem,
    plan: Plan,
    ingot_id: str,
    effort: Effort | None = None,
    *,
    budget: Budget | None = None,
) -> Explanation:
    """Name what stands in the ingot's way, and re-solve to price pouring it on time."""
    effort = effort or Effort()
    budget = budget or effort.budget(EXPLAIN_SECONDS)
    if (ingot := problem.by_id.get(ingot_id)) is None:
        near = get_close_matches(ingot_id, problem.by_id, 1)
        raise InputError(
            f"the book has no ingot {ingot_id}" + "".join(f"; did you mean {n}?" for n in near)
        )
    what_if = WhatIf(problem, plan, None, effort)
    number, melt = next(
        ((w.number, m) for w, m, p in plan.pours() if p.ingot == ingot), (None, None)
    )
    first_chance = max(ingot.frozen or ingot.release, what_if.problem.first_week)
    target, poured = max(first_chance, ingot.due), number or max(1, plan.last_week) + 1
    weeks, week_of = {week.number: week for week in plan.weeks}, plan.week_of()
    obstacles = {}
    for earlier in (
        range(first_chance, min(poured, target + 1))[-_MOST_WEEKS_SHOWN:]
        if poured > target or not number
        else ()
    ):
        partners = [i for i in problem.ingots if week_of.get(i.id, earlier + 1) > earlier]
        obstacles[earlier] = obstacle(problem, weeks.get(earlier, Week(earlier)), ingot, partners)
    late = poured > target and ingot.id in what_if.problem.by_id
    return Explanation(
        ingot=ingot,
        week=number,
        melt=melt,
        waste=melt_waste(problem.shop, melt) if melt else Decimal(0),
        unavoidable_lateness=_unavoidable(ingot, poured, what_if.problem.first_week),
        obstacles=obstacles,
        on_time=_on_time(what_if, ingot, target, budget) if late else None,
        waste_reasons=tuple(waste_reasons(problem, weeks[number], melt)) if number and melt else (),
    )


def _unavoidable(ingot: Ingot, poured: int, first_week: int) -> str | None:
    if poured <= ingot.due:
        return None
    if poured < first_week:
        return f"week {poured} is history"
    if ingot.frozen:
        return f"it is frozen to week {ingot.frozen}"
    if ingot.release > max(ingot.due, first_week):
        return f"it is not released until week {ingot.release}"
    return (
        f"it was overdue before week {first_week}, the first open week"
        if ingot.due < first_week
        else None
    )


def _on_time(what_if: WhatIf, ingot: Ingot, week: int, budget: Budget) -> OnTime:
    problem = what_if.problem
    if conflict := _frozen_in_the_way(problem, ingot, week):
        return OnTime(week, None, proven=True, conflict=conflict)
    base = what_if.baseline(budget.at_most(0.4 * budget.remaining))
    wished: Outcome | None = base
    if base.plan.week_of()[ingot.id] > week:
        wished = what_if.poured_by(problem, {ingot.id}, week, base.plan, budget)
    if wished is None:
        return OnTime(week, None)
    best = min(base.cost, wished.cost)
    whole = len(what_if.plan.week_of()) == len(problem.ingots)
    return OnTime(
        week=week,
        extra_cost=wished.cost - best,
        proven=base.proven and wished.proven,
        slack=max(Decimal(0), measure(problem, what_if.plan.weeks).cost - best)
        if whole
        else Decimal(0),
        moved=tuple(
            m
            for m in moves(base.plan, wished.plan)
            if m.ingot != ingot and max(m.before or 0, m.after or 0) > m.ingot.due
        ),
        made_later=made_later(problem.ingots, base.plan, wished.plan),
    )


def _frozen_in_the_way(problem: Problem, ingot: Ingot, last: int) -> str | None:
    """The conflict in the last week, if frozen ingots or outages keep it out of every week."""
    message = None
    for week in range(max(ingot.release, problem.first_week), last + 1):
        frozen = [other for other in problem.ingots if other.frozen == week]
        try:
            check_frozen(replace(problem, ingots=(replace(ingot, frozen=week), *frozen)))
        except NoPlanError as error:
            others = ", ".join(id_ for id_ in error.ingots if id_ != ingot.id)
            beside = f"beside the frozen ingots {others}" if others else "during the outage"
            message = f"week {week} cannot pour it {beside} (rule: {error.rule})"
        else:
            return None
    return message
