from dataclasses import replace
from random import Random

import pytest

from cpmelt import Effort, NoPlanError, solve
from cpmelt.horizon import tuning
from cpmelt.horizon.bound.prover import Prover
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from heuristics import check
from heuristics.problem import Budget
from heuristics.problem.amounts import millionths
from tests.brute_force import plan_outcomes
from tests.shops import random_problem, seeds

EFFORT = Effort(time_limit=20, repeatable=True)


def solved_with_outcomes(seed):
    problem = random_problem(seed)
    outcomes = plan_outcomes(problem)
    if not outcomes:
        with pytest.raises(NoPlanError):
            solve(problem, "horizon", EFFORT)
        return None, outcomes
    return solve(problem, "horizon", EFFORT), outcomes


def assert_true_claims(result, outcomes):
    best = min(cost for _, _, cost in outcomes)
    assert result.bound <= best <= result.objective
    assert result.unavoidable_waste <= min(waste for waste, _, _ in outcomes)
    assert all(moment.bound <= best for moment in result.trace)
    problem = result.problem
    # Brute force lets any frozen ingot breach; the search only as often as its start had to.
    if problem.allowance is None or not any(ingot.frozen for ingot in problem.ingots):
        assert result.objective == best
    assert problem.allowance is not None or result.status == "optimal"


@pytest.mark.parametrize("seed", seeds(range(200), 120))
def test_the_bound_holds_and_the_optimum_is_proven(seed):
    result, outcomes = solved_with_outcomes(seed)
    if result:
        assert_true_claims(result, outcomes)


COARSE_PRICING = {
    "CELLS_A_PIECE": 1,
    "MOST_FIRST_CELLS": 7,
    "CHEAP_TABLE_CELLS": 1,
    "FIRST_PRICING_NODES": 1,
}
LOW_LIMITS = {
    "pricing gives up": {**COARSE_PRICING, "MOST_PRICING_NODES": 2, "MOST_TABLE_CELLS": 50},
    "lists are cut short": {
        "LONG_DURATION": 1,
        "FIRST_ENUMERATION_COLUMNS": 1,
        "MOST_ENUMERATION_COLUMNS": 2,
    },
    "all in flow form": {"LONG_DURATION": 1},
    "only the tree": {"ROOT_CUT_ROUNDS": 0, "LEAF_COLUMNS": 1},
}


@pytest.mark.parametrize("seed", seeds(range(200, 300), 30))
def test_the_optimum_is_proven_when_pricing_starts_coarse(seed, monkeypatch):
    for name, value in COARSE_PRICING.items():
        monkeypatch.setattr(tuning, name, value)
    result, outcomes = solved_with_outcomes(seed)
    if result:
        assert_true_claims(result, outcomes)


@pytest.mark.parametrize("seed", seeds(range(200, 230), 60))
def test_the_optimum_is_proven_with_all_resources_in_flow_form(seed, monkeypatch):
    monkeypatch.setattr(tuning, "LONG_DURATION", 1)
    result, outcomes = solved_with_outcomes(seed)
    if result:
        assert_true_claims(result, outcomes)


@pytest.mark.parametrize("limits", LOW_LIMITS)
@pytest.mark.parametrize("seed", seeds(range(500, 530), 15))
def test_a_search_that_gives_up_claims_nothing_false(limits, seed, monkeypatch):
    """The plan is kept poor, since a false bound hides behind an optimal plan."""
    for name, value in LOW_LIMITS[limits].items():
        monkeypatch.setattr(tuning, name, value)
    problem = random_problem(seed)
    if not (outcomes := plan_outcomes(problem)):
        return
    start = solve(problem, "thesis", Effort(repeatable=True, iterations=1)).plan
    incumbent = Incumbent(problem, Candidate.of(problem, start.periods), 1)
    incumbent.offer = lambda *_: None
    budget = Budget(0.3, repeatable=True)
    for _ in Prover(incumbent, seed, budget).steps():
        if budget.expired or incumbent.proven:
            break
    assert incumbent.bound <= millionths(min(cost for _, _, cost in outcomes))


@pytest.mark.parametrize("seed", seeds(range(300, 340), 10))
def test_row_order_does_not_change_an_optimum(seed):
    problem = replace(random_problem(seed, 8), max_waste=None)
    problem = replace(problem, ingots=[replace(i, frozen=None) for i in problem.ingots])
    shuffled = replace(problem, ingots=Random(seed).sample(problem.ingots, len(problem.ingots)))
    first, second = solve(problem, "horizon", EFFORT), solve(shuffled, "horizon", EFFORT)
    assert (first.status, first.objective) == ("optimal", second.objective)


@pytest.mark.parametrize("method", ["thesis", "weekly", "horizon"])
@pytest.mark.parametrize("seed", seeds(range(400, 425), 20))
def test_any_method_passes_the_checker_or_names_the_cause(method, seed):
    problem = random_problem(seed, 14)
    effort = Effort(time_limit=0.1, repeatable=True, iterations=4 if method == "thesis" else None)
    try:
        result = solve(problem, method, effort)
    except NoPlanError as error:
        assert_names_a_true_conflict(problem, error)
    else:
        assert check(problem, result.plan).ok
        assert result.figures.ingots == len(problem.ingots)


def assert_names_a_true_conflict(problem, error):
    named = [problem.by_id[id_] for id_ in error.ingots]
    assert not plan_outcomes(replace(problem, ingots=named, previous_weeks={}))
    assert all(ingot.id in str(error) for ingot in named)
