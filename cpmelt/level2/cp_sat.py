"""Running CP-SAT under a budget that Ctrl-C can end."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ortools.sat.python import cp_model

from cpmelt.level2.stopping import run_stoppably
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
    def __init__(self, accept: Callable[[list[int]], bool]) -> None:
        super().__init__()
        self.accept = accept

    def on_solution_callback(self) -> None:
        if not self.accept(list(self.response_proto.solution)):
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
    """Solve on a second thread, since CP-SAT's own Ctrl-C handling replaces Python's for good.

    The search stops at the first solution that `accept` refuses.
    """
    parameters = solver.parameters
    parameters.catch_sigint_signal = False
    if budget.repeatable:
        parameters.num_workers = 1
        allowed = budget.remaining / _SECONDS_PER_UNIT
        parameters.max_deterministic_time = min(parameters.max_deterministic_time, allowed)
    else:
        parameters.max_time_in_seconds = budget.remaining
    watcher = _Watcher(accept) if accept else None
    status = run_stoppably(lambda: solver.solve(model, watcher), solver.stop_search, budget)
    budget.spend(_SECONDS_PER_UNIT * solver.deterministic_time)
    budget.spend(_SECONDS_PER_VARIABLE * len(model.proto.variables))
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused a model: {model.validate() or solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        return Outcome(None, math.inf, finished=True)
    if status == cp_model.UNKNOWN:
        return Outcome(None, solver.best_objective_bound, finished=False)
    values = list(solver.response_proto.solution)
    return Outcome(values, solver.best_objective_bound, status == cp_model.OPTIMAL)
