import gc
import logging
import os
import runpy
import tempfile
import time
from datetime import datetime
from logging.handlers import BufferingHandler
from pathlib import Path
from types import SimpleNamespace

import pytest

from cpmelt.cli import main

NOW = datetime(2026, 12, 24, 6)
CLOCK = Path(__file__).parent / "clock"
BOOK = """\
id,weight,diameter,grade,due,customer
A1,70,72,A,1,[bold]North[/bold]
A2,70,72,A,1,South
B1,200,110,B,1,South
B2,130,100,B,1,South
C1,130,100,C,1,South
[red]R1,20,44,:smile:,2,East
"""


def pytest_configure():
    # Each core has a worker, so numpy's own threads would only compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _set_the_clock()


def _set_the_clock():
    """What a folder does depends on today's date. The clock runs on from NOW, in all processes."""
    if "CPMELT_TEST_CLOCK_SHIFT" in os.environ:
        return  # a worker of xdist, which got it as it started
    os.environ["CPMELT_TEST_CLOCK_SHIFT"] = str(NOW.timestamp() - time.time())
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(CLOCK), os.getenv("PYTHONPATH")]))
    runpy.run_path(str(CLOCK / "sitecustomize.py"))


def pytest_collection_finish():
    """Modules and thousands of tests are no garbage, and to search them for it takes long."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True, scope="session")
def _options_are_quoted_for_bash():
    """So a test expects one text on every system. test_platforms.py tries each system's own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cpmelt.words.messages.sys", SimpleNamespace(platform="linux"))
        yield


@pytest.fixture(autouse=True)
def _no_mishap_goes_unseen(request):
    """cpmelt outlives a failed solver or a bug, and logs it. Only a test that asks for `mishaps`
    may meet one."""
    heard, log = BufferingHandler(capacity=10**9), logging.getLogger("cpmelt")
    log.addHandler(heard)
    yield heard
    log.removeHandler(heard)
    if "mishaps" not in request.fixturenames:
        assert not [record.getMessage() for record in heard.buffer]


@pytest.fixture
def mishaps(_no_mishap_goes_unseen, tmp_path_factory, monkeypatch):
    """Gives all that has been logged so far."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("details")))
    return lambda: "\n".join(record.getMessage() for record in _no_mishap_goes_unseen.buffer)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command in a folder that holds book.csv."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)
    (tmp_path / "book.csv").write_text(BOOK)

    def run(command):
        try:
            status = main(command.split())
        except SystemExit as exit_:
            status = exit_.code
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
