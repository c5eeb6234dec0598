"""A folder that an earlier release saved."""

import json
import shutil
from pathlib import Path

import pytest

from tests.shops import ROOT


@pytest.fixture
def stored(run):
    shutil.copytree(ROOT / "tests" / "fixtures" / "folder-1", "f")
    return run


def weeks():
    plan = json.loads(Path("f/plan.json").read_text())
    melts = ((week["week"], melt) for week in plan["weeks"] for melt in week["melts"])
    return {ingot["id"]: number for number, melt in melts for ingot in melt["ingots"]}


def test_it_goes_on_with_its_history_its_promise_and_its_edits(stored):
    done = stored("update f f/export.csv --on 2027-03-04 --repeatable")
    assert (done.status, done.err, "Revision 4" in done.out) == (0, "", True)
    assert weeks().items() >= {"A/1": 1, "Q": 1, "D": 6, "E": 7}.items()
    assert ("Pinned: D, E" in done.out, "EUR" in done.out) == (True, True)
    assert json.loads(Path("f/revisions/0004/orders.json").read_text())["weeks"][0] == -5


def test_its_revisions_can_be_taken_back(stored):
    assert (stored("undo f").status, weeks()["D"]) == (0, 4)
    assert (stored("undo f").status, "Q" in weeks()) == (0, False)
