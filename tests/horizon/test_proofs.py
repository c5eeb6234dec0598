"""Bounds of books that are too large for brute force."""

from decimal import Decimal
from threading import Timer

import pytest

from cpmelt import Budget, Costs, Effort, solve
from cpmelt.horizon import tuning
from cpmelt.horizon.bound.prover import Prover, Split
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics.problem.amounts import millionths
from tests.benchmarks.shops import shop_book
from tests.shops import forge_book

OPTIMUM_100A = millionths(Decimal("1047.6"))


def provers(problem, count, budget):
    start = solve(problem, "weekly", Effort(0)).plan
    incumbent = Incumbent(problem, Candidate.of(problem, start.periods), count)
    return incumbent, [Prover(incumbent, n, budget, (n, count)).steps() for n in range(count)]


def test_a_second_prover_takes_a_share_of_the_tree_and_the_bound_holds(monkeypatch):
    monkeypatch.setattr(tuning, "NODES_A_PROVER", 2)
    incumbent, steps = provers(forge_book("100a"), 2, Budget(30, repeatable=True))
    while not isinstance(incumbent.split, Split):
        assert not next(steps[1])
        next(steps[0])
    at_the_split = incumbent.bound
    for _ in range(25):
        assert all(next(each, True) for each in steps)
    assert at_the_split < incumbent.bound <= OPTIMUM_100A


def test_a_huge_price_for_lateness_does_not_stop_a_proof():
    problem = forge_book("40a", costs=Costs(late=1_000_000))
    assert solve(problem, "horizon", Effort(20, repeatable=True)).status == "optimal"


def test_a_knapsack_has_a_bound_within_a_thousandth():
    result = solve(shop_book("outage"), "horizon", Effort(4, repeatable=True))
    assert Decimal("0.999") * 2_720_010 < result.bound <= 2_720_010 <= result.objective


@pytest.mark.parametrize("book", ["300a", "1500a"])
def test_a_cancel_ends_the_first_linear_programme(book):
    """Unheard, either would go on for minutes."""
    budget = Budget(3_600)
    incumbent, [steps] = provers(forge_book(book), 1, budget)
    Timer(0.5, budget.cancel).start()
    while not budget.expired and next(steps, False):
        pass
    assert budget.cancelled
    assert not incumbent.proven
