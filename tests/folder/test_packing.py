"""How much a revision stores, and what becomes of its packed files."""

import gzip
import json
from hashlib import sha256
from pathlib import Path

from tests.benchmarks.update import BOXES, MOST_MB, START, megabytes, write_foundry
from tests.folder.drives import unzipped

FIRST = Path("f/revisions/0001")


def test_a_revision_stays_within_its_share_of_the_target(run):
    """Which plan the search finds hardly changes the size."""
    write_foundry(Path(), boxes := 500)
    assert run(f"init f --start {START} --shop shop.toml").status == 0
    assert run(f"update f first.csv --on {START} --time-limit 0.1 --workers 1").status == 0
    assert megabytes(FIRST) <= MOST_MB * boxes / BOXES


def test_the_folder_shows_unpacked_what_the_revision_stores(desk):
    for name in "plan.json", "plan.html":
        assert unzipped(FIRST / f"{name}.gz") == Path("f", name).read_bytes().decode()
    names = "plan.json.gz", "book.json.gz", "orders.json.gz"
    stored = {name: sha256((FIRST / name).read_bytes()).hexdigest() for name in names}
    assert json.loads((FIRST / "revision.json").read_text())["files"] == stored


def test_a_file_that_was_edited_and_packed_again_is_refused(desk):
    path = FIRST / "book.json.gz"
    path.write_bytes(gzip.compress(unzipped(path).replace("G4", "G5").encode()))
    assert "book.json.gz: this is not the file that was saved" in desk.run("check f").err


def test_a_page_that_is_cut_short_is_not_shown_and_stops_no_undo(desk):
    desk.run("move f D --to 6")
    path = FIRST / "plan.html.gz"
    path.write_bytes(path.read_bytes()[:-9])
    assert (desk.run("undo f").status, desk.weeks["D"]) == (0, 4)
    assert not Path("f/plan.html").exists()
