import inspect
import pickle
from datetime import date

import numpy as np
import pandas as pd
import pytest

import cpmelt
import heuristics
from cpmelt.options import KEYWORDS
from tests.shops import book_path

BOOK = pd.DataFrame(
    {
        "id": ["007", "B", "C"],
        "weight": [130, 130.5, 130],
        "diameter": 100,
        "grade": "4340",
        "due": 1,
    }
)


@pytest.mark.parametrize("package", [cpmelt, heuristics])
def test_every_public_name_is_there(package):
    assert all(getattr(package, name) for name in package.__all__)
    assert cpmelt.__all__ == cpmelt.api.__all__


def test_dataframes_go_in_and_come_out():
    schedule = cpmelt.plan(BOOK, late_cost=2.5)
    assert (schedule.cost, schedule.bound, schedule.status) == (2.5, 2.5, "optimal")
    assert sorted(schedule.pours["id"]) == ["007", "B", "C"]
    assert schedule.melts["load"].sum() == 390.5
    assert str(schedule).splitlines()[1].startswith("Cost 2.5")


def test_a_schedule_is_checked_against_a_changed_book_and_then_cannot_be_saved(tmp_path):
    checked = cpmelt.check(BOOK.assign(release=2), cpmelt.plan(BOOK), on_notice=print)
    assert set(checked.violations["rule"]) == {"time"}
    with pytest.raises(cpmelt.InputError, match="breaks a rule"):
        checked.save(tmp_path / "plan.json")


def test_saving_never_replaces_the_book(tmp_path):
    BOOK.to_csv(path := tmp_path / "book.csv", index=False)
    with pytest.raises(cpmelt.InputError, match="never overwritten"):
        cpmelt.plan(path).save(path)


def test_notices_are_warnings():
    with pytest.warns(UserWarning, match="grade"):
        cpmelt.plan(BOOK.assign(grade=["ab", "AB", "AB"]))


def test_the_what_ifs_take_a_schedule_and_give_frames():
    schedule = cpmelt.plan(BOOK)
    late = schedule.pours.query("weeks_late > 0")["id"].item()
    assert "type 1" in str(cpmelt.explain(BOOK, schedule, late))
    order = pd.DataFrame([{"id": "NEW", "weight": 130, "diameter": 100, "grade": "4340"}])
    quoted = cpmelt.quote(BOOK, schedule, order)
    assert (quoted.week, quoted.weeks["extra_cost"].tolist()) == (2, [10, 0, 0, 0])
    shop = cpmelt.Shop(
        6, 125, 145, outages=[cpmelt.Outage(2, heats=0)], plates=cpmelt.default_shop().plates
    )
    with pytest.warns(UserWarning, match="the outage of week 2 is new"):
        replanned = cpmelt.replan(BOOK, schedule, 2, shop=shop, book_lists="all")
    assert replanned.moved.values.tolist() == [[late, 2, 4]]


def test_alternatives_give_frames():
    assert cpmelt.compare(BOOK).table["cost"].to_dict() == {
        "thesis": 10,
        "weekly": 10,
        "horizon": 10,
    }
    found = cpmelt.week_frontier(BOOK, 1)
    assert found.table["proven"].all()
    assert cpmelt.pick(BOOK, found, 1).cost == 10


def test_a_misspelt_option_is_an_error():
    with pytest.raises(TypeError, match=r"plan\(\).*'time_limt'; did you mean 'time_limit'"):
        cpmelt.plan(BOOK, time_limt=1)


@pytest.mark.parametrize("function", [cpmelt.plan, cpmelt.quote, cpmelt.read_problem])
def test_help_shows_and_explains_every_keyword(function):
    assert set(KEYWORDS) < set(inspect.signature(function).parameters)
    assert all(name in function.__doc__ for name in KEYWORDS)
    assert pickle.loads(pickle.dumps(function)) is function


def test_numpy_values_count_as_pythons(tmp_path):
    plate = cpmelt.PlateType("P", np.int64(9), np.int8(1), np.array([40, 110]), None, np.False_)
    outage = cpmelt.Outage(np.datetime64("2027-01-04"), np.int64(2), {"P": np.int64(2)})
    limit = cpmelt.MixLimit("L", None, "grade", np.array(["4340", "4340"]), np.int64(5))
    shop = cpmelt.Shop(np.int64(6), np.float32(125), 145, np.True_, [plate], [outage], [limit])
    given = {"seed": np.int64(1), "late_cost": np.float32(0.1), "repeatable": np.True_}
    start = np.datetime64("2027-01-04T00:00:00.000000000")
    schedule = cpmelt.plan(BOOK, np.str_("thesis"), shop=shop, start=start, **given)
    schedule.save(tmp_path / "plan.json")
    assert (schedule.cost, schedule.start) == (0.1, date(2027, 1, 4))
    again = cpmelt.replan(BOOK, schedule, pd.Timestamp("2027-01-04"), np.int64(1), **given)
    assert again.schedule.cost == 0.1
    assert list(cpmelt.compare(BOOK, np.array(["thesis", "weekly"])).table["cost"]) == [10, 10]
    assert cpmelt.generate(np.int64(5), seed=np.int64(1)).equals(cpmelt.generate(5, seed=1))
    grades = BOOK.assign(alt_grades=[np.array(["A", "B"]), np.array([]), ["A"]])
    assert [i.alt_grades for i in cpmelt.read_problem(grades).ingots] == [("A", "B"), (), ("A",)]


