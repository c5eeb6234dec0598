from pathlib import Path

import openpyxl
import pytest

from tests.shops import ROOT

SHELL = "SHELL,130,100,A508,2027-03-12"
REPLAN = "replan 2.csv 1.json --from-week 2 --out 2.json"


def weeks(pours):
    return {id_: pour["week"] for id_, pour in pours.items()}


@pytest.mark.usefixtures("shells")
class TestShells:
    def test_a_fallen_quantity_is_asked_about(self, run, book):
        book("2.csv", f"{SHELL},2")
        done = run(REPLAN)
        assert (done.status, Path("2.json").exists()) == (2, False)
        assert all(part in done.err for part in ("SHELL", "--book-lists open", "--book-lists all"))

    @pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
    def test_the_answer_is_remembered(self, run, book, pours, kind):
        book("2.csv", f"{SHELL},2")
        done = run(f"{REPLAN} --book-lists open --out saved.{kind}")
        assert weeks(pours("2.json")) == {"SHELL/1": 1, "SHELL/2": 1, "SHELL/3": 2, "SHELL/4": 2}
        assert (done.err, "\nBalance at week 2" in done.out) == ("", True)
        assert (
            run(f"check 2.csv saved.{kind}").status,
            run(f"check 1.csv saved.{kind}").status,
        ) == (0, 1)
        book("3.csv", f"{SHELL},1")
        run(f"replan 3.csv saved.{kind} --from-week 3 --keep 0 --out 3.json")
        assert weeks(pours("3.json"))["SHELL/4"] == 3

    def test_with_all_a_fallen_quantity_cancels(self, run, book, planned):
        book("2.csv", f"{SHELL},3")
        assert "1 cancelled" in run(f"{REPLAN} --book-lists all").out
        assert planned("2.json", 2) == {"SHELL": 1}

    def test_without_an_answer_the_ingots_that_count_as_poured_are_named(self, run, book, planned):
        book("2.csv", f"{SHELL},4")
        assert "count as poured: SHELL/1, SHELL/2." in run(REPLAN).err
        assert planned("2.json", 2) == {"SHELL": 2}
        assert "count as poured: SHELL/1, SHELL/2." in run("check 2.csv 2.json").err

    def test_a_raised_quantity_leaves_history_alone(self, run, book, pours):
        book("2.csv", f"{SHELL},5")
        assert "3 new" in run(f"{REPLAN} --book-lists open").out
        assert list(weeks(pours("2.json")).values()) == [1, 1, 2, 2, 4, 4, 5]

    @pytest.mark.parametrize(("kind", "quantity"), [("open", 3), ("all", 4)])
    def test_a_scrapped_piece_stays_in_history_and_is_made_again(
        self, run, book, pours, kind, quantity
    ):
        book("2.csv", f"{SHELL},{quantity}")
        run(f"{REPLAN} --book-lists {kind} --scrapped SHELL/2")
        first = pours("2.json")
        assert (first["SHELL/2"]["week"], first["SHELL/2"]["outcome"]) == (1, "scrapped")
        assert (first["SHELL/5"]["order"], run("check 2.csv 2.json").status) == ("SHELL", 0)
        run("replan 2.csv 2.json --from-week 2 --out again.json")
        assert pours("again.json") == first

    def test_a_scrapped_piece_that_the_book_does_not_ask_for_is_named(self, run, book):
        book("2.csv", f"{SHELL},2")
        done = run(f"{REPLAN} --book-lists open --scrapped SHELL/2")
        assert "Nothing is planned in place of SHELL/2" in done.out

    @pytest.mark.parametrize(
        ("flags", "cause"),
        [
            ("--scrapped SHELL", "name the pieces, since history has SHELL/1, SHELL/2"),
            ("--scrapped SHELL/3", "it is planned for week 2"),
            ("--not-poured SHEL/1", "did you mean SHELL/1"),
            ("--not-poured week1heat6", "pours nothing there"),
            ("--scrapped SHELL/1 --not-poured w1", "both scrapped and not poured"),
            ("--start 2027-03-08", "what was poured keeps its dates"),
            ("--from-week 2027-02-01", "week 1 starts on 2027-03-01"),
            ("--from-week soon", "a week's number or a date"),
            ("--drop-promise SHELL", "no promise for SHELL"),
        ],
    )
    def test_what_cannot_have_happened_is_refused(self, run, flags, cause):
        done = run(f"replan 1.csv 1.json --from-week 2 {flags}")
        assert (done.status, cause in done.err) == (2, True)

    def test_history_is_not_planned_again(self, run):
        run("replan 1.csv 1.json --from-week 3 --out 3.json")
        assert "weeks up to 2 are history" in run("replan 1.csv 3.json --from-week 2").err


