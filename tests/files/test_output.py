import os
import sys

import pytest

from cpmelt.files import check_outputs, write_atomically
from heuristics.problem import InputError

SUFFIXES = (".json", ".csv")
HAS_LINKS = sys.platform != "win32"


def test_bad_outputs_are_all_found_and_good_ones_left_untouched(tmp_path, faults):
    book = tmp_path / "book.csv"
    book.write_text("orders")
    links = ["link.csv"] * HAS_LINKS
    for name in links:
        (tmp_path / name).symlink_to(book)
    (tmp_path / "twin.csv").hardlink_to(book)
    (tmp_path / "folder.csv").mkdir()
    before = set(tmp_path.iterdir())
    causes = {
        "folder.csv/../plan.JSON": "twice",
        "book.csv": "never overwritten",
        **dict.fromkeys(links, "never overwritten"),
        "twin.csv": "never overwritten",
        "folder.csv": "is a folder",
        "plan.doc": "one of .csv, .json",
        "absent/plan.csv": "no folder",
        "x" * 300 + ".csv": "cannot be written",
    }
    outputs = [tmp_path / name for name in ("plan.JSON", *causes)]
    found = faults(check_outputs, outputs, [book], SUFFIXES)
    for fault, cause in zip(found, causes.values(), strict=True):
        assert cause in fault
    assert set(tmp_path.iterdir()) == before


@pytest.mark.skipif(not HAS_LINKS, reason="Windows has neither these links nor these permissions")
def test_writing_gives_usual_permissions_and_keeps_an_old_files(tmp_path):
    plan, usual = tmp_path / "plan.csv", tmp_path / "usual"
    usual.touch()
    write_atomically(plan, b"first")
    assert plan.stat().st_mode == usual.stat().st_mode
    plan.chmod(0o640)
    (link := tmp_path / "link.csv").symlink_to(plan)
    write_atomically(link, b"second")
    assert (plan.read_bytes(), plan.stat().st_mode & 0o777) == (b"second", 0o640)


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), InputError)],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(
    tmp_path, monkeypatch, failure, raised
):
    def fail(_):
        raise failure

    plan = tmp_path / "plan.csv"
    plan.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(plan, b"new")
    assert (list(tmp_path.iterdir()), plan.read_bytes()) == ([plan], b"old")
