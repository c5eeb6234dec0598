"""The kept format-1 files, and the examples and limits in docs/files.md."""

import re
from decimal import Decimal
from pathlib import Path

import pytest

import cpmelt
from cpmelt.files import BookOptions, read_book, read_shop
from cpmelt.files import limits as file_limits
from heuristics.problem import Problem, check, default_shop
from heuristics.problem import limits as problem_limits
from tests.situations import read_plan

ROOT = Path(__file__).parents[2]
KEPT = ROOT / "tests" / "fixtures" / "format-1"
MANUAL = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_format_1_still_opens(name):
    shop = read_shop(KEPT / "shop.toml")
    start = read_plan(KEPT / name, ()).start
    book = read_book(KEPT / "book.csv", shop, BookOptions(start=start))
    saved = read_plan(KEPT / name, book.ingots)
    problem = Problem(
        book.ingots, shop, saved.options.costs, saved.options.max_waste, saved.options.consolidate
    )
    audit = check(problem, saved.plan)
    assert (audit.violations, saved.notices, saved.notes) == ((), (), {})
    # Four rolls of 21.5 t leave 39 t of waste at 2 a ton, and 40 t are substituted at 0.1.
    assert audit.figures.cost == saved.origin.totals["objective"] == 82
    assert (audit.figures.ingots, saved.plan.kept_until) == (8, 1)


def test_the_manuals_examples(write):
    examples = re.findall(r"```(\w+)\n(.*?)```", MANUAL, re.DOTALL)
    plain, exported, shop, plan = (write(f"example.{kind}", text) for kind, text in examples)
    assert len(read_book(plain, default_shop()).ingots) == 7
    [ingot] = read_book(exported, default_shop()).ingots
    assert (ingot.id, ingot.weight, ingot.diameter) == ("007", Decimal("94.8"), 92)
    assert read_shop(shop).in_week(3).heats_per_week == 4
    saved = read_plan(plan, [ingot]).plan
    assert check(Problem((ingot,)), saved).ok


def test_the_manual_states_every_limit():
    stated = re.findall(r"\| ([\d,]+) \|", MANUAL.partition("## Limits")[2])
    names = vars(file_limits) | vars(problem_limits)
    assert set(stated) == {f"{most:,}" for name, most in names.items() if name.startswith("MAX_")}


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_replanned_plan_of_the_first_release_still_opens(name):
    folder = KEPT / "replanned"
    options = {"book_lists": "all", "on_notice": pytest.fail}
    checked = cpmelt.check(folder / "book.csv", folder / name, **options)
    # Only the 5 t that RUSH lacks lie ahead. The book's own column Outcome only passes through.
    assert (checked.ok, checked.cost, checked.dossier.notes) == (True, 5, {})
    again = cpmelt.replan(folder / "book.csv", folder / name, 3, **options).schedule.pours
    assert again["order_line"].tolist() == ["DISC", *["SHELL"] * 4, "RUSH"]
    assert again["Outcome"].tolist() == [*["firm"] * 5, "to confirm"]


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_plan_that_stands_alone_still_opens(name):
    folder = KEPT / "standing-alone"
    checked = cpmelt.check(folder / "book.csv", folder / name, on_notice=pytest.fail)
    dossier, result = checked.dossier, checked.result
    assert (checked.ok, result.problem.shop) == (True, read_shop(KEPT / "shop.toml"))
    assert (dossier.book_lists, dossier.reading) == ("open", {"columns": {"weight": "Gross"}})
    assert (dossier.promises, dossier.unlisted, dossier.written_off) == (
        {"NEW": 4},
        {"NEW"},
        {"S/1"},
    )
    assert dossier.notes == {"S/3": {"planner_notes": "ask the lab"}}
    assert [entry.pieces for entry in dossier.changes.balance] == [5, -3, 1, 0, 0, 3, 3]
    assert sorted(melt.wasted for melt in result.plan.weeks[0].melts) == [0, 39_000]
    assert {str(ingot.due_date) for ingot in result.plan.ingots} == {"2027-01-08", "None"}
    proven = cpmelt.check(
        folder / "first-book.csv", folder / f"first-{name}", on_notice=pytest.fail
    )
    assert proven.status == "optimal"
