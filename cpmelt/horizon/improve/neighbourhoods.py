"""Choosing which melts of a plan to form again."""

from collections.abc import Callable
from itertools import islice
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.formulation.buckets import Bucket
from cpmelt.horizon.formulation.plate_inequalities import PlateInequalities
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.plans.candidate import Candidate
from heuristics.problem import Melt, Problem, Week
from heuristics.problem.figures import melt_cost
from heuristics.problem.limits import MAX_WEEK

Placed = tuple[int, Melt]
"""A melt with its week."""


class Chooser:
    """Each way of choosing takes about `size` melts around one costly melt, the focus."""

    def __init__(self, problem: Problem, candidate: Candidate, random: Random) -> None:
        self.random = random
        self.melts = [
            (number, melt) for number, week in candidate.weeks.items() for melt in week.melts
        ]
        contenders = random.choices(self.melts, k=tuning.CONTENDING_MELTS)
        costs = [melt_cost(problem, melt, number) for number, melt in contenders]
        typical = 1 + sum(costs) // len(costs)
        self.week, self.focus = random.choices(contenders, [cost + typical for cost in costs])[0]
        self.rank = {number: position for position, number in enumerate(candidate.weeks)}
        self.centre = self.rank[self.week] + random.uniform(-2, 1)
        self.kinship = {melt.grade: random.random() for _, melt in self.melts}
        for ingot in self.focus.ingots:
            self.kinship.update(dict.fromkeys(problem.grades_of(ingot), 0.0))

    def _distance(self, number: int) -> float:
        return abs(self.rank[number] - self.centre)

    def _nearest(self, size: int, distance: Callable[[int, Melt], float]) -> list[Placed]:
        return sorted(self.melts, key=lambda placed: distance(*placed))[:size]

    def weeks(self, size: int) -> list[Placed]:
        """A few weeks in a row."""
        return self._nearest(size, lambda n, _: self._distance(n) + self.random.random() / 2)

    def grades(self, size: int) -> list[Placed]:
        """A few grades over all weeks."""
        return self._nearest(size, lambda n, m: self.kinship[m.grade] + self._distance(n) / 1e4)

    def block(self, size: int) -> list[Placed]:
        """Many grades near the focus, and fewer further away."""
        return self._nearest(size, lambda n, m: self.kinship[m.grade] + self._distance(n) / 6)


def region_of(
    problem: Problem,
    inequalities: PlateInequalities,
    candidate: Candidate,
    chosen: list[Placed],
    closing_shift: int = 0,
    most_tardiness: int | None = None,
) -> tuple[Region, list[Week]]:
    """The region in which the chosen melts are free, and those melts as they now stand."""
    closing, excused = _closing(problem, candidate)
    placed = chosen
    if closing is not None and closing_shift:
        closing = max(problem.first_week, closing + closing_shift)
        placed = [(n, m) for n, m in chosen if n < closing - 1]
        placed += [
            (n, m) for n, week in candidate.weeks.items() if n >= closing - 1 for m in week.melts
        ]
    freed: dict[int, list[Melt]] = {}
    for number, melt in sorted(placed, key=lambda pair: pair[0]):
        freed.setdefault(number, []).append(melt)
    weeks = [Week(number, tuple(melts)) for number, melts in freed.items()]
    fixed = dict(candidate.weeks)
    for week in weeks:
        fixed[week.number] = fixed[week.number].without(problem.shop, {i.id for i in week.ingots})
    if most_tardiness is not None:
        most_tardiness -= Candidate(fixed, 0).tardiness
    region = Region(
        problem,
        inequalities,
        [ingot for week in weeks for ingot in week.ingots],
        _buckets(problem, fixed, weeks),
        fixed,
        closing,
        most_tardiness,
        excused,
    )
    return region, weeks


def _closing(problem: Problem, candidate: Candidate) -> tuple[int | None, set[str]]:
    """The first closing week, and the frozen ingots whose melts are over the allowance."""
    if problem.allowance is None:
        return None, set()
    closing = max(candidate.weeks) + 1
    excused: set[str] = set()
    for number, week in candidate.weeks.items():
        for melt in week.melts:
            if not problem.within_allowance(melt.mass, len(melt.heats)):
                frozen = {ingot.id for ingot in melt.ingots if ingot.frozen}
                closing, excused = closing if frozen else min(closing, number), excused | frozen
    return closing, excused


def _buckets(problem: Problem, fixed: dict[int, Week], freed: list[Week]) -> list[Bucket]:
    """The freed weeks, and some with a heat to spare: where ingots are due, and near the freed."""
    own = {week.number for week in freed}
    ingots = [ingot for week in freed for ingot in week.ingots]

    def is_spare(number: int) -> bool:
        week = fixed.get(number) or Week(number)
        return (
            number >= problem.first_week and number not in own and week.free_heats(problem.shop) > 0
        )

    wishes = [problem.previous_weeks.get(ingot.id, 0) for ingot in ingots]
    last = MAX_WEEK if problem.costs.early else max(own)
    for due in sorted({max(problem.release(i), min(i.due, last)) for i in ingots}):
        wishes += islice(filter(lambda n: n in own or is_spare(n), range(due, due - 8, -1)), 1)
    wishes += [number + step for step in (-1, 1, -2) for number in sorted(own)]
    wishes += [number for number in fixed if min(own) < number < max(own)]
    spare = islice(filter(is_spare, dict.fromkeys(wishes)), tuning.SPARE_WEEKS)
    return [Bucket.of_week(number) for number in sorted([*own, *spare])]
