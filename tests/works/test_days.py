"""A daily foundry from day to day."""

import re
from collections import Counter
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from random import Random

import pytest

import cpmelt
from cpmelt.options import Options
from cpmelt.research.random_works import random_works
from heuristics import Problem, check
from tests.shops import MONDAY
from tests.works.conftest import BOOK, GIVEN


def flat(done):
    assert done.status == 0, done.err
    return " ".join(done.out.split())


@pytest.fixture
def folder(works):
    assert works("init f --start 2027-03-01 --shop shop.toml --stock stock.csv").status == 0
    assert works("update f book.csv --on 2027-03-01 --repeatable --no-forecast").status == 0
    return works


def days(path="f"):
    return cpmelt.check(path, on_notice=print).result.plan.week_of()


def test_explain_names_the_pit_and_the_day_on_which_it_comes_free(works):
    Path("book.csv").write_text(BOOK.replace("ROLL,9,A,2", "LATE,9,A,1") + "FIRST,9,D,1,1,deep,4,")
    Path("book.csv").write_text(Path("book.csv").read_text().replace("2027-03-01", "2027-03-02"))
    assert works(f"plan book.csv {GIVEN} --out plan.json").status == 0
    said = flat(works("explain book.csv plan.json LATE --repeatable"))
    assert re.search(r"pits \(deep\); it comes free on day 5 \(Fri 2027-03-05\)", said)


def test_a_replan_waits_for_the_pit_that_history_holds(works):
    Path("book.csv").write_text(BOOK.replace("ROLL,9,A,2", "ROLL,9,A,1"))
    done = works(
        "replan book.csv plan.json --from 2027-03-02 --keep 0 --book-lists open --out new.json"
    )
    assert "Balance at day 2 (Tue 2027-03-02)" in flat(done)
    assert cpmelt.check("book.csv", "new.json").result.plan.week_of()["ROLL/2"] == 5


def test_a_quote_waits_for_the_pit_too(folder):
    order = "quote f --weight 9 --grade A --repeatable"
    assert "Promise day 9 " in flat(folder(f"{order} --cell pit=deep --cell cooling=2"))
    assert "has no column pit" in folder(order).err


def test_poured_stock_counts_against_its_line(folder):
    Path("book.csv").write_text("id,weight,grade,due,pit,cooling\nROLL,9,A,1,deep,4\nNEW,2,C,9,,\n")
    flat(folder("update f book.csv --on 2027-03-04 --repeatable --no-forecast"))
    assert sorted(id_ for id_ in days() if "BAR" in id_) == ["BAR/1", "BAR/2", "BAR/3"]
    Path("f/stock.csv").unlink()
    assert "no more stock" in folder("update f book.csv --on 2027-03-04 --repeatable").err
    assert [id_ for id_ in days() if "BAR" in id_] == ["BAR/1"]


def test_a_heat_of_a_furnace_can_be_missed(folder):
    Path("book.csv").write_text(BOOK.replace("ROLL,9,A,2", "ROLL,9,A,1"))
    done = cpmelt.update("f", "book.csv", on="2027-03-03", not_poured="2027-03-02 Small heat 1")
    assert done.schedule.result.plan.week_of()["HUB"] == 3


def test_no_command_says_week_or_ingot(folder):
    Path("past.csv").write_text("id,weight,grade,due,ordered,pit\nP,2,C,-3,-9,\nQ,2,C,3,1,\n")
    commands = [
        "update f book.csv --on 2027-03-02 --past-orders past.csv",
        *("check f", "replan f --keep 0", "explain f ROLL", "explain f BLOCK"),
        "quote f --weight 1 --grade C --cell pit= --due 2027-03-03 --promise",
        *(
            "frontier f",
            "frontier f --day 3",
            "compare f thesis",
            "week f",
            f"simulate past.csv {GIVEN}",
        ),
    ]
    for command in commands:
        done = folder(f"{command} --time-limit 0.3 --repeatable --workers 1")
        # The method's name is what the planner would type.
        assert (
            re.findall(r".{0,40}(?:week(?!ly)|ingot).{0,40}", (flat(done) + done.err).lower()) == []
        )


@pytest.mark.parametrize("seed", range(5))
def test_all_that_a_folder_pours_keeps_every_rule(seed, tmp_path):
    works, random = random_works(36, seed=seed), Random(seed)
    shop, step = works.shop, works.shop.calendar().days
    given = {**Options.of(works).given, "time_limit": 0.02, "repeatable": True, "on_notice": print}
    cpmelt.init(tmp_path, start=MONDAY, shop=shop, stock=works.stock, on_notice=print)
    comes = {ingot.id: random.choice((1, 1, 2, 4)) for ingot in works.ingots}
    poured = []
    for period in range(1, 7):
        gone = {ingot.id for each in poured for ingot in each.ingots}
        export = [i for i in works.ingots if comes[i.id] <= period and i.id not in gone]
        on = MONDAY + timedelta(step * (period - 1))
        plan = cpmelt.update(tmp_path, export, on=on, **given).schedule.result.plan.ahead
        poured += [each for each in plan.periods if each.number == period or period == 6]
    whole = replace(plan, periods=tuple(poured), kept_until=0)
    audit = check(Problem(works.ingots, shop, stock=works.stock), whole)
    assert audit.violations == ()
    assert max(Counter(ingot.id for ingot in whole.ingots).values()) == 1
