import threading
from dataclasses import replace
from decimal import Decimal
from itertools import combinations_with_replacement
from random import Random

import psutil
import pytest

from cpmelt import Budget, Effort, InputError, Problem, Shop, solve
from cpmelt.horizon.formulation.buckets import all_buckets
from cpmelt.horizon.plans.candidate import Candidate, merged
from cpmelt.instance.tables import Instance
from cpmelt.research.generate import generate
from heuristics import Plan, Week
from tests.brute_force import can_stand, resources
from tests.shops import FORGE, FOUNDRY, forge_book, ingot, lot, random_ingots, random_shop

REPEATABLE = Effort(time_limit=20, repeatable=True)


@pytest.mark.parametrize(
    ("name", "optimum"), [("40a", "513.7"), ("40b", "635.5"), ("40c", "672.1")]
)
def test_the_known_optima_are_proven(name, optimum):
    result = solve(forge_book(name), "horizon", REPEATABLE)
    assert (result.objective, result.status) == (Decimal(optimum), "optimal")
    assert 0 < result.unavoidable_waste <= result.figures.waste


def test_one_seed_gives_one_plan_and_the_trace_only_improves():
    problem, effort = forge_book("100a"), Effort(time_limit=2, seed=3, repeatable=True)
    first, second = solve(problem, "horizon", effort), solve(problem, "horizon", effort)
    assert (first.plan, first.bound) == (second.plan, second.bound)
    costs, bounds = [m.cost for m in first.trace], [m.bound for m in first.trace]
    assert (costs, bounds) == (sorted(costs, reverse=True), sorted(bounds))
    assert first.objective < costs[0]


def test_with_no_time_it_returns_its_start_and_a_true_bound():
    problem = forge_book("40a")
    start = solve(problem, "thesis", Effort(iterations=1))
    result = solve(problem, "horizon", Effort(time_limit=0), start=start.plan)
    assert result.bound <= Decimal("513.7") < result.objective <= start.objective
    assert result.status == "feasible"


def test_a_start_that_breaks_a_rule_is_refused():
    with pytest.raises(InputError, match="missing"):
        solve(forge_book("40a"), start=Plan((Week(1),)))


def test_weekly_beats_the_thesis_method():
    problem = forge_book("60a", max_waste=15)
    assert solve(problem, "weekly").objective < solve(problem, "thesis").objective


def test_two_workers_prove_together_and_none_is_left():
    before = psutil.Process().children()
    result = solve(forge_book("60a"), "horizon", Effort(time_limit=60, workers=2))
    assert (result.objective, result.status) == (Decimal("445.1"), "optimal")
    assert psutil.Process().children() == before


def test_a_short_search_has_a_thread_and_no_process():
    problem, threads, seen = forge_book("40a"), threading.active_count(), set()

    def look(_):
        seen.add((threading.current_thread().name, len(psutil.Process().children())))

    children = len(psutil.Process().children())
    result = solve(problem, "horizon", Effort(3.9, workers=2), on_progress=look)
    assert result.bound <= Decimal("513.7") <= result.objective
    assert (len(seen), {count for _, count in seen}) == (2, {children})
    assert threading.active_count() <= threads


def test_the_search_outlives_a_dead_worker():
    before = psutil.Process().children()

    def kill_workers(_):
        for process in set(psutil.Process().children()) - set(before):
            process.kill()

    with pytest.warns(RuntimeWarning, match="1 of 1 worker processes died"):
        result = solve(
            forge_book("40a"), "horizon", Effort(60, workers=2), on_progress=kill_workers
        )
    assert result.status == "optimal"


def test_cancelling_gives_the_best_plan_so_far():
    budget = Budget(60)
    result = solve(forge_book("150a"), budget=budget, on_progress=lambda _: budget.cancel())
    assert (result.interrupted, result.figures.ingots) == (True, 150)


@pytest.mark.parametrize("method", ["thesis", "weekly", "horizon"])
def test_an_empty_book_and_a_single_ingot(method):
    assert solve(Problem(()), method).plan.periods == ()
    assert solve(Problem([ingot("a", 100, due=99_000, release=98_000)]), method).objective == 25


