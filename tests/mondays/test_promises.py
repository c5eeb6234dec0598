from dataclasses import replace
from pathlib import Path

import pytest

import cpmelt
from tests.shops import FOUNDRY, ROOT, ingot, lot

EXPORT = ROOT / "instances" / "mondays" / "export-0301.xlsx"
ONE_HEAT = replace(FOUNDRY, heats_per_week=1)
RUSH = "RUSH,130,100,G4,2027-03-10,1,100"
ORDER = "--weight 130 --diameter 100 --grade G9"


def places(schedule):
    return {row.id: (row.week, row.heats, row.plate) for row in schedule.pours.itertuples()}


@pytest.fixture(scope="module")
def forge():
    return cpmelt.plan(EXPORT, start="2027-03-01", repeatable=True, on_notice=print)


def test_kept_weeks_that_make_an_order_late_are_priced_and_can_be_filled(run, book, pours, three):
    command = f"replan {book('2.csv', three[2], RUSH)} 1.json --from-week 2 --out 2.json"
    report = run(f"{command} --out 2.html").out
    for text in (report, Path("2.html").read_text()):
        assert "(--keep) makes RUSH late" in text
        assert "--fill-kept, a plan was found that costs 2,000 less" in text
    assert "Cost 0 " in run(f"{command} --fill-kept").out
    assert (pours("2.json")["RUSH"]["week"], pours("2.json")["C"]) == (2, pours("1.json")["C"])


def test_a_full_kept_week_is_priced_by_not_keeping_it():
    book = [ingot("a", 130, due=5)]
    old, rush = cpmelt.plan(book, shop=ONE_HEAT), ingot("rush", 130, priority=9)
    report = str(cpmelt.replan([*book, rush], old, 1, keep=1))
    assert "With `keep=0`, a plan was found that costs 90 less and moves 1 planned" in report


def test_filling_does_not_part_an_ingot_from_its_partner():
    book = [ingot("a", 130), ingot("b", 65, grade="B", due=3, release=3)]
    new = ingot("new", 65, grade="B", due=3)
    done = cpmelt.replan([*book, new], cpmelt.plan(book), 1, fill_kept=True)
    assert (done.schedule.cost, places(done.schedule)["new"][0]) == (0, 3)


@pytest.mark.parametrize(("weight", "diameter", "grade"), [(66, 72, "42CrMo4"), (60, 69, "H13")])
def test_a_quote_changes_nothing_that_it_need_not(forge, weight, diameter, grade):
    order = [ingot("NEW", weight, diameter, grade)]
    done = cpmelt.quote(EXPORT, forge, order, time_limit=3, repeatable=True, on_notice=print)
    assert places(done.schedule).items() > places(forge).items()
    assert done.schedule.cost == pytest.approx(forge.cost + 125 - weight)
    rows = str(done).splitlines()
    [promised] = [row.split() for row in rows if row.startswith("promised")]
    assert promised[3:] == [f"+{125 - weight}", "0", "none"]
    assert any(row.startswith("delays") for row in rows)


def test_a_quote_moves_one_ingot_where_one_is_enough():
    book = [ingot(name, 130, grade=name, due=9) for name in "abc"]
    old = cpmelt.plan(book, shop=ONE_HEAT)
    done = cpmelt.quote(book, old, [ingot("new", 130)])
    assert (done.week, len(done.details.moved)) == (1, 1)
    kept = cpmelt.quote(book, old, [ingot("new", 130)], keep=2)
    assert (kept.week, [move.before for move in kept.details.moved]) == (3, [3])
    relaxed = cpmelt.quote(book, old, [ingot("new", 130)], due=4)
    assert (relaxed.week, relaxed.in_time, relaxed.details.moved) == (4, True, ())


def test_a_date_is_answered_with_yes_or_no(run, three):
    assert "\nYes: " in run(f"quote 1.csv 1.json {ORDER} --due 2027-03-12").out
    answer = run(f"quote 1.csv 1.json {ORDER} --due 2027-03-05").out
    assert "\nNo: it cannot be poured by week 1" in answer
    assert "Promise week 2" in answer


def test_a_search_that_had_no_time_states_no_fact(forge):
    quick = {"time_limit": 0, "on_notice": print}
    order = [ingot("NEW", 66, 72, "42CrMo4")]
    answer = str(cpmelt.quote(EXPORT, forge, order, due=2, **quick))
    assert ("No way was found" in answer, "earliest week found" in answer) == (True, True)
    assert "does not prove" in str(cpmelt.explain(EXPORT, forge, "SO-4103", **quick))