def test_the_pours_are_a_plan_that_can_be_edited():
    first = cpmelt.plan(BOOK, late_cost=3, start="2027-01-04")
    schedule = cpmelt.replan(BOOK, first, 2, book_lists="all").schedule
    checked = cpmelt.check(BOOK, pours := schedule.pours)
    assert (checked.pours.equals(pours), checked.cost) == (True, 3)
    pours.loc[pours["week"] == 2, "week"] = 3
    assert cpmelt.check(BOOK, pours, on_notice=print).cost == 6
    bare = pd.DataFrame(first.pours.to_dict())
    with pytest.warns(UserWarning, match="carry them in attrs, which a merge drops"):
        assert list(cpmelt.compare(BOOK, [bare, "thesis"]).table["cost"]) == [10, 10]


def test_results_show_themselves_in_a_notebook(monkeypatch):
    monkeypatch.setattr("rich.console._is_jupyter", lambda: True)
    book = BOOK.assign(id=["<b>$x$", "B", "C"])
    schedule, order = cpmelt.plan(book), {"weight": 130, "diameter": 100, "grade": "4340"}
    replanned = cpmelt.replan(book, schedule, 1)
    others = cpmelt.explain(book, schedule, "<b>$x$"), cpmelt.quote(book, schedule, order)
    for each in (schedule, replanned, *others, cpmelt.compare(book), cpmelt.week_frontier(book, 1)):
        assert str(each).startswith("Read 3 lines")
        assert (len(repr(each)) < 100, "<b>$" in each._repr_html_()) == (True, False)
        assert "Read 3 lines" in each._repr_html_()
    assert all(part in replanned._repr_html_() for part in ("Heats by week", "&lt;b&gt;$x$"))


@pytest.mark.parametrize(
    ("book", "words"),
    [
        (BOOK.assign(due="2027-01-06"), "first day of week 1 with `start`"),
        (BOOK.assign(due="KW 3"), "or else `weeks='plan'`"),
        (BOOK.assign(Amount=2), "`columns={'quantity': 'Amount'}`; if each row is one piece, give"),
        (BOOK.assign(id="A"), "`columns={'id': 'ORDER+LINE'}`"),
        (BOOK.assign(weight="a --start b"), "'a --start b' is not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_errors_name_keywords_in_python(book, words):
    with pytest.raises(cpmelt.InputError) as caught:
        cpmelt.plan(book)
    assert words in str(caught.value)


def test_so_do_notices_which_point_at_the_caller():
    with pytest.warns(UserWarning, match="`sheet` has no effect") as caught:
        cpmelt.read_problem(book_path("40a"), sheet="Orders")
    assert caught[0].filename == __file__


def test_so_do_reports_and_a_result_can_be_pickled():
    replanned = cpmelt.replan(BOOK.assign(priority=2), cpmelt.plan(BOOK), 1, on_notice=print)
    for each in (replanned, pickle.loads(pickle.dumps(replanned))):
        assert "`most_urgent='lowest'` reverses that" in str(each)


def test_a_message_carries_its_options_as_data():
    with pytest.raises(cpmelt.InputError) as caught:
        cpmelt.plan(BOOK.assign(weight="1,250"))
    assert caught.value.faults[0].settings == [("decimal", "point"), ("decimal", "comma")]


def test_a_replan_reads_each_file_once(run, monkeypatch):
    run("plan book.csv --out plan.xlsx")
    opened, real = [], open
    monkeypatch.setattr("builtins.open", lambda *a, **k: opened.append(str(a[0])) or real(*a, **k))
    assert run("replan book.csv plan.xlsx --from-week 1").status == 0
    assert (opened.count("plan.xlsx"), opened.count("book.csv")) == (1, 1)


def test_the_command_line_names_flags(run):
    run("plan book.csv --out plan.json")
    order = "quote book.csv plan.json --diameter 72 --grade A --weight"
    assert run(f"{order} heavy").err == "error: --weight: 'heavy' is not a number\n"
    assert "note: --weight: converted" in run(f"{order} 66000kg").err
    assert "week 1 with --start" in run(f"{order} 66 --due 2027-01-06").err
