"""Scanners and Excel hold files. A change waits for them, or says truly that it was not made."""

import builtins
import io
import shutil
import sys
from functools import partial
from pathlib import Path

import openpyxl
import pytest
from filelock import FileLock

import cpmelt
from cpmelt import InputError
from cpmelt.board.desk import Desk
from cpmelt.board.views.board import board_view
from cpmelt.files.source import Loaded
from cpmelt.folder.folder import Folder
from cpmelt.folder.making import replace_list
from cpmelt.folder.proposal import proposed_update
from cpmelt.options import Options
from tests.folder.drives import contents, in_excel, refused


@pytest.mark.parametrize(
    ("name", "call", "times"), [("0002", "rename", 9), ("plan.xlsx", "replace", 3)]
)
def test_a_scanner_is_waited_for(desk, name, call, times):
    with refused(name, call, times=times):
        done = desk.run("move f D --to 6")
    assert (done.status, done.err, desk.weeks["D"]) == (0, "", 6)
    with refused(name, call, times=times):
        done = desk.run("undo f")
    assert (done.status, done.err, desk.weeks["D"]) == (0, "", 4)


def test_a_scanner_that_never_lets_go_changes_nothing(desk):
    before = contents()
    with refused("0002", "rename"):
        done = desk.run("move f D --to 6")
    assert (done.status, "Nothing has been changed" in done.err, contents()) == (2, True, before)


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has sharing modes")
def test_a_workbook_that_is_open_as_excel_opens_it_is_read_and_left(desk):
    import _winapi as api

    desk.edit(D={"week": 6})
    delete, share_read = 0x10000, 1
    rights = api.GENERIC_READ | api.GENERIC_WRITE | delete
    handle = api.CreateFile("f/plan.xlsx", rights, share_read, 0, api.OPEN_EXISTING, 0, 0)
    try:
        with pytest.raises(PermissionError):
            Path("f/plan.xlsx").read_bytes()
        done = desk.update(0, *desk.lines)
    finally:
        api.CloseHandle(handle)
    assert (done.status, "open in another program?" in done.err, desk.weeks["D"]) == (0, True, 6)


def test_a_draft_that_cannot_be_removed_stops_nothing_and_goes_later(desk, monkeypatch):
    Path("f/.draft/revision").mkdir(parents=True)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "rmtree", lambda *_, **__: None)
        assert [desk.run(f"move f D --to {week}").status for week in (6, 7)] == [0, 0]
    assert (desk.run("undo f").status, desk.weeks["D"], list(Path("f").glob(".*"))) == (0, 6, [])


def test_an_earlier_releases_lock_is_heeded_and_then_removed(desk, monkeypatch):
    monkeypatch.setattr("cpmelt.folder.revisions._PATIENCE_SECONDS", 0)
    with FileLock("f/.lock"):
        assert "another command is changing it" in desk.run("move f D --to 6").err
    Path("f/.lock").touch()
    assert (desk.run("move f D --to 6").status, Path("f/.lock").exists()) == (0, False)


LISTS = {
    "stock": "id,weight,diameter,grade\nS,20,44,G1\n",
    "parts": "part,weight,diameter,grade\nP,130,100,G1\n",
}


def as_workbook(text):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append(line.split(","))
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize("name", LISTS)
@pytest.mark.parametrize("form", [str.encode, as_workbook])
def test_a_list_that_is_open_is_not_called_saved_and_stays_the_only_one(new, name, form):
    Path(f"f/{name}.csv").write_text(LISTS[name])
    before, file = contents(), Loaded("new", form(LISTS[name].replace("G1", "G2")))
    with in_excel(f"{name}.csv"), pytest.raises(InputError, match=f"{name}.csv.*another program"):
        replace_list(Folder("f"), name, file)
    assert contents() == before
    replace_list(Folder("f"), name, file)
    assert [path.read_bytes() for path in Path("f").glob(f"{name}*")] == [file.data]


def test_a_shop_and_its_plan_are_taken_together_or_not_at_all(desk):
    shop = Loaded("shop.toml", Path("f/shop.toml").read_bytes() + b"# tried")
    given = Options(shop=shop, on="2027-03-01", repeatable=True)
    for change in (
        proposed_update(Folder("f"), None, given)[0].take,
        partial(cpmelt.undo, "f"),
        partial(cpmelt.redo, "f"),
    ):
        before = contents()
        for obstacle in (in_excel("shop.toml"), refused("0002", "rename")):
            with obstacle, pytest.raises(InputError, match="Nothing has been changed"):
                change()
            assert contents() == before
        change()
        assert contents()[Path("f/shop.toml")] != before[Path("f/shop.toml")]


def test_a_parts_list_is_kept_only_with_its_update(new):
    Path("list.csv").write_text(LISTS["parts"])
    update = partial(new.update, 0, "A,P,1", header="id,part,due", flags="--parts list.csv")
    before = contents()
    with refused("0001", "rename"):
        done = update()
    assert (done.status, "list is now" in done.err, contents()) == (2, False, before)
    assert ("list is now" in update().err, Path("f/parts.csv").exists()) == (True, True)


def test_a_list_that_cannot_be_read_stops_an_update_but_not_the_board(desk):
    Path("f/stock.csv").write_text(LISTS["stock"])
    with refused("stock.csv", "open", module=builtins):
        assert "stock.csv: cannot be read" in desk.update(0, *desk.lines).err
        assert board_view(Desk(Path("f")))["stage"] == "plan"
