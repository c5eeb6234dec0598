"""On a starved budget and in any shop, only what the report names can be bettered at a glance."""

from dataclasses import replace
from datetime import date, timedelta
from random import Random

import pytest

import cpmelt
from cpmelt.options import Options
from tests.glance import glaring_gains
from tests.shops import ROOT, ingot, random_problem, seeds

FIXTURES = ROOT / "tests" / "fixtures" / "mondays"
START = date(2027, 3, 1)


def unexcused(schedule, before, kept=()):
    """Gains that outweigh their moves, in which nothing is kept, pinned, promised or waits."""
    situation, plan = schedule.situation, schedule.result.plan
    waits = situation.waiting.melts if situation.waiting else ()
    named = {*plan.pinned, *situation.promises, *(id_ for wait in waits for id_ in wait.ingots)}
    problem = replace(situation.problem, previous_weeks=before)
    waiting = {frozenset(wait.ingots) for wait in waits}

    def spares_the_waiting(other):
        return waiting <= {frozenset(i.id for i in melt.ingots) for _, melt, _ in other.pours()}

    return [
        gain[:5]
        for gain in glaring_gains(problem, plan)
        if not {gain.source, gain.target} & set(kept)
        and (
            gain.source == gain.target
            or (named.isdisjoint(gain.ids) and spares_the_waiting(gain.plan))
        )
    ]


def case(seed):
    """Two books that overlap, and the options of their random shop."""
    problem, random = random_problem(seed, 10), Random(seed)
    ingots = [replace(i, frozen=None) for i in problem.ingots]
    past = [
        replace(i, id=f"{i.id}-{n}", release=1, due=2 - n, ordered=-n)
        for i in ingots
        for n in range(6)
    ]
    options = {**Options.of(problem).given, "shop": problem.shop, "on_notice": print}
    options |= {"time_limit": random.choice((0, 0.01)), "repeatable": True, "stock": problem.stock}
    return ingots[:-3], ingots[1:], random.choice((None, past)), options


@pytest.mark.parametrize("seed", seeds(range(30), 20))
def test_a_plan_and_its_replan(seed):
    first, second, past, options = case(seed)
    planned = cpmelt.plan(first, past_orders=past, **options)
    assert unexcused(planned, {}) == []
    keep, choices = seed % 3, {"fill_kept": seed % 2 == 0, "past_orders": past}
    done = cpmelt.replan(second, planned, 1, keep, **choices, **options).schedule
    assert unexcused(done, planned.result.plan.week_of(), range(1, 1 + keep)) == []


@pytest.mark.parametrize("seed", seeds(range(30, 60), 15))
def test_the_updates_of_a_folder_and_its_quote(seed, tmp_path):
    first, second, past, options = case(seed)
    cpmelt.init(tmp_path, start=START, shop=options.pop("shop"), past_orders=past, on_notice=print)
    done = cpmelt.update(tmp_path, first, on=START, **options).schedule
    assert unexcused(done, {}, (1, 2)) == []
    days = done.result.problem.shop.calendar().days
    was, day = done.result.plan.week_of(), (2 * days // 7, days)[seed % 2]
    poured = [id_ for id_, week in was.items() if week == 1][: 9 if day == days else 1]
    export = [each for each in second if each.id not in poured]
    done = cpmelt.update(tmp_path, export, on=START + timedelta(day), yes=True, **options).schedule
    now, plan = 1 + day // days, done.result.plan
    staying = {i.id: was[i.id] for i in export if now <= was.get(i.id, 0) < now + 2}
    assert staying.items() <= plan.week_of().items()
    assert unexcused(done, was, range(now, now + 2)) == []
    order = [replace(second[-1], id="Q", release=1)]
    try:
        quoted = cpmelt.quote(tmp_path, order, promise=True, **options).schedule
    except cpmelt.NoPlanError:  # it would put off the closing weeks
        assert done.result.problem.allowance is not None
        return
    week_of = quoted.result.plan.week_of()
    assert staying.items() <= week_of.items()
    assert cpmelt.check(tmp_path, on_notice=print).ok
    # A quote makes nothing later.
    gains = unexcused(quoted, plan.week_of(), range(now, now + 2))
    due = {each.id: max(each.due, week_of[each.id]) for each in quoted.result.problem.ingots}
    assert [gain for gain in gains if gain[3] <= min(map(due.get, gain[1]))] == []


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_no_week_has_two_light_heats_that_one_would_hold(seconds):
    given = {"shop": FIXTURES / "small.toml", "waste_cost": 300, "late_cost": 200}
    given |= {"past_orders": FIXTURES / "past.csv", "time_limit": seconds, "repeatable": True}
    schedule = cpmelt.plan(FIXTURES / "open.csv", **given, on_notice=print)
    loads = [sorted(own) for _, own in schedule.melts.groupby(["week", "grade"])["load"]]
    assert min(own[0] + own[1] for own in loads if own[1:]) > 40
    waiting = schedule.situation.waiting
    assert min(waiting.extra_cost, *(wait.cost for wait in waiting.melts)) >= 0


def test_a_quote_gives_the_cheapest_date_beside_the_earliest():
    book = [ingot("half", 65, 72, due=9, release=9)]
    old, order = cpmelt.plan(book), [ingot("new", 65, 72)]
    done = cpmelt.quote(book, old, order)
    assert (done.week, done.details.extra_cost, done.cheapest_week) == (1, 60, 9)
    assert "The cheapest date found is week 9, at -60; `due=9` promises" in str(done)
    assert cpmelt.quote(book, old, order, due=9).details.extra_cost == -60
