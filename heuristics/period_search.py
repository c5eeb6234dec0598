"""One period of the bi-level search: problem-space search around the adaptive feedback loop."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from random import Random

from heuristics.fallbacks import any_melt
from heuristics.knapsack import Knapsack, by_index, most_urgent, perturbed_dues, within_cutoff
from heuristics.problem import Budget, Ingot, Level2, Period, PeriodTask, Problem
from heuristics.problem.allowed_melts import find_allowed_charge
from heuristics.problem.amounts import thousandths
from heuristics.ranking import rank
from heuristics.rewards import is_worth_waiting, worthwhile_from
from heuristics.settings import SearchSettings
from heuristics.stock import Shelf

_SECONDS_PER_INGOT = 2e-6


class PeriodSearch:
    """Looks for ways to pour period `number` from the ingots that are `left`."""

    def __init__(
        self,
        problem: Problem,
        number: int,
        left: Sequence[Ingot],
        level2: Level2,
        settings: SearchSettings,
        budget: Budget,
        closing: bool = False,
        shelf: Shelf | None = None,
    ) -> None:
        self.level2 = level2
        self.settings = settings
        self.left, self.shelf = left, shelf or Shelf(problem, problem.stock)
        self.random = Random(f"{settings.seed}/{number}")
        shop = problem.shop_in(number)
        self.released = [ingot for ingot in left if problem.may_pour(ingot, number)]
        if shop is not problem.shop:
            self.released = [
                i for i in self.released if i.frozen or not shop.refusal(i, problem.grades_of(i))
            ]
        self.knapsack = Knapsack(shop, settings.breadth)
        self.task = PeriodTask(problem, number, (), {}, closing, budget=budget)
        self.first = self._frozen_with_partners()
        timely = [ingot for ingot in self.released if worthwhile_from(problem, ingot) <= number]
        self.pool = most_urgent(within_cutoff(timely, number, settings.cutoff), shop)
        self.task = self.task_for(list(dict.fromkeys([*self.first, *self.pool])))

    def task_for(self, ingots: Sequence[Ingot]) -> PeriodTask:
        task = self.task
        rewards = self.settings.rewards(task.problem, task.number, ingots, self.left)
        return self._offering(replace(task, rewards=rewards), ingots)

    def _offering(self, task: PeriodTask, ingots: Sequence[Ingot]) -> PeriodTask:
        """With the stock that could fill their melts."""
        grades = (grade for ingot in ingots for grade in task.problem.grades_of(ingot))
        stock = self.shelf.for_filling(grades, task.number) if task.problem.stock else []
        no_rewards = {piece.id: Decimal(0) for piece in stock}
        rewards = {**task.rewards, **no_rewards} if stock else task.rewards
        return replace(task, candidates=(*ingots, *stock), rewards=rewards)

    def _frozen_with_partners(self) -> list[Ingot]:
        """Level I always offers what keeps a frozen ingot's melt within the allowance."""
        task = self.task
        first = [ingot for ingot in self.released if ingot.frozen]
        if task.problem.allowance is None or not first:
            return first
        free = sorted((i for i in self.released if not i.frozen), key=lambda ingot: ingot.due)
        for grade in dict.fromkeys(ingot.grade for ingot in first):
            frozen = [ingot for ingot in first if ingot.frozen and ingot.grade == grade]
            together = find_allowed_charge(task.problem, task.shop, free, frozen)
            for around in [frozen] if together else [[ingot] for ingot in frozen]:
                charge = find_allowed_charge(task.problem, task.shop, free, around)
                melt = charge.ingots if charge else ()
                first += [ingot for ingot in melt if not ingot.frozen]
                free = [ingot for ingot in free if ingot not in melt]
        return first

    def periods(self) -> Iterator[Period]:
        """Every period that Level II returns, over all rounds. The first round is not perturbed."""
        for round_ in range(self.settings.rounds):
            if round_ and self.task.budget.expired:
                return
            spread = self.settings.perturbation if round_ else 0.0
            dues = perturbed_dues(self.pool, self.random, spread)
            yield from self._adapt(by_index(self.pool, dues, self.settings))

    def _adapt(self, ranked: Sequence[Ingot]) -> Iterator[Period]:
        """Go between the levels until the adjustment changes sign or the selection stays put."""
        shop, budget = self.task.shop, self.task.budget
        capacity = round(self.settings.capacity * shop.capacity)
        tabu: set[str] = set()
        last_selection, last_adjustment = None, 0
        for _ in range(self.settings.adaptations + 1):
            selection = self.knapsack.select(ranked, capacity, self.first, tabu)
            budget.spend(_SECONDS_PER_INGOT * len(ranked))
            if selection == last_selection:
                return
            seed = self.random.getrandbits(31)
            result = self.level2.solve(self._offering(replace(self.task, seed=seed), selection))
            yield result.period
            adjustment = thousandths(result.adjustment)
            if adjustment * last_adjustment < 0 or budget.expired:
                return
            capacity += adjustment
            tabu |= result.tabu
            last_selection, last_adjustment = selection, adjustment

    def best(self) -> Period:
        """The best period. It is empty only if nothing can be poured but what had better wait."""
        judge = self.settings.judge
        period = min(self.periods(), key=lambda w: (not w.melts, *rank(self.task, w, judge)))
        if not period.melts:
            period = self._anything()
        if faults := self.task.violations(period):
            name, lines = type(self.level2).__name__, "\n".join(map(str, faults))
            raise RuntimeError(f"the Level II solver {name} broke a rule:\n{lines}")
        return period

    def _anything(self) -> Period:
        """Level I can miss the one melt that keeps the allowance, so search the whole pool."""
        problem, number = self.task.problem, self.task.number
        ready = (ingot for ingot in self.released if not is_worth_waiting(problem, ingot, number))
        urgent = sorted(ready, key=lambda ingot: ingot.due)
        found = any_melt(replace(self.task, candidates=tuple(urgent)))
        if not found.melts:
            return found
        capacity = self.task.shop.capacity
        selection = self.knapsack.select(urgent, capacity, found.ingots, ())
        self.task = replace(self.task_for(selection), must_pour=True)
        period = self.level2.solve(self.task).period
        return period if period.melts else found
