"""When CP-SAT crashes or answers wrongly, a period still keeps the rules, and is not proven."""

import math
from pathlib import Path

import pytest
from ortools.sat.python.cp_model import CpModel, CpSolver

from cpmelt import Budget, ExactLevel2, Problem
from cpmelt.level2 import cp_sat
from cpmelt.level2.nearest import filled, nearest
from cpmelt.level2.trade_offs import efficient_periods
from cpmelt.level2.verifying import verify_solution
from cpmelt.mishaps import WrongAnswerError
from heuristics import Packer
from tests.faulty_solvers import CP_SAT_FAULTS, break_cp_sat
from tests.shops import ingot, task_of

OLD = ingot("a", 70, 72), ingot("b", 130, 100, "B")
NEW = ingot("new", 60, 72)
PROBLEM = Problem([*OLD, NEW])


def test_a_model_that_crashes_presolve_is_solved_without_it():
    model, solver = CpModel(), CpSolver()
    model.proto.parse_text_format(Path(__file__).with_name("presolve-crash.pb.txt").read_text())
    solver.parameters.num_workers = 1
    assert cp_sat.run(model, solver, Budget()) == cp_sat.Outcome(None, math.inf, finished=True)


@pytest.mark.parametrize("fault", [*CP_SAT_FAULTS, "infeasible", "early optimum"])
def test_the_packers_period_stands_in_and_is_not_proven(fault, monkeypatch, mishaps):
    task = task_of(PROBLEM)
    break_cp_sat(monkeypatch, fault)
    answer = ExactLevel2().solve(task)
    assert (answer.status, answer.bound) == ("feasible", None)
    assert (len(answer.period.ingots), task.violations(answer.period)) == (3, [])
    assert "CP-SAT failed" in mishaps()


@pytest.mark.parametrize("fault", [*CP_SAT_FAULTS, "infeasible"])
def test_a_known_period_and_a_frontier_lose_no_ingot(fault, monkeypatch, mishaps):
    task = task_of(PROBLEM)
    old, known = (Packer().solve(each).period for each in (task_of(Problem(OLD)), task))
    break_cp_sat(monkeypatch, fault)
    near = nearest(PROBLEM, old, known, Budget())
    assert (set(near.ingots), task.violations(near)) == (set(known.ingots), [])
    assert filled(task_of(Problem([NEW])), old) == old
    assert efficient_periods(task, [known]) == [(known, False)]


def test_every_kind_of_constraint_is_verified():
    model = CpModel()
    a, b, c, d = (model.new_bool_var("") for _ in range(4))
    x, y = (model.new_int_var(0, 5, "") for _ in range(2))
    model.add_bool_or([a, ~b])
    model.add_implication(c, a)
    model.add_at_most_one([c, d])
    model.add(x + y <= 6).only_enforce_if(~d)
    model.add_no_overlap(
        model.new_optional_fixed_size_interval_var(start, 2, a, "") for start in (x, y)
    )
    for sound in ([1, 1, 1, 0, 0, 2], [0, 0, 0, 1, 5, 5]):
        verify_solution(model, sound)
    for broken in (
        [0, 1, 0, 0, 0, 0],
        [0, 0, 1, 0, 0, 0],
        [1, 0, 1, 1, 0, 2],
        [0, 0, 0, 0, 5, 2],
        [1, 0, 0, 0, 0, 1],
        [0, 0, 0, 0, 6, 0],
        [0, 0, 0, 0, 0],
    ):
        with pytest.raises(WrongAnswerError):
            verify_solution(model, broken)
