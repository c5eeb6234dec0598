"""Large and odd inputs take little work and memory. The benchmarks time them."""

import os
from dataclasses import replace
from queue import Queue
from random import Random

import numpy as np
import pytest

from cpmelt import Budget, Costs, Effort, NoPlanError, PlateType, Problem, Shop, solve
from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.buckets import Bucket
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.workers.pool import WorkerPool
from cpmelt.instance.tables import Instance
from cpmelt.level2 import ExactLevel2
from cpmelt.research.generate import generate
from heuristics import bilevel, frozen
from heuristics.problem import allowed_melts
from heuristics.problem.groups import linked
from heuristics.problem.plates import SetUp
from tests.brute_force import subsets
from tests.shops import FOUNDRY, ingot, lot, task_of


@pytest.fixture
def calls(monkeypatch):
    """A list that grows with each call of a function."""

    def calls(owner, name):
        made, function = [], getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, **k: made.append(a) or function(*a, **k))
        return made

    return calls


def test_the_weeks_before_a_far_due_date_are_not_searched_one_by_one(calls):
    ingots = [ingot("a", 70, due=100_000), ingot("b", 70, due=100_000, release=99_000)]
    problem = Problem(ingots, costs=Costs(late=10_000, early="0.001"), max_waste=10)
    weeks = calls(bilevel, "_period")
    assert solve(problem, "thesis").figures.waste == 0
    assert len(weeks) < 200


@pytest.mark.parametrize("options", [{"max_early": 0}, {"consolidate": True}])
def test_with_no_time_no_week_is_searched_under_an_allowance(options, calls):
    problem, weeks = (
        Problem(generate(400, seed=1), max_waste=5, **options),
        calls(bilevel, "_period"),
    )
    assert solve(problem, "weekly", Effort(0)).audit.breaches
    assert not weeks


def test_with_no_time_a_frozen_ingot_still_gets_its_partner():
    ingots = [ingot("frozen", 70, frozen=3), *lot("far", 40, 130, due=3), ingot("partner", 60)]
    plan = solve(Problem(ingots, FOUNDRY, max_waste=0), "weekly", Effort(0))
    assert not plan.audit.breaches


def test_the_sweep_looks_at_a_plate_only_a_few_times_for_each_piece(calls):
    shop = Shop(4, 90, 100, plates=[PlateType("P", 3, 1000, (1, 99), 100, open_runners=True)])
    looks = calls(SetUp, "has_room")
    solve(Problem(lot("n", 1000, "0.1"), shop, max_waste=5), "weekly", Effort(0))
    assert len(looks) < 10 * 1000


def test_many_frozen_pieces_that_clash_are_named_after_few_searches(calls):
    problem, searches = Problem(lot("n", 400, 3, frozen=1), FOUNDRY), calls(frozen, "fit_all")
    with pytest.raises(NoPlanError) as error:
        solve(problem, "weekly", Effort(0))
    assert 870 < 3 * len(error.value.ingots) < 900
    assert len(searches) < 100


def test_a_model_that_takes_longer_to_build_than_is_left_is_not_built():
    shop = Shop(40, 125, 145, plates=[PlateType("P", 200, 3, (1, 99), 100, open_runners=True)])
    problem = Problem([ingot(f"n{n}", 20 + n / 4) for n in range(100)], shop)
    budget = Budget(1, repeatable=True)
    assert ExactLevel2().solve(task_of(problem, budget=budget)).period.melts
    assert not budget.used


@pytest.mark.parametrize("seed", range(20))
def test_coarse_sums_miss_no_melt(seed, monkeypatch):
    random = Random(seed)
    monkeypatch.setattr(allowed_melts, "_MOST_BITS", random.choice((3, 20, 100)))
    ingots = [ingot(f"n{n}", random.randint(15, 99)) for n in range(6)]
    problem = Problem(ingots, Shop(1, 145, 145), max_waste=1)
    exists = any(144 <= sum(i.weight for i in some) <= 145 for some in subsets(ingots))
    assert bool(allowed_melts.allowed_charge(problem, problem.shop, ingots)) == exists


def test_choices_link_through_one_another():
    assert linked(["ab", "x", "cd", "ef", "bc", "a"]) == [{"x"}, {"e", "f"}, set("abcd")]


def relaxation_of(problem):
    instance = Instance(problem)
    subproblem = Subproblem(instance, problem.pieces, [Bucket(range(1, 2), uncapacitated=True)])
    return Relaxation(subproblem, Budget())


def test_the_pricing_table_keeps_its_cap(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_TABLE_CELLS", 2_000)
    pricer = relaxation_of(Problem([ingot(f"n{n}", 1 + n / 8) for n in range(99)], FOUNDRY)).pricer
    for _ in range(2):
        pricer._gave_up[:] = 1
        assert pricer.sharpen()
        assert (pricer.sizes + 1) * (pricer._efforts["cells"] + 1) <= 2_000


def test_pricing_without_memory_raises():
    # A cell for each of 2,000,000,000 thousandths, times 20,000 lots, is beyond any address space.
    ingots = [ingot(f"n{n}", f"{900_000 + n}.001") for n in range(20_000)]
    relaxation = relaxation_of(Problem(ingots, replace(FOUNDRY, max_heat=1_000_000)))
    relaxation.pricer._efforts["cells"] = 2**31
    prices = relaxation.master.rows.prices(np.zeros(20_000), np.zeros(len(relaxation.master.rows)))
    with pytest.raises(MemoryError):
        relaxation.pricer.best(prices)


def tell_if_standard_input_is_idle(channel):
    channel.send(os.path.samestat(os.fstat(0), os.stat(os.devnull)))


def test_a_worker_does_not_wait_on_standard_input():
    heard = Queue()
    with WorkerPool(Problem(()), 1) as pool:
        pool.employ(lambda _: tell_if_standard_input_is_idle, heard.put)
        assert heard.get(timeout=60)
