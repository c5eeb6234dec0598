"""Better plans: a quick and a long anneal, then shorter ones in turn with neighbourhoods."""

from bisect import bisect_left
from functools import cached_property
from itertools import accumulate
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.formulation.plate_inequalities import PlateInequalities
from cpmelt.horizon.improve.annealing import Cooling, anneal, can_anneal, coolings, weeks_around
from cpmelt.horizon.improve.bandit import Arm
from cpmelt.horizon.improve.neighbourhood_search import NeighbourhoodSearch
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem import Budget


class Improver:
    """`part` is this worker's place among those that share out a book too large for one."""

    def __init__(self, incumbent: Incumbent, seed: int, part: tuple[int, int] = (0, 1)) -> None:
        self.incumbent, self.problem, self.part = incumbent, incumbent.problem, part
        self.random = Random(seed)
        self._coolings = coolings(self.problem)
        self._cooling_arms = [Arm() for _ in self._coolings]
        self._cooling_arms[0].spent = 1e-9  # the opening anneals have tried it
        self._annealing, self._neighbourhoods = Arm(), Arm()
        self.anneals = 0
        self.idle_seconds = 0.0

    @cached_property
    def inequalities(self) -> PlateInequalities:
        return PlateInequalities(self.problem.shop, self.problem.ingots)

    @cached_property
    def search(self) -> NeighbourhoodSearch:
        return NeighbourhoodSearch(self.problem, self.inequalities, self.random.getrandbits(30))

    @property
    def is_hopeless(self) -> bool:
        """Whether the whole plan has been solved as one neighbourhood, in vain, many times."""
        return self.anneals > 0 and self.search.whole_solves >= tuning.HOPELESS_WHOLE_SOLVES

    def step(self, budget: Budget) -> None:
        started, cost, size = budget.used, self.incumbent.best.cost, len(self.problem.ingots)
        weeks = weeks_around(self.problem, self.incumbent.best)
        may_anneal = can_anneal(self.problem, len(weeks))
        is_starved = budget.remaining < tuning.STARVED_SECONDS_AN_INGOT * size
        if may_anneal and is_starved and size > tuning.MANY_INGOTS:
            self._anneal(self._own_part(weeks), self._coolings[0], budget)
        elif may_anneal and self.anneals < len(tuning.OPENING_ANNEAL_SHARES):
            # These gain most of all there is, which says nothing of what pays after them.
            seconds = tuning.opening_anneal_seconds(size)[self.anneals]
            share = tuning.OPENING_ANNEAL_SHARES[self.anneals] * budget.remaining
            self._anneal(weeks, self._coolings[0], budget.at_most(min(seconds, share)))
        else:
            arms = self._annealing, self._neighbourhoods
            arm = min(arms, key=lambda arm: arm.spent) if may_anneal else self._neighbourhoods
            self._anneal_again(weeks, budget) if arm is self._annealing else self._reform(budget)
            gain = cost - self.incumbent.best.cost
            arm.charge(budget.used - started, gain, arms, tuning.IMPROVER_MEMORY_SECONDS)
        is_idle = self.incumbent.best.cost == cost
        self.idle_seconds = self.idle_seconds + budget.used - started if is_idle else 0.0

    def _reform(self, budget: Budget) -> None:
        base = self.incumbent.best
        if found := self.search.step(base, budget):
            self.incumbent.offer(found, base)
        if self.incumbent.best.cost < base.cost:
            self.search.whole_solves = 0

    def _anneal(self, weeks: list[int], cooling: Cooling, budget: Budget) -> int:
        """Returns what it gained."""
        incumbent, base, seed = self.incumbent, self.incumbent.best, self.random.getrandbits(60)
        found = anneal(self.problem, base, weeks, cooling, seed, budget, lambda: incumbent.bound)
        self.anneals += 1
        if found:
            incumbent.offer(found, base)
        return base.cost - found.cost if found else 0

    def _anneal_again(self, weeks: list[int], budget: Budget) -> None:
        """Each takes longer than the last."""
        started, arms = budget.used, self._cooling_arms
        index = min(range(len(arms)), key=lambda n: arms[n].spent)
        weeks, size = self._window(weeks)
        seconds = min(tuning.opening_anneal_seconds(size)[0], tuning.LATER_ANNEAL_SECONDS)
        seconds *= min(tuning.MOST_ANNEAL_GROWTH, 1.2**self.anneals)
        gain = self._anneal(weeks, self._coolings[index], budget.at_most(seconds))
        arms[index].charge(budget.used - started, gain, arms, tuning.IMPROVER_MEMORY_SECONDS)

    def _own_part(self, weeks: list[int]) -> list[int]:
        number, parts = self.part if self.problem.allowance is None else (0, 1)
        return weeks[len(weeks) * number // parts : len(weeks) * (number + 1) // parts] or weeks

    def _window(self, weeks: list[int]) -> tuple[list[int], int]:
        """A stretch of a long plan's weeks or all of a short one's, and their number of ingots."""
        best, size = self.incumbent.best, self.random.randint(*tuning.WINDOW_INGOTS)
        before = [0, *accumulate(len(best.week(number).ingots) for number in weeks)]
        if len(best.weeks) <= tuning.FEWEST_WEEKS_FOR_WINDOWS or size >= before[-1]:
            return weeks, before[-1]
        start = max(
            0, min(self.random.randint(-size // 2, before[-1] - size // 2), before[-1] - size)
        )
        last = len(weeks) if start + size == before[-1] else bisect_left(before, start + size)
        return weeks[bisect_left(before, start) : last] or weeks, size
