import json
import sys
from pathlib import Path

import pytest

from tests.shops import ROOT, book_path


def saved(name):
    return json.loads(Path(name).read_text())


@pytest.mark.parametrize("method", ["thesis", "weekly", "horizon"])
def test_a_plan_is_reported_saved_and_checked_in_every_format(run, method):
    done = run(
        f"plan book.csv --method {method} --out p.json --out p.csv --out p.xlsx --out p.html"
    )
    assert (done.status, done.err) == (0, "")
    assert done.out.splitlines()[1].startswith("Cost ")
    assert (saved("p.json")["bound"] is None) == (method != "horizon")
    for name in ("p.json", "p.csv", "p.xlsx"):
        checked = run(f"check book.csv {name}")
        assert (checked.status, checked.err) == (0, "")
        assert done.out.splitlines()[0] in checked.out


def test_the_report_fits_80_columns_in_order_with_users_text_as_it_is(run):
    out = run("plan book.csv --start 2027-01-04 --max-waste 10").out
    assert max(map(len, out.splitlines())) <= 80
    assert "\x1b" not in out
    parts = [
        "Cost",
        "proven",
        "Week 1 (2027-01-04)",
        "not lit",
        "closing week",
        "Plates",
        "Late ingots",
    ]
    assert sorted(parts, key=out.index) == parts
    assert "1 ┐" in out
    assert "[red]R1" in out
    assert ":smile:" in out


@pytest.mark.parametrize("level2", ["exact", "packer"])
def test_week_holds_what_it_leaves_with_a_reason(run, level2):
    done = run(f"week book.csv --level2 {level2} --reward 60 --max-waste 15 --out w.json")
    week = saved("w.json")
    assert week["objective"] == -60 * (6 - len(week["held"]))
    assert week["status"] == ("optimal" if level2 == "exact" else "feasible")
    reasons = {held["id"]: held["reason"] for held in week["held"]}
    assert "type 1" in reasons["B1"] or level2 == "packer"
    assert "allowance" in reasons["[red]R1"]
    assert "Held ingots" in done.out
    assert run("check book.csv w.json").status == 0


def test_check_lists_broken_rules_and_writes_nothing(run):
    run("plan book.csv --out p.json")
    plan = saved("p.json")
    plan["weeks"][0]["melts"][0]["heats"] = [9]
    Path("p.json").write_text(json.dumps({"format": 1, "weeks": plan["weeks"]}))
    done = run("check book.csv p.json --out p.csv")
    assert (done.status, Path("p.csv").exists()) == (1, False)
    assert "heats: week 1; heat 9" in done.out


def test_check_uses_recorded_prices_unless_told_otherwise(run):
    run("plan book.csv --late-cost 3 --out p.json")
    assert "× 3" in run("check book.csv p.json").out
    done = run("check book.csv p.json --late-cost 7")
    assert "× 7" in done.out
    assert "the plan states objective" in done.err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("plan missing.csv", "missing.csv"),
        ("plan book.csv --shop book.csv", "book.csv"),
        ("plan book.csv --out book.csv", "never overwritten"),
        ("plan book.csv --out nowhere/p.json", "no folder"),
        ("plan book.csv --out p.pdf", "extension"),
        ("plan book.csv --late-cost x", "late cost must be a number"),
        ("plan book.csv --max-waste -1", "allowable waste"),
        ("plan book.csv --time-limit nan", "time limit"),
        ("plan book.csv --workers 0", "workers"),
        ("plan book.csv --iterations 0", "iterations"),
        ("plan book.csv --start 3/4/2027", "--start"),
        ("plan book.csv --column weight", "FIELD=HEADER"),
        ("plan book.csv --method best", "invalid choice"),
        ("check book.csv book.csv", "book.csv"),
        ("compare book.csv wekly", "neither a plan file nor"),
        ("quote book.csv p.json --weight 5", "--order"),
        ("frontier book.csv --week 0", "--week"),
        ("generate --load 0", "load"),
        ("experiments --out book.csv", "folder"),
    ],
)
def test_bad_input_gives_status_2_and_the_cause(run, command, cause):
    done = run(command)
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


