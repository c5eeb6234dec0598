"""The exact Level II, as the bi-level search sees it."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace

from ortools.sat.python import cp_model

from cpmelt.level2 import cp_sat
from cpmelt.level2.model import PeriodModel
from heuristics.frozen import frozen_conflict
from heuristics.packer import Packer
from heuristics.problem import Budget, NoPlanError, Period, PeriodResult, PeriodTask
from heuristics.problem.amounts import from_thousandths
from heuristics.ranking import largest_slack, rank

_SMALL_PERIOD = 400
_SECONDS_FOR_FROZEN = 10.0
_SECONDS_TO_BUILD_A_COUNT = 2e-5


@dataclass(frozen=True)
class ExactLevel2:
    """CP-SAT, started from the packer's period and never worse than it.

    `effort` caps one solve in CP-SAT's deterministic time, so that a capped solve still repeats.
    Several `workers` pay off only on a hundred candidates or so. `hint` is there to be measured.
    """

    effort: float = math.inf
    workers: int = 1
    hint: bool = True
    packer: Packer = field(default=Packer(judge="objective"))

    def solve(self, task: PeriodTask) -> PeriodResult:
        try:
            packed = self.packer.solve(replace(task, budget=Budget())).period
        except NoPlanError as error:
            if error.rule:
                raise
            packed = None
        if packed and task.budget.remaining <= _seconds_to_build(task, packed):
            return _with_feedback(task, packed)
        model = PeriodModel(task, packed)
        if packed and self.hint:
            model.hint(packed)
        solver = period_solver(model, self.workers, self.effort if packed else math.inf)
        # With no period in hand there is no plan at all, which is worth overrunning the limit for.
        least = Budget(_SECONDS_FOR_FROZEN, repeatable=task.budget.repeatable)
        overrun = packed is None and task.budget.remaining < _SECONDS_FOR_FROZEN
        solver.parameters.stop_after_first_solution = overrun
        outcome = cp_sat.run(model.model, solver, least if overrun else task.budget)
        if outcome.values is None:
            return _with_feedback(task, packed or _no_period(task, outcome))
        found = model.period(outcome.values)
        period = min(found, packed or found, key=lambda period: rank(task, period, "objective"))
        result, objective = _with_feedback(task, period), task.objective(period)
        if outcome.finished and period is found and model.objective.is_exact:
            return replace(result, status="optimal", bound=objective)
        bound = model.objective.bound(outcome.bound, task.breaches(period))
        return replace(result, bound=bound if bound < objective else None)


def _seconds_to_build(task: PeriodTask, packed: Period) -> float:
    """Building cannot stop. A lot has a count in each melt that may take it, and on each plate
    that is modelled on its own. With open runners, each melt has those plates to itself."""
    problem, shop = task.problem, task.shop
    melts, counts = Counter(melt.grade for melt in packed.melts), 0
    for ingot in {problem.likeness(ingot): ingot for ingot in task.candidates}.values():
        slots = sum(max(1, melts[grade]) for grade in problem.grades_of(ingot))
        kinds = (shop.plates[index] for index in shop.plate_types_for(ingot))
        loaded = (kind for kind in kinds if kind.max_mass is not None and kind.ingots > 2)
        counts += slots + sum(kind.count * (slots if kind.open_runners else 1) for kind in loaded)
    return _SECONDS_TO_BUILD_A_COUNT * counts


def period_solver(
    model: PeriodModel, workers: int = 1, effort: float = math.inf
) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = workers
    parameters.random_seed = model.task.seed % 2**31
    parameters.max_deterministic_time = effort
    parameters.linearization_level = 2
    if len(model.model.proto.variables) <= _SMALL_PERIOD:
        # On a period of the usual size these cost more time than they save.
        cp_sat.make_plain(solver)
        parameters.cp_model_probing_level = 0
        parameters.cut_level = 0
    return solver


def _no_period(task: PeriodTask, outcome: cp_sat.Outcome) -> Period:
    if outcome.finished:
        raise frozen_conflict(task.problem, task.number, task.frozen)
    ids = [ingot.id for ingot in task.frozen]
    message = f"time ran out before a way was found to pour {', '.join(ids)}"
    raise NoPlanError(f"{message}, frozen to {task.shop.period} {task.number}", ids)


def _with_feedback(task: PeriodTask, period: Period) -> PeriodResult:
    """What an exact period leaves out lost to what it pours, so all of it is tabu.

    The next selection then offers the same winners with new rivals, and cannot end up worse.
    """
    poured = {ingot.id for ingot in period.ingots}
    tabu = frozenset(ingot.id for ingot in task.candidates if ingot.id not in poured)
    return PeriodResult(period, from_thousandths(largest_slack(task.shop, period)), tabu)
