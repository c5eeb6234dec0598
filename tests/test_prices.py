"""Waste by grade, and early steel, from the shop file and the flags to the reports."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import cpmelt
from cpmelt import Costs, Effort, Grade, InputError, Problem, Schedule, solve
from cpmelt.methods import METHODS
from heuristics import Plan, Week, check
from tests.shops import FOUNDRY, ingot, lot

EFFORT = Effort(time_limit=20, repeatable=True)
TOOL_STEEL = '[[grades]]\nname = " c"\nwaste_cost = 4\n'
FAR = "id,weight,diameter,grade,due\nnow,60,60,A,1\nfar,70,60,A,21\n"


@pytest.mark.parametrize("method", METHODS)
def test_an_odd_ingot_goes_where_waste_is_dearest(method):
    book = [ingot("a", 70), ingot("b", 70, grade="B"), ingot("odd", 50, alt_grades=("B",))]
    shop = replace(FOUNDRY, grades=[Grade("b", 4)])
    result = solve(Problem(book, shop, consolidate=True), method, EFFORT)
    assert [melt.grade for _, melt, p in result.plan.pours() if p.substituted] == ["B"]
    # A wastes 55 t at 1, B 5 t at 4, and 50 t are substituted at 0.1.
    assert result.objective == 55 + 20 + 5 + 10 * result.figures.tardiness


def test_a_grades_price_is_reported_and_stays_with_the_plan(run):
    Path("shop.toml").write_text(run("example shop").out + TOOL_STEEL)
    Path("b.csv").write_text("id,weight,diameter,grade,due\nA,100,60,A,1\nC,100,60,C,1\n")
    sums = "Cost 150 = 25 t of waste × 2 + 25 t of waste in C × 4 + 0 late weeks × 10"
    assert sums in run("plan b.csv --shop shop.toml --waste-cost 2 --out p.xlsx").out
    assert all(part in run("check b.csv p.xlsx").out for part in (sums, "proven"))


@pytest.mark.parametrize(
    ("unit", "release", "priority", "said"),
    [
        ("day", 2, 1, "1 late day"),
        ("week", 2, 1, "1 late week"),
        ("day", 3, 1, "2 late days"),
        ("week", 3, 0.5, "1 priority-weighted late week"),
        ("week", 2, 2, "2 priority-weighted late weeks"),
    ],
)
def test_one_late_period_is_singular(run, unit, release, priority, said):
    Path("shop.toml").write_text(
        f'period = "{unit}"\nheats_per_{unit} = 1\nmin_heat = 9\nmax_heat = 10\n'
    )
    Path("b.csv").write_text(f"id,weight,grade,due,release,priority\nA,10,A,1,{release},{priority}")
    assert f"+ {said} ×" in run("plan b.csv --shop shop.toml").out


def test_a_grade_priced_twice_is_refused(run):
    Path("shop.toml").write_text(run("example shop").out + 2 * TOOL_STEEL)
    assert "grade c is given 2 times" in run("plan book.csv --shop shop.toml").err


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("options", "weeks", "cost"),
    [
        ({}, [1, 1], 0),
        # Together in week 1, the far one is 70 t × 20 weeks early. Apart they waste 120 t.
        ({"costs": Costs(early="0.01")}, [1, 1], 14),
        ({"costs": Costs(early=2)}, [1, 21], 120),
        ({"max_early": 0}, [1, 21], 120),
    ],
)
def test_every_method_knows_early_steel(method, options, weeks, cost):
    book = [ingot("now", 60), ingot("far", 70, due=21)]
    result = solve(Problem(book, **options), method, Effort(20, repeatable=True, cutoff=30))
    assert (sorted(result.plan.week_of().values()), result.objective) == (weeks, cost)


def test_the_sweep_and_the_bound_know_far_off_weeks():
    problem = Problem(
        [*lot("a", 2, 65, due=500), *lot("b", 2, 65, due=90_000)], costs=Costs(early=1)
    )
    for effort in (Effort(0), EFFORT):
        result = solve(problem, "horizon", effort)
        assert (result.objective, result.status) == (0, "optimal")


def test_the_checker_bars_an_early_pour_unless_it_is_frozen():
    def faults(piece):
        week = Week.of(1, FOUNDRY, [("A", [piece])], {})
        return [
            v.message
            for v in check(Problem([piece], FOUNDRY, max_early=2), Plan((week,))).violations
        ]

    assert faults(ingot("a", 130, due=4)) == ["too early before week 2, since it is due in week 4"]
    assert faults(ingot("a", 130, due=3)) == faults(ingot("a", 130, due=9, frozen=1)) == []


def test_reports_say_how_early_and_point_to_the_options(run):
    Path("far.csv").write_text(FAR)
    out = run("plan far.csv --out p.html --out p.json").out
    for report in (out, Path("p.html").read_text(), run("check far.csv p.json").out):
        assert "Poured early: 1 ingot, by up to 20 weeks" in report
        assert "--max-early" in report
    assert "--early-cost" in run("compare far.csv p.json thesis").out
    assert json.loads(Path("p.json").read_text())["earliness"] == 70 * 20
    assert "--max-early" not in run("plan far.csv --max-early 15").out


@pytest.mark.parametrize("name", ["p.json", "p.csv", "p.xlsx"])
def test_a_plan_remembers_both_options_until_they_are_lifted(run, name):
    Path("far.csv").write_text(FAR)
    run(f"plan far.csv --max-early 0 --early-cost 0.01 --out {name}")
    again = f"replan far.csv {name} --from-week 1 --keep 0"
    assert "Cost 120 " in run(again).out
    assert "Cost 14 = 0 t of waste × 1 + 0 late weeks × 10 + 1,400 t-weeks early × 0.01" in (
        run(f"{again} --max-early none").out
    )
    assert "proven" in run(f"check far.csv {name}").out
    assert "proven" not in run(f"check far.csv {name} --max-early 30").out


@pytest.mark.parametrize("weeks", [-1, 1.5, "soon"])
def test_a_limit_that_is_no_count_of_weeks_is_refused(weeks):
    with pytest.raises(InputError, match=r"max[-_]early"):
        cpmelt.plan([ingot("a", 130)], max_early=weeks)


def quoted(order, due=None, **options):
    problem = Problem([ingot("a", 130)], replace(FOUNDRY, heats_per_week=1), **options)
    return cpmelt.quote(problem.ingots, Schedule(solve(problem)), order, due=due, repeatable=True)


def test_a_quote_is_not_poured_too_early_for_its_promise():
    done = quoted(lot("new", 2, 130), due=9, max_early=1, costs=Costs(early=1))
    assert sorted(done.schedule.result.plan.week_of().values()) == [1, 8, 9]
    assert done.details.extra_cost == 130


def test_pieces_that_cannot_all_keep_the_limit_are_frozen_by_the_quote():
    done = quoted(lot("new", 2, 130), max_early=0)
    assert (done.week, done.schedule.ok) == (3, True)
    assert {piece.frozen for piece in done.details.order} == {2, None}


def test_an_explanation_counts_earliness_from_the_true_due_weeks():
    book = [ingot("urgent", 130, priority=3), ingot("late", 130), ingot("far", 130, due=9)]
    problem = Problem(book, replace(FOUNDRY, heats_per_week=1), max_early=0)
    wish = cpmelt.explain(book, Schedule(solve(problem)), "late", repeatable=True).details.on_time
    assert ([move.ingot.id for move in wish.moved], wish.extra_cost) == (["urgent"], 20)
