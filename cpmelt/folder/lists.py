"""A folder's stock list and parts list."""

from pathlib import Path

import pandas as pd

from cpmelt.files.exports import book_csv
from cpmelt.files.situation import paths_among
from cpmelt.files.source import FilePath, Loaded
from cpmelt.files.tables.sheets import is_workbook
from cpmelt.files.tables.table import frame_csv
from cpmelt.options import Options
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from heuristics.problem import InputError

LISTS = {name: (f"{name}.csv", f"{name}.xlsx") for name in ("stock", "parts")}
"""The files that may hold each list, by its option."""
LIST_FILES = [file for names in LISTS.values() for file in names]


def _files_of(folder: Path, name: str) -> list[Path]:
    return [folder / file for file in LISTS[name] if (folder / file).exists()]


def with_list(folder: Path, name: str, given: Options) -> Options:
    """The folder's stock list or parts list, unless one is given."""
    there = _files_of(folder, name)
    if there[1:] and name not in given.given:
        raise InputError(f"{folder}: it has both {' and '.join(LISTS[name])}; keep one")
    return given.over(Options(**{name: next(iter(there), None)}))


def first_parts(folder: Path, situation: Situation, given: Options) -> dict[Path, bytes]:
    """The list that an update was given, where the folder has none, since the next will need it."""
    has_own = _files_of(folder, "parts")
    if given.parts is None or has_own or (situation.book and situation.book.has_parts):
        return {}
    return dict([list_copy(folder, "parts", given, situation)])


def other_parts(folder: Path, given: Options) -> list[str]:
    """A notice, if an update is given a list that the next one will not have."""
    files = paths_among(given.parts)
    return [
        f"{there.name} stays the folder's parts list, and holds again from the next command; "
        "to keep the one that you gave, put it in its place"
        for there in _files_of(folder, "parts")
        if given.parts is not None
        if not any(
            file.is_file() and Loaded.of(file).data == Loaded.of(there).data for file in files
        )
    ]


def list_copy(path: Path, name: str, given: Options, situation: Situation) -> tuple[Path, bytes]:
    if isinstance(source := given.given[name], pd.DataFrame):
        data = frame_csv(source)
    elif isinstance(source, Loaded) or paths_among(source):
        data = loaded(source).data
    else:
        data = book_csv(situation.stock)
    for there in _files_of(path, name):
        if Loaded.of(there).data != data:
            cause = f"another {name} list is there; leave out " + option(name) + " to use it"
            raise InputError(f"{there}: " + cause)
    return path / LISTS[name][is_workbook(data)], data


def loaded(file: FilePath | Loaded) -> Loaded:
    return file if isinstance(file, Loaded) else Loaded.of(file)
