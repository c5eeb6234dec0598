"""The cuts that round down, and plans from the LP: by rounding and by dives."""

import pickle
from functools import cache
from random import Random

import numpy as np
import pytest

from cpmelt import Budget, Effort, Problem, solve
from cpmelt.horizon.column_generation.relaxation import Relaxation, Root
from cpmelt.horizon.column_generation.rounding_cuts import _most_broken
from cpmelt.horizon.improve.neighbourhoods import subproblem_of
from cpmelt.horizon.improve.rounding import crossed, rounded
from cpmelt.horizon.improve.windows import periods_around
from cpmelt.horizon.local_search.annealing import Cooling, anneal
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from cpmelt.research.generate import generate
from heuristics import check
from tests.shops import works_book

BOOKS = {
    "forge": lambda: Problem(generate(70, seed=3, grades=4)),
    "frozen": lambda: Problem(generate(50, seed=4, arrivals=0.6, frozen=0.1)),
    "stock": lambda: works_book("forge-stock"),
}


@cache
def start_and_root(name):
    problem = BOOKS[name]()
    start = Candidate.of(problem, solve(problem, "weekly", Effort(0)).plan.periods)
    melts = [(number, melt) for number, period in start.periods.items() for melt in period.melts]
    subproblem, _ = subproblem_of(Instance(problem), start, melts)
    relaxation = Relaxation(subproblem, Budget(5, repeatable=True))
    relaxation.master.add_columns(relaxation.columns_of(start.periods.values()))
    return start, Root(relaxation, relaxation.tighten(subproblem.cutoff(start.cost), 15))


def test_of_three_ingots_only_one_melt_can_hold_two():
    pairs = np.array([[1.0, 1, 0], [0, 1, 1], [1, 0, 1]])
    [(divisor, sizes)] = _most_broken(pairs, np.full(3, 0.5), np.ones(3, np.int64))
    assert (divisor, sizes.tolist()) == (2, [1, 1, 1])


@pytest.mark.parametrize("seed", range(10))
def test_a_mix_of_whole_plans_breaks_no_cut(seed):
    random = np.random.default_rng(seed)
    demands = random.integers(1, 4, 8)
    plans = [np.array([random.multinomial(n, [0.2] * 5) for n in demands]).T for _ in range(3)]
    assert list(_most_broken(1.0 * np.vstack(plans), np.full(15, 1 / 3), demands)) == []


def test_plans_keep_the_cuts_that_the_root_has_found():
    start, (relaxation, _) = start_and_root("forge")
    rows, problem = relaxation.master.rows, relaxation.subproblem.problem
    assert sum(row.divisor > 2 for row in rows.rows) > 0
    for seed in range(3):
        plan = solve(problem, "horizon", Effort(0.1, seed, repeatable=True), start=start.plan).plan
        _, row, value = rows.entries(relaxation.columns_of(plan.periods))
        used = np.bincount(row, value, len(rows.rows))
        assert [r for r, sum_ in zip(rows.rows, used, strict=True) if sum_ > r.limit + 1e-9] == []


@pytest.mark.parametrize("name", BOOKS)
def test_a_plan_from_the_lp_passes_the_checker(name):
    start, root = start_and_root(name)
    found = [plan for seed in range(6) if (plan := rounded(root, start, Random(seed)))]
    assert found
    for candidate in found:
        assert check(root.relaxation.subproblem.problem, candidate.plan).violations == ()


def annealed(problem, start, cooling, seed=0):
    budget = Budget(0.02, repeatable=True)
    return anneal(Instance(problem), start, periods_around(problem, start), cooling, seed, budget)


def melts_by_grade(candidate):
    melts = {}
    for period in candidate.periods.values():
        for melt in period.melts:
            melts.setdefault(melt.grade, []).append(sorted(i.mass for i in melt.ingots))
    return {grade: sorted(own) for grade, own in melts.items()}


def test_a_child_has_each_grade_from_one_of_its_parents():
    start, root = start_and_root("frozen")
    problem = root.relaxation.subproblem.problem
    parents = [start, *(annealed(problem, start, Cooling(9, 1), seed) for seed in range(3))]
    child = crossed(root, parents, Random(0))
    assert check(problem, child.plan).violations == ()
    for grade, melts in melts_by_grade(child).items():
        assert melts in [melts_by_grade(parent)[grade] for parent in parents]
    assert melts_by_grade(child) != melts_by_grade(start)


def test_an_anneal_that_keeps_melts_only_gives_them_other_periods():
    start, root = start_and_root("forge")
    found = annealed(root.relaxation.subproblem.problem, start, Cooling(5, 1, keeps_melts=True))
    assert (found.cost < start.cost, melts_by_grade(found)) == (True, melts_by_grade(start))


@pytest.mark.parametrize("name", BOOKS)
def test_a_sketch_gives_another_worker_the_same_lp(name):
    _, root = start_and_root(name)
    sketch = pickle.loads(pickle.dumps(root.sketch()))
    again = Root.sketched(root.relaxation.subproblem, sketch, Budget(5))
    assert again.solution.value == pytest.approx(root.solution.value)
