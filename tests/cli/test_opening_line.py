"""Every report begins with what was read."""

from pathlib import Path

import openpyxl
import pytest

BOOK = "id,qty,weight,diameter,grade,due\nA,2,65,72,F,2027-01-20\nB,1,130.5,100,G,2027-01-06\n"
READ = "Read 2 lines: 3 pieces, 260.5 t, 2 grades, due 2027-01-06 to 2027-01-20."


@pytest.mark.parametrize(
    "command",
    [
        "plan book.csv",
        "week book.csv",
        "check book.csv plan.json",
        "replan book.csv plan.json --from-week 2 --book-lists all",
        "explain book.csv plan.json A",
        "quote book.csv plan.json --weight 130 --diameter 100 --grade G",
        "frontier book.csv",
        "compare book.csv thesis plan.json",
    ],
    ids=lambda command: command.split()[0],
)
def test_each_command_begins_with_it(run, command):
    Path("book.csv").write_text(BOOK)
    run("plan book.csv --start 2027-01-04 --out plan.json")
    assert run(f"{command} --start 2027-01-04").out.splitlines()[0] == READ


def test_so_do_the_page_and_the_workbook(run):
    Path("book.csv").write_text(BOOK)
    run("plan book.csv --start 2027-01-04 --out plan.xlsx --out plan.html")
    assert f'</h1><p class="quiet">{READ}' in Path("plan.html").read_text()
    assert openpyxl.load_workbook("plan.xlsx")["Summary"]["A2"].value == READ


def test_it_says_which_way_priority_runs_where_there_is_one(run):
    assert "Priority" not in run("plan book.csv").out
    Path("book.csv").write_text("id,weight,diameter,grade,due,Prio\nA,130,100,F,2,1\n")
    read, priority, *_ = run("plan book.csv").out.splitlines()
    assert read == "Read 1 line: 1 piece, 130 t, 1 grade, due week 2."
    assert "a higher number is more urgent" in priority
    assert "a lower number" in run("plan book.csv --most-urgent lowest --out plan.json").out
    assert "a lower number" in run("check book.csv plan.json").out
