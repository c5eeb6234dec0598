from dataclasses import replace
from functools import partial

import pytest

from cpmelt import Budget, Effort, NoPlanError, Problem, Shop, solve
from cpmelt.horizon.improve.windows import periods_around
from cpmelt.horizon.local_search.annealing import Cooling, anneal, coolings, penalised
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.incumbent import Incumbent
from cpmelt.instance.tables import Instance
from cpmelt.research.random_shops import random_shop
from cpmelt.research.random_works import random_works
from heuristics import check
from heuristics.problem.amounts import millionths
from tests.brute_force import plan_outcomes
from tests.shops import forge_book, lot, random_problem, seeds


def annealed(problem, seconds, cooling=None, seed=0, part=slice(None)):
    start = Candidate.of(problem, solve(problem, "weekly", Effort(0)).plan.periods)
    weeks, budget = periods_around(problem, start)[part], Budget(seconds, repeatable=True)
    cooling = cooling or coolings(problem)[0]
    return start, anneal(Instance(problem), start, weeks, cooling, seed, budget, lambda: 0)


def assert_keeps_every_rule(problem, start, found):
    audit = check(problem, found.plan)
    assert audit.violations == ()
    assert millionths(audit.figures.cost) == found.cost <= start.cost


@pytest.mark.parametrize("is_penalised", [False, True])
@pytest.mark.parametrize("seed", seeds(range(120), 100))
def test_any_anneal_keeps_every_rule(seed, is_penalised):
    problem = random_problem(seed, 14)
    try:
        start, found = annealed(problem, 0.01, Cooling(30, 1, 0.2, is_penalised), seed)
    except NoPlanError:
        return
    if problem.allowance is not None and any(ingot.frozen for ingot in problem.ingots):
        # Only the incumbent knows which breaches a frozen ingot excuses.
        incumbent = Incumbent(problem, start)
        incumbent.offer(found)
        found = incumbent.best
    assert_keeps_every_rule(problem, start, found)


@pytest.mark.parametrize("seed", range(12))
def test_an_anneal_keeps_the_rules_of_a_random_shop(seed):
    shop, ingots = random_shop(120, seed=seed)
    problem = Problem(ingots, shop, consolidate=seed % 2 == 0)
    for cooling in (coolings(problem)[0], penalised(coolings(problem)[0])):
        assert_keeps_every_rule(problem, *annealed(problem, 0.05, cooling))


@pytest.mark.parametrize("seed", range(12))
def test_a_penalised_anneal_ends_in_a_better_plan_that_keeps_the_rules_of_a_random_works(seed):
    problem = random_works(100, seed=seed)
    start, found = annealed(problem, 0.1, penalised(coolings(problem)[0]))
    assert_keeps_every_rule(problem, start, found)
    assert found.cost < start.cost


def test_where_plates_and_moulds_are_full_a_penalised_anneal_beats_a_strict_one():
    problem = random_works(seed=39)
    usual = coolings(problem)[0]
    strict, lenient = (annealed(problem, 0.5, each)[1].cost for each in (usual, penalised(usual)))
    assert lenient < 0.9 * strict


def test_a_window_under_an_allowance_leaves_the_other_weeks_alone():
    problem = forge_book("150a", max_waste=15)
    start, found = annealed(problem, 0.1, part=slice(2, 6))
    assert_keeps_every_rule(problem, start, found)
    assert found.cost < start.cost
    assert all(found.period(n) == week for n, week in start.periods.items() if not 3 <= n <= 6)


def test_annealing_alone_finds_most_small_optima():
    problems = (replace(random_problem(seed), max_waste=None) for seed in range(40))
    known = [(problem, found) for problem in problems if (found := plan_outcomes(problem))]
    run = partial(annealed, seconds=0.02, cooling=Cooling(30, 0.5))
    missed = [p for p, all_ in known if run(p)[1].cost != millionths(min(c for *_, c in all_))]
    assert len(known) > 25
    assert len(missed) <= 2


@pytest.mark.parametrize("seed", range(4))
def test_no_piece_is_lost_where_a_refill_finds_no_melt_for_many(seed):
    # Releases keep most pieces out of the early melts, and the last has no room for them all.
    pieces = [
        piece
        for week in range(1, 7)
        for grade in "AB"
        for piece in lot(f"{grade}{week}-", 15, 1, grade=grade, due=week, release=week)
    ]
    problem = Problem(pieces, Shop(2, 12, 16, combine_heats=False))
    assert_keeps_every_rule(problem, *annealed(problem, 0.1, Cooling(200, 20), seed))
