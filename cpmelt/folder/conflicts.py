"""What a sync keeps beside a file when two PCs have changed it. None of that is in the plan."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from cpmelt.folder import records
from cpmelt.folder.records import ENTRY, Entry
from cpmelt.folder.revisions import WORKBOOK, Revisions, changed_at, listed, number_of
from cpmelt.folder.verified import Revision
from heuristics.problem import InputError

_RECENT_REVISIONS, _RECENT_WORKBOOKS = 10, 3
_ADDED = re.compile(r"(?i:.*[ck]onfli.*)| \(\d+\)| \d|-[A-Z][A-Z\d-]+")
"""What Dropbox, Nextcloud, Syncthing, Google Drive, iCloud and OneDrive add to a name."""


def conflicting_files(
    folder: Path, own: tuple[str, ...], has_edits: Callable[[Path], bool]
) -> Iterator[str]:
    """Copies of the folder's `own` files. A workbook with edits is one under any name."""
    found = sorted(listed(folder), key=changed_at, reverse=True)
    for name in own:
        for path in found:
            if _ADDED.fullmatch(_addition(path, name)):
                advice = f"Bring what it has into {name}, and then delete it"
                yield f"{path}: this may be another PC's {name}, and is not read. {advice}"
    workbooks = [path for path in found if _addition(path, WORKBOOK)]
    for at, path in enumerate(workbooks):
        is_by_a_sync = _ADDED.fullmatch(_addition(path, WORKBOOK))
        if is_by_a_sync or (at < _RECENT_WORKBOOKS and has_edits(path)):
            advice = f"Make its edits in {WORKBOOK}, and then delete it"
            yield f"{path}: this may be another PC's workbook, and is not read. {advice}"


def _addition(path: Path, name: str) -> str:
    stem, suffix = Path(name).stem, Path(name).suffix
    is_like = path.name.startswith(stem) and path.name.endswith(suffix)
    return path.name.removeprefix(stem).removesuffix(suffix) if is_like else ""


def conflicting_revisions(revisions: Revisions, latest: Revision) -> Iterator[str]:
    """The plan may have gone on from either of two, whichever of them kept its number."""
    renamed, last = revisions.renamed(), number_of(latest.path)
    first = min([last - _RECENT_REVISIONS, *map(number_of, renamed)])
    numbered = [path for path in revisions.all() if first <= number_of(path) <= last]
    # OneDrive joins two folders of one name, and keeps both of their files.
    doubled = [file for path in numbered for file in listed(path) if _addition(file, ENTRY)]
    entries = {path: _entry(path / ENTRY) for path in (*numbered, *renamed)}
    entries |= {file: _entry(file) for file in doubled}
    by_id = {entry.id: entry for entry in entries.values() if entry}
    ancestors, step = [latest.entry.id], latest.entry
    while step.parent and step.parent not in ancestors:
        ancestors.append(step.parent)
        step = by_id.get(step.parent, step)
    for path, entry in entries.items():
        is_lost = entry is not None and entry.id not in ancestors
        if path in numbered and not (is_lost and last - number_of(path) < len(ancestors)):
            continue
        if entry and is_lost:
            fact = f"this holds {entry.what}, which is not in the plan"
            advice = "Make that change again if it is wanted, and then delete this"
            yield f"{path}: {fact}, as another PC changed the folder at the same time. {advice}"
        elif entry:
            yield f"{path}: the plan has this change, but a sync has renamed it; it may be deleted"
        else:
            yield f"{path}: this may be another PC's change, which is not in the plan"


def _entry(path: Path) -> Entry | None:
    with suppress(InputError):
        return records.entry_in(records.load(path))
    return None
