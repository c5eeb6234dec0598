"""Re-solving a plan's open weeks to price a wish."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.methods import Effort, solve
from cpmelt.planner.carry_over import carried_start, still_ordered
from heuristics.frozen import check_frozen
from heuristics.problem import Budget, Ingot, NoPlanError, Plan, Problem, Result, check, measure
from heuristics.problem.limits import MAX_PRIORITY
from heuristics.problem.remainder import after
from heuristics.problem.result import OnProgress


@dataclass(frozen=True)
class Outcome:
    """A plan of the open weeks and its cost at the planner's own prices."""

    plan: Plan
    cost: Decimal
    proven: bool


def require_valid(problem: Problem, plan: Plan) -> None:
    if faults := check(problem, plan).violations:
        raise NoPlanError("\n".join(["the plan breaks rules:", *map(str, faults)]))


class WhatIf:
    """The weeks of an audited plan from `from_week` on, by default all after its history."""

    def __init__(self, problem: Problem, plan: Plan, from_week: int | None, effort: Effort) -> None:
        first = max(from_week or 1, plan.history_until + 1, problem.first_week)
        self.problem = after(problem, [week for week in plan.weeks if week.number < first], first)
        check_frozen(self.problem)
        require_valid(problem, plan)
        self.plan = Plan(tuple(week for week in plan.weeks if week.number >= first))
        self.effort = effort

    def resolve(
        self, problem: Problem, near: Plan, budget: Budget, on_progress: OnProgress | None = None
    ) -> Result:
        start = carried_start(problem, near.weeks, budget)
        return solve(
            problem, "horizon", self.effort, start=start, budget=budget, on_progress=on_progress
        )

    def baseline(self, budget: Budget) -> Outcome:
        """The best plan without the wish, so that the wish gets no credit for unrelated gains."""
        result = self.resolve(self.problem, self.plan, budget)
        given = measure(self.problem, self.plan.weeks)
        as_good = given.cost <= result.objective and given.ingots == result.figures.ingots
        plan = self.plan if as_good else result.plan
        return Outcome(plan, result.objective, result.status == "optimal")

    def poured_by(
        self, problem: Problem, ids: Collection[str], week: int, near: Plan, budget: Budget
    ) -> Outcome | None:
        """The cheapest plan found that pours `ids` by `week`; a later pour is priced steeply."""
        steep = steep_priority(problem, near)
        free = not problem.costs.late
        ingots = (
            replace(i, due=week, priority=steep)
            if i.id in ids
            else replace(i, priority=Decimal(0))
            if free
            else i
            for i in problem.ingots
        )
        costs = replace(problem.costs, late=Decimal(1)) if free else problem.costs
        result = self.resolve(replace(problem, ingots=tuple(ingots), costs=costs), near, budget)
        if max(result.plan.week_of()[id_] for id_ in ids) > week:
            return None
        return priced(problem, result.plan, result.status == "optimal")


def steep_priority(problem: Problem, plan: Plan) -> Decimal:
    """A priority at which one late week outweighs the plan's cost and a week of empty heats."""
    shop, costs = problem.shop, problem.costs
    fortune = measure(problem, plan.weeks).cost + costs.waste * shop.min_heat * shop.heats_per_week
    return Decimal(min(MAX_PRIORITY, 1 + math.ceil(fortune / (costs.late or 1))))


def priced(problem: Problem, plan: Plan, proven: bool) -> Outcome:
    """A plan made for altered ingots, with the book's own put back and audited."""
    own = Plan(tuple(still_ordered(problem, week) for week in plan.weeks))
    return Outcome(own, Result.of(problem, own, "what-if", 0.0).objective, proven)


def made_later(ingots: Iterable[Ingot], before: Plan, after: Plan) -> tuple[Ingot, ...]:
    """The ingots that are more weeks late `after` than `before`."""
    old, new = before.week_of(), after.week_of()
    return tuple(
        i for i in ingots if i.id in old and i.tardiness(new[i.id]) > i.tardiness(old[i.id])
    )
