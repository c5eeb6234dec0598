"""A folder in place of a book and its plan, and the edits of its workbook."""

import shutil
from pathlib import Path

import pytest

import cpmelt

ORDER = "--weight 130 --diameter 100 --grade X"


def flat(done):
    return " ".join(done.out.split())


@pytest.mark.parametrize(
    "command",
    [
        "check f --out p.csv",
        "check --repeatable f f/plan.json",
        "explain f C",
        "explain f --repeatable C",
        "explain f f/plan.json C",
        "replan f --keep 0 --out p.json",
        "plan f --method thesis",
        "week f",
        "compare f thesis f/plan.json",
        "frontier f --week 2",
        "quote f --weight 130 --diameter 100 --grade g1 --out p.xlsx",
    ],
)
def test_a_folder_stands_for_the_book_and_the_plan_and_is_not_changed(desk, command):
    before = desk.plan
    done = desk.run(command)
    assert (done.status, done.err, desk.plan) == (0, "", before)
    assert done.out.startswith("Read 4 lines: 5 pieces")


def test_so_it_does_in_python(desk):
    assert cpmelt.check("f").ok
    assert cpmelt.explain("f", "C").details.week == 3
    assert cpmelt.quote("f", {"weight": 130, "diameter": 100, "grade": "X"}).week == 2
    assert len(cpmelt.read_problem("f").ingots) == 5


def test_a_quote_keeps_the_kept_weeks_and_is_saved_only_when_asked(new):
    new.update(0, "A,130,100,G1,9,2,1", flags="--no-forecast")
    assert "Promise week 1" in new.run(f"quote f {ORDER} --keep 0").out
    done = new.run(f"quote f {ORDER} --id RUSH")
    assert ("Promise week 2" in done.out, "add --promise" in done.out) == (True, True)
    assert "RUSH" not in new.weeks
    new.run(f"quote f {ORDER} --id RUSH --promise")
    assert (new.weeks, new.plan["promises"]) == ({"A/1": 1, "A/2": 1, "RUSH": 2}, {"RUSH": 2})
    assert "SO-9 takes over the promise" in flat(new.update(7, "SO-9,130,100,X,6,1,1"))
    assert (new.plan["promises"], "RUSH" in new.weeks) == ({"SO-9": 2}, False)


class TestPins:
    @pytest.fixture
    def free(self, new):
        """A and B are best poured together in week 1, and C is far off."""
        new.lines = "A,65,72,G1,1,1,1", "B,65,72,G1,9,1,1", "C,130,100,G2,9,1,9"
        new.update(0, *new.lines)
        return new

    def test_a_hand_move_stays_until_it_is_unpinned_and_is_priced(self, free):
        free.edit(B={"week": 5})
        done = free.update(0, *free.lines)
        assert "Moved by hand (1): B (week 1 to 5)" in done.out
        assert "Pinned: B. - The pins cost 120" in flat(done)
        free.update(0, *free.lines)
        assert (free.weeks["B"], free.pours["B"]["pinned"]) == (5, True)
        free.update(0, *free.lines, flags="--unpin B")
        assert (free.weeks["B"], "pinned" in free.pours["B"]) == (1, False)

    def test_the_column_pins_and_unpins(self, free):
        free.edit(C={"pinned": "yes", "planner_notes": "ask the lab"})
        free.update(0, *free.lines)
        assert (free.pours["C"]["pinned"], free.pours["C"]["notes"]) == (
            True,
            {"planner_notes": "ask the lab"},
        )
        free.edit(C={"pinned": None})
        free.update(0, *free.lines)
        assert ("pinned" in free.pours["C"], "notes" in free.pours["C"]) == (False, True)

    def test_completing_saves_the_edits_without_an_export(self, free):
        free.edit(B={"week": 2})
        assert free.run("check f").status == 1
        assert "B: week 2" in free.run("explain f B").out
        assert free.run("check f --complete").status == 0
        assert (free.weeks["B"], free.pours["B"]["pinned"]) == (2, True)
        free.run("undo f")
        assert free.weeks["B"] == 1

    def test_a_move_into_a_full_kept_week_says_what_had_to_leave(self, desk):
        lines = *desk.lines[:1], "E,130,100,G5,9,1,1"
        desk.update(0, *lines, *desk.lines[1:])
        desk.edit(E={"week": 1})
        assert "E was moved there by hand; A/" in flat(desk.update(0, *lines, *desk.lines[1:]))
        assert desk.weeks["E"] == 1

    def test_a_pin_that_an_outage_breaks_is_lifted_and_named(self, free):
        free.edit(B={"week": 5})
        free.update(0, *free.lines)
        free.add_to_shop("[[outages]]\nweek = 5\nheats = 0\n")
        assert "B is no longer pinned to week 5" in free.update(0, *free.lines).out

    def test_a_pinned_melt_may_be_over_the_allowance(self, free):
        free.choose("max_waste", 5)
        free.edit(B={"week": 5})
        assert free.update(0, *free.lines).status == free.run("check f").status == 0


