from dataclasses import replace
from decimal import Decimal
from itertools import product
from random import Random

import pytest

from heuristics import (
    Budget,
    NoPlanError,
    Outage,
    Packer,
    Problem,
    Rule,
    SearchSettings,
    Week,
    WeekResult,
    remaining_tardiness,
    search,
)
from heuristics.bins import fill_bins, form_melts
from heuristics.knapsack import Knapsack, by_index, within_cutoff
from tests.shops import FORGE, FOUNDRY, forge_book, ingot, lot, task_of

QUICK = SearchSettings(iterations=4)


def ids(ingots):
    return [each.id for each in ingots]


def test_iterations_split_between_the_levels():
    splits = [SearchSettings(iterations=n, ratio=r) for n, r in ((100, 4), (20, 0.2), (125, 5))]
    assert [(s.rounds, s.passes) for s in splits] == [(20, 5), (2, 10), (25, 5)]


def test_the_index_shifts_overdue_weeks_and_weighs_by_x_and_y():
    pool = [ingot("heavy", 100, due=-3), ingot("light", 20, due=-1)]
    dues = {each.id: each.due for each in pool}
    # Shifted, the due weeks are 1 and 3: the indices are 100 and 60 at X = 1, 100 and 180 at X = 2.
    assert ids(by_index(pool, dues, SearchSettings(weight_power=1))) == ["light", "heavy"]
    assert ids(by_index(pool, dues, SearchSettings(due_power=2, weight_power=1))) == [
        "heavy",
        "light",
    ]


def test_the_cutoff_keeps_near_and_frozen_ingots():
    pool = [ingot("near", 9, due=4), ingot("far", 9, due=5), ingot("frozen", 9, due=50, frozen=2)]
    assert ids(within_cutoff([ingot("late", 9, due=0), *pool], 2, 3)) == ["late", "near", "frozen"]


@pytest.mark.parametrize(
    ("pool", "capacity", "taken"),
    [
        (lot("roll", 30, 10, 44), 870, 24),
        (lot("top", 5, 100, 100), 870, 2),
        ([ingot(f"n{n}", 10, grade=f"G{n}") for n in range(9)], 870, 6),
        (lot("n", 9, 100), 696, 6),
    ],
)
def test_the_knapsack_takes_its_caps_from_the_shop(pool, capacity, taken):
    assert len(Knapsack(FORGE).select(pool, capacity * 1000, [], ())) == taken


def test_the_knapsack_skips_tabu_ingots_and_always_takes_the_first():
    pool, frozen = lot("n", 3, 50), ingot("frozen", 200, 100)
    assert ids(Knapsack(FORGE).select(pool, 250_000, [frozen], {"n0"})) == ["frozen", "n1"]


def heats_by_listing_permutations(weights):
    for heats in range(1, 2 * len(weights) + 1):
        for count in range(1, heats + 1):
            for bins in (p for p in product((1, 2), repeat=count) if sum(p) == heats):
                waiting = list(weights)
                for size in bins:
                    room = 145 * size
                    while waiting and waiting[0] <= room:
                        room -= waiting.pop(0)
                if not waiting:
                    return heats
    raise AssertionError


@pytest.mark.parametrize("seed", range(20))
def test_bins_need_as_few_heats_as_figure_6(seed):
    random = Random(seed)
    weights = [random.randint(20, 220) for _ in range(random.randint(1, 6))]
    ingots = [ingot(str(n), w) for n, w in enumerate(weights)]
    bins = fill_bins(Problem(ingots, FOUNDRY), FOUNDRY.kinds, "A", ingots)
    assert sum(b.kind(FOUNDRY).heats for b in bins) == heats_by_listing_permutations(weights)


def test_a_wasteful_bin_is_repacked():
    ingots = [ingot("a", 70), ingot("b", 30), ingot("c", 60)]
    melts, refused = form_melts(task_of(Problem(ingots, max_waste=0)), "A", ingots, FORGE.kinds)
    assert ([ids(melt.ingots) for melt in melts], ids(refused)) == ([["a", "c"]], ["b"])


