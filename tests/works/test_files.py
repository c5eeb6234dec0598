import json
import re
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import cpmelt
from tests.shops import ROOT
from tests.works.conftest import BOOK, GIVEN, SHOP


def melts(path="plan.json"):
    days = json.loads(Path(path).read_text())["days"]
    return [
        (day["day"], day["date"], melt["furnace"], [piece["id"] for piece in melt["ingots"]])
        for day in days
        for melt in day["melts"]
    ]


def test_a_daily_plan_is_format_2(works):
    plan = json.loads(Path("plan.json").read_text())
    assert (plan["format"], "weeks" in plan, plan["status"]) == (2, False, "optimal")
    assert melts() == [
        (1, "2027-03-01", "Big", ["ROLL/1"]),
        (2, "2027-03-02", "Small", ["HUB"]),
        (3, "2027-03-03", "Big", ["BLOCK", "BAR/1"]),
        (5, "2027-03-05", "Big", ["ROLL/2"]),
    ]
    bar = plan["days"][2]["melts"][0]["ingots"][1]
    assert (bar["stock"], bar["order"], "due" in bar) == (True, "BAR", False)
    # Four late days, three heats of the big furnace, and 2 t of stock at a quarter of 10.
    assert plan["objective"] == 4 * 7 + 3 * 5 + 2 * 2.5


@pytest.mark.parametrize("folder", [Path(), ROOT / "tests" / "fixtures" / "format-2"])
@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_it_stands_alone_with_its_stock_and_its_proof(works, folder, kind):
    read = cpmelt.check(folder / "book.csv", folder / f"plan.{kind}", on_notice=pytest.fail)
    assert (read.status, read.cost, len(read.result.problem.stock)) == ("optimal", 48, 3)
    assert read.pours["book: furnace"].dropna().tolist() == ["old"] * 4


def test_a_proof_does_not_outlive_a_shorter_cooling_or_cheaper_stock(works):
    assert cpmelt.check("book.csv", "plan.json", stock_cost=1, on_notice=print).bound is None
    Path("book.csv").write_text(BOOK.replace("deep,4", "deep,3"))
    assert cpmelt.check("book.csv", "plan.json").bound is None


def test_a_plan_typed_by_hand(works):
    rows = ["2027-03-01,big,1,ROLL/1", "2027-03-03,Big,1,ROLL/2", "2027-03-02,Small,1,HUB"]
    Path("own.csv").write_text(
        "\n".join(["date,furnace,heats,id", *rows, "2027-03-02,Big,1,BLOCK"])
    )
    done = works(f"check book.csv own.csv {GIVEN}")
    assert (done.status, done.out.count("\n- ")) == (1, 1)
    assert re.search(r"mix: day 3.*pits \(deep\)", " ".join(done.out.split()))


@pytest.mark.parametrize(("column", "value"), [("day", 8), ("date", "2027-03-08")])
def test_a_new_day_or_date_moves_a_piece(works, column, value):
    table = pd.read_csv("plan.csv", dtype=str)
    table.loc[table["id"] == "HUB", column] = str(value)
    table.to_csv("plan.csv", index=False)
    assert works("check book.csv plan.csv --complete --out moved.json").status == 0
    assert (8, "2027-03-08", "Small", ["HUB"]) in melts("moved.json")


def test_the_frames_count_days(works):
    schedule = cpmelt.check("book.csv", "plan.json")
    assert list(schedule.melts)[:4] == ["day", "date", "furnace", "heats"]
    assert schedule.pours.set_index("id")["days_late"]["ROLL/2"] == 4
    assert schedule.pours["stock"].sum() == 1
    assert cpmelt.check("book.csv", schedule.pours).cost == 48


def test_the_reports_show_lanes_stock_and_the_bottleneck(works):
    sheets = openpyxl.load_workbook("plan.xlsx")
    cells = {s.title: [str(c) for row in s.values for c in row if c] for s in sheets}
    assert "Day 2 (Tue 2027-03-02), Small" in cells["Heat sheets"]
    assert "For stock" in cells["Heat sheets"]
    page = Path("plan.html").read_text()
    for text in (works.first.out, page, " ".join(cells["Summary"])):
        assert re.search(r"pits \(deep\)\D+100%", text)
        assert re.search(r"furnace Big\D+38%.+3 of 8 heats", text)
    assert "Busiest: pits (deep)" in works.first.out
    assert "for stock: BAR/1" in works.first.out
    assert 'colspan="2" class="lane">Big' in page
    assert "holiday" in page
    assert [c for own in cells.values() for c in own if "week" in c.lower() and "=" not in c] == []
    assert not re.search("week|ingot", page + works.first.out, re.IGNORECASE)


