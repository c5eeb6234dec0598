"""Choosing which melts of a plan to form again."""

from collections.abc import Callable
from itertools import islice
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.formulation.buckets import Bucket
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from heuristics.problem import Melt, Period, Problem
from heuristics.problem.figures import melt_cost
from heuristics.problem.limits import MAX_PERIOD
from heuristics.stock import spare_stock

Placed = tuple[int, Melt]
"""A melt with its period."""


class Chooser:
    """Each way of choosing takes about `size` melts around one costly melt, the focus."""

    def __init__(self, problem: Problem, candidate: Candidate, random: Random) -> None:
        self.random = random
        self.melts = [
            (number, melt) for number, period in candidate.periods.items() for melt in period.melts
        ]
        contenders = random.choices(self.melts, k=tuning.CONTENDING_MELTS)
        costs = [melt_cost(problem, melt, number) for number, melt in contenders]
        typical = 1 + sum(costs) // len(costs)
        self.period, self.focus = random.choices(contenders, [cost + typical for cost in costs])[0]
        self.rank = {number: position for position, number in enumerate(candidate.periods)}
        self.centre = self.rank[self.period] + random.uniform(-2, 1)
        self.kinship = {melt.grade: random.random() for _, melt in self.melts}
        for ingot in self.focus.ingots:
            self.kinship.update(dict.fromkeys(problem.grades_of(ingot), 0.0))

    def _distance(self, number: int) -> float:
        return abs(self.rank[number] - self.centre)

    def _nearest(self, size: int, distance: Callable[[int, Melt], float]) -> list[Placed]:
        return sorted(self.melts, key=lambda placed: distance(*placed))[:size]

    def periods(self, size: int) -> list[Placed]:
        """A few periods in a row."""
        return self._nearest(size, lambda n, _: self._distance(n) + self.random.random() / 2)

    def grades(self, size: int) -> list[Placed]:
        """A few grades over all periods."""
        return self._nearest(size, lambda n, m: self.kinship[m.grade] + self._distance(n) / 1e4)

    def block(self, size: int) -> list[Placed]:
        """Many grades near the focus, and fewer further away."""
        return self._nearest(size, lambda n, m: self.kinship[m.grade] + self._distance(n) / 6)


def subproblem_of(
    instance: Instance,
    candidate: Candidate,
    chosen: list[Placed],
    closing_shift: int = 0,
    most_tardiness: int | None = None,
) -> tuple[Subproblem, list[Period]]:
    """The subproblem in which the chosen melts are free, and those melts as they now stand."""
    problem = instance.problem
    closing, excused = _closing(problem, candidate)
    placed = chosen
    if closing is not None and closing_shift:
        closing = max(problem.first_period, closing + closing_shift)
        placed = [(n, m) for n, m in chosen if n < closing - 1]
        placed += [
            (n, m)
            for n, period in candidate.periods.items()
            if n >= closing - 1
            for m in period.melts
        ]
    freed: dict[int, list[Melt]] = {}
    for number, melt in sorted(placed, key=lambda pair: pair[0]):
        freed.setdefault(number, []).append(melt)
    periods = [Period(number, tuple(melts)) for number, melts in freed.items()]
    fixed = dict(candidate.periods)
    for period in periods:
        fixed[period.number] = fixed[period.number].without(
            problem.shop, {i.id for i in period.ingots}
        )
    if most_tardiness is not None:
        most_tardiness -= Candidate(fixed, 0).tardiness
    ingots = [ingot for period in periods for ingot in period.ingots]
    subproblem = Subproblem(
        instance,
        ingots + spare_stock(problem, ingots, fixed.values()),
        _buckets(problem, fixed, periods),
        fixed,
        closing,
        most_tardiness,
        excused,
    )
    return subproblem, periods


def _closing(problem: Problem, candidate: Candidate) -> tuple[int | None, set[str]]:
    """The first closing period, and the frozen ingots whose melts are over the allowance."""
    if problem.allowance is None:
        return None, set()
    closing = max(candidate.periods) + 1
    excused: set[str] = set()
    for number, period in candidate.periods.items():
        for melt in period.melts:
            if not problem.keeps_allowance(melt):
                frozen = {ingot.id for ingot in melt.ingots if ingot.frozen}
                closing, excused = closing if frozen else min(closing, number), excused | frozen
    return closing, excused


def _buckets(problem: Problem, fixed: dict[int, Period], freed: list[Period]) -> list[Bucket]:
    """The freed periods, and some with a heat to spare: where ingots are due, and nearby."""
    own = {period.number for period in freed}
    ingots = [ingot for period in freed for ingot in period.ingots if not ingot.stock]

    def is_spare(number: int) -> bool:
        period = fixed.get(number) or Period(number)
        return (
            number >= problem.first_period
            and number not in own
            and period.free_heats(problem.shop) > 0
        )

    wishes = [problem.previous_periods.get(ingot.id, 0) for ingot in ingots]
    last = MAX_PERIOD if problem.costs.early else max(own)
    for due in sorted({max(problem.release(i), min(i.due, last)) for i in ingots}):
        wishes += islice(filter(lambda n: n in own or is_spare(n), range(due, due - 8, -1)), 1)
    wishes += [number + step for step in (-1, 1, -2) for number in sorted(own)]
    wishes += [number for number in fixed if min(own) < number < max(own)]
    spare = islice(filter(is_spare, dict.fromkeys(wishes)), tuning.SPARE_PERIODS)
    return [Bucket.of_period(number) for number in sorted([*own, *spare])]
