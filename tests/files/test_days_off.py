"""An outage only takes heats away, and one that tries to give some is told how to."""

from pathlib import Path

import pytest

SHOP = """\
period = "day"
heats_per_day = 2
min_heat = 20
max_heat = 30
working_days = ["Mon", "Tue", "Wed", "Thu", "Fri"]
holidays = [2027-03-05]
[[outages]]
"""
SATURDAY = "add Sat to working_days, and put each idle Sat under holidays"
PLAN = "plan days.csv --shop shop.toml --start 2027-03-05 --method thesis"


@pytest.fixture
def run(run):
    Path("days.csv").write_text("id,grade,weight,due\nS1,C45,25,2027-03-06\n")
    return run


@pytest.mark.parametrize(
    ("outage", "advice"),
    [
        ("day = 2027-03-06\nheats = 1", SATURDAY),
        ("day = 2027-03-05\nheats = 1", "take it out of holidays"),
        ("day = 2027-03-12\nuntil = 2027-03-13\nheats = 2", SATURDAY),
        ("day = 2027-03-12\nuntil = 2027-03-15\nheats = 1", None),
        ("day = 2027-03-06\nheats = 0", None),
    ],
)
def test_heats_on_a_day_off_get_a_notice(run, outage, advice):
    Path("shop.toml").write_text(SHOP + outage)
    told = [line for line in run(PLAN).err.splitlines() if "only takes heats away" in line]
    assert [line.endswith(advice) for line in told] == [True] * bool(advice)


def test_the_advice_gets_the_saturday_worked(run):
    shop = SHOP.replace('"Fri"', '"Fri", "Sat"').replace("03-05]", "03-05, 2027-03-13]")
    Path("shop.toml").write_text(shop + "day = 2027-03-06\nheats = 1")
    done = run(PLAN)
    assert ("Day 2 (Sat 2027-03-06)" in done.out, "outage" in done.err) == (True, False)


def test_a_folder_gives_the_notice_too(run):
    Path("shop.toml").write_text(SHOP + "day = 2027-03-06\nheats = 1")
    run("init F --shop shop.toml --start 2027-03-05")
    assert SATURDAY in run("update F days.csv --on 2027-03-05 --time-limit 0").err


def test_more_heats_than_usual_are_refused(run):
    Path("shop.toml").write_text(SHOP + "day = 2027-03-08\nheats = 3")
    assert "the shop has 2; an outage only takes heats away" in run(PLAN).err
