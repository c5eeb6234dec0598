"""What the search expects of any Level II solver."""

from dataclasses import replace

import pytest

from cpmelt import ExactLevel2
from heuristics import Budget, NoPlanError, Packer, Problem, SearchSettings, search
from tests.brute_force import best_week
from tests.shops import forge_book, ingot, lot, random_problem, seeds, task_of


@pytest.fixture(params=[Packer(), ExactLevel2()], ids=["packer", "exact"])
def level2(request):
    return request.param


@pytest.mark.parametrize("seed", seeds(range(60), 30))
def test_the_week_keeps_every_rule_or_none_exists(level2, seed):
    task = task_of(random_problem(seed), must_pour=True)
    if best_week(task.problem, task.rewards) is None:
        with pytest.raises(NoPlanError):
            level2.solve(task)
        return
    result = level2.solve(task)
    assert not task.violations(result.week)
    unpoured = {i.id for i in task.candidates} - {i.id for i in result.week.ingots}
    assert result.tabu <= unpoured


def test_no_candidates_give_an_empty_week(level2):
    assert level2.solve(task_of(Problem(()))).week.melts == ()


def test_spare_heats_ask_for_more_capacity(level2):
    assert level2.solve(task_of(Problem([ingot("a", 130)]))).adjustment > 0


def test_what_has_no_plate_is_tabu(level2):
    assert len(level2.solve(task_of(Problem(lot("top", 3, 130, 100)))).tabu) == 1


def test_the_allowance_holds_an_ingot_until_the_closing_weeks(level2):
    task = task_of(Problem([ingot("a", 60)], max_waste=15))
    assert not level2.solve(task).week.melts
    assert level2.solve(replace(task, closing=True)).week.melts


def test_a_frozen_ingot_is_poured_whatever_it_wastes(level2):
    task = task_of(Problem([ingot("a", 20, frozen=1)], max_waste=0), reward=0)
    assert len(level2.solve(task).week.ingots) == 1


def test_must_pour_beats_an_empty_week(level2):
    assert level2.solve(task_of(Problem([ingot("a", 20)]), reward=0, must_pour=True)).week.melts


def test_a_spent_budget_still_gives_a_week(level2):
    task = task_of(forge_book("40a"), budget=Budget(0))
    week = level2.solve(task).week
    assert week.melts
    assert not task.violations(week)


def test_it_drops_into_the_search_as_one_argument(level2):
    assert search(forge_book("40b"), level2, SearchSettings(iterations=2)).figures.ingots == 40
