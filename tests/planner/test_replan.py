from dataclasses import replace

import pytest

import cpmelt
from cpmelt import Effort, MixLimit, NoPlanError, Outage, Problem, Schedule, solve
from heuristics import check
from tests.shops import FORGE, WORKS, forge_book, ingot, random_problem, seeds


@pytest.fixture(scope="module")
def old():
    return solve(forge_book("60a"), "horizon", Effort(time_limit=20, repeatable=True))


def again(old, from_week=2, keep=1, method="horizon", ingots=None, **options):
    book = old.problem.ingots if ingots is None else ingots
    options = {"time_limit": 3, "repeatable": True, "on_notice": print, **options}
    return cpmelt.replan(book, Schedule(old), from_week, keep, method, **options).details


def test_an_unchanged_book_gives_the_same_plan(old):
    assert again(old).result.plan.weeks == old.plan.weeks


@pytest.mark.parametrize("method", ["thesis", "weekly", "horizon"])
def test_history_and_kept_weeks_stay_and_a_rush_order_comes_after(old, method):
    rush = ingot("rush", 130, 86, "NEW", due=1, priority=50)
    done = again(old, method=method, ingots=(*old.problem.ingots, rush))
    assert done.result.plan.weeks[:2] == old.plan.weeks[:2]
    assert [(move.ingot, move.after) for move in done.new] == [(rush, 3)]
    was, now = old.plan.week_of(), done.result.plan.week_of()
    assert {move.ingot.id for move in done.moved} == {id_ for id_ in was if was[id_] != now[id_]}


def test_the_move_cost_decides_how_much_moves():
    poor = solve(forge_book("40b"), "thesis", Effort(iterations=1))
    free, dear = (again(poor, 1, 0, move_cost=price) for price in (0, 10_000))
    assert free.result.objective < dear.result.objective
    assert (bool(free.moved), dear.moved) == (True, ())


def test_cancelled_and_changed_orders_are_listed_and_history_outlives_its_orders(old):
    poured, cancelled, later = (old.plan.weeks[n].ingots[0] for n in (0, 1, 2))
    changed = replace(later, release=9, due=9)
    book = [
        changed if i == later else i for i in old.problem.ingots if i not in (poured, cancelled)
    ]
    done = again(old, ingots=book)
    assert ([move.ingot for move in done.cancelled], done.changed) == ([cancelled], (changed,))
    assert done.result.plan.weeks[0] == old.plan.weeks[0]
    assert done.result.plan.week_of()[later.id] >= 9
    assert not done.broken_weeks


def test_an_outage_in_a_kept_week_evicts_as_few_ingots_as_it_can(old):
    week = old.plan.weeks[1]
    done = again(old, shop=replace(FORGE, outages=[Outage(2, heats=5)]))
    kept = done.result.plan.weeks[1]
    assert "only heats 1 to 5" in done.broken_weeks[2][0]
    assert set(kept.ingots) < set(week.ingots)
    assert len(week.ingots) - len(kept.ingots) <= min(len(melt.pours) for melt in week.melts)


def test_a_lost_plate_changes_only_plates_when_another_is_free():
    problem = Problem([ingot("a", 130, 100), ingot("b", 130, 60, "B", due=2, release=2)])
    first = solve(problem)
    [melt] = first.plan.weeks[1].melts
    outage = Outage(2, plates={melt.pours[0].plate.partition("-")[0]: 0})
    done = again(first, 1, 2, shop=replace(FORGE, outages=[outage]))
    assert (list(done.broken_weeks), done.moved) == ([2], ())


def test_a_shutdown_empties_a_kept_week(old):
    done = again(old, shop=replace(FORGE, outages=[Outage(2, heats=0)]))
    assert 2 not in done.result.plan.week_of().values()


def test_a_new_frozen_ingot_enters_a_kept_week_but_not_history(old):
    def with_frozen(week):
        return again(old, ingots=(*old.problem.ingots, ingot("vip", 60, grade="NEW", frozen=week)))

    assert with_frozen(2).result.plan.week_of()["vip"] == 2
    with pytest.raises(NoPlanError, match="vip: frozen to week 1"):
        with_frozen(1)


def test_history_is_not_held_against_todays_shop_or_book(old):
    first = old.plan.weeks[0]
    limit = MixLimit("one", column="id", values=tuple(i.id for i in first.ingots), max_ingots=1)
    shop = replace(FORGE, min_heat=140, outages=[Outage(1, heats=0)], limits=[limit])
    book = [replace(i, weight=140) if i in first.ingots else i for i in old.problem.ingots]
    history = again(old, shop=shop, ingots=book).result.plan.weeks[0]
    assert (history, history.wasted_mass(shop)) == (first, first.wasted_mass(FORGE))


@pytest.mark.parametrize("seed", seeds(range(40), 20))
def test_any_change_gives_a_plan_that_passes_the_checker(seed):
    full = random_problem(seed, 10)
    full = replace(full, ingots=[replace(i, frozen=None) for i in full.ingots], previous_weeks={})
    full = replace(full, elsewhere={})
    before = replace(full, ingots=full.ingots[:-2], consolidate=seed % 2 == 0)
    old = solve(before, "thesis", Effort(iterations=1))
    shop = replace(
        full.shop,
        outages=[*(o for o in full.shop.outages if o.week < 2), Outage(2, heats=int(seed < WORKS))],
    )
    after = replace(full, ingots=full.ingots[1:], shop=shop)
    options = {"shop": shop, "consolidate": after.consolidate, "fill_kept": seed % 4 == 0}
    options["stock"] = after.stock
    done = again(old, 2, seed % 3, ingots=after.ingots, time_limit=0.3, **options)
    assert check(after, done.result.plan).ok
