"""A revision that is known to be whole and its own. A sync brings its files one by one."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from itertools import chain
from pathlib import Path
from typing import TypeVar

from cpmelt.files.source import Loaded
from cpmelt.folder import format_1, records
from cpmelt.folder.packing import PACKED, stored_name, unpacked
from cpmelt.folder.records import BOOK, ORDERS, PLAN, Entry
from cpmelt.folder.revisions import PAGE, Revisions
from heuristics.problem import InputError

T = TypeVar("T")
_TRIES = 6


def hash_of(data: bytes) -> str:
    return sha256(data).hexdigest()


def hashes(files: Mapping[str, bytes]) -> dict[str, str]:
    """Not of the page and workbooks, which may come later or be rewritten by SharePoint."""
    exempt = stored_name(PAGE), ".xlsx"
    return {name: hash_of(data) for name, data in files.items() if not name.endswith(exempt)}


@dataclass(frozen=True)
class Revision:
    """All is read at once, so that it outlasts an undo."""

    path: Path
    entry: Entry
    files: Mapping[str, Loaded]
    """Unpacked, and by their plain names."""

    @classmethod
    def at(cls, path: Path) -> "Revision":
        entry = records.read_entry(path)
        needed = (ORDERS,) if entry.what == records.FIRST else (PLAN, BOOK, ORDERS)
        names = {name: name for name in needed}
        names |= {name.removesuffix(PACKED): name for name in entry.files or ()}
        files = {name: own_file(path / stored, entry) for name, stored in names.items()}
        if entry.files is None and PLAN in files:
            format_1.require_own(path, entry, files)
        return cls(path, entry, files)


def own_file(path: Path, entry: Entry) -> Loaded:
    file = records.load(path)
    if entry.files is not None and entry.files.get(path.name) != hash_of(file.data):
        raise records.damaged(f"{path}: this is not the file that was saved with its revision")
    return unpacked(file)


def revision_named(revisions: Revisions, id_: str) -> Revision | None:
    """The latest are looked at again, since one may be on its way to or from `undone`."""
    again = (p for _ in range(_TRIES) for p in (*revisions.all()[-2:], *revisions.set_aside()[:2]))
    damage = None
    for path in chain(revisions.ever(), again):
        with suppress(InputError):
            if records.read_entry(path).id == id_:
                try:
                    return Revision.at(path)
                except InputError as error:
                    damage = error
    if damage:
        raise damage
    return None


def steadily(read: Callable[[], T]) -> T:
    """Readers take no lock, so a revision may be renamed between its being listed and read."""
    for _ in range(_TRIES - 1):
        with suppress(InputError):
            return read()
    return read()
