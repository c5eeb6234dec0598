from dataclasses import replace

import pytest

from cpmelt import Budget, Effort, NoPlanError, Problem, solve
from cpmelt.horizon.counting.bound import counting_bound
from cpmelt.horizon.counting.model import CountingModel
from cpmelt.horizon.formulation.buckets import all_buckets
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.improve.recounting import recount
from cpmelt.horizon.improve.windows import periods_around
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from cpmelt.research.random_shops import random_shop
from heuristics import PlateType, Shop, check
from heuristics.problem.amounts import millionths
from tests.brute_force import plan_outcomes
from tests.shops import lot, random_problem, seeds


def hurried(problem):
    return Candidate.of(problem, solve(problem, "weekly", Effort(0)).plan.periods)


def bound_of(problem, seed=0):
    start, instance = hurried(problem), Instance(problem)
    model = CountingModel(Region(instance, problem.pieces, all_buckets(problem, start.periods)))
    budget = Budget(1, repeatable=True)
    return counting_bound(model, start.cost + 10**9, budget, lowest_first=seed % 2 == 0)[0]


def recounted(problem, seed):
    start, instance = hurried(problem), Instance(problem)
    weeks, budget = periods_around(problem, start), Budget(0.1, repeatable=True)
    return start, recount(instance, start, weeks, (), seed, budget)


@pytest.mark.parametrize("seed", seeds(range(600, 700), 50))
def test_the_bound_is_never_above_the_optimum(seed):
    problem = random_problem(seed)
    if outcomes := plan_outcomes(problem):
        assert bound_of(problem, seed) <= millionths(min(cost for _, _, cost in outcomes))


def test_the_bound_knows_that_a_plate_with_open_runners_serves_one_grade():
    # Both plates have room for all 12, but one of three grades must wait a week: 4 × 10.
    shop = Shop(6, 4, 10, plates=[PlateType("P", 2, 6, (1, 99), open_runners=True)])
    ingots = [i for grade in "ABC" for i in lot(grade, 4, 1, grade=grade)]
    assert bound_of(Problem(ingots, shop)) == millionths(40)


@pytest.mark.parametrize("seed", seeds(range(60), 40))
def test_counted_weeks_keep_every_rule_and_lose_no_ingot(seed):
    problem = replace(random_problem(seed, 14), max_waste=None)
    try:
        start, found = recounted(problem, seed)
    except NoPlanError:
        return
    audit = check(problem, (found or start).plan)
    assert audit.violations == ()
    assert millionths(audit.figures.cost) == (found or start).cost


@pytest.mark.parametrize("seed", [0, 6, 19])
def test_counting_improves_a_plan_of_many_small_pieces(seed):
    shop, ingots = random_shop(500, grades=4, load=1.2, seed=seed)
    start, found = recounted(problem := Problem(ingots, shop), seed)
    assert check(problem, found.plan).violations == ()
    assert found.cost < start.cost
