from dataclasses import replace

import pytest

import cpmelt
from cpmelt import Costs, Effort, InputError, MixLimit, NoPlanError, Problem, Schedule, solve
from cpmelt.planner.earliest import NewOrder
from cpmelt.report_parts.substitutions import substitutions
from heuristics import Rule
from heuristics.problem import Furnace, Shop
from tests.shops import FORGE, FOUNDRY, ingot, lot, random_problem, seeds

EFFORT = Effort(time_limit=20, repeatable=True)
ONE_HEAT = replace(FOUNDRY, heats_per_week=1)


def explained(problem, id_):
    schedule = Schedule(solve(problem, effort=EFFORT))
    return cpmelt.explain(problem.ingots, schedule, id_, time_limit=20, repeatable=True).details


@pytest.mark.parametrize(
    ("shop", "rule"),
    [
        (FORGE, Rule.PLATES),
        (replace(FOUNDRY, heats_per_week=2), Rule.HEATS),
        (replace(FOUNDRY, limits=[MixLimit("press", diameters=(90, 200), max_ingots=2)]), Rule.MIX),
    ],
)
def test_a_late_ingot_is_given_its_rule_and_the_price_of_being_on_time(shop, rule):
    problem = Problem([*lot("urgent", 2, 130, 100, priority=3), ingot("late", 130, 100)], shop)
    why = explained(problem, "late")
    assert why.obstacles[1].rule == rule
    # An urgent ingot would take its place in week 2: 30 for the 10 saved.
    assert (why.on_time.extra_cost, why.on_time.proven) == (20, True)
    assert [each.id[:6] for each in why.on_time.made_later] == ["urgent"]


@pytest.mark.parametrize(
    ("pits", "end"), [(4, "in week 2"), (3, "in week 2, but the limit pits has no room then")]
)
def test_a_pattern_comes_free_when_it_is_idle_whatever_the_other_limits(pits, end):
    limits = [
        MixLimit("patterns", column="grade", each=True, max_ingots=1),
        MixLimit("pits", diameters=(0, 99), max_ingots=pits, busy=2),
    ]
    others = [ingot(grade, 130, grade=grade, frozen=2) for grade in "BC"]
    book = [ingot("first", 130, frozen=1), *others, ingot("late", 130)]
    why = explained(Problem(book, replace(FOUNDRY, limits=limits)), "late")
    assert why.obstacles[1].reason.endswith(f"its limit patterns (A); it comes free {end}")


def test_frozen_ingots_in_the_way_are_named():
    problem = Problem([*lot("vip", 2, 130, 100, frozen=1), ingot("late", 130, 100)])
    wish = explained(problem, "late").on_time
    assert wish.extra_cost is None
    assert "vip0, vip1 (rule: plates)" in wish.conflict


def test_waiting_for_a_partner_is_a_matter_of_cost():
    problem = Problem([ingot("a", 65), ingot("b", 65, due=2, release=2)])
    why = explained(problem, "a")
    # Apart they waste 2 × 60, and save one late week.
    assert (why.obstacles[1].rule, why.on_time.extra_cost) == (None, 110)


def test_lateness_that_no_plan_avoids_is_not_priced():
    why = explained(Problem([ingot("a", 130, release=3)]), "a")
    assert (why.on_time, why.unavoidable_lateness) == (None, "it is not released until week 3")


def test_waste_is_explained_by_the_grades_tonnage_and_its_other_ingots():
    problem = Problem([ingot("a", 60, frozen=1), ingot("b", 40, due=5, release=5)])
    why = explained(problem, "a")
    assert why.waste == 65
    assert "must waste 25 t" in why.waste_reasons[0]
    assert why.waste_reasons[1] == "b: it is not released until week 5 (rule: time)"


