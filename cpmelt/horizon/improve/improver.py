"""Better plans: a quick and a long anneal, then shorter ones in turn with neighbourhoods."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from itertools import accumulate
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.counting.model import suits, variables_a_week
from cpmelt.horizon.formulation.plate_inequalities import PlateInequalities
from cpmelt.horizon.improve.annealing import Cooling, anneal, can_anneal, coolings, weeks_around
from cpmelt.horizon.improve.bandit import Arm
from cpmelt.horizon.improve.neighbourhood_search import NeighbourhoodSearch
from cpmelt.horizon.improve.recounting import recount
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem import Budget

_Way = Callable[[list[int], Budget], None]


class Improver:
    """`part` is this worker's place among those that share out a book too large for one."""

    def __init__(self, incumbent: Incumbent, seed: int, part: tuple[int, int] = (0, 1)) -> None:
        self.incumbent, self.problem, self.part = incumbent, incumbent.problem, part
        self.random = Random(seed)
        self._coolings = coolings(self.problem)
        self._cooling_arms = [Arm() for _ in self._coolings]
        self._cooling_arms[0].spent = 1e-9  # the opening anneals have tried it
        self._ways: dict[_Way, Arm] = {self._anneal_again: Arm(), self._reform: Arm()}
        if suits(self.problem):
            self._ways[self._recount_part] = Arm()
        self._opening = self._open()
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
        elif may_anneal and (opening := next(self._opening, None)):
            opening(weeks, budget)
        else:
            ways = self._ways
            way = min(ways, key=lambda way: ways[way].spent) if may_anneal else self._reform
            way(weeks, budget)
            gain, memory = cost - self.incumbent.best.cost, tuning.IMPROVER_MEMORY_SECONDS
            ways[way].charge(budget.used - started, gain, list(ways.values()), memory)
        is_idle = self.incumbent.best.cost == cost
        self.idle_seconds = self.idle_seconds + budget.used - started if is_idle else 0.0

    def _open(self) -> Iterator[_Way]:
        """These gain most of all there is, which says nothing of what pays after them."""
        yield self._anneal_all
        cost = self.incumbent.best.cost
        if suits(self.problem):
            yield self._recount_all
        if not suits(self.problem) or self.incumbent.best.cost == cost:
            yield self._anneal_all

    def _anneal_all(self, weeks: list[int], budget: Budget) -> None:
        turn = min(1, self.anneals)
        seconds = tuning.opening_anneal_seconds(len(self.problem.ingots))[turn]
        share = tuning.OPENING_ANNEAL_SHARES[turn] * budget.remaining
        self._anneal(weeks, self._coolings[0], budget.at_most(min(seconds, share)))

    def _recount_all(self, weeks: list[int], budget: Budget) -> None:
        seconds = min(tuning.FIRST_COUNTING_SECONDS, tuning.FIRST_COUNTING_SHARE * budget.remaining)
        self._recount(weeks[:-1], (), seconds, budget)

    def _recount_part(self, weeks: list[int], budget: Budget) -> None:
        melts = [melt for week in self.incumbent.best.weeks.values() for melt in week.melts]
        grades = list(dict.fromkeys(melt.grade for melt in melts))
        held = max(0, len(grades) - self.random.randint(*tuning.FREE_GRADES))
        self._recount(
            weeks[:-1], self.random.sample(grades, held), tuning.LATER_COUNTING_SECONDS, budget
        )

    def _recount(
        self, weeks: list[int], held: Collection[str], seconds: float, budget: Budget
    ) -> None:
        problem, incumbent, base = self.problem, self.incumbent, self.incumbent.best
        while (
            len(weeks) > 2
            and len(weeks)
            * variables_a_week(problem, (i for n in weeks for i in base.week(n).ingots))
            > tuning.MOST_COUNTING_VARIABLES
        ):
            cut = 1 + len(weeks) // 8
            weeks = weeks[cut:] if self.random.random() < 0.4 else weeks[:-cut]
        seed = self.random.getrandbits(30)
        found = recount(
            problem, self.inequalities, base, weeks, held, seed, budget.at_most(seconds)
        )
        if found:
            incumbent.offer(found, base)
            weeks = sorted({*weeks, *base.replaced_by(found)})
            first = self._coolings[0]
            cooling = Cooling(first.hot / tuning.POLISH_COOLER, first.cold / tuning.POLISH_COOLER)
            share = budget.at_most(
                tuning.POLISH_SECONDS_AN_INGOT * sum(len(found.week(n).ingots) for n in weeks)
            )
            incumbent.offer(
                anneal(problem, found, weeks, cooling, seed, share, lambda: incumbent.bound)
                or found,
                base,
            )

    def _reform(self, _: list[int], budget: Budget) -> None:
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
