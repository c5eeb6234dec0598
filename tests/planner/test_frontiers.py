from dataclasses import replace

import pytest

from cpmelt import Effort, NoPlanError, Problem
from cpmelt.planner.frontier import frontier
from cpmelt.planner.period_frontier import period_frontier
from tests.brute_force import plan_outcomes, unbeaten, weeks_from
from tests.shops import forge_book, ingot, random_problem, seeds

EFFORT = Effort(time_limit=20, repeatable=True)


def points(results):
    return [(result.figures.waste, result.figures.weighted_tardiness) for result in results]


def test_a_plan_that_no_weighted_sum_reaches_is_found():
    # Waiting for a partner saves 120 t for 3 late weeks in grade A, and 10 t for 1 in grade C.
    # So (120, 1) lies above the line from (10, 3) to (130, 0).
    book = [ingot("a", 65), ingot("a2", 65, due=4, release=4)]
    book += [ingot("c", 115, grade="C"), ingot("c2", 140, grade="C", due=2, release=2)]
    assert points(frontier(Problem(book), EFFORT)) == [(0, 4), (10, 3), (120, 1), (130, 0)]


@pytest.mark.parametrize("seed", seeds(range(15), 8))
def test_small_frontiers_equal_brute_force(seed):
    problem = random_problem(seed, 5)
    ingots = [replace(i, frozen=None, release=min(i.release, 3)) for i in problem.ingots]
    problem = replace(problem, ingots=ingots, max_waste=None, consolidate=False, previous_weeks={})
    problem = replace(problem.priced(problem.costs), stock=())
    expected = unbeaten({(waste, late) for waste, late, _ in plan_outcomes(problem)})
    assert points(frontier(problem, EFFORT)) == expected


def test_two_workers_share_one_archive():
    found = points(frontier(forge_book("40a"), Effort(time_limit=3, workers=2)))
    assert found == unbeaten(set(found))


@pytest.mark.parametrize("seed", seeds(range(40), 15))
def test_a_weeks_proven_options_equal_brute_force(seed):
    problem = random_problem(seed)
    problem = replace(
        problem, ingots=[replace(i, frozen=None) for i in problem.ingots], max_waste=None, stock=()
    )

    def lateness(poured):
        return sum(i.priority * i.tardiness(1 if i in poured else 2) for i in problem.ingots)

    weeks = [(poured, way) for poured, way in weeks_from(problem, 1, problem.ingots) if poured]
    expected = unbeaten(
        {(sum(melt.waste for melt in way), lateness(poured)) for poured, way in weeks}
    )
    if not expected:
        with pytest.raises(NoPlanError, match="nothing can be poured"):
            period_frontier(problem, 1, None, EFFORT)
        return
    options = [option for option in period_frontier(problem, 1, None, EFFORT) if option.number]
    assert [(option.figures.waste, option.lateness) for option in options] == expected
    assert all(option.proven and option.figures.ingots for option in options)


def test_a_later_week_follows_the_earlier_ones_and_shows_both_sources():
    options = period_frontier(forge_book("40b"), 2, None, Effort(time_limit=8, repeatable=True))
    assert {option.found_by for option in options} == {"exact", "search"}
    assert len({option.result.plan.weeks[0] for option in options}) == 1
    assert all(option.result.plan.last_week == 2 for option in options)
