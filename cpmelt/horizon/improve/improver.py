"""Better plans: an opening that suits the book, then several operators in turn, as each pays."""

from collections.abc import Callable
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Root
from cpmelt.horizon.improve.bandit import Arm
from cpmelt.horizon.improve.recombination import Recombination
from cpmelt.horizon.improve.windows import ingots_in, periods_around, window
from cpmelt.horizon.local_search.annealing import Cooling, anneal, can_anneal, coolings, penalised
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem import Budget

_Operator = Callable[[Budget], None]
_SECONDS_A_STEP = 2e-4


class Improver:
    """One that `is_prover` too leaves the long anneal to the other workers."""

    def __init__(self, incumbent: Incumbent, seed: int, *, is_prover: bool = False) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.random, self._size = Random(seed), len(self.problem.ingots)
        self._coolings = coolings(self.problem)
        self._cooling_arms = [Arm() for _ in self._coolings]
        self._cooling_arms[0].spent = 1e-9  # the opening anneals have tried it
        self._recombination = Recombination(incumbent, self._coolings[0], self.random)
        self._restart_seconds = tuning.PENALISED_SECONDS_AN_INGOT * self._size
        self._anneals, self.is_done, self.idle_seconds = 0, False, 0.0

        are_small = tuning.has_small_pieces(self.problem)
        self._many = tuning.MANY_SMALL_PIECES if are_small else tuning.MANY_INGOTS
        # These gain most of all there is, which says nothing of what pays after them.
        later: list[_Operator] = [self._restart, self._repair] if are_small else [self._anneal_long]
        self._opening = iter([self._anneal_quickly, *([] if is_prover else later)])
        self._operators: dict[_Operator, Arm] = {self._anneal_again: Arm()}
        if are_small or self.problem.shop.limits:
            share = tuning.MAIN_OPERATOR_SHARE if are_small else 1.0
            self._operators |= {self._restart: Arm(share, spent=-1e-9), self._repair: Arm(share)}
        if not are_small:
            self._operators[self._recombination.step] = Arm(tuning.MAIN_OPERATOR_SHARE, spent=-1e-9)

    def take_root(self, root: Root | None) -> None:
        """From this worker's proof, which spares solving it again."""
        self._recombination.root = root or self._recombination.root

    @property
    def is_hopeless(self) -> bool:
        return self.idle_seconds > tuning.HOPELESS_SECONDS_AN_INGOT * self._size

    def step(self, budget: Budget) -> None:
        started, cost = budget.used, self.incumbent.best.cost
        # An operator that finds nothing to do counts no work, and would have every turn for ever.
        budget.spend(_SECONDS_A_STEP)
        if not can_anneal(self.problem, len(self._periods)):
            self._anneal_again(budget)
        elif self._size > max(self._many, budget.remaining / tuning.STARVED_SECONDS_AN_INGOT):
            self._anneal(self._periods, self._coolings[0], budget)
            self.is_done = True  # setting up another would overrun the moment that is left
        elif opening := next(self._opening, None):
            opening(budget)
        else:
            waiting = None if self._recombination.is_ready else self._recombination.step
            ready = (pair for pair in self._operators.items() if pair[0] != waiting)
            operator, arm = min(ready, key=lambda pair: pair[1].spent)
            operator(budget)
            gain, arms = cost - self.incumbent.best.cost, list(self._operators.values())
            arm.charge(budget.used - started, gain, arms, tuning.IMPROVER_MEMORY_SECONDS)
        is_idle = self.incumbent.best.cost == cost
        self.idle_seconds = self.idle_seconds + budget.used - started if is_idle else 0.0

    @property
    def _periods(self) -> list[int]:
        return periods_around(self.problem, self.incumbent.best)

    def _anneal_quickly(self, budget: Budget) -> None:
        seconds = tuning.opening_anneal_seconds(self._size)[0]
        share = budget.at_most(min(seconds, tuning.QUICK_SHARE * budget.remaining))
        self._anneal(self._periods, self._coolings[0], share)

    def _anneal_long(self, budget: Budget) -> None:
        """It leaves the other operators a share of the time, unless that is too little for them."""
        left, least = budget.remaining, tuning.OPERATORS_SECONDS_AN_INGOT * self._size
        seconds = min(tuning.opening_anneal_seconds(self._size)[1], tuning.LONG_SHARE * left)
        share = budget.at_most(left if left - seconds < least else seconds)
        self._anneal(self._periods, self._coolings[0], share)

    def _anneal_again(self, budget: Budget) -> None:
        """With any of the coolings. Each takes longer than the last."""
        started, arms, best = budget.used, self._cooling_arms, self.incumbent.best
        index = min(range(len(arms)), key=lambda n: arms[n].spent)
        periods, size = self._periods, self.random.randint(*tuning.WINDOW_INGOTS)
        is_long = len(best.periods) > tuning.FEWEST_PERIODS_FOR_WINDOWS
        if is_long or not can_anneal(self.problem, len(periods)):
            periods = window(self.problem, best, size, self.random)
        quick = tuning.opening_anneal_seconds(ingots_in(best, periods))[0]
        seconds = min(quick, tuning.LATER_ANNEAL_SECONDS)
        seconds *= min(tuning.MOST_ANNEAL_GROWTH, 1.2 ** min(self._anneals, 100))
        gain = self._anneal(periods, self._coolings[index], budget.at_most(seconds))
        self._anneals += 1
        arms[index].charge(budget.used - started, gain, arms, tuning.IMPROVER_MEMORY_SECONDS)

    def _restart(self, budget: Budget) -> None:
        """Penalised, and so hot that little of the plan survives. Each is longer than the last."""
        seconds = min(self._restart_seconds, tuning.MOST_PENALISED_SHARE * budget.remaining)
        self._restart_seconds *= tuning.PENALISED_GROWTH
        self._anneal(self._periods, penalised(self._coolings[0]), budget.at_most(seconds))

    def _repair(self, budget: Budget) -> None:
        """Penalised, and cool."""
        best, random = self.incumbent.best, self.random
        size = round(self._size * random.choice(tuning.REPAIRED_SHARES))
        periods = window(self.problem, best, size, random)
        seconds = random.uniform(*tuning.REPAIR_SECONDS_AN_INGOT) * ingots_in(best, periods)
        cooling = penalised(self._coolings[0].cooler(tuning.REPAIR_HEAT))
        self._anneal(periods, cooling, budget.at_most(seconds))

    def _anneal(self, periods: list[int], cooling: Cooling, budget: Budget) -> int:
        """Returns what it gained."""
        incumbent, base, seed = self.incumbent, self.incumbent.best, self.random.getrandbits(60)
        found = anneal(
            incumbent.instance, base, periods, cooling, seed, budget, lambda: incumbent.bound
        )
        if found:
            incumbent.offer(found, base)
        return base.cost - found.cost if found else 0
