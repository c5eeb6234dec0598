"""Taking a revision back, and making it again, with its change of the shop file."""

from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from cpmelt.files.output import replacing
from cpmelt.folder import records
from cpmelt.folder.revisions import SHOP, SHOP_BEFORE, WORKBOOK, Revisions, bytes_of
from cpmelt.folder.verified import Revision, own_file
from cpmelt.folder.workbook import EDITED, Workbook, replaceable
from heuristics.problem import InputError

_UNSAVED = "edited-since.xlsx"


@dataclass(frozen=True)
class Undone:
    """`what` was taken back, and what stands `now`. Edits of the workbook may be `kept` aside."""

    what: str
    now: str
    kept: Path | None


def what(revision: Path) -> str:
    with suppress(InputError):
        return records.read_entry(revision).what
    return f"revision {revision.name}"


def undo(revisions: Revisions, *, is_whole: bool) -> Undone:
    """A revision that `is_whole` does not give way to one that is not."""
    *earlier, latest = revisions.all()
    if not earlier:
        raise InputError(f"{revisions.folder}: there is nothing to undo")
    if is_whole:
        Revision.at(earlier[-1])
    known: list[str] = []
    for revision in earlier[-1], latest:
        with suppress(InputError):
            known += records.read_entry(revision).workbooks
    workbook = Workbook(revisions.folder / WORKBOOK, revisions, known)
    rescued = {_UNSAVED: workbook.edited.data} if workbook.edited else {}
    was, now = what(latest), what(earlier[-1])
    with _swapping_shop(revisions.folder, latest, SHOP, SHOP_BEFORE):
        aside = revisions.take_back(rescued, replaceable(workbook))
    kept = (aside / name for name in (_UNSAVED, EDITED))
    return Undone(was, now, next((path for path in kept if path.exists()), None))


def following(revisions: Revisions, latest: Revision) -> Path | None:
    for path in revisions.set_aside():
        with suppress(InputError):
            if records.read_entry(path).parent == latest.entry.id:
                return path
    return None


def redo(revisions: Revisions, latest: Revision, workbook: Workbook) -> str:
    if (path := following(revisions, latest)) is None:
        raise InputError(f"{revisions.folder}: there is nothing to redo")
    if workbook.edited:
        raise InputError(f"{workbook.edited}: it has edits, which a redo would lose")
    revision = Revision.at(path)
    with _swapping_shop(revisions.folder, path, SHOP_BEFORE, SHOP):
        revisions.put_back(path, latest.path, replaceable(workbook))
    return revision.entry.what


def _swapping_shop(
    folder: Path, revision: Path, old: str, new: str
) -> AbstractContextManager[None]:
    """For a revision that changed the shop file, unless the planner has changed it since."""
    try:
        entry = records.read_entry(revision)
        was, to_be = (own_file(revision / name, entry).data for name in (old, new))
    except InputError:
        return nullcontext()
    return replacing({folder / SHOP: to_be} if bytes_of(folder / SHOP) == was else {})
