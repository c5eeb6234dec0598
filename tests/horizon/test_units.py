"""No bound depends on the unit in which the shop weighs."""

import math
from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest

from cpmelt import Budget, Costs, Effort, MixLimit, read_problem, solve
from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.buckets import all_buckets
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.instance.tables import Instance
from tests.shops import ROOT, random_problem

EFFORT = Effort(time_limit=20, repeatable=True)
LIMITS = ROOT / "tests" / "fixtures" / "limits"


def scaled(problem, factor):
    """Weights, and the prices that are not by weight. So every cost grows by `factor` too."""
    shop, costs = problem.shop, problem.costs
    shop = replace(
        shop,
        min_heat=shop.min_heat * factor,
        max_heat=shop.max_heat * factor,
        plates=[replace(p, max_load=p.max_load and p.max_load * factor) for p in shop.plates],
        limits=[replace(x, max_tons=x.max_tons and x.max_tons * factor) for x in shop.limits],
    )
    return replace(
        problem,
        ingots=[replace(ingot, weight=ingot.weight * factor) for ingot in problem.ingots],
        shop=shop,
        costs=replace(costs, late=costs.late * factor, move=costs.move * factor),
        max_waste=problem.max_waste and problem.max_waste * factor,
    )


def with_a_limit_by_weight(seed):
    problem = random_problem(seed, 12)
    rolls = [i.weight for i in problem.ingots if i.extra["product"] == "roll"]
    most = max(rolls, default=1) + Random(seed).randint(0, 3)
    limit = MixLimit("rolls", column="product", values=("roll",), max_tons=most)
    ingots = [replace(ingot, frozen=None) for ingot in problem.ingots]
    shop = replace(problem.shop, limits=[limit])
    return replace(problem, ingots=ingots, shop=shop, max_waste=None)


def root_bound(problem):
    """Of the LP alone, since a search of a small book makes up for a weak one."""
    buckets = all_buckets(problem, range(1, 6))
    instance = Instance(problem)
    subproblem = Subproblem(instance, problem.pieces, buckets)
    relaxation = Relaxation(subproblem, Budget())
    assert relaxation.generate(math.inf, 1_000)[1]
    return relaxation.bound * subproblem.scale + subproblem.offset


@pytest.mark.parametrize("seed", range(40))
def test_a_scaled_shop_has_the_same_root_bound(seed):
    problem = with_a_limit_by_weight(seed)
    usual = root_bound(problem)
    for factor in (1_000, 30_000):
        assert root_bound(scaled(problem, factor)) / factor == pytest.approx(usual, 1e-5, 10)


@pytest.mark.parametrize("seed", range(6))
def test_a_scaled_shop_has_the_same_optimum(seed):
    problem = with_a_limit_by_weight(seed)
    usual, other = (solve(each, "horizon", EFFORT) for each in (problem, scaled(problem, 30_000)))
    assert (other.objective, other.bound) == (usual.objective * 30_000, usual.bound * 30_000)


def test_a_book_in_kilograms_has_the_bound_that_it_has_in_tonnes():
    book = read_problem(LIMITS / "kg.csv", shop=LIMITS / "kg.toml")
    kilograms = replace(book, costs=Costs("0.001", substitution=0))
    tonnes = replace(scaled(kilograms, Decimal("0.001")), costs=Costs(substitution=0))
    assert root_bound(kilograms) == pytest.approx(root_bound(tonnes))
    # Without the limit on rolls, the bound would be the unavoidable waste of 293 t.
    assert solve(kilograms, "horizon", Effort(0.3, repeatable=True)).bound > 450
