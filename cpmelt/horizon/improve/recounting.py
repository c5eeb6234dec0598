"""Forming periods again from the counting model. Annealing cannot light a heat of 50 pieces."""

from collections.abc import Collection, Sequence
from random import Random

from cpmelt.horizon import tuning
from cpmelt.horizon.counting.counts import better_counts
from cpmelt.horizon.counting.model import CountingModel, variables_a_period
from cpmelt.horizon.counting.pouring import poured
from cpmelt.horizon.formulation.buckets import Bucket
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.improve.windows import ingots_in, periods_around
from cpmelt.horizon.local_search.annealing import anneal, coolings
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from cpmelt.instance.tables import Instance
from cpmelt.weekly import with_the_rest_last
from heuristics.problem import Budget, Period, Problem
from heuristics.stock import spare_stock


class Recounting:
    def __init__(self, incumbent: Incumbent, random: Random) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.instance, self.random = incumbent.instance, random

    def all_grades(self, budget: Budget) -> None:
        seconds = min(tuning.FIRST_COUNTING_SECONDS, tuning.FIRST_COUNTING_SHARE * budget.remaining)
        self._step(self._periods(tuning.MOST_COUNTING_VARIABLES), (), seconds, budget)

    def some_grades(self, budget: Budget) -> None:
        periods = self._periods(self.random.choice(tuning.LATER_COUNTING_VARIABLES))
        melts = (melt for number in periods for melt in self.incumbent.best.period(number).melts)
        grades = list(dict.fromkeys(melt.grade for melt in melts))
        held = max(0, len(grades) - self.random.randint(*tuning.FREE_GRADES))
        self._step(periods, self.random.sample(grades, held), tuning.LATER_COUNTING_SECONDS, budget)

    def _step(
        self, periods: list[int], held: Collection[str], seconds: float, budget: Budget
    ) -> None:
        base, seed = self.incumbent.best, self.random.getrandbits(30)
        share = budget.at_most(seconds)
        if found := recount(self.instance, base, periods, held, seed, share):
            found = self._polished(found, sorted({*periods, *base.replaced_by(found)}), budget)
            self.incumbent.offer(found, base)

    def _periods(self, most_variables: int) -> list[int]:
        """All of them, or as long a stretch as gives a model of that size."""
        candidate = self.incumbent.best
        periods = periods_around(self.problem, candidate)[:-1]
        while len(periods) > 2:
            ingots = (ingot for number in periods for ingot in candidate.period(number).ingots)
            size = len(periods) * variables_a_period(self.instance, ingots)
            if size <= most_variables:
                break
            cut = 1 + len(periods) // 8
            periods = self.random.choice((periods[cut:], periods[:-cut], periods[:-cut]))
        return periods

    def _polished(self, found: Candidate, periods: list[int], budget: Budget) -> Candidate:
        cooling = coolings(self.problem)[0].times(1 / tuning.POLISH_COOLER)
        seed = self.random.getrandbits(60)
        share = budget.at_most(tuning.POLISH_SECONDS_AN_INGOT * ingots_in(found, periods))
        bound = self.incumbent.bound
        return anneal(self.instance, found, periods, cooling, seed, share, lambda: bound) or found


def recount(
    instance: Instance,
    candidate: Candidate,
    numbers: Sequence[int],
    held: Collection[str],
    seed: int,
    budget: Budget,
) -> Candidate | None:
    """The plan with promising counts in the periods `numbers`. The grades `held` keep their heats.

    Ingots that the split into melts leaves over go to the plan's end, for annealing to bring back.
    """
    problem = instance.problem
    periods = [
        period for period in map(candidate.period, numbers) if _keeps_allowance(problem, period)
    ]
    if not (ingots := [ingot for period in periods for ingot in period.ingots]):
        return None
    own = [period.number for period in periods]
    others = {number: each for number, each in candidate.periods.items() if number not in own}
    ingots += spare_stock(problem, ingots, others.values())
    region = Region(instance, ingots, list(map(Bucket.of_period, own)), others)
    model = CountingModel(region)
    model.keep_allowance()
    budget.spend(1e-5 * len(model.most))
    if (counts := better_counts(model, model.values_of(periods), held, seed, budget)) is None:
        return None
    changed, over = poured(model, counts)
    over = [ingot for ingot in over if ingot.id not in problem.optional]
    if (whole := with_the_rest_last(problem, list((others | changed).values()), over)) is None:
        return None
    return candidate.changed(problem, {p.number: p for p in whole if p.number not in others})


def _keeps_allowance(problem: Problem, period: Period) -> bool:
    return all(map(problem.keeps_allowance, period.melts))
