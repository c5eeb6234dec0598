"""Running CP-SAT under a budget that Ctrl-C can end, and believing only what it verifies."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ortools.sat.python import cp_model

from cpmelt.level2.stopping import run_stoppably
from cpmelt.level2.verifying import verify_bound, verify_infeasible, verify_solution
from cpmelt.mishaps import WrongAnswerError, solver_failed
from heuristics.problem import Budget

# What a unit of CP-SAT's deterministic time, and setting up one variable, cost a repeatable budget.
_SECONDS_PER_UNIT = 3.0
_SECONDS_PER_VARIABLE = 1e-4
EXACT_IN_FLOATS = 10**13
"""An objective up to this size comes back from CP-SAT without rounding."""


@dataclass(frozen=True)
class Outcome:
    """`values` is None without a solution, and `bound` may then be just 0, CP-SAT's default."""

    values: list[int] | None
    bound: float
    finished: bool


class _Watcher(cp_model.CpSolverSolutionCallback):
    """It keeps an `error` for later, since CP-SAT's own threads cannot pass one on."""

    def __init__(self, model: cp_model.CpModel, accept: Callable[[list[int]], bool]) -> None:
        super().__init__()
        self.model, self.accept = model, accept
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            verify_solution(self.model, values := list(self.response_proto.solution))
            if self.accept(values):
                return
        except Exception as error:
            self.error = error
        self.stop_search()


def lp_solver() -> cp_model.CpSolver:
    """One worker with the whole LP, for the models that bounds rest on."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.linearization_level = 2
    parameters.add_lp_constraints_lazily = False
    # Presolve finds little here, and has been reported to call feasible models infeasible.
    parameters.cp_model_presolve = False
    return solver


def make_plain(solver: cp_model.CpSolver) -> None:
    """Presolve, and its search for symmetries, crash on some models of numbered plates."""
    solver.parameters.cp_model_presolve = False
    solver.parameters.symmetry_level = 0


def run(
    model: cp_model.CpModel,
    solver: cp_model.CpSolver,
    budget: Budget,
    accept: Callable[[list[int]], bool] | None = None,
) -> Outcome:
    """The search stops at the first solution that `accept` refuses.

    One that crashes or answers wrongly is made plain and tried again. Then it counts as one that
    ran out of time, which proves nothing.
    """
    while True:
        try:
            return _verified(model, solver, _status(model, solver, budget, accept))
        except Exception as error:
            if not (solver.parameters.cp_model_presolve or solver.parameters.symmetry_level):
                solver_failed("CP-SAT", error)
                return Outcome(None, 0.0, finished=False)
            make_plain(solver)


def _status(
    model: cp_model.CpModel,
    solver: cp_model.CpSolver,
    budget: Budget,
    accept: Callable[[list[int]], bool] | None,
) -> cp_model.CpSolverStatus:
    """Solve on a second thread, since CP-SAT's own Ctrl-C handling replaces Python's for good."""
    parameters = solver.parameters
    parameters.catch_sigint_signal = False
    if budget.repeatable:
        parameters.num_workers = 1
        allowed = budget.remaining / _SECONDS_PER_UNIT
        parameters.max_deterministic_time = min(parameters.max_deterministic_time, allowed)
    else:
        parameters.max_time_in_seconds = budget.remaining
    watcher = _Watcher(model, accept) if accept else None
    budget.spend(_SECONDS_PER_VARIABLE * len(model.proto.variables))
    status = run_stoppably(lambda: solver.solve(model, watcher), solver.stop_search, budget)
    budget.spend(_SECONDS_PER_UNIT * solver.deterministic_time)
    if watcher and watcher.error:
        raise watcher.error
    return status


def _verified(
    model: cp_model.CpModel, solver: cp_model.CpSolver, status: cp_model.CpSolverStatus
) -> Outcome:
    if status == cp_model.MODEL_INVALID:
        raise WrongAnswerError(f"it refused a model: {model.validate() or solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        verify_infeasible(model)
        return Outcome(None, math.inf, finished=True)
    bound, is_optimal = solver.best_objective_bound, status == cp_model.OPTIMAL
    values = None if status == cp_model.UNKNOWN else list(solver.response_proto.solution)
    if values is not None:
        verify_solution(model, values)
    if values is not None or bound:
        verify_bound(model, bound, values, is_optimal=is_optimal)
    return Outcome(values, bound, is_optimal)
