"""What other programs do to a folder's files."""

import errno
import gzip
import os
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest


def contents(folder="f"):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if path.suffix != ".lock"}


def unzipped(path):
    return gzip.decompress(Path(path).read_bytes()).decode()


def flat(text):
    return " ".join(text.split())


@contextmanager
def refused(name, *calls, times=None, module=os):
    """As on Windows while another program has the file open. Nobody waits for it here."""
    tries = count()

    def refusing(real):
        def call(*arguments, **keywords):
            is_named = any(Path(str(each)).match(name) for each in arguments)
            if is_named and (times is None or next(tries) < times):
                raise PermissionError(errno.EACCES, "Permission denied")
            return real(*arguments, **keywords)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for each in calls:
            patch.setattr(module, each, refusing(getattr(module, each)))
        patch.setattr("cpmelt.files.sharing._sharing_all", lambda _: None)
        patch.setattr("cpmelt.files.sharing._PAUSES", (0,) * 6)
        patch.setattr("cpmelt.files.sharing._LONGER_PAUSES", (0,) * 6)
        yield


def in_excel(name="plan.xlsx"):
    return refused(f"f/{name}", "replace", "unlink")
