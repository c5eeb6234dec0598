"""Scanners and Excel hold files. A change waits for them, or says truly that it was not made."""

import shutil
import sys
from pathlib import Path

import pytest
from filelock import FileLock

from tests.folder.drives import contents, refused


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
