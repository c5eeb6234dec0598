"""The efficient schedules of one period, by problem-space search and exactly."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.effort import Effort
from cpmelt.level2.trade_offs import efficient_periods
from cpmelt.options.option import whole_option
from cpmelt.planner.pareto import efficient
from cpmelt.weekly import WEEKLY_SETTINGS, plan_weekly
from heuristics import Packer, SearchSettings
from heuristics.frozen import check_frozen
from heuristics.obstacles import held_ingots
from heuristics.period_search import PeriodSearch
from heuristics.problem import (
    Budget,
    Figures,
    Ingot,
    NoPlanError,
    Period,
    Plan,
    Problem,
    Result,
    measure,
    remaining_tardiness,
)
from heuristics.problem.allowance import is_known_to_be_closing
from heuristics.problem.amounts import thousandths
from heuristics.problem.limits import MAX_PERIOD
from heuristics.problem.remainder import after

PERIOD_FRONTIER_SECONDS = 30.0


@dataclass(frozen=True)
class PeriodOption:
    """One way to pour the period. `result` has the periods up to it, and holds the other ingots.

    Options trade the period's waste against `lateness`: priority × its own and remaining tardiness.
    The efficient ones have a `number`; one that another matches or beats has none.
    `proven` says that no period at all is as good on both and better on one.
    """

    result: Result
    figures: Figures
    remaining_tardiness: int
    lateness: Decimal
    found_by: str
    number: int | None
    proven: bool


def period_frontier(
    problem: Problem,
    number: int,
    plan: Plan | None = None,
    effort: Effort | None = None,
    *,
    budget: Budget | None = None,
) -> tuple[PeriodOption, ...]:
    """The efficient options by rising waste, then the search's best that they match or beat.

    The periods before `number` are those of `plan`, or else of the weekly method.
    """
    effort = effort or Effort()
    budget = budget or effort.budget(PERIOD_FRONTIER_SECONDS)
    check_frozen(problem)
    if (
        whole_option("week", number, problem.first_period, MAX_PERIOD) > problem.first_period
        and plan is None
    ):
        share = budget.at_most(budget.remaining / 4)
        plan = plan_weekly(problem, effort.settings(WEEKLY_SETTINGS), share, None).plan
    before = (
        replace(plan, periods=tuple(w for w in plan.periods if w.number < number))
        if plan
        else Plan()
    )
    # Only waste and lateness are traded here, so nothing waits to be less early.
    rest = after(problem, before.ahead.periods, number)
    rest = replace(rest, costs=replace(rest.costs, early=Decimal(0)))
    settings = effort.settings(SearchSettings())
    closing = is_known_to_be_closing(rest, rest.ingots)
    packer = Packer(settings.passes, settings.perturbation)
    search = PeriodSearch(
        rest, number, rest.ingots, packer, settings, budget.at_most(budget.remaining / 4), closing
    )
    searched = [period for period in (*search.periods(), search.best()) if period.melts]
    if not searched:
        raise NoPlanError(f"nothing can be poured {problem.shop.words.during} {number}")
    task = search.task_for(sorted(search.released, key=lambda ingot: ingot.due))
    fewest = min(map(task.breaches, searched))
    searched = [period for period in searched if task.breaches(period) == fewest]

    def point(period: Period) -> tuple[int, int]:
        return thousandths(measure(rest, [period]).waste), thousandths(
            _lateness(rest.ingots, period)
        )

    searched = efficient(sorted(searched, key=lambda w: -measure(rest, [w]).tonnage), point)
    exact = efficient_periods(replace(task, must_pour=True, budget=budget), searched)
    proven = {point(period) for period, is_proven in exact if is_proven}
    exact_periods = efficient((period for period, _ in exact), point)
    seen = [
        (name, w)
        for name, periods in (("exact", exact_periods), ("search", searched))
        for w in periods
    ]
    best = efficient(range(len(seen)), lambda index: point(seen[index][1]))
    numbers = {index: number for number, index in enumerate(best, 1)}
    return tuple(
        _option(
            problem,
            rest,
            before,
            period,
            name,
            numbers.get(index),
            point(period) in proven,
            budget.elapsed,
        )
        for index, (name, period) in sorted(
            enumerate(seen), key=lambda pair: numbers.get(pair[0], len(seen) + 1)
        )
    )


def _left(ingots: Sequence[Ingot], period: Period) -> Iterator[Ingot]:
    poured = set(period.ingots)
    return (ingot for ingot in ingots if ingot not in poured)


def _lateness(ingots: Sequence[Ingot], period: Period) -> Decimal:
    poured = set(period.ingots)
    return sum(
        (i.priority * i.tardiness(period.number + (i not in poured)) for i in ingots), Decimal(0)
    )


def _option(
    problem: Problem,
    rest: Problem,
    before: Plan,
    period: Period,
    found_by: str,
    number: int | None,
    proven: bool,
    seconds: float,
) -> PeriodOption:
    left = list(_left(rest.ingots, period))
    plan = replace(before, periods=(*before.periods, period), held=held_ingots(rest, period, left))
    return PeriodOption(
        result=Result.of(problem, plan, f"frontier ({found_by})", seconds),
        figures=measure(rest, [period]),
        remaining_tardiness=remaining_tardiness(left, period.number),
        lateness=_lateness(rest.ingots, period),
        found_by=found_by,
        number=number,
        proven=proven,
    )
