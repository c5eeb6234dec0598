import pytest

from tests.folder.drives import contents

resource = pytest.importorskip("resource")


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_limit_on_the_size_of_files_is_named_and_changes_nothing(desk):
    before, limits = contents("."), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2048, limits[1]))
    try:
        moved, copied = desk.run("move f D --to 6"), desk.run("replan f --out copy.xlsx")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "f: cannot be written: file too large. Nothing has been changed" in moved.err
    assert "copy.xlsx: cannot be written: file too large" in copied.err
    assert (moved.status, copied.status, contents(".")) == (2, 2, before)
