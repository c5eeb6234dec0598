"""Of plans that cost the same, the one that a planner would rather have."""

from collections.abc import Callable

from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon.plans.candidate import Candidate
from heuristics.problem import Budget, Melt, Problem, Week
from heuristics.problem.plates import find_week, with_charge

_MOST_WEEKS_TRIED = 50


def with_ties_broken(problem: Problem, candidate: Candidate, budget: Budget) -> Candidate:
    """Move melts between weeks where that adds no cost.

    Full melts go early, so that slack comes last. Short ones go as late as the plan lasts, since a
    new order may yet fill them. Melts over the allowance stay put.
    """
    shop, weeks = problem.shop, dict(candidate.weeks)

    def is_short(melt: Melt) -> bool:
        return 10 * shop.wasted_mass(melt.mass, len(melt.heats)) > shop.min_mass

    _pull_forward(problem, weeks, budget, lambda melt: True)
    last = max((number for number, melt in _movable(problem, weeks)), default=0)
    for number, melt in _movable(problem, weeks):
        if is_short(melt) and not budget.expired and not any(ingot.frozen for ingot in melt.ingots):
            latest = min(last, *(max(number, ingot.due) for ingot in melt.ingots))
            _move(problem, weeks, melt, number, range(latest, number, -1))
    _pull_forward(problem, weeks, budget, lambda melt: not is_short(melt))
    return Candidate.of(problem, (_on_few_plates(problem, w, budget) for w in weeks.values()))


def with_short_melts_last(
    problem: Problem, candidate: Candidate, outlook: Outlook, last: int
) -> Candidate:
    """Melts that orders to come may fill go as late as costs nothing, though not after `last`."""
    weeks, first = dict(candidate.weeks), problem.first_week
    for number, melt in _movable(problem, weeks) if problem.allowance is None else ():
        latest = min(last, *(ingot.frozen or ingot.due for ingot in melt.ingots))
        if first < number < latest and outlook.saving(melt, latest, first) > 0:
            _move(problem, weeks, melt, number, range(latest, number, -1))
    if first in weeks:
        weeks[first] = _on_few_plates(problem, weeks[first], Budget())
    return Candidate.of(problem, weeks.values())


def _on_few_plates(problem: Problem, week: Week, budget: Budget) -> Week:
    """Annealing scatters ingots over the plates, and each plate has to be set up."""
    if budget.expired or not week.melts:
        return week
    packed = find_week(problem.shop.in_week(week.number), week.number, week.charges)
    return packed if packed and len(packed.moulds()) <= len(week.moulds()) else week


def _movable(problem: Problem, weeks: dict[int, Week]) -> list[tuple[int, Melt]]:
    placed = ((number, melt) for number in sorted(weeks) for melt in weeks[number].melts)
    return [(n, melt) for n, melt in placed if problem.within_allowance(melt.mass, len(melt.heats))]


def _pull_forward(
    problem: Problem, weeks: dict[int, Week], budget: Budget, wanted: Callable[[Melt], bool]
) -> None:
    roomy = problem.first_week
    for number, melt in _movable(problem, weeks):
        while roomy < number and not weeks.get(roomy, Week(roomy)).free_heats(problem.shop):
            roomy += 1
        if wanted(melt) and not budget.expired:
            start = max(roomy, *map(problem.release, melt.ingots))
            _move(problem, weeks, melt, number, range(start, number))


def _move(
    problem: Problem, weeks: dict[int, Week], melt: Melt, source: int, targets: range
) -> None:
    """To the first of `targets` that takes the melt at no more cost, if any does."""
    ingots = melt.ingots
    for target in targets[:_MOST_WEEKS_TRIED]:
        there = weeks.get(target) or Week(target)
        if there.free_heats(problem.shop) < len(melt.heats):
            continue
        if sum(problem.week_cost(i, target) - problem.week_cost(i, source) for i in ingots) > 0:
            continue
        if fuller := with_charge(problem.shop.in_week(target), there, (melt.grade, ingots)):
            weeks[target] = fuller
            weeks[source] = weeks[source].without(problem.shop, {ingot.id for ingot in ingots})
            return
