"""The export against the plan or the planner: the line, both readings, and one way to answer."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.shops import ROOT

FIXTURES = ROOT / "tests" / "fixtures" / "mondays"


@pytest.fixture
def monday(run):
    """Plans NAME-1.csv, and gives the command that replans NAME-2.csv."""

    def monday(name, flags):
        shutil.copytree(FIXTURES, ".", dirs_exist_ok=True)
        run(f"plan {name}-1.csv --start 2027-03-01 {flags} --out 1.json --out 1.xlsx")
        return f"replan {name}-2.csv 1.json --from-week 2 --out 2.json"

    return monday


def ahead(pours):
    return sorted((p["order"], p["book_grade"], p["week"]) for p in pours.values() if p["week"] > 1)


@pytest.mark.parametrize("kind", ["all", "open"])
def test_renumbered_lines_are_followed(run, monday, pours, kind):
    done = run(monday("renumbered", f"--book-lists {kind} --max-early 0"))
    assert "now lists SO-1-2 as SO-1-1, SO-1-3 as SO-1-2" in done.err
    assert ahead(pours("2.json")) == [
        ("SO-1-1", "F22", 3),
        ("SO-1-2", "H13", 4),
        ("SO-2-1", "A508", 2),
    ]
    assert ("0 new, 0 cancelled" in done.out, run("check renumbered-2.csv 2.json").err) == (
        True,
        "",
    )


def test_a_line_that_is_said_to_be_another_is_still_planned(run, monday, pours):
    command = monday("renumbered", "--book-lists all --max-early 0")
    assert "SO-1-1 was poured as 130 t of A508" in run(f"{command} --renamed SO-1-2=").err
    assert [grade for _, grade, _ in ahead(pours("2.json"))] == ["F22", "H13", "A508"]
    assert "the book has no line X" in run(f"{command} --renamed SO-1-2=X").err


def test_a_poured_line_that_moves_up_is_not_melted_twice(run, book, planned):
    lines = "130,100,G1,1", "128,100,G2,1"
    run(f"plan {book('1.csv', f'L1,{lines[0]}', f'L2,{lines[1]}')} --book-lists all --out 1.json")
    run(f"replan {book('2.csv', f'L1,{lines[1]}')} 1.json --from-week 2 --out 2.json")
    assert planned("2.json", 2) == {}


def test_a_pour_counts_only_for_a_line_that_it_matches(run, monday, planned):
    command = monday("regraded", "--book-lists all --max-early 1")
    done = run(command)
    assert "000102 was poured as 66.5 t of F22 at Ø 72, but now asks for 66.5 t of F91" in done.err
    assert planned("2.json", 2)["000102"] == 2
    answer = done.err.rpartition("give ")[2]
    for plan in ("1.json", "2.json", "3.json"):  # the answer holds from then on
        run(
            f"replan regraded-2.csv {plan} --from-week 2 {answer * (plan != '3.json')} --out 4.json"
        )
        assert planned("4.json", 2)["000102"] == 0
        shutil.copy("4.json", "3.json")


def test_what_is_marked_poured_is_not_melted_twice(run, monday, planned):
    command = monday("late-booking", "--book-lists open").replace("1.json", "1.xlsx")
    workbook = openpyxl.load_workbook("1.xlsx")
    header, *rows = workbook["Plan"].rows
    column = {cell.value: n for n, cell in enumerate(header)}
    for row in (row for row in rows if row[column["order_line"]].value == "A"):
        row[column["outcome"]].value = "poured"
    workbook.save("1.xlsx")
    assert "said to be poured, so not planned again, but still listed: A/2" in run(command).err
    assert planned("2.json", 2) == {"B": 1}
    run("replan late-booking-2.csv 2.json --from-week 2 --not-poured A/2 --out 3.json")
    assert planned("3.json", 2) == {"A": 1, "B": 1}


def test_a_piece_that_was_poured_before_its_week_is_not_cancelled(run, book, pours, three):
    command = f"replan {book('2.csv')} 1.json --from-week 2 --book-lists open --out 2.json"
    assert "0 cancelled" in run(f"{command} --poured C").out
    assert (pours("2.json")["C"]["week"], run("check 2.csv 2.json").status) == (1, 0)


def test_a_cancelled_line_that_was_to_be_poured_is_named(run, book, three):
    header = "id,weight,diameter,grade,due,status"
    book("2.csv", f"{three[0]},Cancelled", f"{three[1]},Closed", f"{three[2]},Open", header=header)
    done = run("replan 2.csv 1.json --from-week 2 --book-lists open")
    assert (
        "A is cancelled, but counts as poured, as planned. If it was not, give --not-poured A"
        in done.err
    )
    assert "B is" not in done.err


@pytest.mark.parametrize(
    ("listed", "answer", "promised"),
    [
        (["SO-9,130.4,100,G9,2027-06-01,1"], "", {"SO-9"}),
        (["SO-9,130,100,G9,2027-06-01,1"], "--renamed RUSH1=", {"RUSH1"}),
        (["SO-9,130,100,G9,2027-06-01,2"], "", {"RUSH1"}),
        (["SO-9,130,100,G9,2027-06-01,2"], "--renamed RUSH1=SO-9", {"SO-9"}),
        (["SO-8,130,100,G9,2027-06-01,1", "SO-9,130,100,G9,2027-03-12,1"], "", {"SO-9"}),
    ],
)
def test_a_promise_passes_to_the_line_that_the_order_gets(
    run, book, three, listed, answer, promised
):
    run("quote 1.csv 1.json --id RUSH1 --weight 130 --diameter 100 --grade G9 --out q.json")
    done = run(
        f"replan {book('2.csv', three[2], *listed)} q.json --from-week 2 {answer} --out 2.json"
    )
    assert json.loads(Path("2.json").read_text())["promises"].keys() == promised
    assert ("--renamed RUSH1=" in done.err) == (not answer)


def test_a_kept_week_that_changes_names_its_ingots(run, book):
    run(f"plan {book('1.csv', 'A,65,72,G1,1', 'B,65,72,G1,1')} --out 1.json")
    done = run(f"replan {book('2.csv', 'A,65,72,G2,1', 'B,65,72,G1,1')} 1.json --from-week 1")
    assert "Kept week 1 had to change: grade (A): the ingot is G2" in done.out
    assert "heat or plate  A" in done.out


@pytest.mark.parametrize("choice", ["", "--fill-kept", "--keep 1", "--method thesis"])
def test_a_promise_outranks_what_is_kept(run, pours, choice):
    shutil.copytree(FIXTURES, ".", dirs_exist_ok=True)
    run("plan promise.csv --max-early 0 --out 1.json")
    order = "--id Q --weight 128 --diameter 72 --grade W --release 2 --due 2"
    run(f"quote promise.csv 1.json {order} --out q.json")
    Path("shop.toml").write_text(run("example shop").out + "[[outages]]\nweek = 2\nheats = 1\n")
    done = run(f"replan promise.csv q.json --from-week 1 --shop shop.toml {choice} --out 2.json")
    assert (pours("2.json")["Q"]["week"], "Promise broken" in done.out) == (2, False)


def test_kept_work_makes_room_for_a_promise_whose_own_week_is_lost(run, book, pours):
    Path("shop.toml").write_text(shop := "heats_per_week = 1\nmin_heat = 125\nmax_heat = 145\n")
    run(f"plan {book('1.csv', 'A,130,100,G,9,2')} --shop shop.toml --out 1.json")
    run("quote 1.csv 1.json --id Q --weight 130 --grade X --due 3 --out q.json")
    Path("shop.toml").write_text(shop + "[[outages]]\nweek = 3\nheats = 0\n")
    done = run("replan 1.csv q.json --from-week 1 --shop shop.toml --out 2.json")
    assert "a promise needs the room" in done.out
    weeks = sorted((pour["week"], pour["order"]) for pour in pours("2.json").values())
    assert ([week for week, _ in weeks], weeks[-1][1]) == ([1, 2, 4], "A")
