import json
from pathlib import Path

import openpyxl
import pytest

LINES = "A,70,72,G1,1", "B,130,100,G2,1", "T,130,100,G3,1", "C,60,72,G1,2", "D,130,100,G4,2"
HEADER = "id,weight,diameter,grade,due,release"


@pytest.fixture
def edit(run, book):
    """Plans A, B and T for week 1 and C and D for week 2, and then changes cells by id."""
    book(
        "1.csv",
        *(f"{line},{line[-1]}" if line[0] == "D" else line for line in LINES),
        header=HEADER,
    )
    book("0.csv", *(f"{line},{line[-1]}" for line in LINES), header=HEADER)
    run("plan 0.csv --late-cost 1000 --out 0.json")
    run("check 1.csv 0.json --out 1.json --out 1.xlsx")

    def edit(**changes):
        workbook = openpyxl.load_workbook("1.xlsx")
        sheet = workbook["Plan"]
        sheet.cell(1, sheet.max_column + 1, "Remarks")
        header, *rows = sheet.rows
        column = {cell.value: n for n, cell in enumerate(header)}
        for row in rows:
            for name, value in changes.get(row[column["id"]].value, {}).items():
                row[column[name]].value = value
        workbook.save("edited.xlsx")
        return run("check 1.csv edited.xlsx --complete --out 2.json --out 2.xlsx")

    return edit


@pytest.mark.parametrize("cleared", [{}, {"heats": None, "plate": None}])
def test_changing_a_week_is_enough_and_nothing_else_moves(run, edit, pours, cleared):
    done = edit(C={"week": 1, **cleared})
    was, now = pours("1.json"), pours("2.json")
    assert (done.status, now["C"]["week"], now["C"]["heats"]) == (0, 1, was["A"]["heats"])
    assert [id_ for id_ in was if was[id_] != now[id_]] == ["C"]
    assert ("moved by hand" in done.out, run("check 1.csv 2.xlsx").err) == (True, "")


@pytest.mark.parametrize("plan", ["2.json", "2.xlsx", "edited.xlsx"])
def test_a_hand_move_outlives_a_replan(run, edit, pours, plan):
    edit(A={"week": 4})
    done = run(f"replan 1.csv {plan} --from-week 1 --keep 0 --out 3.json")
    assert (pours("3.json")["A"]["week"], "The pins cost" in done.out) == (4, True)
    run("replan 1.csv 3.json --from-week 1 --keep 0 --unpin all --out 4.json")
    assert pours("4.json")["A"]["week"] == 1


def test_a_plain_check_of_moved_rows_points_to_completing_them(run, edit):
    edit(B={"week": 2}, T={"week": 2})
    assert "--complete finds their heats" in run("check 1.csv edited.xlsx").out


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"D": {"week": 1}}, "time: week 1; ingot D: it is not released until week 2"),
        ({"B": {"week": 2}, "T": {"week": 2}}, "if D is moved out"),
        ({"A": {"id": "Z"}}, "not in the book"),
        ({"A": {"week": 0}}, "week 0"),
    ],
)
def test_what_stands_in_the_way_is_said(edit, changes, cause):
    done = edit(**changes)
    assert (done.status, Path("2.json").exists()) == (1, False)
    assert cause in " ".join(done.out.split())


def test_a_melt_that_is_left_light_gives_up_its_second_heat(run, pours, shells):
    plan = json.loads(Path("1.json").read_text())
    moved = plan["weeks"][0]["melts"][0]["ingots"].pop()
    plan["weeks"].append({"week": 3, "melts": [{"ingots": [{"id": moved["id"]}]}]})
    Path("1.json").write_text(json.dumps(plan))
    assert "0 t of waste" in run("check 1.csv 1.json --complete --out 2.json").out
    assert pours("2.json")[moved["id"]]["plate"] == "1-1"


def test_notes_survive_a_check_and_a_replan(run, edit):
    edit(C={"Remarks": "ask the lab"}, A={"planner_notes": "hot"})
    run("replan 1.csv 2.xlsx --from-week 2 --out 3.json")
    run("check 1.csv 3.json --out 3.xlsx")
    header, *rows = openpyxl.load_workbook("3.xlsx")["Plan"].values
    by_id = {row[header.index("id")]: dict(zip(header, row, strict=True)) for row in rows}
    assert (by_id["C"]["Remarks"], by_id["A"]["planner_notes"]) == ("ask the lab", "hot")
    assert list(by_id)[:2] in (["C", "D"], ["D", "C"])


def test_a_row_cannot_be_moved_into_history(run, edit):
    run("replan 1.csv 1.json --from-week 2 --out 1.xlsx")
    assert "C was moved from week 2 to week 1, which is history" in edit(C={"week": 1}).err