def test_every_fault_of_a_book_is_named_before_solving(run):
    Path("bad.csv").write_text("id,weight,diameter,grade,due\nA,x,60,G,1\nGAP,30,50,G,1\n")
    first, second = run("plan bad.csv").err.splitlines()
    assert all(part in first for part in ("bad.csv", "row 2", "weight"))
    assert all(part in second for part in ("row 3", "GAP", "no plate takes diameter 50"))


def test_a_limit_on_a_column_that_the_book_lacks_is_refused(run):
    limit = '[[limits]]\nname = "x"\ncolumn = "product"\nvalues = ["roll"]\nmax_ingots = 1\n'
    Path("shop.toml").write_text(run("example shop").out + limit)
    assert (
        "shop.toml: the shop's limit x needs the column"
        in run("plan book.csv --shop shop.toml").err
    )


def test_frozen_ingots_that_clash_give_status_1(run):
    rows = "".join(f"T{n},100,100,G,1,1\n" for n in range(3))
    Path("frozen.csv").write_text(f"id,weight,diameter,grade,due,frozen\n{rows}")
    done = run("plan frozen.csv")
    assert done.status == 1
    assert "T0, T1, T2" in done.err


@pytest.mark.parametrize("scope", ["", "--week 1", "--week 2"])
def test_a_frontiers_option_becomes_an_ordinary_plan(run, scope):
    done = run(f"frontier book.csv {scope} --out f.json --out f.csv --out f.png --out f.svg")
    assert done.status == 0
    assert max(map(len, done.out.splitlines())) <= 80
    assert Path("f.png").read_bytes().startswith(b"\x89PNG")
    assert b"<svg" in Path("f.svg").read_bytes()
    last = saved("f.json")["options"][-1]
    assert run(f"pick book.csv f.json {len(saved('f.json')['options'])} --out p.json").status == 0
    assert saved("p.json")["weeks"][: len(last["weeks"])] == last["weeks"]
    assert (saved("p.json")["held"], run("check book.csv p.json").status) == ([], 0)
    assert "no option 99" in run("pick book.csv f.json 99").err


def test_compare_sets_methods_and_files_side_by_side(run):
    run(f"plan {book_path('40b')} --method thesis --iterations 1 --out old.json")
    done = run(f"compare {book_path('40b')} old.json horizon --repeatable")
    assert all(part in done.out for part in ("old.json", "635.5", "optimal", "ingots moved"))


def test_generated_and_example_files_can_be_planned(run):
    assert run("generate --size 9 --seed 4 --frozen 0.3 --out g.csv").status == 0
    assert run("generate --size 9 --seed 4 --frozen 0.3").out == Path("g.csv").read_text(
        "utf-8-sig"
    )
    assert run("example shop").out == (ROOT / "instances" / "shop.toml").read_text()
    assert "9 ingots" in run("plan g.csv").out


@pytest.mark.parametrize(
    ("module", "command", "extra"),
    [
        ("matplotlib", "frontier book.csv --out f.png", "plot"),
        ("distributed", "experiments --out x --dask tcp://127.0.0.1:1", "dask"),
    ],
)
def test_a_missing_extra_is_named_with_its_install_command(
    run, monkeypatch, module, command, extra
):
    monkeypatch.setitem(sys.modules, module, None)
    done = run(command)
    assert done.status == 2
    assert f'pip install ".[{extra}]"' in done.err


def test_the_experiments_write_tables_and_pictures(run):
    done = run("experiments --out x --size 8 --workers 1")
    assert done.status == 0
    assert len(list(Path("x").glob("*.png"))) == 6
    assert len(Path("x/screening.csv").read_text().splitlines()) == 65
    assert Path("x/report.txt").read_text() == done.out


def test_generate_makes_a_random_shop_that_plans_its_book(run):
    assert run("generate --seed 3 --size 50 --shop-out s.toml --out b.csv").status == 0
    assert run("plan b.csv --shop s.toml --time-limit 0 --out p.json").status == 0
    assert run("check b.csv p.json").status == 0
    refused = run("generate --mixed --shop-out other.toml")
    assert (refused.status, "--mixed" in refused.err) == (2, True)