def test_of_equal_plans_full_melts_go_first_and_short_ones_wait():
    ingots = [ingot("short", 40, grade="B", due=9), *lot("full", 2, 130, due=9)]
    assert solve(Problem(ingots, replace(FOUNDRY, heats_per_week=2))).plan.week_of()["short"] == 2


def test_heats_that_are_not_lit_come_last_unless_the_shop_knows_their_numbers():
    problem = Problem([ingot("a", 130)])
    [week] = solve(problem, "weekly", Effort(0)).plan.weeks
    gapped = Candidate.of(problem, [replace(week, melts=(replace(week.melts[0], heats=(3,)),))])
    for known, heats in (((), (1,)), ((week.number,), (3,))):
        assert gapped.closed_up(problem, known).period(week.number).melts[0].heats == heats


def test_far_off_weeks_add_only_a_few_buckets():
    problem = Problem([ingot("a", 9, due=99_999), ingot("b", 9, due=90_001, release=90_000)])
    buckets = all_buckets(problem, [1, 90_000])
    assert len(buckets) <= 6
    assert [p.periods.start for p in buckets[1:]] == [p.periods.stop for p in buckets[:-1]]


def test_hundreds_of_identical_pieces_in_a_wide_shop():
    # 29 pieces of 5 t fill a heat, so 1,200 need 42 heats: two more than one week has.
    problem = Problem(lot("n", 1200, 5), replace(FOUNDRY, heats_per_week=40))
    result = solve(problem, "horizon", REPEATABLE)
    assert (result.objective, result.status) == (10 * 40 + 50, "optimal")


def test_bin_packing_is_proven_in_whole_heats():
    # No two of the 60s share a heat, and the 45s fit with none of them: four heats in all.
    ingots = [*lot("a", 3, 60, due=999), *lot("b", 2, 45, due=999)]
    result = solve(Problem(ingots, Shop(6, 100, 100, combine_heats=False)), "horizon", REPEATABLE)
    assert (result.objective, result.status) == (400 - 270, "optimal")


@pytest.mark.parametrize("seed", range(30))
def test_no_pourable_set_breaks_a_plate_inequality(seed):
    random = Random(seed)
    shop = FORGE if seed < 3 else random_shop(random)
    ingots = generate(12, seed=seed) if seed < 3 else random_ingots(random, shop, 7)
    instance, (_, plates) = Instance(Problem(ingots, shop)), resources(shop, 0)
    measures = instance.plate_inequalities
    for chosen in combinations_with_replacement(ingots, 4):
        if (measures.of(instance.shapes_of(chosen)).sum(axis=1) > measures.room(shop)).any():
            assert not can_stand(plates, [(0, each) for each in chosen], {})


def test_changes_to_different_melts_merge_and_rival_ones_do_not():
    a, b, c, d = (ingot(name, 60, grade=grade) for name, grade in zip("abcd", "AABB", strict=True))
    problem = Problem([a, b, c, d], FOUNDRY)

    def draft(*weeks):
        charges = ([(melt[0].grade, melt) for melt in melts] for melts in weeks)
        return Candidate.of(
            problem, (Week.of(n, FOUNDRY, each, {}) for n, each in enumerate(charges, 1))
        )

    base, ours = draft([[a], [c]], [[b], [d]]), draft([[a, b], [c]], [[d]])
    theirs, rival = draft([[a], [c, d]], [[b]]), draft([[c]], [[a, b], [d]])
    assert (
        merged(problem, ours, base.replaced_by(theirs), theirs).cost == draft([[a, b], [c, d]]).cost
    )
    assert merged(problem, ours, base.replaced_by(rival), rival) is None


@pytest.mark.parametrize("seed", range(4))
def test_no_more_plates_are_set_up_than_needed(seed):
    ingots = [*lot("roll", 12, 21.5, 44), *lot("shell", 3, 130, 100, grade="B")]
    week = solve(Problem(ingots), "horizon", Effort(2, seed=seed, repeatable=True)).plan.periods[0]
    assert sum(plate.startswith("3-") for plate in week.moulds()) == 2
