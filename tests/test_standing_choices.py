"""The shop file's prices and choices: flags outrank them, and they outrank a plan's."""

import json
from pathlib import Path

import pandas as pd
import pytest

FURNACE = "heats_per_week = 1\nmin_heat = 125\nmax_heat = 145\n"


@pytest.fixture
def shop(run):
    """The book is 25 t short of a heat, and one week late."""
    Path("odd.csv").write_text("id,weight,grade,due\nodd,100,A,0\n")
    return lambda text: Path("shop.toml").write_text(FURNACE + text)


def test_a_flag_outranks_the_shop_file_and_that_the_plan(run, shop):
    shop("[prices]\nwaste = 2\nlate = 100\n")
    assert "Cost 150 " in run("plan odd.csv --shop shop.toml --out p.json").out
    assert "Cost 150 " in run("check odd.csv p.json").out
    shop("[prices]\nwaste = 4\n")
    assert "Cost 200 " in run("check odd.csv p.json --shop shop.toml").out
    assert "Cost 125 " in run("check odd.csv p.json --shop shop.toml --waste-cost 1").out


def test_standing_choices_hold_until_a_flag_lifts_them(run, shop):
    Path("far.csv").write_text("id,weight,grade,due\nfar,130,A,9\n")
    shop("[planning]\nmax_early = 2\nkeep = 4\n")

    def saved(command):
        assert run(f"{command} --shop shop.toml --out q.json").status == 0
        plan = json.loads(Path("q.json").read_text())
        return plan["weeks"][0]["week"], plan.get("kept_until")

    assert saved("plan far.csv --max-early none") == (1, None)
    assert saved("plan far.csv --out p.json") == (7, None)
    assert saved("replan far.csv p.json --from-week 1") == (7, 4)
    assert saved("replan far.csv p.json --from-week 1 --keep 1") == (7, 1)


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_reports_speak_in_the_shops_currency(run, shop, kind):
    shop('[prices]\ncurrency = "EUR"\nwaste = 300\nlate = 900\nstock = 60\n')
    assert "Cost 8,400 EUR" in run(f"plan odd.csv --shop shop.toml --out p.{kind}").out
    checked = run(f"check odd.csv p.{kind} --out q.html --out q.xlsx")
    assert ("Cost 8,400 EUR" in checked.out, checked.err) == (True, "")
    assert "8,400 EUR" in Path("q.html").read_text()
    assert "Cost (EUR)" in pd.read_excel("q.xlsx", "Summary", engine="openpyxl").to_csv()
    assert "+7,500 EUR" in run(f"quote odd.csv p.{kind} --weight 100 --grade B").out