@pytest.mark.parametrize(
    ("edit", "status", "cause"),
    [
        ({"D": {"week": 2}}, 1, "D cannot be moved to week 2: it is not released until week 4"),
        ({"D": {"id": "Z"}}, 2, "the plan has no piece Z"),
        ({"D": {"frozen": 5}}, 2, "column frozen: only the book can freeze a piece"),
        ({"D": {"week_start": "2027-05-03"}}, 2, "column week_start: this date is not in week 4"),
        ({"D": {"outcome": "scrapped"}}, 2, "planned for week 4"),
    ],
)
def test_an_edit_that_cannot_hold_is_refused_and_left_in_place(desk, edit, status, cause):
    desk.edit(**edit)
    before = Path("f/plan.xlsx").read_bytes(), desk.plan
    done = desk.update(7, *desk.lines[1:])
    assert (done.status, cause in done.err) == (status, True)
    assert (Path("f/plan.xlsx").read_bytes(), desk.plan) == before


def test_a_move_in_the_workbook_to_a_week_that_has_gone_is_warned_of(new):
    lines = "A,65,72,G1,1,1,1", "B,130,100,G2,9,1,1", "C,130,100,G3,9,1,9"
    new.update(0, *lines, flags="--book-lists unshipped --early-cost 1")
    new.edit(B={"week": 1})
    assert "moves B to a week that has gone" in new.update(7, *lines).err
    assert new.run("mark f --not-poured B").status == 0
    assert new.weeks["B"] > 1


def test_an_edit_of_the_books_details_is_named(desk):
    desk.edit(D={"due": 9})
    assert "new details of D were not taken up" in desk.update(0, *desk.lines).err


def test_outcomes_are_taken_from_the_workbook(desk):
    desk.edit(**{"A/1": {"outcome": "scrapped"}, "A/2": {"outcome": "poured"}})
    desk.update(7, *desk.lines)
    assert (desk.balance["Scrapped"], desk.balance["New"], desk.balance["Planned"]) == (1, 0, 4)


def test_only_the_edits_of_an_older_workbook_are_taken_up(desk):
    shutil.copy("f/plan.xlsx", "older.xlsx")
    lines = *desk.lines[1:], "N,130,100,G5,2,1,1"
    desk.update(7, *lines)
    shutil.copy("older.xlsx", "f/plan.xlsx")
    desk.edit(D={"week": 6}, **{"A/1": {"week": 5}})
    done = desk.update(7, *lines)
    assert "the edit of A/1 was not taken up" in done.err
    assert (desk.weeks["D"], desk.weeks["N"], desk.weeks["A/1"]) == (6, 2, 1)


def test_a_workbook_from_elsewhere_is_refused(desk):
    desk.run("plan book.csv --out other.xlsx")
    shutil.copy("other.xlsx", "f/plan.xlsx")
    assert "not the folder's own workbook" in desk.update(0, *desk.lines).err
    Path("f/plan.xlsx").unlink()
    assert (desk.update(0, *desk.lines).status, Path("f/plan.xlsx").exists()) == (0, True)
