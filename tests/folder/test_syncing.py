"""A sync brings files one by one, and keeps both where two PCs have changed the folder."""

import json
import os
import shutil
from pathlib import Path

import pytest

import cpmelt
from cpmelt.board.desk import Desk
from cpmelt.board.views.board import board_view
from cpmelt.folder import records
from cpmelt.folder.folder import Folder
from tests.folder.drives import contents

FILES = "revision.json", "plan.json.gz", "book.json.gz", "orders.json.gz"


@pytest.fixture
def second(desk):
    """Revision 2 is a week later, and none of its files is like that of revision 1."""
    desk.lines = *desk.lines[1:], "N,130,100,G5,5,1,5"
    assert desk.update(7, *desk.lines).status == 0
    return desk


def test_a_revision_is_refused_until_it_is_whole_and_its_own(second):
    whole = contents()
    for name in FILES:
        path = Path("f/revisions/0002", name)
        for wrong in None, whole[path][:-9], whole[Path("f/revisions/0001", name)]:
            path.write_bytes(wrong) if wrong else path.unlink()
            before, done = contents(), second.update(7, *second.lines)
            assert (done.status, contents()) == (2, before)
            assert all(word in done.err for word in (f"0002{os.sep}", "synced", "cpmelt undo"))
        path.write_bytes(whole[path])
    assert second.update(7, *second.lines).status == 0


def test_the_board_can_take_back_revisions_that_never_came_and_they_stay_back(second):
    for name in "0003", "0004":
        Path("f/revisions", name).mkdir()
    board = Desk(Path("f"))
    for name in "0004", "0003":
        view = board_view(board)
        assert (view["stage"], view["undo"]) == ("unreadable", f"revision {name}")
        with board.changing(view["state"]) as folder:
            folder.undo()
    assert (board_view(board)["stage"], "N" in second.weeks) == ("plan", True)
    assert "nothing to redo" in second.run("redo f").err


def test_neither_undo_nor_redo_leads_to_a_damaged_revision(second):
    Path("f/revisions/0001/book.json.gz").rename("book.json")
    assert f"0001{os.sep}book.json" in second.run("undo f").err
    Path("book.json").rename("f/revisions/0001/book.json.gz")
    assert second.run("undo f").status == 0
    next(Path("f/undone").glob("*/plan.json.gz")).unlink()
    assert (second.run("redo f").status, second.run("check f").status) == (2, 0)


def test_a_later_releases_revision_is_not_called_damaged(desk):
    path = Path("f/revisions/0001/revision.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 3}))
    assert "a later release wrote this" in desk.run("check f").err


@pytest.mark.parametrize("name", ["revision.json", "orders.json.gz"])
def test_an_undo_in_the_middle_of_a_read_is_not_seen(second, name, monkeypatch):
    def load(path, real=records.load):
        if path.name == name:
            monkeypatch.setattr(records, "load", real)
            second.run("undo f")
        return real(path)

    before = Folder("f")
    monkeypatch.setattr(records, "load", load)
    view = board_view(Desk(Path("f")))
    assert (view["stage"], view["faults"]) == ("plan", [])
    assert (before.has_plan, before.book.ingots[-1].id) == (True, "N")
    assert "2027-03-01" in view["undo"]


def test_a_change_that_comes_from_another_pc_during_an_update_is_not_buried(desk):
    def sync(_):
        shutil.copytree("other/revisions", "f/revisions", dirs_exist_ok=True)

    shutil.copytree("f", "other")
    desk.run("move other D --to 6")
    with pytest.raises(cpmelt.InputError, match="changed elsewhere meanwhile"):
        cpmelt.update("f", "export.csv", on="2027-03-01", on_progress=sync)
    assert (desk.update(0, *desk.lines).status, desk.weeks["D"]) == (0, 6)


@pytest.fixture
def forked(desk):
    """This PC has moved D, and the other has promised NEW."""
    shutil.copytree("f", "other")
    desk.run("move f D --to 6")
    desk.run("quote other --weight 130 --diameter 100 --grade X --promise")
    return desk


@pytest.mark.parametrize(
    ("part", "copy"),
    [("0002", "0002 (conflicted copy)"), ("0002/revision.json", "0002/revision-PC2.json")],
)
def test_the_change_that_a_sync_has_set_aside_is_named_until_it_is_deleted(forked, part, copy):
    Path("other/revisions", part).rename(copy := Path("f/revisions", copy))
    said = f"{copy}: this holds the promise of week 2 for NEW, which is not in the plan"
    assert said in forked.run("move f C --to 5").err
    with pytest.warns(UserWarning, match="not in the plan"):
        assert said in board_view(Desk(Path("f")))["plan"]["remarks"][0]["text"]
    copy.rename("deleted")
    assert forked.run("check f").err == ""


def test_the_lost_change_may_be_the_one_that_kept_its_number(forked):
    forked.run("move other C --to 5")
    Path("other/revisions/0002").rename("f/revisions/0002 (conflicted copy)")
    Path("other/revisions/0003").rename("f/revisions/0003")
    lost, renamed = forked.run("check f").err.splitlines()
    assert "0002: this holds the move of D to week 6, which is not in the plan" in lost
    assert "(conflicted copy): the plan has this change" in renamed


def test_copies_that_a_sync_has_made_are_named_and_the_planners_own_are_not(desk):
    unedited = Path("f/plan.xlsx").read_bytes()
    desk.edit(D={"week": 6})
    by_a_sync = "plan (conflicted copy).xlsx", "shop-DESKTOP-4F2.toml", "stock (1).csv"
    for name in *by_a_sync, "shop-last-year.toml", "plan for the crew.xlsx":
        Path("f", name).write_bytes(unedited)
    Path("f/plan.xlsx").rename("f/plan-Laptop.xlsx")
    named = {line.split(": ")[1] for line in desk.run("check f").err.splitlines()}
    assert named == {str(Path("f", name)) for name in (*by_a_sync, "plan-Laptop.xlsx")}
