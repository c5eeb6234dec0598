"""The folder's workbook, and which of its edits no revision has taken up yet.

Excel may keep one workbook open through many revisions, and SharePoint rewrites its bytes.
"""

import os
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path
from warnings import warn

from cpmelt.files.plan.reader import open_plan
from cpmelt.files.plan.seal import cells_of
from cpmelt.files.source import Loaded
from cpmelt.folder.edits import Edits, with_edits
from cpmelt.folder.records import PLAN
from cpmelt.folder.revisions import PAGE, VIEWS, Revisions, left_the_workbook, number_of
from cpmelt.folder.verified import Revision, hash_of, revision_named
from cpmelt.orders.situation import Situation
from heuristics.problem import InputError

EDITED = "edited.xlsx"
_OF_CELLS = "cells "


class Workbook:
    """`known` are the marks of those with nothing left to take up."""

    def __init__(self, path: Path, revisions: Revisions, known: Collection[str]) -> None:
        self._revisions, self._known = revisions, known
        self._file: Loaded | None = None
        self.warning: str | None = None
        try:
            self._file = Loaded.of(path)
        except InputError as error:
            if os.path.lexists(path):
                self.warning = (
                    f"{error.faults[0]}; is it open in another program? It is left as it is, and "
                    "its edits will count once it can be read"
                )

    @cached_property
    def edited(self) -> Loaded | None:
        """If it may have edits that no revision has taken up."""
        file = self._file
        if file is None or hash_of(file.data) in self._known or _mark(file) in self._known:
            return None
        with suppress(InputError):
            # One from the board may be as it was written, and yet show edits that are not saved.
            if cells_of(file).are_as_written and not self._edits(file, self.shown(file)):
                return None
        return file

    @property
    def has_own_edits(self) -> bool:
        """Whether it was written for this folder, and has an edit that the plan lacks."""
        with suppress(InputError):
            return bool(self.edited and self._edits(self.edited, self.shown(self.edited)))
        return False

    @property
    def edits_mark(self) -> str:
        return _mark(self.edited) if self.edited else ""

    @property
    def marks(self) -> tuple[str, ...]:
        """For the next revision, in case that one cannot replace it."""
        earlier = (mark for mark in self._known if mark.startswith(_OF_CELLS))
        cells = [self.edits_mark] if self.edited else earlier
        return (hash_of(self._file.data), *cells) if self._file else tuple(cells)

    def shown(self, file: Loaded) -> Revision:
        """The revision that it was written for."""
        if not (id_ := _read(file).revision):
            raise InputError(f"{file}: this is not the folder's own workbook; move it elsewhere")
        if revision := revision_named(self._revisions, id_):
            return revision
        raise InputError(
            f"{file}: it shows a revision that is not here, which may hold another PC's change. If "
            "the folder is synced, wait until that has ended. Only if the revision is gone for "
            "good, take the workbook out of the folder, and make its changes again"
        )

    def taken_into(self, latest: Situation, id_: str) -> Situation:
        """The `latest` plan is that of the revision with this id."""
        if (file := self.edited) is None:
            return latest
        if _read(file).revision == id_:
            return with_edits(latest, Edits.of(latest).then(_read(file)), file.name)
        return with_edits(latest, self._edits(file, self.shown(file)), file.name)

    def _edits(self, file: Loaded, shown: Revision) -> Edits:
        """Since the last time that a revision took it up."""
        edits, is_same_copy = Edits.of(_read(shown.files[PLAN])), True
        for path in self._revisions.all():
            if number_of(path) >= number_of(shown.path) and path != shown.path:
                taken = _read(Loaded.of(path / EDITED)) if (path / EDITED).exists() else None
                if taken and taken.revision == shown.entry.id:
                    edits, is_same_copy = edits.then(taken, is_same_copy), True
                is_same_copy = is_same_copy and left_the_workbook(path)
        return edits.then(_read(file), is_same_copy)


def replaceable(*workbook_as_seen: Workbook) -> tuple[str, ...]:
    """A workbook that cannot be read may have edits, so it stays."""
    for each in workbook_as_seen:
        if each.warning:
            warn(each.warning, stacklevel=1)
            return PLAN, PAGE
    return VIEWS


def _mark(file: Loaded) -> str:
    return _OF_CELLS + cells_of(file).digest


@lru_cache(4)
def _read(file: Loaded) -> Situation:
    """The board asks every second or two."""
    saved = open_plan(file, completing=file.name.endswith(".xlsx"))
    return saved.read_into(saved.heading)
