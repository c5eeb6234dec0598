"""A solver that crashes or answers wrongly costs its own search, and proves nothing."""

import subprocess
import threading
from decimal import Decimal
from pathlib import Path

import pytest

from cpmelt import Budget, Effort, Problem, solve
from cpmelt.horizon import method
from cpmelt.horizon.bound.compact_model import CompactModel, compact_bound
from cpmelt.horizon.formulation.buckets import Bucket
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import News
from cpmelt.horizon.workers.pool import WorkerPool
from cpmelt.instance.tables import Instance
from heuristics.problem.plan import Charge
from heuristics.problem.plates import pourable_period
from tests.faulty_solvers import CP_SAT_FAULTS, break_cp_sat, break_linear_solvers
from tests.shops import FOUNDRY, forge_book, lot

OPTIMUM = Decimal("513.7")
ONE_HEAT = Problem(lot("n", 6, 22, due=40), FOUNDRY)
HALVES = [Charge("A", list(ONE_HEAT.ingots[n::2])) for n in (0, 1)]
WASTEFUL = Candidate.of(ONE_HEAT, [pourable_period(FOUNDRY, 1, HALVES)])


def compact_model():
    return CompactModel(Subproblem(Instance(ONE_HEAT), ONE_HEAT.pieces, [Bucket.of_period(1)]))


@pytest.mark.parametrize("every", [1, 4])
@pytest.mark.parametrize(
    ("break_", "fault"),
    [(break_cp_sat, f) for f in ("crash", "noise")]
    + [(break_linear_solvers, f) for f in ("crash", "infeasible", "noise", "nan")],
)
def test_the_plan_and_the_bound_hold(break_, fault, every, monkeypatch, mishaps):
    break_(monkeypatch, fault, every)
    result = solve(forge_book("40a"), "horizon", Effort(0.15, repeatable=True))
    assert result.figures.ingots == 40
    assert result.bound <= OPTIMUM <= result.objective


@pytest.mark.parametrize("fault", CP_SAT_FAULTS)
def test_cp_sat_gives_no_bound_once_it_has_failed(fault, monkeypatch, mishaps):
    model = compact_model()
    assert compact_bound(model, WASTEFUL.cost, Budget(), lowest_first=False) == (0, True)
    break_cp_sat(monkeypatch, fault)
    assert compact_bound(model, WASTEFUL.cost, Budget(), lowest_first=False) == (0, False)
    assert "CP-SAT failed" in mishaps()


def test_a_proof_that_a_plan_refutes_is_disowned(monkeypatch, mishaps):
    def prove_too_much(incumbent, *_):
        incumbent.hear(News(bound=incumbent.best.cost + 1, waste_bound=10**9))

    monkeypatch.setattr(method, "improve", prove_too_much)
    result = solve(forge_book("40a"), "horizon", Effort(0.1, repeatable=True))
    assert max(result.bound, *(each.bound for each in result.trace)) < OPTIMUM
    assert result.unavoidable_waste <= result.figures.waste
    assert "its bound is above a plan" in mishaps()


def fail_twice(channel):
    with pytest.MonkeyPatch.context() as patch:
        break_cp_sat(patch, "crash")
        channel.send(compact_bound(compact_model(), 10**9, Budget(), lowest_first=False))
    channel.receive()
    raise KeyError("bug")


def test_a_workers_failures_reach_the_planner_without_a_traceback(mishaps, capfd):
    pool, ended = WorkerPool(ONE_HEAT, 1), threading.Event()
    pool._ended = lambda number: (pool.lost.add(number), ended.set())

    def work():
        with pool:
            pool.employ(lambda _: fail_twice, pool.tell)
            assert ended.wait(60)

    with pytest.warns(RuntimeWarning, match="died; the rest went on. The details are in ") as said:
        work()
    assert "in fail_twice" in Path(str(said[0].message).partition("are in ")[2]).read_text()
    assert ("CP-SAT failed" in mishaps(), capfd.readouterr().err) == (True, "")


def test_the_search_goes_on_without_a_worker_that_cannot_start(monkeypatch, mishaps):
    def refuse(*_, **__):
        raise OSError("Cannot allocate memory")

    monkeypatch.setattr(subprocess, "Popen", refuse)
    assert solve(forge_book("40a"), "horizon", Effort(60, workers=2)).objective == OPTIMUM
    assert "could not start" in mishaps()
