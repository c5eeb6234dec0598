from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest
from ortools.sat.python.cp_model import CpSolver

from cpmelt import Budget, ExactLevel2, Problem, Week, WeekTask
from cpmelt.level2.nearest import filled, nearest, refilled
from heuristics import Melt, Pour
from heuristics.problem.period_rules import check_period
from tests.shops import FOUNDRY, ingot, random_problem, seeds, task_of


def places(week):
    return {p.ingot.id: (melt.heats, p.plate) for melt in week.melts for p in melt.pours}


def week_of(*melts):
    return Week(1, tuple(Melt(h, i.grade, (Pour(i, plate),)) for h, i, plate in melts))


def known_week(problem):
    return ExactLevel2().solve(task_of(problem)).week


def test_a_newcomer_joins_its_grade_and_nothing_else_changes():
    a, b, new = ingot("a", 70, 72), ingot("b", 130, 100, "B"), ingot("new", 60, 72)
    problem, old = Problem([a, b, new]), week_of(((5,), a, "2B-2"), ((2,), b, "1-2"))
    week = nearest(problem, old, known_week(problem), Budget())
    assert places(week).items() >= places(old).items()
    assert places(week)["new"][0] == (5,)


def test_a_known_period_is_changed_without_presolve_which_crashes_on_some(monkeypatch):
    a, new = ingot("a", 70, 72), ingot("new", 60, 72)
    problem, settings, solve = Problem([a, new]), set(), CpSolver.solve
    known = known_week(problem)

    def noted(solver, *arguments):
        settings.add((solver.parameters.cp_model_presolve, solver.parameters.symmetry_level))
        return solve(solver, *arguments)

    monkeypatch.setattr(CpSolver, "solve", noted)
    nearest(problem, week_of(((5,), a, "2B-2")), known, Budget())
    assert settings == {(False, 0)}


def test_only_the_ingot_in_the_way_changes_its_plate():
    a, b, big = ingot("a", 130, 72), ingot("b", 130, 100, "B"), ingot("big", 130, 100, "C")
    problem, old = Problem([a, b, big]), week_of(((1,), a, "1-1"), ((2,), b, "1-2"))
    now = places(nearest(problem, old, known_week(problem), Budget()))
    assert (now["b"], now["big"], now["a"][0]) == (((2,), "1-2"), ((3,), "1-1"), (1,))


def test_one_melt_makes_way_for_a_pair_of_heats():
    a, b, heavy = ingot("a", 130), ingot("b", 130, grade="B"), ingot("heavy", 260, grade="C")
    problem = Problem([a, b, heavy], replace(FOUNDRY, heats_per_week=4))
    old = week_of(((1,), a, None), ((3,), b, None))
    now = places(nearest(problem, old, known_week(problem), Budget()))
    assert sum(now[id_] != place for id_, place in places(old).items()) == 1


def test_with_no_time_melts_and_plates_still_get_their_old_numbers():
    a, b, new = ingot("a", 70, 100), ingot("b", 130, 100, "B"), ingot("new", 60, 72)
    problem, old = Problem([a, b, new]), week_of(((5,), a, "1-2"), ((2,), b, "1-1"))
    week = nearest(problem, old, known_week(problem), Budget(0))
    assert places(week).items() >= places(old).items()


def test_free_heats_that_lie_apart_are_both_filled():
    a, new = ingot("a", 130), [ingot(f"n{n}", 130, grade="B") for n in range(2)]
    problem = Problem([a, *new], replace(FOUNDRY, heats_per_week=3))
    task = WeekTask(problem, 1, tuple(new), {i.id: Decimal(1) for i in new})
    assert len(filled(task, week_of(((2,), a, None))).melts) == 3


@pytest.mark.parametrize("seed", seeds(range(60), 30))
def test_every_rule_is_kept_and_filling_moves_nothing(seed):
    problem = random_problem(seed, 9)
    problem = replace(problem, ingots=[replace(i, frozen=None) for i in problem.ingots])
    some = Random(seed).sample(problem.ingots, len(problem.ingots) // 2)
    old, known = known_week(replace(problem, ingots=some)), known_week(problem)
    task = task_of(problem)

    week = nearest(problem, old, known, Budget(), as_cheap=True)
    assert (set(week.ingots), task.violations(week)) == (set(known.ingots), [])
    assert task.objective(week) <= task.objective(known)
    staying = [len(places(w).items() & places(old).items()) for w in (week, known)]
    assert staying[0] >= staying[1] or not old.melts

    hurried = nearest(problem, old, known, Budget(0), as_cheap=True)
    assert (task.violations(hurried), task.objective(hurried) <= task.objective(known)) == (
        [],
        True,
    )

    others = tuple(i for i in task.candidates if i not in old.ingots)
    fuller = filled(replace(task, candidates=others), old)
    assert places(fuller).items() >= places(old).items()
    assert (check_period(problem, fuller), task.breaches(fuller)) == ([], 0)


def test_with_no_time_a_single_melt_gives_way_to_one_that_has_grown():
    a, b, c, d = (ingot(name, 130, grade=name) for name in "abcd")
    more = ingot("more", 130, grade="a")
    problem = Problem([a, b, c, d, more], replace(FOUNDRY, heats_per_week=5))
    old = week_of(((1,), a, None), ((2,), b, None), ((3,), c, None), ((5,), d, None))
    pair = Melt((4, 5), "a", (Pour(a), Pour(more)))
    known = Week(1, (*week_of(((1,), d, None), ((2,), c, None), ((3,), b, None)).melts, pair))
    week = nearest(problem, old, known, Budget(0))
    same = [id_ for id_, place in places(old).items() if places(week)[id_] == place]
    assert (len(same), list(check_period(problem, week))) == (2, [])


@pytest.mark.parametrize("seed", seeds(range(15), 15))
def test_a_refilled_week_keeps_its_orders_and_takes_at_least_what_spare_room_would(seed):
    problem = random_problem(seed, 10)
    ingots = [replace(each, frozen=None, release=1) for each in problem.ingots]
    problem = replace(problem, ingots=ingots, max_early=None)
    old = known_week(replace(problem, ingots=ingots[::2], stock=()))
    task = replace(task_of(problem), candidates=tuple(ingots[1::2]))
    week, spare = refilled(task, old), filled(task, old)
    assert (set(old.ingots) <= set(week.ingots), check_period(problem, week)) == (True, [])
    assert len(week.ingots) >= len(spare.ingots)
