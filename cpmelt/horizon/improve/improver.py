"""Better plans: an opening that suits the book, then several ways in turn, as each pays."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import islice
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Root
from cpmelt.horizon.counting.model import suits
from cpmelt.horizon.improve.bandit import Arm
from cpmelt.horizon.improve.guide import Guide
from cpmelt.horizon.improve.loosening import Loosening
from cpmelt.horizon.improve.neighbourhood_search import NeighbourhoodSearch
from cpmelt.horizon.improve.recombination import Recombination
from cpmelt.horizon.improve.windows import ingots_in, periods_around, window
from cpmelt.horizon.local_search.annealing import Cooling, anneal, can_anneal, coolings
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem import Budget

_Way = Callable[[Budget], None]
_SECONDS_A_STEP = 2e-4


class Improver:
    """One that `is_prover` too leaves the long anneal to the other workers."""

    def __init__(self, incumbent: Incumbent, seed: int, *, is_prover: bool = False) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.random = Random(seed)
        self._coolings = coolings(self.problem)
        self._cooling_arms = [Arm() for _ in self._coolings]
        self._cooling_arms[0].spent = 1e-9  # the opening anneals have tried it
        self._opening = islice(self._open(), 1 if is_prover else None)
        self._many = tuning.MANY_SMALL_PIECES if suits(self.problem) else tuning.MANY_INGOTS
        self.anneals = 0
        self.is_done = False
        self.idle_seconds = 0.0

    @cached_property
    def search(self) -> NeighbourhoodSearch:
        return NeighbourhoodSearch(self.incumbent.instance, self.random.getrandbits(30))

    @cached_property
    def _ways(self) -> dict[_Way, Arm]:
        ways: dict[_Way, Arm] = {self._anneal_again: Arm(), self._reform: Arm()}
        if suits(self.problem) or self.problem.shop.limits:
            share = tuning.MAIN_WAY_SHARE if suits(self.problem) else 1.0
            ways[self._loosening.afresh] = Arm(share, spent=-1e-9)
            ways[self._loosening.mend] = Arm(share)
        if not suits(self.problem):
            ways[self._recombination.step] = Arm(tuning.MAIN_WAY_SHARE, spent=-1e-9)
        return ways

    @cached_property
    def _recombination(self) -> Recombination:
        return Recombination(self.incumbent, self._guide, self.random)

    @cached_property
    def _loosening(self) -> Loosening:
        return Loosening(self.incumbent, self._guide, self.random)

    @cached_property
    def _guide(self) -> Guide:
        return Guide(self.incumbent)

    def take_root(self, root: Root | None) -> None:
        """From this worker's proof, which spares solving it again."""
        self._guide.root = root or self._guide.root

    @property
    def is_hopeless(self) -> bool:
        """Whether the whole plan has been solved as one neighbourhood, in vain, many times."""
        return self.anneals > 0 and self.search.whole_solves >= tuning.HOPELESS_WHOLE_SOLVES

    def step(self, budget: Budget) -> None:
        started, cost, size = budget.used, self.incumbent.best.cost, len(self.problem.ingots)
        # A way that finds nothing to do counts no work, and would have every turn without end.
        budget.spend(_SECONDS_A_STEP)
        if not can_anneal(self.problem, len(self._periods)):
            self._reform(budget)
        elif size > max(self._many, budget.remaining / tuning.STARVED_SECONDS_AN_INGOT):
            self._anneal(self._periods, self._coolings[0], budget)
            self.is_done = True  # setting up another would overrun the moment that is left
        elif opening := next(self._opening, None):
            opening(budget)
        else:
            waiting = None if self._recombination.is_ready else self._recombination.step
            ready = (pair for pair in self._ways.items() if pair[0] != waiting)
            way, arm = min(ready, key=lambda pair: pair[1].spent)
            way(budget)
            gain, arms = cost - self.incumbent.best.cost, list(self._ways.values())
            arm.charge(budget.used - started, gain, arms, tuning.IMPROVER_MEMORY_SECONDS)
        is_idle = self.incumbent.best.cost == cost
        self.idle_seconds = self.idle_seconds + budget.used - started if is_idle else 0.0

    @property
    def _periods(self) -> list[int]:
        return periods_around(self.problem, self.incumbent.best)

    def _open(self) -> Iterator[_Way]:
        """These gain most of all there is, which says nothing of what pays after them."""
        size = len(self.problem.ingots)
        quick, long = tuning.opening_anneal_seconds(size)
        yield partial(self._anneal_quickly, quick)
        if not suits(self.problem):
            yield partial(self._anneal_long, long)
            return
        yield self._loosening.afresh
        yield self._loosening.mend

    def _anneal_long(self, seconds: float, budget: Budget) -> None:
        """It leaves the other ways a share of the time, unless that is too little for them."""
        left, least = budget.remaining, tuning.WAYS_SECONDS_AN_INGOT * len(self.problem.ingots)
        seconds = min(seconds, tuning.LONG_SHARE * left)
        share = budget.at_most(left if left - seconds < least else seconds)
        self._anneal(self._periods, self._coolings[0], share)

    def _anneal_quickly(self, seconds: float, budget: Budget) -> None:
        share = budget.at_most(min(seconds, tuning.QUICK_SHARE * budget.remaining))
        self._anneal(self._periods, self._coolings[0], share)

    def _anneal_again(self, budget: Budget) -> None:
        """Each takes longer than the last."""
        started, arms, best = budget.used, self._cooling_arms, self.incumbent.best
        index = min(range(len(arms)), key=lambda n: arms[n].spent)
        is_short = len(best.periods) <= tuning.FEWEST_PERIODS_FOR_WINDOWS
        size = self.random.randint(*tuning.WINDOW_INGOTS)
        periods = self._periods if is_short else window(self.problem, best, size, self.random)
        quick = tuning.opening_anneal_seconds(ingots_in(best, periods))[0]
        seconds = min(quick, tuning.LATER_ANNEAL_SECONDS)
        seconds *= min(tuning.MOST_ANNEAL_GROWTH, 1.2 ** min(self.anneals, 100))
        gain = self._anneal(periods, self._coolings[index], budget.at_most(seconds))
        arms[index].charge(budget.used - started, gain, arms, tuning.IMPROVER_MEMORY_SECONDS)

    def _anneal(self, periods: list[int], cooling: Cooling, budget: Budget) -> int:
        """Returns what it gained."""
        incumbent, base, seed = self.incumbent, self.incumbent.best, self.random.getrandbits(60)
        found = anneal(
            incumbent.instance, base, periods, cooling, seed, budget, lambda: incumbent.bound
        )
        self.anneals += 1
        if found:
            incumbent.offer(found, base)
        return base.cost - found.cost if found else 0

    def _reform(self, budget: Budget) -> None:
        base = self.incumbent.best
        if found := self.search.step(base, budget):
            self.incumbent.offer(found, base)
        if self.incumbent.best.cost < base.cost:
            self.search.whole_solves = 0
