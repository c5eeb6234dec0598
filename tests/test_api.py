import pandas as pd
import pytest

import cpmelt
import heuristics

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
    with pytest.raises(TypeError, match="time_limt"):
        cpmelt.plan(BOOK, time_limt=1)
