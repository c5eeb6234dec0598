import json
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import cpmelt
from cpmelt.files import plan_document
from heuristics.problem import Rule, check
from tests.situations import read_plan, situation_of


@pytest.fixture
def edited(result, save):
    """Reads the workbook after one cell is changed, by ingot and column or by address."""

    def edited(where, value, sheet="Plan"):
        path = edited.path = save(result, "xlsx")
        book = openpyxl.load_workbook(path)
        if isinstance(where, tuple):
            header, *rows = book[sheet].rows
            names = [cell.value for cell in header]
            row = next(row for row in rows if row[names.index("id")].value == where[0])
            where = row[names.index(where[1])].coordinate
        book[sheet][where] = value
        book.save(path)
        return read_plan(path, result.problem.ingots)

    return edited


@pytest.mark.parametrize(
    ("where", "value", "broken"),
    [
        (("R1", "heats"), 9, (Rule.HEATS, 1, (9,), ("R1",))),
        (("R1", "heats"), 2, (Rule.LADLE, 1, (1, 2), ("007", "A2", "R1"))),
        (("R1", "heats"), "1 + 2", (Rule.GRADE, 1, (1, 2), ("R1",))),
        (("R1", "week"), 0, (Rule.TIME, 0, (3,), ("R1",))),
        (("R1", "plate"), "2A-2", (Rule.PLATES, 1, (3,), ("R1",))),
        (("R1", "plate"), None, (Rule.ZERO_WIP, 1, (3,), ("R1",))),
        (("A2", "grade"), "F07", (Rule.GRADE, 1, (1, 2), ("A2",))),
        (("F1", "id"), "X9", (Rule.BOOK, 2, (1,), ("X9",))),
        (("F1", "id"), "A2", (Rule.TIME, None, (), ("A2",))),
        (("H1", "held"), None, (Rule.BOOK, None, (), ("H1",))),
    ],
)
def test_a_broken_rule_reaches_the_checker(result, edited, where, value, broken):
    violations = check(result.problem, edited(where, value).plan).violations
    assert broken in [(v.rule, v.week, v.heats, v.ingots) for v in violations]


def test_an_edit_changes_the_plan_and_says_that_the_printouts_are_stale(edited):
    saved = edited(("A2", "week"), 5)
    assert saved.plan.week_of()["A2"] == 5
    assert "still show the earlier plan" in saved.notices[0]


def test_what_a_spreadsheet_did_to_an_id_or_plate_is_caught(result, edited, faults):
    assert edited(("007", "id"), 7).plan == result.plan
    [fault] = faults(edited, ("R1", "plate"), datetime(2027, 3, 1))
    assert "row 4, column plate: a spreadsheet turned this into the date" in fault


def test_an_edited_weight_does_not_replace_the_books(result, edited):
    edited(("A2", "weight"), 70)
    with pytest.warns(UserWarning, match="was edited|A2 differ from the book's") as notices:
        checked = cpmelt.check(result.problem.ingots, edited.path)
    assert (checked.result.plan, len(notices)) == (result.plan, 2)


def test_an_id_that_is_typed_over_takes_its_own_details(result, edited):
    twins = [ingot for ingot in edited(("F1", "id"), "A2").plan.ingots if ingot.id == "A2"]
    assert twins == [result.problem.by_id["A2"]] * 2


@pytest.mark.parametrize("sheet", ["Summary", "Heat sheets", "Plate set-ups"])
def test_an_edit_on_a_printout_is_not_ignored(edited, faults, sheet):
    [fault] = faults(edited, "B4", 99, sheet)
    assert f"sheet '{sheet}', row 4: this was edited" in fault


def test_a_table_typed_by_hand(result, write):
    text = "Ingot;Week;Heat;Plate\nF1;2;1;2A-1\n007;1;1-2;1-1\nZ;1;3;\n"
    saved = read_plan(write("plan.csv", text), result.problem.ingots)
    melts = [(w.number, m.heats, m.grade, p.ingot.mass) for w, m, p in saved.plan.pours()]
    assert melts == [(1, (1, 2), "4340", 190_500), (1, (3,), "?", 1), (2, (1,), "F01", 88_250)]
    assert (saved.options.given, saved.origin.shop, saved.origin.totals) == ({}, None, {})


def test_a_cancelled_order_keeps_its_recorded_details(result, save):
    assert read_plan(save(result, "json"), result.problem.ingots[1:]).plan == result.plan


def test_a_changed_order_resolves_to_the_book(result, save):
    first, *others = result.problem.ingots
    with pytest.warns(UserWarning, match="007 differ from the book's"):
        checked = cpmelt.check([changed := replace(first, due=5), *others], save(result, "csv"))
    assert checked.result.plan.weeks[0].ingots[0] is changed


def test_a_misspelt_optional_key_gets_a_notice(result, write):
    text = json.dumps(plan_document(situation_of(result))).replace('"settings"', '"setings"')
    [notice] = read_plan(write("plan.json", text), result.problem.ingots).notices
    assert "did you mean settings?" in notice


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("p.json", '{"format": 4, "weeks": 1}', "format '4' is not known"),
        ("p.json", '{"weeks": []}', 'the key "format" is missing'),
        ("p.json", '{"format": 1, "options": []}', "a frontier's options"),
        ("p.json", '{"format": 1,\n"weeks": [,]}', "line 2, column 11: this is not valid JSON"),
        ("p.json", '{"format": 1, "weeks": [], "weeks": []}', "the key 'weeks' twice"),
        ("p.json", '{"format": 1, "weeks": [{"week": 1.5, "melts": []}]}', "weeks[0].week: '1.5'"),
        ("p.json", '{"format": 1, "weeks": [], "waste": NaN}', "waste: 'nan' is not a number"),
        ("p.json", "[" * 5000, "not valid JSON"),
        ("p.csv", "id,weight,due\nA,1,1\n", "this lacks week, heats"),
        ("p.csv", "id,week,heats\nA,soon,1\n", "row 2, column week: 'soon' is not a number"),
        ("p.csv", "id,week,heats\nA,,1\n", "row 2, column week: the week is empty"),
        ("p.csv", "id,week,heats,plate\nA,1,1,02-Mar\n", "turned this into the date"),
        (
            "p.csv",
            "id,week,heats,settings\nA,1,1,waste=1\nB,1,1,waste=2\n",
            "waste is both 1 and 2",
        ),
        ("p.html", "<html>", "read from .json, .csv or .xlsx"),
    ],
    ids=lambda value: value[:30],
)
def test_a_malformed_plan_is_refused(write, faults, name, text, cause):
    [fault] = faults(read_plan, write(name, text), ())
    assert name in fault
    assert cause in fault
