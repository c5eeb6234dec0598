"""Simulated annealing of a plan, or of some of its periods. kernel/annealing.c makes the moves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import median

from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon import tuning
from cpmelt.horizon.kernel import library
from cpmelt.horizon.local_search.model import KernelModel
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from heuristics.problem import Budget, Period, Problem
from heuristics.problem.figures import total_cost
from heuristics.problem.ingot import total_mass

_SECONDS_A_WORK = 5e-9
_MOST_CELLS = 5_000_000


@dataclass(frozen=True)
class Cooling:
    """From `hot` to `cold`, in costs. `concavity` makes the lighter of two short melts empty.

    One that `is_penalised` lets moves break limits at a price, and keeps only plans that keep all.
    One that `keeps_melts` moves no ingot from one melt to another.
    """

    hot: float
    cold: float
    concavity: float = 0.0
    is_penalised: bool = False
    keeps_melts: bool = False

    def times(self, factor: float) -> "Cooling":
        return replace(self, hot=factor * self.hot, cold=factor * self.cold)

    def cooler(self, share: float) -> "Cooling":
        """It starts at this share of the heat, but ends as cold."""
        return Cooling(max(share * self.hot, self.cold), self.cold)

    def at(self, done: float) -> float:
        """The last stretch only descends."""
        share = done / (1 - tuning.QUENCH_SHARE)
        return self.hot * (self.cold / self.hot) ** share if share < 1 else self.cold / 100


def coolings(problem: Problem) -> list[Cooling]:
    """The first suits most books. The others are for what it leaves, or for unusual prices."""
    usual = problem.shop.mean_heat
    heat = (median(problem.waste_rates) * usual.least + usual.cost) / 1e6
    late = median([rate for i in problem.ingots if (rate := problem.late_rate(i))] or [0]) / 1e6
    found = [
        Cooling(heat * hot, heat * cold, bulge) for hot, cold, bulge in tuning.COOLINGS if heat
    ]
    if _is_bin_packing(problem):
        return found[::-1] or [Cooling(1.0, 0.01)]
    if heat and not tuning.has_small_pieces(problem) and len(problem.ingots) <= tuning.MANY_INGOTS:
        found.insert(0, Cooling(*tuning.COOLING_OF_LARGE_PIECES).times(heat))
    if late and not 0.01 * heat < late < 0.4 * heat:
        found += [Cooling(late * hot, late * cold) for hot, cold in tuning.COOLINGS_BY_LATENESS]
    busy = [max((h.busy for h in problem.shop.holds(i)), default=1) for i in problem.ingots]
    if (wait := late * median(busy or [1])) > late:
        queueing = Cooling(*tuning.COOLING_BY_DURATION).times(wait)
        found.insert(0 if wait > 4 * heat else len(found), queueing)
    return found or [Cooling(1.0, 0.01)]


def penalised(cooling: Cooling) -> Cooling:
    """The penalties stir the plan too, so it needs less heat."""
    return replace(cooling.times(tuning.PENALISED_HEAT), concavity=0.0, is_penalised=True)


def _is_bin_packing(problem: Problem) -> bool:
    """Heats have fixed sizes, and nothing is due within twice the time that the book takes."""
    shop = problem.shop
    periods = total_mass(problem.ingots) / shop.capacity
    is_calm = all(ingot.due >= problem.first_period + 2 * periods for ingot in problem.ingots)
    return all(f.min_mass == f.max_mass for f in shop.furnaces) and is_calm


def can_anneal(problem: Problem, periods: int) -> bool:
    plates = sum(kind.count for kind in problem.shop.plates)
    return (plates + problem.group_count) * periods <= _MOST_CELLS


def anneal(
    instance: Instance,
    candidate: Candidate,
    numbers: Sequence[int],
    cooling: Cooling,
    seed: int,
    budget: Budget,
    bound: Callable[[], int] | None = None,
    *,
    afresh: bool = False,
    outlook: Outlook | None = None,
    kept: Sequence[Period] = (),
) -> Candidate | None:
    """The best plan met in the periods `numbers`, if it is no dearer. `afresh` asks for another
    plan than the candidate, even a dearer one. With an `outlook`, the best is by expected cost,
    and with `kept` periods, it counts the ingots that leave their melts.

    It takes all of `budget`, unless a plan reaches the `bound`.
    """
    problem, periods = instance.problem, [candidate.period(number) for number in numbers]
    if all(ingot.id in problem.optional for period in periods for ingot in period.ingots):
        return None
    started = budget.used
    own = set(numbers)
    others = [period for number, period in candidate.periods.items() if number not in own]
    over = (m for period in periods for m in period.melts if not problem.keeps_allowance(m))
    excused = {ingot.id for melt in over for ingot in melt.ingots if ingot.frozen}
    model = KernelModel(instance, periods, others, excused, outlook, kept)
    elsewhere = candidate.cost - total_cost(problem, periods) + model.sunk
    pours, kernel = model.pours(), library()
    budget.spend(1e-5 * len(pours))
    # Reading the answer back takes about as long as setting up did.
    budget = budget.at_most(budget.remaining - 1.5 * (budget.used - started))
    with model.state(pours, seed) as state:
        if not state or (cooling.is_penalised and not kernel.annealer_penalise(state, cooling.hot)):
            return None
        if cooling.keeps_melts:
            kernel.annealer_keep_melts(state)
        seconds = budget.remaining
        work = int(min(seconds / 50, 0.02) / _SECONDS_A_WORK) + 1_000
        while left := budget.remaining:
            done = 1 - left / seconds
            leniency = max(0.0, 1 - done / tuning.LENIENT_SHARE)
            best = kernel.annealer_run(state, work, cooling.at(done), cooling.concavity, leniency)
            budget.spend(work * _SECONDS_A_WORK)
            if bound and elsewhere + 1e6 * best < bound() + 1:
                break
            if afresh and left > 0.8 * seconds:
                kernel.annealer_forget(state)
        kernel.state_read(state, pours.ctypes.data)
    found = candidate.changed(problem, model.periods_of(pours))
    return found if afresh or outlook or kept or found.cost <= candidate.cost else None