def test_an_interruption_is_said(forge):
    (stop := cpmelt.Budget()).cancel()
    options = {"stop": stop, "on_notice": print}
    assert "interrupted" in str(cpmelt.quote(EXPORT, forge, [ingot("NEW", 66, 72)], **options))
    assert "interrupted" in str(cpmelt.explain(EXPORT, forge, "SO-4103", **options))


def test_a_frozen_order_is_quoted_for_its_week_or_refused():
    book = [ingot("a", 130)]
    old = cpmelt.plan(book, shop=ONE_HEAT)
    assert cpmelt.quote(book, old, [ingot("new", 130, frozen=6)]).week == 6
    with pytest.raises(cpmelt.NoPlanError, match="frozen week is too full"):
        cpmelt.quote(book, old, [ingot("new", 130, frozen=1)])


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
@pytest.mark.parametrize(
    ("listed", "id_"),
    [
        ((), "NEW"),
        (("NEW,130,100,G9,2027-06-01",), "NEW"),
        (("SO-9,130,100,G9,2027-06-01",), "SO-9"),
    ],
)
def test_a_promise_survives_rush_orders(run, book, pours, three, kind, listed, id_):
    run(f"quote 1.csv 1.json {ORDER} --book-lists open --out q.{kind}")
    assert run(f"check 1.csv q.{kind}").status == 0
    book("2.csv", three[2], RUSH.replace(",1,100", ",2,100"), *listed)
    run(f"replan 2.csv q.{kind} --from-week 2 --keep 0 --out 2.json")
    assert (pours("2.json")[id_]["week"], len(pours("2.json"))) == (2, 6)
    assert run("check 2.csv 2.json").status == 0


def test_a_promise_is_dropped_on_request_and_a_broken_one_is_said(run, pours, three):
    run(f"quote 1.csv 1.json {ORDER} --out q.json")
    assert "NEW-2" in run(f"quote 1.csv q.json {ORDER}").out
    assert "already has A" in run(f"quote 1.csv q.json {ORDER} --id A").err
    run("replan 1.csv q.json --from-week 2 --drop-promise NEW --out 2.json")
    assert "NEW" not in pours("2.json")
    Path("shop.toml").write_text(run("example shop").out + "[[outages]]\nweek = 2\nheats = 0\n")
    report = run("replan 1.csv q.json --from-week 2 --shop shop.toml").out
    assert "Promise broken: NEW, promised for week 2" in report


def test_a_missed_promise_takes_spare_room_in_a_kept_week():
    book = [ingot("a", 130, due=2, release=2)]
    promised = cpmelt.quote(book, cpmelt.plan(book), [ingot("new", 130, grade="B")], due=2).schedule
    done = cpmelt.replan(book, promised, 2, not_poured=["new"] * (places(promised)["new"][0] == 1))
    assert places(done.schedule)["new"][0] == 2


def test_a_later_quote_does_not_use_up_a_promise():
    first = cpmelt.quote([], cpmelt.plan([], shop=ONE_HEAT), [ingot("x", 130)]).schedule
    book = [ingot("x", 130, due=9)]
    assert cpmelt.quote(book, first, [ingot("y", 130)], on_notice=print).week == 2


@pytest.mark.parametrize("name", ["ROTOR", "ROTOR/3"])
def test_a_twin_is_not_offered_as_a_swap(run, book, name):
    run(f"plan {book('twins.csv', 'ROTOR,130,100,G1,1,3')} --out p.json")
    report = run(f"explain twins.csv p.json {name}").out
    assert ("That is impossible" in report, "Would be" in report) == (True, False)


def test_explain_changes_the_users_own_plan_as_little_as_it_can():
    book = [*lot("early", 4, 130, due=9), ingot("late", 130, grade="B")]
    poor = cpmelt.plan([*book[:4], replace(book[4], release=5)], shop=ONE_HEAT)
    wish = cpmelt.explain(book, poor, "late", on_notice=print).details.on_time
    [move] = wish.moved
    assert (move.before, places(poor)[move.ingot.id][0]) == (1, 1)
    assert (wish.extra_cost, wish.proven, wish.made_later) == (-40, True, ())
