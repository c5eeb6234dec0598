"""A folder that an earlier release saved."""

import json
import shutil
from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest

from cpmelt import InputError
from cpmelt.folder.folder import Folder
from tests.folder.drives import unzipped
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
    assert json.loads(unzipped("f/revisions/0004/orders.json.gz"))["weeks"][0] == -5
    assert json.loads(Path("f/revisions/0004/revision.json").read_text())["format"] == 2


def test_undo_and_redo_cross_from_one_format_to_the_other(stored):
    def views():
        return [Path("f", name).read_bytes() for name in ("plan.json", "plan.html")]

    old = Path("f/revisions/0003/plan.json").read_bytes()
    stored("update f f/export.csv --on 2027-03-04 --repeatable")
    new = views()
    assert (stored("undo f").status, Path("f/plan.json").read_bytes()) == (0, old)
    assert (stored("redo f").status, views()) == (0, new)


def test_its_revisions_can_be_taken_back(stored):
    assert (stored("undo f").status, weeks()["D"]) == (0, 4)
    assert (stored("undo f").status, "Q" in weeks()) == (0, False)


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("plan.json", Path.unlink),
        ("plan.json", partial(shutil.copy, "f/revisions/0002/plan.json")),
        ("book.json", lambda path: path.write_text(path.read_text().replace('"C"', '"Z"'))),
    ],
)
def test_a_file_that_is_missing_or_anothers_is_noticed_without_hashes(stored, name, spoil):
    spoil(path := Path("f/revisions/0003", name))
    done = stored("update f f/export.csv --on 2027-03-04 --repeatable")
    assert (done.status, str(path) in done.err, stored("undo f").status) == (2, True, 0)


def spoiled(value, key=""):
    """With one value of another kind, and its key. Of like things, the first stands for all."""
    yield from (
        (key, wrong) for wrong in ("x", 7.5, [[]], {"x": []}) if type(wrong) is not type(value)
    )
    if isinstance(value, dict):
        for name in value:
            yield from ((at, value | {name: wrong}) for at, wrong in spoiled(value[name], name))
    elif isinstance(value, list):
        for n, item in enumerate(value[: 1 if len(set(map(type, value))) == 1 else None]):
            yield from ((at, [*value[:n], x, *value[n + 1 :]]) for at, x in spoiled(item, key))


@pytest.mark.parametrize(
    ("name", "part", "harmless"),
    [
        ("revision.json", "entry", set()),
        ("orders.json", "record", {"columns"}),
        ("book.json", "book", {"weight", "diameter", "due_date"}),
    ],
)
def test_a_value_of_the_wrong_kind_is_refused_with_its_file(stored, name, part, harmless):
    """The `harmless` keys are not read, or take such a value for a number or no known date."""
    path = Path("f/revisions/0003", name)
    for key, wrong in spoiled(json.loads(path.read_text())):
        path.write_text(json.dumps(wrong))
        with pytest.raises(InputError, match=name) if key not in harmless else suppress(InputError):
            getattr(Folder("f"), part)