def test_the_packer_keeps_urgent_heats_and_reports_the_rest():
    ingots = [ingot(f"n{n}", 130, grade=f"G{n}", due=n) for n in range(7)]
    result = Packer(passes=1).solve(task_of(Problem(ingots, FOUNDRY)))
    assert ids(result.week.ingots) == ids(ingots[:6])
    assert result.adjustment == 15 - 130


def test_an_ingot_without_a_plate_is_tabu():
    result = Packer(passes=1).solve(task_of(Problem(lot("top", 3, 130, 100))))
    assert result.tabu == {"top2"}


def test_remaining_tardiness_counts_from_next_week():
    assert remaining_tardiness([ingot("a", 9, due=1), ingot("b", 9, due=9)], 3) == 3


def test_one_seed_gives_one_plan_and_more_search_helps():
    problem = forge_book("60a")
    assert search(problem, None, QUICK).plan == search(problem, None, QUICK).plan
    assert search(problem, None, QUICK).plan != search(problem, None, replace(QUICK, seed=1)).plan
    one_pass = search(problem, None, SearchSettings(iterations=1))
    assert search(problem).plan.weeks[0].ingots != one_pass.plan.weeks[0].ingots


def test_odd_grades_wait_for_the_closing_weeks():
    ingots = [ingot("odd", 30, grade="B", due=0), ingot("full", 130, 100, due=9, release=3)]
    assert search(Problem(ingots, max_waste=5), None, QUICK).plan.week_of() == {"full": 3, "odd": 4}


def test_a_frozen_ingot_takes_a_partner_rather_than_breach():
    ingots = [ingot("frozen", 60, frozen=1, due=30), ingot("partner", 70, due=40)]
    ingots += [ingot(f"n{n}", 130, 86, grade=f"G{n}", due=0) for n in range(6)]
    result = search(Problem(ingots, max_waste=0), None, QUICK)
    assert result.plan.week_of()["partner"] == 1
    assert not result.audit.breaches


@pytest.mark.parametrize(
    ("frozen", "named", "rule"),
    [
        (lot("top", 3, 100, 100, frozen=2), 3, Rule.PLATES),
        ([ingot(f"g{n}", 30, 72, grade=f"G{n}", frozen=2) for n in range(8)], 7, Rule.HEATS),
        ([ingot(f"r{n}", 20, 44, grade=f"G{n}", frozen=2) for n in range(5)], 5, Rule.OPEN_RUNNERS),
    ],
)
def test_frozen_ingots_that_cannot_share_a_week_are_named_minimally(frozen, named, rule):
    innocent = ingot("innocent", 10, 60, grade=frozen[0].grade, frozen=2)
    with pytest.raises(NoPlanError) as raised:
        search(Problem([*frozen, innocent]))
    assert (len(raised.value.ingots), raised.value.rule) == (named, rule)
    assert "innocent" not in str(raised.value)


def test_a_shutdown_is_skipped_and_cannot_hold_a_frozen_ingot():
    shop = replace(FORGE, outages=[Outage(1, heats=0)])
    assert search(Problem([ingot("a", 130)], shop)).plan.week_of() == {"a": 2}
    with pytest.raises(NoPlanError, match="ingot a is frozen to week 1"):
        search(Problem([ingot("a", 130, frozen=1)], shop))


def test_idle_weeks_are_skipped_not_searched():
    asked = []

    class Counting:
        def solve(self, task):
            asked.append(task.number)
            return Packer().solve(task)

    search(Problem([ingot("now", 130), ingot("far", 130, release=99_999)]), Counting(), QUICK)
    assert set(asked) <= {1, 2, 99_999}


def test_a_spent_budget_still_gives_a_whole_plan():
    assert search(forge_book("100a"), budget=Budget(0)).figures.ingots == 100


def test_a_users_solver_that_breaks_a_rule_is_caught():
    class Careless:
        def solve(self, task):
            return WeekResult(
                Week.of(task.number, task.shop, [("A", task.candidates)], {}), Decimal(0)
            )

    with pytest.raises(RuntimeError, match=r"Careless broke a rule:\nzero WIP"):
        search(Problem(lot("n", 2, 60)), Careless())