def test_the_last_piece_keeps_its_name_and_week(run, book, pours):
    run(f"plan {book('1.csv', f'{SHELL},3')} --start 2027-03-01 --book-lists open --out 1.json")
    book("2.csv", f"{SHELL},1")
    run(REPLAN)
    assert pours("2.json") == pours("1.json")


def test_a_line_that_is_still_listed_is_planned_again_and_named(run, book, pours, three):
    book("2.csv", three[0], three[2])
    assert "count as poured: A." in run(REPLAN).err
    assert "planned again: A" in run(f"{REPLAN} --book-lists open --keep 0").err
    assert weeks(pours("2.json")) == {"B": 1, "A": 2, "C": 2}


def test_a_line_that_missed_its_frozen_week_is_still_poured(run, book, planned):
    header = "id,weight,diameter,grade,due,frozen"
    run(f"plan {book('2.csv', 'A,130,100,G,1,1', header=header)} --out 1.json")
    assert "no longer frozen" in run(f"{REPLAN} --not-poured A").err
    assert (planned("2.json", 2), run("check 2.csv 2.json").status) == ({"A": 1}, 0)


def test_a_scrapped_line_that_left_a_book_of_unknown_kind_is_made_again(run, book, planned, three):
    book("2.csv", three[2])
    assert "not in the book: A/2" in run(f"{REPLAN} --scrapped A").out
    run("replan 2.csv 2.json --from-week 3 --out 3.json")
    assert (planned("3.json", 3), run("check 2.csv 3.json").status) == ({"A": 1}, 0)


@pytest.mark.parametrize(("what", "again"), [("week1", "ABC"), ("week:1,heat:{heat}", "AC")])
def test_a_missed_week_or_heat_is_said_at_once(run, pours, planned, three, what, again):
    what = what.format(heat=pours("1.json")["A"]["heats"][0])
    run(f"replan 1.csv 1.json --from-week 2027-03-10 --not-poured {what} --out 2.json")
    assert sorted(planned("2.json", 2)) == list(again)


def test_outcomes_are_read_from_the_workbook(run, pours, three):
    workbook = openpyxl.load_workbook("1.xlsx")
    header, *rows = workbook["Plan"].rows
    column = {cell.value: n for n, cell in enumerate(header)}
    for row in rows:
        row[column["outcome"]].value = {"A": "Scrapped", "B": "not poured"}.get(
            row[column["id"]].value
        )
    workbook.save("1.xlsx")
    run("replan 1.csv 1.xlsx --from-week 2 --keep 0 --out 2.json")
    assert weeks(pours("2.json")).keys() == {"A", "A/2", "B", "C"}
    assert [id_ for id_, week in weeks(pours("2.json")).items() if week == 1] == ["A"]
    assert "only weeks before 1 have happened" in run("replan 1.csv 1.xlsx --from-week 1").err


def test_a_poured_line_that_todays_shop_could_not_pour_is_no_fault(run, book):
    run(f"plan {book('2.csv', 'BIG,200,120,G,1', 'SMALL,130,72,G,2')} --out 1.json")
    Path("shop.toml").write_text(run("example shop").out.replace("[54, inf]", "[54, 100]"))
    assert run(f"{REPLAN} --shop shop.toml").status == 0
    done = run(f"{REPLAN} --shop shop.toml --not-poured BIG")
    assert "2.csv, row 2, column diameter: ingot BIG cannot be poured" in done.err


def test_four_mondays_of_exports_lose_nothing(run, planned):
    exports = sorted((ROOT / "instances" / "mondays").glob("export-*.xlsx"))
    quick = "--time-limit 1 --repeatable"
    run(f"plan {exports[0]} --start 2027-03-01 --book-lists open {quick} --out 1.xlsx")
    for week, export in enumerate(exports[1:], 2):
        outputs = f"--out {week}.xlsx --out {week}.json"
        assert (
            run(f"replan {export} {week - 1}.xlsx --from-week {week} {quick} {outputs}").status == 0
        )
        rows = openpyxl.load_workbook(export).active.iter_rows(min_row=4, values_only=True)
        assert planned(f"{week}.json", week) == {r[0]: r[6] for r in rows if r[0] != "Total"}
        assert run(f"check {export} {week}.xlsx").status == 0
    assert week == 4
