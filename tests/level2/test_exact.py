from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest
from ortools.sat.python import cp_model

from cpmelt import ExactLevel2
from cpmelt.level2.model import PeriodModel
from heuristics import Budget, MixLimit, NoPlanError, Outage, Packer, PlateType, Problem
from tests.brute_force import best_week
from tests.shops import FORGE, FOUNDRY, forge_book, ingot, lot, random_problem, seeds, task_of


def random_task(seed):
    task, random = task_of(random_problem(seed, 7)), Random(seed)
    return replace(
        task, rewards={id_: Decimal(random.choice((1, 4, 4, 20))) for id_ in task.rewards}
    )


@pytest.mark.parametrize("seed", seeds(range(300), 120))
def test_it_equals_brute_force(seed):
    task = random_task(seed)
    expected = best_week(task.problem, task.rewards)
    if expected is None:
        with pytest.raises(NoPlanError):
            ExactLevel2().solve(task)
        return
    result = ExactLevel2(hint=seed % 2 == 0).solve(task)
    assert not task.violations(result.week)
    assert (task.breaches(result.week), task.objective(result.week)) == expected
    assert (result.status, result.bound) == ("optimal", expected[1])


def hinted_tasks():
    yield from (task_of(forge_book(name), 50) for name in ("40a", "40b", "60a"))
    tasks = map(random_task, seeds(range(150), 50))
    yield from (task for task in tasks if best_week(task.problem, task.rewards))


def test_the_packers_week_is_a_complete_hint_that_the_solver_accepts():
    for task in hinted_tasks():
        packed = Packer().solve(task).week
        built = PeriodModel(task, packed)
        built.hint(packed)
        proto = built.model.proto
        assert sorted(proto.solution_hint.vars) == list(range(len(proto.variables)))
        solver = cp_model.CpSolver()
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        assert solver.solve(built.model) == cp_model.OPTIMAL
        assert task.objective(built.period(solver.response_proto.solution)) <= task.objective(
            packed
        )


@pytest.mark.parametrize("seconds", [0, 1e-9, 0.001, 0.02])
def test_it_is_never_worse_than_the_packer_and_claims_no_more_than_it_proved(seconds):
    task = task_of(forge_book("150a"), 50, budget=Budget(seconds, repeatable=True))
    result = ExactLevel2().solve(task)
    packed = Packer(judge="objective").solve(replace(task, budget=Budget())).week
    assert task.objective(result.week) <= task.objective(packed)
    assert result.status == "feasible"
    assert result.bound is None or result.bound < task.objective(result.week)


def grades(count, weight, diameter):
    return [ingot(f"n{n}", weight, diameter, grade=f"G{n}") for n in range(count)]


def with_plates(*plates, heats=6):
    return replace(FORGE, heats_per_week=heats, plates=plates)


def heights(*values):
    return [ingot(f"h{n}", 20, 44, height=height) for n, height in enumerate(values)]


ONE_PAIR = with_plates(PlateType("pair", 1, 2, (40, 99), 145))
ONE_OPEN = with_plates(PlateType("open", 1, 6, (40, 48), 145, open_runners=True))
TWO_TRIPLES = with_plates(PlateType("triple", 2, 3, (40, 99), 100))
ONE_HEAT, THREE_HEATS = replace(FOUNDRY, heats_per_week=1), replace(FOUNDRY, heats_per_week=3)
OUTAGE = replace(FORGE, outages=[Outage(1, plates={"1": 1})])
LIGHT_MIX = replace(FOUNDRY, limits=[MixLimit("all", diameters=(0, 99), max_tons=260)])


@pytest.mark.parametrize(
    ("shop", "options", "feasible", "infeasible"),
    [
        pytest.param(FOUNDRY, {}, grades(6, 130, 60), grades(7, 130, 60), id="heats"),
        pytest.param(ONE_HEAT, {}, lot("n", 2, 60), grades(2, 60, 60), id="grade"),
        pytest.param(ONE_HEAT, {}, lot("n", 2, "72.5"), lot("n", 2, "72.501"), id="load"),
        pytest.param(
            THREE_HEATS, {}, [ingot("a", 290), ingot("b", 145)], lot("n", 2, 200), id="ladle"
        ),
        pytest.param(
            replace(FOUNDRY, heats_per_week=2),
            {},
            lot("n", 3, 90),
            lot("n", 3, 97),
            id="shared pair",
        ),
        pytest.param(
            replace(THREE_HEATS, combine_heats=False),
            {},
            lot("n", 3, 90),
            lot("n", 4, 90),
            id="no ladle",
        ),
        pytest.param(
            FORGE, {}, lot("n", 2, 100, 93), lot("n", 3, 100, 93), id="diameters and zero WIP"
        ),
        pytest.param(ONE_PAIR, {}, grades(2, 20, 60), grades(3, 20, 60), id="places"),
        pytest.param(ONE_PAIR, {}, grades(2, "72.5", 60), grades(2, "72.501", 60), id="pair load"),
        pytest.param(
            TWO_TRIPLES, {}, lot("n", 4, 50), [*lot("n", 3, 51), ingot("m", 9)], id="plate load"
        ),
        pytest.param(ONE_OPEN, {}, lot("n", 2, 20, 44), grades(2, 20, 44), id="open runners"),
        pytest.param(ONE_OPEN, {}, heights(8, 8, None), heights(8, 9, None), id="heights"),
        pytest.param(
            FORGE, {"max_waste": 5}, [ingot("a", 120)], [ingot("a", "119.999")], id="allowance"
        ),
        pytest.param(
            FORGE, {"max_waste": 5}, [ingot("a", 240)], [ingot("a", 239)], id="pair allowance"
        ),
        pytest.param(FORGE, {}, [ingot("a", 130)], [ingot("a", 130, release=2)], id="release"),
        pytest.param(
            FORGE, {}, [ingot("a", 130, frozen=1)], [ingot("a", 130, frozen=2)], id="frozen"
        ),
        pytest.param(OUTAGE, {}, lot("n", 1, 130, 99), lot("n", 2, 130, 99), id="outage"),
        pytest.param(LIGHT_MIX, {}, lot("n", 2, 130), lot("n", 2, "130.001"), id="mix"),
        pytest.param(
            ONE_HEAT,
            {"consolidate": True},
            [ingot("a", 60), ingot("b", 60, grade="B", alt_grades=("A",))],
            [ingot("a", 60), ingot("b", 60, grade="B", alt_grades=("C",))],
            id="consolidation",
        ),
    ],
)
def test_each_rule_admits_one_week_and_refuses_its_neighbour(shop, options, feasible, infeasible):
    def poured(ingots):
        result = ExactLevel2().solve(task_of(Problem(ingots, shop, **options)))
        assert result.status == "optimal"
        return len(result.week.ingots)

    assert poured(feasible) == len(feasible)
    assert poured(infeasible) < len(infeasible)
