import pytest

from cpmelt import Budget, Effort, Problem, solve
from cpmelt.horizon.bound.compact_model import CompactModel, compact_bound
from cpmelt.horizon.formulation.buckets import all_buckets
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from heuristics import PlateType, Shop
from heuristics.problem.amounts import millionths
from tests.brute_force import plan_outcomes
from tests.shops import lot, random_problem, seeds


def hurried(problem):
    return Candidate.of(problem, solve(problem, "weekly", Effort(0)).plan.periods)


def bound_of(problem, seed=0):
    start, instance = hurried(problem), Instance(problem)
    model = CompactModel(Subproblem(instance, problem.pieces, all_buckets(problem, start.periods)))
    budget = Budget(1, repeatable=True)
    return compact_bound(model, start.cost + 10**9, budget, lowest_first=seed % 2 == 0)[0]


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
