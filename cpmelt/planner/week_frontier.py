"""The efficient schedules of one week, by problem-space search and exactly."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.effort import Effort
from cpmelt.level2.trade_offs import efficient_weeks
from cpmelt.options.option import whole_option
from cpmelt.planner.pareto import efficient
from cpmelt.weekly import WEEKLY_SETTINGS, plan_weekly
from heuristics import Packer, SearchSettings
from heuristics.frozen import check_frozen
from heuristics.obstacles import held_ingots
from heuristics.problem import (
    Budget,
    Figures,
    Ingot,
    NoPlanError,
    Plan,
    Problem,
    Result,
    Week,
    measure,
    remaining_tardiness,
)
from heuristics.problem.allowance import is_known_to_be_closing
from heuristics.problem.amounts import thousandths
from heuristics.problem.limits import MAX_WEEK
from heuristics.problem.remainder import after
from heuristics.week_search import WeekSearch

WEEK_FRONTIER_SECONDS = 30.0


@dataclass(frozen=True)
class WeekOption:
    """One way to pour the week. `result` has the weeks up to it, and holds the other ingots.

    Options trade the week's waste against `lateness`: priority × its own and remaining tardiness.
    The efficient ones have a `number`; one that another matches or beats has none.
    `proven` says that no week at all is as good on both and better on one.
    """

    result: Result
    figures: Figures
    remaining_tardiness: int
    lateness: Decimal
    found_by: str
    number: int | None
    proven: bool


def week_frontier(
    problem: Problem,
    number: int,
    plan: Plan | None = None,
    effort: Effort | None = None,
    *,
    budget: Budget | None = None,
) -> tuple[WeekOption, ...]:
    """The efficient options by rising waste, then the search's best that they match or beat.

    The weeks before `number` are those of `plan`, or else of the weekly method.
    """
    effort = effort or Effort()
    budget = budget or effort.budget(WEEK_FRONTIER_SECONDS)
    check_frozen(problem)
    if (
        whole_option("week", number, problem.first_week, MAX_WEEK) > problem.first_week
        and plan is None
    ):
        share = budget.at_most(budget.remaining / 4)
        plan = plan_weekly(problem, effort.settings(WEEKLY_SETTINGS), share, None).plan
    before = (
        replace(plan, weeks=tuple(w for w in plan.weeks if w.number < number)) if plan else Plan()
    )
    # Only waste and lateness are traded here, so nothing waits to be less early.
    rest = after(problem, before.ahead.weeks, number)
    rest = replace(rest, costs=replace(rest.costs, early=Decimal(0)))
    settings = effort.settings(SearchSettings())
    closing = is_known_to_be_closing(rest, rest.ingots)
    packer = Packer(settings.passes, settings.perturbation)
    search = WeekSearch(
        rest, number, rest.ingots, packer, settings, budget.at_most(budget.remaining / 4), closing
    )
    searched = [week for week in (*search.weeks(), search.best()) if week.melts]
    if not searched:
        raise NoPlanError(f"nothing can be poured in week {number}")
    task = search.task_for(sorted(search.released, key=lambda ingot: ingot.due))
    fewest = min(map(task.breaches, searched))
    searched = [week for week in searched if task.breaches(week) == fewest]

    def point(week: Week) -> tuple[int, int]:
        return thousandths(measure(rest, [week]).waste), thousandths(_lateness(rest.ingots, week))

    searched = efficient(sorted(searched, key=lambda w: -measure(rest, [w]).tonnage), point)
    exact = efficient_weeks(replace(task, must_pour=True, budget=budget), searched)
    proven = {point(week) for week, is_proven in exact if is_proven}
    exact_weeks = efficient((week for week, _ in exact), point)
    seen = [
        (name, w) for name, weeks in (("exact", exact_weeks), ("search", searched)) for w in weeks
    ]
    best = efficient(range(len(seen)), lambda index: point(seen[index][1]))
    numbers = {index: number for number, index in enumerate(best, 1)}
    return tuple(
        _option(
            problem,
            rest,
            before,
            week,
            name,
            numbers.get(index),
            point(week) in proven,
            budget.elapsed,
        )
        for index, (name, week) in sorted(
            enumerate(seen), key=lambda pair: numbers.get(pair[0], len(seen) + 1)
        )
    )


def _left(ingots: Sequence[Ingot], week: Week) -> Iterator[Ingot]:
    poured = set(week.ingots)
    return (ingot for ingot in ingots if ingot not in poured)


def _lateness(ingots: Sequence[Ingot], week: Week) -> Decimal:
    poured = set(week.ingots)
    return sum(
        (i.priority * i.tardiness(week.number + (i not in poured)) for i in ingots), Decimal(0)
    )


def _option(
    problem: Problem,
    rest: Problem,
    before: Plan,
    week: Week,
    found_by: str,
    number: int | None,
    proven: bool,
    seconds: float,
) -> WeekOption:
    left = list(_left(rest.ingots, week))
    plan = replace(before, weeks=(*before.weeks, week), held=held_ingots(rest, week, left))
    return WeekOption(
        result=Result.of(problem, plan, f"frontier ({found_by})", seconds),
        figures=measure(rest, [week]),
        remaining_tardiness=remaining_tardiness(left, week.number),
        lateness=_lateness(rest.ingots, week),
        found_by=found_by,
        number=number,
        proven=proven,
    )
