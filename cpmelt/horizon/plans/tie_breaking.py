"""Of plans that cost the same, the one that a planner would rather have."""

from collections.abc import Callable

from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon.plans.candidate import Candidate
from heuristics.problem import Budget, Melt, Period, Problem
from heuristics.problem.allowance import holds_off_closing
from heuristics.problem.mix import Mix
from heuristics.problem.plates import find_period, with_charge

_MOST_PERIODS_TRIED = 50


def with_ties_broken(problem: Problem, candidate: Candidate, budget: Budget) -> Candidate:
    """Move melts between periods where that adds no cost.

    Full melts go early, so that slack comes last. Short ones go as late as the plan lasts, since a
    new order may yet fill them. Melts over the allowance stay put.
    """
    shop, periods = problem.shop, dict(candidate.periods)
    moulds = problem.moulds(periods.values())

    def is_short(melt: Melt) -> bool:
        return 10 * melt.wasted_mass(shop) * len(melt.heats) > melt.kind(shop).least

    _pull_forward(problem, periods, moulds, budget, lambda melt: True)
    last = max((number for number, melt in _movable(problem, periods)), default=0)
    for number, melt in _movable(problem, periods):
        if is_short(melt) and not budget.expired and not any(ingot.frozen for ingot in melt.ingots):
            latest = min(last, *(max(number, ingot.due) for ingot in melt.ingots))
            _move(problem, periods, moulds, melt, number, range(latest, number, -1))
    _pull_forward(problem, periods, moulds, budget, lambda melt: not is_short(melt))
    return Candidate.of(problem, (_on_few_plates(problem, w, budget) for w in periods.values()))


def with_short_melts_last(
    problem: Problem, candidate: Candidate, outlook: Outlook, last: int
) -> Candidate:
    """Melts that orders to come may fill go as late as costs nothing, though not after `last`."""
    periods, first = dict(candidate.periods), problem.first_period
    moulds = problem.moulds(periods.values())
    for number, melt in _movable(problem, periods) if problem.allowance is None else ():
        latest = min(last, *(ingot.frozen or ingot.due for ingot in melt.ingots))
        if first < number < latest and outlook.saving(melt, latest, first) > 0:
            _move(problem, periods, moulds, melt, number, range(latest, number, -1))
    if first in periods:
        periods[first] = _on_few_plates(problem, periods[first], Budget())
    return Candidate.of(problem, periods.values())


def _on_few_plates(problem: Problem, period: Period, budget: Budget) -> Period:
    """Annealing scatters ingots over the plates, and each plate has to be set up."""
    if budget.expired or not period.melts:
        return period
    packed = find_period(
        problem.shop.in_period(period.number), period.number, period.as_charges(problem.shop)
    )
    return packed if packed and len(packed.moulds()) <= len(period.moulds()) else period


def _movable(problem: Problem, periods: dict[int, Period]) -> list[tuple[int, Melt]]:
    placed = ((number, melt) for number in sorted(periods) for melt in periods[number].melts)
    return [(n, melt) for n, melt in placed if holds_off_closing(problem, melt)]


def _pull_forward(
    problem: Problem,
    periods: dict[int, Period],
    moulds: Mix,
    budget: Budget,
    wanted: Callable[[Melt], bool],
) -> None:
    roomy = problem.first_period
    for number, melt in _movable(problem, periods):
        while roomy < number and not periods.get(roomy, Period(roomy)).free_heats(problem.shop):
            roomy += 1
        if wanted(melt) and not budget.expired:
            start = max(roomy, *map(problem.release, melt.ingots))
            _move(problem, periods, moulds, melt, number, range(start, number))


def _move(
    problem: Problem,
    periods: dict[int, Period],
    moulds: Mix,
    melt: Melt,
    source: int,
    targets: range,
) -> None:
    """To the first of `targets` that takes the melt at no more cost, if any does."""
    ingots, shop, kind = melt.ingots, problem.shop, melt.kind(problem.shop)
    now = sum(problem.period_cost(ingot, source) for ingot in ingots) if targets else 0
    moulds.remove(ingots, source)
    for target in targets[:_MOST_PERIODS_TRIED]:
        there = periods.get(target) or Period(target)
        if there.spare_heats(shop)[kind.furnace] < kind.heats or not moulds.takes(ingots, target):
            continue
        if sum(problem.period_cost(ingot, target) for ingot in ingots) > now:
            continue
        if fuller := with_charge(shop.in_period(target), there, melt.charge(shop)):
            periods[target] = fuller
            periods[source] = periods[source].without(shop, {ingot.id for ingot in ingots})
            source = target
            break
    moulds.add(ingots, source)
