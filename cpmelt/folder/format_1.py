"""A revision of format 1 has no hashes, so its files can only be held against each other."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from cpmelt.files.plan.fingerprints import plan_fingerprint
from cpmelt.files.plan.reader import open_plan
from cpmelt.files.source import Loaded
from cpmelt.folder import records
from cpmelt.folder.records import BOOK, PLAN, Entry
from cpmelt.folder.revisions import WORKBOOK
from cpmelt.orders.situation import Situation
from heuristics.problem import InputError


def require_own(revision: Path, entry: Entry, files: Mapping[str, Loaded]) -> None:
    if fault := _mismatch(files[PLAN], files[BOOK], _witness(revision, entry, files[PLAN])):
        raise records.damaged(fault)


def _witness(revision: Path, entry: Entry, plan: Loaded) -> Loaded | None:
    """Its own workbook, which is slow to read, unless the folder's copy vouches for the plan."""
    with suppress(InputError):
        if Loaded.of(revision.parents[1] / PLAN).data == plan.data:
            return None
    with suppress(InputError):
        if sha256((workbook := Loaded.of(revision / WORKBOOK)).data).hexdigest() in entry.workbooks:
            return workbook
    return None


@lru_cache(2)
def _mismatch(plan: Loaded, book: Loaded, workbook: Loaded | None) -> str | None:
    try:
        saved = _read(plan)
    except InputError as error:
        return error.faults[0]
    if workbook and len({plan_fingerprint(s.plan.ahead) for s in (saved, _read(workbook))}) > 1:
        return f"{plan}: this is not the plan that the workbook beside it shows"
    listed = {piece.line for piece in records.book_in(book).ingots}
    to_pour = (p for p in saved.plan.ahead.ingots if not p.stock and p.id not in saved.begun)
    unlisted = {piece.line for piece in to_pour} - listed - saved.unlisted
    if odd := unlisted or listed - {piece.line for piece in saved.plan.ingots}:
        return f"{book}: this and the plan beside it differ in the order {min(odd)}"
    return None


def _read(file: Loaded) -> Situation:
    saved = open_plan(file)
    return saved.read_into(saved.heading)
