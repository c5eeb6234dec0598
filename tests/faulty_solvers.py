"""CP-SAT and GLOP as they would be if they crashed or answered wrongly."""

from itertools import count
from random import Random
from types import SimpleNamespace

from ortools.linear_solver.pywraplp import Solver
from ortools.sat.python import cp_model

CP_SAT_FAULTS = "crash", "no memory", "refusal", "zeros", "noise", "high bound"


def _raise_if(fault):
    if fault == "crash":
        raise IndexError("absl::btree_map::at")
    if fault == "no memory":
        raise MemoryError("std::bad_alloc")


def _spoilt(values, fault, random):
    if fault == "noise":
        return [value + random.choice((0, 0, 0, 1, -1, 3)) for value in values]
    return [{"zeros": 0, "nan": float("nan")}.get(fault, value) for value in values]


def break_cp_sat(monkeypatch, fault, every=1):
    """Besides `CP_SAT_FAULTS`, there are "infeasible" and "early optimum"."""
    solver, calls, random = cp_model.CpSolver, count(), Random(0)
    solve, bound, response = solver.solve, solver.best_objective_bound, solver.response_proto
    heard = cp_model.CpSolverSolutionCallback.response_proto

    def faulty_solve(self, model, callback=None):
        self.fault = None if next(calls) % every else fault
        if callback:
            callback.fault = self.fault
        _raise_if(self.fault)
        self.parameters.fix_variables_to_their_hinted_value = self.fault == "early optimum"
        status = solve(self, model, callback)
        lies = {"refusal": cp_model.MODEL_INVALID, "infeasible": cp_model.INFEASIBLE}
        return lies.get(self.fault, status)

    def spoiling(true):
        return property(
            lambda self: SimpleNamespace(
                solution=_spoilt(true.__get__(self).solution, self.fault, random)
            )
        )

    def faulty_bound(self):
        return bound.fget(self) + {"high bound": 1e15, "early optimum": -9}.get(self.fault, 0)

    monkeypatch.setattr(solver, "solve", faulty_solve)
    monkeypatch.setattr(solver, "best_objective_bound", property(faulty_bound))
    monkeypatch.setattr(solver, "response_proto", spoiling(response))
    monkeypatch.setattr(cp_model.CpSolverSolutionCallback, "response_proto", spoiling(heard))


def break_linear_solvers(monkeypatch, fault, every=1):
    solve, fill = Solver.Solve, Solver.FillSolutionResponseProto
    calls, random, now = count(), Random(0), SimpleNamespace(fault=None)

    def faulty_solve(self):
        now.fault = None if next(calls) % every else fault
        _raise_if(now.fault)
        lies = {"abnormal": Solver.ABNORMAL, "infeasible": Solver.INFEASIBLE}
        return lies.get(now.fault, solve(self))

    def faulty_fill(self, response):
        fill(self, response)
        for values in (response.variable_value, response.dual_value):
            values[:] = _spoilt(values, now.fault, random)

    monkeypatch.setattr(Solver, "Solve", faulty_solve)
    monkeypatch.setattr(Solver, "FillSolutionResponseProto", faulty_fill)
