"""Excel keeps a workbook open through many changes, and SharePoint rewrites its bytes."""

import builtins
import shutil
import zipfile
from pathlib import Path

import openpyxl

from cpmelt.board.desk import Desk
from cpmelt.board.views.board import board_view
from cpmelt.folder.folder import Folder
from tests.folder.drives import in_excel, refused

WORKBOOK = Path("f/plan.xlsx")


def as_sharepoint_does():
    with zipfile.ZipFile(WORKBOOK, "a") as archive:
        archive.writestr(f"customXml/item{len(archive.namelist())}.xml", "<properties/>")


def test_each_edit_of_a_workbook_that_stays_open_counts_once(desk):
    desk.edit(D={"week": 6, "planner_notes": "lab"})
    with in_excel():
        assert "is it open in another program?" in desk.update(0, *desk.lines).err
        desk.run("move f D --to 7")
        as_sharepoint_does()
        assert not Folder("f").has_edits
        desk.edit(C={"week": 5})
        desk.run("move f B --to 3")
        assert desk.weeks.items() >= {"B": 3, "C": 5, "D": 7}.items()
        desk.edit(C={"week": 3}, D={"planner_notes": None})
        desk.run("check f --complete")
    assert (desk.weeks["C"], desk.weeks["D"], "notes" in desk.pours["D"]) == (3, 7, False)
    assert (desk.update(0, *desk.lines).err, desk.weeks["D"]) == ("", 7)


def test_another_copy_of_the_workbook_does_not_take_back_the_edits_of_the_first(desk):
    shutil.copy(WORKBOOK, "other.xlsx")
    desk.edit(D={"week": 6})
    desk.run("check f --complete")
    shutil.copy("other.xlsx", WORKBOOK)
    desk.edit(C={"week": 5})
    assert "the earlier edit of D stays" in desk.run("check f --complete").err
    assert (desk.weeks["C"], desk.weeks["D"]) == (5, 6)


def test_a_workbook_that_cannot_be_read_is_left_aside_and_counts_later(desk):
    desk.edit(D={"week": 6})
    edited = WORKBOOK.read_bytes()
    with refused("f/plan.xlsx", "open", module=builtins):
        for command in "move f C --to 5", "undo f", "redo f", "check f":
            done = desk.run(command)
            assert (done.status, "its edits will count once" in done.err) == (0, True)
    assert (WORKBOOK.read_bytes(), desk.weeks["D"]) == (edited, 4)
    assert (desk.update(0, *desk.lines).err, desk.weeks["C"], desk.weeks["D"]) == ("", 5, 6)


def test_new_bytes_with_the_same_cells_are_no_edit(desk):
    desk.run("move f D --to 6")
    state = Folder("f").state
    openpyxl.load_workbook(WORKBOOK).save(WORKBOOK)
    assert Folder("f").state == state
    assert "is kept as" not in desk.run("undo f").out
    as_sharepoint_does()
    assert (desk.run("redo f").status, desk.weeks["D"]) == (0, 6)
    desk.edit(C={"week": 5})
    edited = Folder("f").state
    as_sharepoint_does()
    assert Folder("f").state == edited != state


def test_a_sheet_of_the_planners_own_is_an_edit_that_is_kept(desk):
    (book := openpyxl.load_workbook(WORKBOOK)).create_sheet("Mine").append(["ask the lab"])
    book.save(WORKBOOK)
    desk.run("move f D --to 6")
    assert "Mine" in openpyxl.load_workbook("f/revisions/0002/edited.xlsx")


def test_a_workbook_that_comes_before_its_revision_is_waited_for(desk):
    desk.run("quote f --weight 130 --diameter 100 --grade X --promise")
    Path("f/revisions/0002").rename("on its way")
    done = desk.update(0, *desk.lines)
    assert (done.status, "wait until" in done.err, "elsewhere" in done.err) == (2, True, False)
    Path("on its way").rename("f/revisions/0002")
    assert (desk.update(0, *desk.lines).status, "NEW" in desk.weeks) == (0, True)


def test_the_board_says_that_the_workbook_was_not_replaced(desk):
    def is_said():
        return "shows an earlier plan" in str(board_view(Desk(Path("f")))["plan"]["remarks"])

    with in_excel():
        desk.run("move f D --to 6")
    assert is_said()
    desk.run("move f D --to 7")
    assert not is_said()
    desk.run("undo f")
    assert not is_said()
