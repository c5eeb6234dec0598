"""Whatever goes wrong, a planner gets one line, and the folder is whole."""

import re
import tempfile
import threading
from pathlib import Path

import pytest

from cpmelt import api
from cpmelt.cli import commands
from cpmelt.folder import revisions
from cpmelt.planner.replanner import Replanner
from tests.faulty_solvers import break_cp_sat, break_linear_solvers

UPDATE = "update F book.csv --on 2027-03-01 --time-limit 0.05 --repeatable"


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def contents():
    files = (path for path in Path("F").rglob("*") if "lock" not in path.name)
    return {path: path.is_file() and path.read_bytes() for path in files}


def details(message):
    return Path(re.search("The details are in (.*)", message)[1]).read_text()


@pytest.fixture
def run(run):
    assert run("init F --start 2027-03-01").status == 0
    return run


@pytest.mark.parametrize(
    ("where", "error", "said"),
    [
        ((Replanner, "plan"), KeyError("x"), "error: cpmelt has failed (KeyError: 'x'). "),
        ((revisions, "_write"), MemoryError(), "error: the memory has run out"),
    ],
)
def test_a_bug_or_a_lack_of_memory_changes_nothing(where, error, said, run, monkeypatch, mishaps):
    before = contents()
    monkeypatch.setattr(*where, raising(error))
    done = run(UPDATE)
    [line] = [line for line in done.err.splitlines() if not line.startswith("note: ")]
    assert (done.status, line[: len(said)], contents()) == (2, said, before)
    assert "The plan in F is unchanged" in line
    assert "in fail\n" in details(line)


def test_a_failure_after_the_change_says_that_it_was_saved(run, monkeypatch, mishaps):
    monkeypatch.setattr(commands, "_hand_over", raising(KeyError()))
    assert "The change to F had already been saved" in run(UPDATE).err


def test_a_failure_is_told_though_no_file_can_be_written(run, monkeypatch, mishaps):
    monkeypatch.setattr(api, "plan", raising(ValueError("two\nlines")))
    monkeypatch.setattr(tempfile, "tempdir", "nowhere")
    assert run("plan book.csv").err == (
        "error: cpmelt has failed (ValueError: two). The details could not be written to a file\n"
    )


def test_a_threads_failure_shows_no_traceback(run, monkeypatch, mishaps):
    def on_a_thread(_):
        (thread := threading.Thread(target=raising(KeyError("thread")))).start()
        thread.join()

    monkeypatch.setattr(commands, "plan", on_a_thread)
    [line] = run("plan book.csv").err.splitlines()
    assert "KeyError: 'thread'" in details(line)


def test_with_no_solver_that_works_a_folder_is_still_planned(run, monkeypatch, mishaps):
    break_cp_sat(monkeypatch, "crash")
    break_linear_solvers(monkeypatch, "crash")
    done = run(UPDATE.replace("0.05", "0.2"))
    assert (done.status, done.err.count("since GLOP failed")) == (0, 1)
    assert run("check F").status == 0
