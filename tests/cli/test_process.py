"""What only a real process shows: signals, pipes, terminals and imports."""

import json
import os
import pty
import signal
import subprocess
import sys

import psutil
import pytest

from tests.shops import book_path

CPMELT = [sys.executable, "-m", "cpmelt"]


@pytest.mark.parametrize("arguments", [["--version"], ["--help"], ["plan", "--help"]])
def test_help_does_not_load_a_solver(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "cpmelt", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "cpmelt.cli.parser" in done.stderr
    assert not any(heavy in done.stderr for heavy in ("ortools", "pandas", "numpy"))


def test_planning_does_not_load_the_statistics():
    code = "import sys, cpmelt.cli.commands; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "cpmelt.api" in loaded
    assert not {"scipy.stats", "matplotlib", "selectolax"} & set(loaded)


@pytest.fixture
def searching(tmp_path):
    """A long search on a terminal, once its live line shows a gap, with its workers."""
    ours, theirs = pty.openpty()
    command = [
        *CPMELT,
        "plan",
        book_path("150a"),
        "--time-limit",
        "600",
        "--workers",
        "2",
        "--out",
        "p.json",
    ]
    terminal = {**os.environ, "TERM": "xterm", "COLUMNS": "80"}
    with subprocess.Popen(
        command, cwd=tmp_path, env=terminal, stdout=subprocess.PIPE, stderr=theirs
    ) as process:
        os.close(theirs)
        seen = b""
        while b"gap" not in seen:
            seen += os.read(ours, 4096)
        yield process, psutil.Process(process.pid).children()
        process.kill()
    os.close(ours)


def assert_gone(workers):
    assert len(workers) == 1
    for _ in range(300):
        _, alive = psutil.wait_procs(workers, 0.1)
        if all(worker.status() == psutil.STATUS_ZOMBIE for worker in alive):
            return
    pytest.fail("a worker outlived the planner")


def test_ctrl_c_writes_the_best_plan_so_far(searching, tmp_path):
    process, workers = searching
    process.send_signal(signal.SIGINT)
    assert b"interrupted" in process.communicate()[0]
    assert process.returncode == 0
    assert json.loads((tmp_path / "p.json").read_text())["status"] == "feasible"
    assert_gone(workers)


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_being_killed_leaves_no_file_and_no_worker(searching, tmp_path, how):
    process, workers = searching
    process.send_signal(how)
    process.wait()
    assert list(tmp_path.iterdir()) == []
    assert_gone(workers)


@pytest.mark.parametrize(
    "arguments", [["plan", book_path("40a"), "--method", "thesis", "--out", "p.json"], ["generate"]]
)
def test_a_closed_pipe_is_no_error(tmp_path, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [*CPMELT, *arguments], cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "p.json").exists() == ("--out" in arguments)


def test_a_report_survives_an_ascii_output():
    command = [*CPMELT, "week", book_path("40a")]
    done = subprocess.run(
        command, env={**os.environ, "PYTHONIOENCODING": "ascii"}, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"####" in done.stdout


def test_a_lack_of_memory_is_told_without_a_traceback():
    code = (
        "import sys, cpmelt.api, cpmelt.cli;"
        "cpmelt.api.plan = lambda *_, **__: bytearray(2**62);"
        "sys.exit(cpmelt.cli.main(['plan', sys.argv[1]]))"
    )
    command = [sys.executable, "-c", code, book_path("40a")]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.startswith("error: the memory has run out")) == (2, True)
