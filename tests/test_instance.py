"""The compiled instance and the kernel say what the raw problem says, as the checker reads it."""

from itertools import product
from random import Random

import numpy as np
import pytest

from cpmelt import Effort, NoPlanError, solve
from cpmelt.horizon.local_search.evaluator import Evaluator
from cpmelt.instance.tables import Instance
from heuristics.problem.figures import total_cost
from tests.shops import random_problem, seeds

SEEDS = seeds(range(20), 40)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_period_costs_a_piece_what_the_problem_says(seed):
    problem = random_problem(seed, 14)
    instance, periods = Instance(problem), problem.first_period + np.arange(9)
    _, costs = instance.period_costs(instance.types_of(problem.pieces), periods, periods)
    for (row, piece), (column, period) in product(enumerate(problem.pieces), enumerate(periods)):
        timing, period = instance.type_of(piece).timing, int(period)
        assert (timing.first <= period <= timing.last) == problem.may_pour(piece, period)
        sunk = problem.late_rate(piece) * piece.tardiness(max(timing.first, problem.first_period))
        if problem.may_pour(piece, period):
            assert costs[row, column] + sunk == problem.period_cost(piece, period)


def planned(seed):
    problem = random_problem(seed, 14)
    try:
        return problem, solve(problem, "thesis", Effort(0)).plan
    except NoPlanError:
        return planned(seed + 10_000)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_resources_have_room_just_where_the_limits_do(seed):
    (problem, plan), random = planned(seed), Random(seed)
    evaluator, limits = Evaluator(problem, plan.periods), problem.moulds(plan.periods)
    staying = {period.number: period.ingots for period in plan.periods}
    for period in range(problem.first_period, plan.last_period + 4):
        pieces = random.choices(plan.ingots, k=random.randint(1, 3))
        full = evaluator.limit_in_the_way(pieces, period, staying)
        assert (full is None) == limits.takes(pieces, period)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_kernel_prices_a_plan_as_the_checker_does(seed):
    problem, plan = planned(seed)
    firsts = ((i, max(problem.release(i), problem.first_period)) for i in problem.ingots)
    sunk = sum(problem.late_rate(piece) * piece.tardiness(first) for piece, first in firsts)
    cost = Evaluator(problem, plan.periods).change([], plan.periods)
    assert cost + sunk == total_cost(problem, plan.periods)