def test_an_unknown_ingot_or_a_broken_plan_is_refused():
    problem = Problem([ingot("N0001", 130)])
    with pytest.raises(InputError, match="did you mean N0001"):
        cpmelt.explain(problem.ingots, Schedule(solve(problem)), "N001")
    with pytest.raises(NoPlanError, match="missing"):
        cpmelt.explain(problem.ingots, cpmelt.plan([]), "N0001")


def quoted(problem, *order, **options):
    schedule = Schedule(solve(problem, effort=EFFORT))
    return cpmelt.quote(problem.ingots, schedule, order, repeatable=True, **options).details


def test_a_quote_uses_slack_but_delays_nobody():
    book = [ingot("a", 130, due=1), ingot("b", 130, due=2), ingot("c", 130, due=9)]
    answer = quoted(Problem(book, ONE_HEAT), ingot("new", 100, grade="B"))
    assert (answer.week, answer.proven, answer.extra_cost) == (3, True, 25)
    assert answer.result.figures.tardiness == 0
    # Each week sooner costs one late week on top of the 25 t of waste.
    assert [(w.week, w.extra_cost) for w in answer.around] == [
        (1, 45),
        (2, 35),
        (3, 25),
        (4, 25),
        (5, 25),
    ]
    assert [each.id for each in answer.around[1].made_later] == ["b"]


@pytest.mark.parametrize("max_early", [None, 0])
def test_a_quote_finds_the_heat_that_a_change_of_furnace_frees(max_early, monkeypatch):
    # Only the small furnace melts the new grade, and the others are cheaper there.
    furnaces = [Furnace("big", 1, 100, 145, grades=["A"]), Furnace("small", 1, 40, 60)]
    book = [ingot(f"a{week}", 50, due=week, release=week) for week in (1, 2, 3)]
    problem = Problem(book, Shop(furnaces=furnaces), max_early=max_early)
    # As in a large plan, the search over all periods finds nothing in time.
    monkeypatch.setattr(NewOrder, "_try", lambda *_: (None, False))
    answer = quoted(problem, ingot("new", 60, grade="B"), due=2, time_limit=2)
    assert (answer.week, answer.earliest, answer.moved) == (2, 1, ())
    assert (answer.extra_cost, len(answer.rearranged), answer.order[0].frozen) == (50, 1, None)


def test_an_order_that_fills_a_short_melt_saves_money():
    answer = quoted(Problem([ingot("a", 80)], ONE_HEAT), ingot("new", 50))
    assert (answer.week, answer.extra_cost) == (1, -45)


def test_a_quote_respects_the_first_open_week_and_a_lot_may_take_several():
    answer = quoted(Problem([ingot("a", 130)], ONE_HEAT), *lot("new", 2, 130), from_week=4)
    assert answer.week == 5


@pytest.mark.parametrize("seed", seeds(range(20), 10))
def test_the_promised_plan_makes_nothing_later(seed):
    full = random_problem(seed)
    free = [replace(each, frozen=None) for each in full.ingots]
    problem = replace(full, ingots=free[1:], previous_weeks={}, max_waste=None)
    old = Schedule(solve(problem, "thesis"))
    answer = cpmelt.quote(problem.ingots, old, free[:1], time_limit=2, repeatable=True).details
    was, now = old.result.plan.week_of(), answer.result.plan.week_of()
    assert now[free[0].id] <= answer.week
    assert all(i.tardiness(now[i.id]) <= i.tardiness(was[i.id]) for i in problem.ingots)


@pytest.mark.parametrize("method", ["thesis", "weekly", "horizon"])
def test_grades_are_consolidated_only_when_asked_and_when_it_pays(method):
    problem = Problem([ingot("a", 80), ingot("odd", 50, grade="B", alt_grades=("A",))])

    def found(**options):
        return substitutions(FORGE, solve(replace(problem, **options), method).plan)

    assert found() == []
    assert found(consolidate=True, costs=Costs(substitution=3)) == []
    [substitution] = found(consolidate=True)
    assert (substitution.ingot.id, substitution.grade, substitution.waste_saved) == (
        "odd",
        "A",
        45 + 75,
    )
