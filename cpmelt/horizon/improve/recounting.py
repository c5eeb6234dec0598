"""Forming some weeks again from the counting model. Annealing cannot light a heat of 50 pieces."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from cpmelt.horizon.counting.counts import better_counts
from cpmelt.horizon.counting.model import CountingModel
from cpmelt.horizon.counting.pouring import poured
from cpmelt.horizon.formulation.periods import Period
from cpmelt.horizon.formulation.plate_inequalities import PlateInequalities
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.weekly import WEEKLY_SETTINGS, first_weekly_plan
from heuristics.problem import Budget, Problem, Week


def recount(
    problem: Problem,
    inequalities: PlateInequalities,
    candidate: Candidate,
    numbers: Sequence[int],
    held: Collection[str],
    seed: int,
    budget: Budget,
) -> Candidate | None:
    """The plan with promising counts in the weeks `numbers`. The grades `held` keep their heats.

    Ingots that the split into melts leaves over go to the plan's end, for annealing to bring back.
    """
    weeks = [week for week in map(candidate.week, numbers) if _keeps_allowance(problem, week)]
    if not (ingots := [ingot for week in weeks for ingot in week.ingots]):
        return None
    region = Region(problem, inequalities, ingots, [Period.of_week(w.number) for w in weeks])
    model = CountingModel(region)
    model.keep_allowance()
    budget.spend(1e-5 * len(model.most))
    if (counts := better_counts(model, model.values_of(weeks), held, seed, budget)) is None:
        return None
    changed, over = poured(model, counts)
    if any(ingot.frozen for ingot in over):
        return None
    if over:
        rest = replace(problem, ingots=tuple(over), first_week=max(*candidate.weeks, *changed) + 1)
        changed |= {w.number: w for w in first_weekly_plan(rest, WEEKLY_SETTINGS, Budget(0)).weeks}
    return candidate.changed(problem, changed)


def _keeps_allowance(problem: Problem, week: Week) -> bool:
    return all(problem.within_allowance(melt.mass, len(melt.heats)) for melt in week.melts)
