"""The benchmarks' peers solve the same problem as cpmelt, or the comparisons mean nothing."""

import pytest

from cpmelt import Problem, solve
from cpmelt.methods import solve_period
from tests.benchmarks.isolated import run_peer
from tests.shops import ingot, lot

PROBLEM = Problem(
    [*lot("top", 3, 150, 100, due=0), *lot("roll", 2, 20, 44, grade="B"), ingot("a", 90, 80, due=2)]
)


def test_the_thesiss_programme_finds_level_2s_optimum():
    peer = run_peer("thesis_programme", PROBLEM, 1, 60, 50)
    assert peer["optimal"]
    assert peer["cost"] == pytest.approx(float(solve_period(PROBLEM, reward=50).objective))


@pytest.mark.parametrize("module", ["thesis_programme", "plain_cp_sat"])
def test_both_peers_find_the_best_plan(module):
    peer = run_peer(module, PROBLEM, 2, 60)
    assert peer["cost"] == pytest.approx(float(solve(PROBLEM).objective))
