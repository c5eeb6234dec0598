"""Every change can be taken back, and nothing leaves a folder half changed."""

import errno
import os
import shutil
import subprocess
import sys
from functools import partial
from itertools import count
from pathlib import Path

import pytest

import cpmelt
from cpmelt.folder.folder import Folder
from tests.folder.drives import in_excel
from tests.shops import ROOT

VIEWS = "plan.json", "plan.html", "plan.xlsx"
UPDATE = "update f export.csv --on 2027-03-08 --repeatable"
DISK_STEPS = "fsync", "mkdir", "rename", "replace"


def views():
    return [Path("f", name).read_bytes() for name in VIEWS]


def revisions():
    return {path: path.read_bytes() for path in Path("f/revisions").glob("*/*")}


def test_undo_goes_back_one_change_at_a_time(desk):
    first = views(), revisions()
    desk.update(7, *desk.lines[1:])
    second = views(), revisions()
    desk.run("quote f --weight 130 --diameter 100 --grade X --promise")
    assert "Took back the promise of week 2 for NEW" in desk.run("undo f").out
    assert (views(), revisions()) == second
    assert "Took back the update of 2027-03-08 with export.csv" in desk.run("undo f").out
    assert (views(), revisions()) == first
    desk.run("undo f")
    assert "no plan yet" in desk.run("check f").err
    assert ("nothing to undo" in desk.run("undo f").err, Path("f/plan.json").exists()) == (
        True,
        False,
    )
    assert desk.update(0, *desk.lines).status == 0


def test_undo_loses_no_edit(desk):
    desk.update(7, *desk.lines[1:])
    desk.edit(D={"week": 6})
    kept = cpmelt.undo("f").details.kept
    shutil.copy(kept, "f/plan.xlsx")
    desk.update(7, *desk.lines[1:])
    assert desk.weeks["D"] == 6


def test_a_copy_of_the_folder_works_elsewhere(desk):
    shutil.move("f", "moved")
    assert desk.run("check moved").status == desk.run(UPDATE.replace(" f ", " moved ")).status == 0


@pytest.mark.parametrize(
    "name", ["revision.json", "plan.json.gz", "book.json.gz", "orders.json.gz"]
)
def test_a_damaged_revision_is_named_and_can_be_undone(desk, name):
    desk.update(7, *desk.lines[1:])
    Path("f/revisions/0002", name).write_text('{"format": 1}')
    assert f"0002{os.sep}{name}" in desk.run("check f").err
    assert desk.run("undo f").status == desk.run("check f").status == 0


def fail_at(step, failure, setattr):
    """The disk's operation of this number, from 0, calls `failure` first."""
    steps = count()

    def failing(real, *arguments, **keywords):
        if next(steps) == step:
            failure()
        return real(*arguments, **keywords)

    for name in DISK_STEPS:
        setattr(os, name, partial(failing, getattr(os, name)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it kills a forked copy of itself")
@pytest.mark.parametrize("command", [UPDATE, "undo f"])
def test_a_kill_at_any_step_leaves_the_last_revision_whole(desk, command):
    desk.update(0, *desk.lines)
    desk.edit(D={"week": 6})
    Path("export.csv").write_text(Path("export.csv").read_text().replace(desk.lines[0] + "\n", ""))
    before, seen = revisions(), set()
    shutil.copytree("f", "saved")
    # A process of its own has no threads, so it can fork safely, and loads the solvers only once.
    script = f"""
import os, shutil, signal
from itertools import count
from cpmelt.cli import main
from tests.folder.test_revisions import fail_at
main({command.split()})
for step in count():
    shutil.rmtree("f"), shutil.copytree("saved", "f")
    if not os.fork():
        fail_at(step, lambda: os.kill(os.getpid(), signal.SIGKILL), setattr)
        os._exit(main({command.split()}))
    if os.wait()[1] != signal.SIGKILL:
        break
    shutil.copytree("f", f"killed/{{step}}")
"""
    path = f"{ROOT}{os.pathsep}{os.environ['PYTHONPATH']}"
    settings = {**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"}
    subprocess.run([sys.executable, "-c", script], env=settings, check=True, capture_output=True)
    for killed in Path("killed").iterdir():
        shutil.rmtree("f")
        shutil.copytree(killed, "f")
        now = revisions()
        assert all(now[path] == data for path, data in before.items() if path.parent.exists())
        seen.add(len(list(Path("f/revisions").iterdir())))
        assert cpmelt.check("f", complete=True).ok
        assert desk.run(UPDATE).status == 0
        assert desk.weeks["D"] == 6 or list(Path("f/undone").glob("*/edited-since.xlsx"))
    assert seen == ({3, 4} if command == UPDATE else {2, 3})


def test_a_full_disk_at_any_step_changes_nothing_or_all(desk, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    before, refusals = (views(), revisions()), 0
    for step in count():
        with monkeypatch.context() as patch:
            fail_at(step, full, patch.setattr)
            done = desk.run(UPDATE)
        if done.status == 0 and step > 5:
            break
        if done.status == 0:  # the step was one that may fail
            desk.run("undo f")
            continue
        refusals += "no space left on device. Nothing has been changed" in done.err
        assert (done.status, (views(), revisions())) == (2, before)
        assert list(Path("f").glob(".*")) == []
    assert (refusals > 8, desk.run("check f").status) == (True, 0)


def test_a_second_command_is_turned_away_while_readers_go_on(desk, monkeypatch):
    monkeypatch.setattr("cpmelt.folder.revisions._PATIENCE_SECONDS", 0)
    with Folder.changing("f"):
        for command in (UPDATE, "undo f"):
            assert "another command is changing it" in desk.run(command).err
        assert desk.run("check f").status == 0
    assert desk.run(UPDATE).status == 0


def test_a_workbook_that_is_saved_during_an_update_is_not_overwritten(desk):
    with pytest.raises(cpmelt.InputError, match="saved while this command ran"):
        cpmelt.update(
            "f", "export.csv", on="2027-03-01", on_progress=lambda _: desk.edit(D={"week": 6})
        )
    desk.update(0, *desk.lines)
    assert desk.weeks["D"] == 6


def test_a_workbook_that_is_open_is_left_and_its_edits_count_once(desk):
    desk.edit(**{"A/1": {"outcome": "not poured"}})
    lines = "A,130,100,G1,1,1,1", *desk.lines[1:]
    with in_excel():
        assert "is it open in another program?" in desk.update(7, *lines).err
    done = desk.update(7, *lines)
    assert (done.status, done.err, desk.weeks["A/1"]) == (0, "", 2)