def test_stock_alone_makes_a_weekly_plan_format_2(run):
    Path("stock.csv").write_text("id,weight,diameter,grade,quantity\nS,20,44,:smile:,9\n")
    assert run("plan book.csv --stock stock.csv --repeatable --out plan.json").status == 0
    plan = json.loads(Path("plan.json").read_text())
    assert (plan["format"], plan["weeks"][0]["melts"][0]["furnace"]) == (2, None)
    assert run("check book.csv plan.json").status == 0


@pytest.mark.parametrize(
    ("file", "old", "new", "fault"),
    [
        ("shop.toml", '"day"', '"month"', 'line 1, key period: period must be "week" or "day"'),
        ("shop.toml", '"day"', '"week"', "line 2, key working_days: working_days is for a shop"),
        ("shop.toml", '"Tue"', '"Tux"', "key working_days: 'Tux' is no working day"),
        ("shop.toml", "[2027-03-04]", '["soon"]', "key holidays: write a date"),
        ("shop.toml", "\n\n[prices]", "\nmax_heat = 9\n[prices]", "key max_heat: in a shop with"),
        ("shop.toml", "min_heat = 2", "min_heat = 4", "number 2: min_heat 4 is above max_heat 3"),
        ("shop.toml", "heats = 1\n", "", "[[furnaces]] number 2: the key heats is missing"),
        ("shop.toml", "combine_heats = 2", "combine_heats = true", "the most heats in one melt"),
        ("shop.toml", '"Small"', '"Big"', "furnace Big is given 2 times"),
        ("shop.toml", 'busy = "cooling"', "busy = 400", "key busy: busy must be from 1 to 366"),
        ("shop.toml", '"cooling"', '"days"', "book.csv, row 2: ROLL: the limit pits takes busy"),
        ("shop.toml", '"pit"', '"hole"', "the shop's limit pits needs the column hole"),
        ("shop.toml", "", "[[outages]]\nweek = 2\nheats = 0", "key week: there is no such key"),
        ("shop.toml", "", "[[outages]]\nday = 2\nfurnaces = { Bog = 0 }", "names furnace Bog"),
        ("shop.toml", "", "[[outages]]\nday = 3\nuntil = 2\nheats = 0", "until 2 is before"),
        ("shop.toml", "", "[[outages]]\nday = 3\nheats = 1", "the shop has several furnaces"),
        ("book.csv", "deep,4", "deep,soon", "row 2: ROLL: the limit pits takes busy"),
        ("book.csv", "BLOCK,6", "BLOCK,21", "row 4, column weight: casting BLOCK cannot be poured"),
        ("book.csv", "2027-03-02", "KW 12", "row 3, column due: 'KW 12' counts weeks"),
        ("stock.csv", "BAR", "HUB", "stock.csv: the book also has HUB"),
        ("stock.csv", "2,C", "30,C", "stock.csv, row 2, column weight: casting BAR cannot"),
    ],
)
def test_a_contradiction_is_named_with_its_place(run, file, old, new, fault):
    texts = {"shop.toml": SHOP, "book.csv": BOOK, "stock.csv": "id,weight,grade\nBAR,2,C\n"}
    texts[file] = texts[file].replace(old, new, 1) if old else texts[file] + new
    for name, text in texts.items():
        Path(name).write_text(text)
    done = run(f"plan book.csv {GIVEN}")
    assert done.status == 2
    assert fault in done.err


def test_days_and_weeks_are_never_mixed_up(works):
    assert "give it with --start" in works("plan book.csv --shop shop.toml").err
    Path("weekly.toml").write_text("heats_per_week = 6\nmin_heat = 8\nmax_heat = 10\n")
    done = works("check book.csv plan.json --shop weekly.toml")
    assert "the plan counts days, and this shop weeks" in done.err
    Path("book.csv").write_text("id,weight,grade,Due week,pit\nA,9,A,3,\n")
    assert "'3' counts weeks" in works(f"plan book.csv {GIVEN}").err


@pytest.mark.parametrize("name", ["forge", "foundry", "ingot-shop", "jobbing"])
def test_an_example_is_planned_as_it_says(run, name, monkeypatch):
    made = run(f"example {name}")
    assert "invented" in made.out
    assert run(f"example {name}").status == 2
    monkeypatch.chdir(name)
    done = run(made.out.partition("cpmelt ")[2] + " --time-limit 0")
    assert (done.status, done.err) == (0, "")


def test_a_generated_works_is_planned(run):
    outs = "--out b.csv --shop-out s.toml --stock-out st.csv"
    assert run(f"generate --all-rules --seed 3 --size 30 {outs}").status == 0
    assert (
        run("plan b.csv --shop s.toml --stock st.csv --start 2027-03-01 --time-limit 0").status == 0
    )
