"""A folder's revisions. One rename makes one, and one takes it back, so none is ever half there."""

import os
import re
import secrets
import shutil
import time
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from cpmelt.files.sharing import patiently
from cpmelt.files.source import Loaded, os_cause
from cpmelt.folder.packing import PACKED, stored_file, unpacked
from heuristics.problem import InputError

WORKBOOK = "plan.xlsx"
PAGE = "plan.html"
SHOP, SHOP_BEFORE = "shop.toml", "shop-before.toml"
VIEWS = "plan.json", PAGE, WORKBOOK
"""The latest revision's files that also stand in the folder itself."""
_PATIENCE_SECONDS = 3
_DRAFT = re.compile(r"\.draft(-[0-9a-f]{8})?")
_LOCK, _LEFT = "cpmelt.lock", "workbook-was-open"
_FORMER_LOCK = ".lock"
"""An earlier release may be holding it. It is then removed, since OneDrive forbids the name."""


class Revisions:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._kept, self._undone = folder / "revisions", folder / "undone"

    def all(self) -> list[Path]:
        """From the first."""
        found = (p for p in listed(self._kept) if p.name.isascii() and p.name.isdigit())
        return sorted(found, key=lambda path: int(path.name))

    def require_any(self) -> list[Path]:
        if found := self.all():
            return found
        if self._kept.exists():
            cause = "this is empty. If the folder is synced, wait until that has ended"
            raise InputError(f"{self._kept}: {cause}")
        raise InputError(f"{self.folder}: this is no planner's folder; make one with cpmelt init")

    def renamed(self) -> list[Path]:
        """By a sync, which found two of one number."""
        return sorted(
            path for path in listed(self._kept) if re.match(r"[0-9]{4,}[^0-9]", path.name)
        )

    def ever(self) -> list[Path]:
        """From the latest, and then those that are not in the plan."""
        return [*reversed(self.all()), *self.set_aside(), *self.renamed()]

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The system frees a lock with its process, so a crash leaves none behind."""
        with ExitStack() as held:
            held.enter_context(self._holding(_LOCK))
            if (former := self.folder / _FORMER_LOCK).exists():
                held.callback(_remove, former)
                held.enter_context(self._holding(_FORMER_LOCK))
            yield

    @contextmanager
    def _holding(self, name: str) -> Iterator[None]:
        from filelock import FileLock, Timeout  # slow to load, and most commands change no folder

        lock = FileLock(self.folder / name, _PATIENCE_SECONDS)
        with self._writing():
            try:
                lock.acquire()
            except Timeout:
                cause = "another command is changing it; try again when that has ended"
                raise InputError(f"{self.folder}: {cause}") from None
        try:
            yield
        finally:
            lock.release()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = f"cannot be written: {os_cause(error)}. Nothing has been changed"
            raise InputError(f"{self.folder}: {cause}") from None

    @contextmanager
    def _drafting(self, views: Mapping[str, bytes]) -> Iterator[Path]:
        """A place with the `views`. It is new, as an old one may not go away."""
        draft = self.folder / f".draft-{secrets.token_hex(4)}"
        try:
            with self._writing():
                draft.mkdir()
                for name, data in views.items():
                    _write(draft / name, data)
                yield draft
        finally:
            with suppress(InputError):
                for each in filter(lambda path: _DRAFT.fullmatch(path.name), listed(self.folder)):
                    shutil.rmtree(each, ignore_errors=True)

    def add(
        self, files: Mapping[str, bytes], after: Path | None = None, shown: Collection[str] = VIEWS
    ) -> Path:
        """All is written before the rename, so a full disk changes nothing.

        The rename fails if another revision has come `after` that one meanwhile. Here and below,
        only the views that are to be `shown` replace the folder's.
        """
        number = int(after.name) + 1 if after else 0
        with self._drafting(views := _views_among(files)) as draft:
            (revision := draft / "revision").mkdir()
            for name, data in files.items():
                _write(revision / name, data)
            self._kept.mkdir(exist_ok=True)
            _rename(revision, added := self._kept / f"{number:04}")
            self._show(draft, added, views, [name for name in shown if name in views])
        return added

    def complete(self, latest: Path, files: Mapping[str, bytes], shown: Collection[str]) -> None:
        """Add files to the latest revision, or replace its own, in their order."""
        with self._drafting(views := _views_among(files)) as draft:
            for name, data in files.items():
                _write(draft / "file", data)
                patiently(os.replace, draft / "file", latest / name)
            self._show(draft, latest, views, [name for name in shown if name in views])

    def set_aside(self) -> list[Path]:
        """From the one that was taken back last."""
        return sorted(listed(self._undone), key=changed_at, reverse=True)

    def put_back(self, revision: Path, after: Path, shown: Collection[str]) -> None:
        with self._drafting(views := _views_in(revision)) as draft:
            _rename(revision, added := self._kept / f"{int(after.name) + 1:04}")
            self._show(draft, added, views, shown)

    def take_back(self, rescued: Mapping[str, bytes], shown: Collection[str]) -> Path:
        """The latest revision is set aside, with the `rescued` files in it."""
        *_, before, latest = self.all()
        with self._drafting(views := _views_in(before)) as draft:
            for name, data in rescued.items():
                _write(latest / name, data)
            self._undone.mkdir(exist_ok=True)
            os.utime(latest, ns=(time.time_ns(),) * 2)
            _rename(latest, aside := self._undone / f"{latest.name}-{secrets.token_hex(3)}")
            self._show(draft, before, views, shown)
        return aside

    def _show(
        self, draft: Path, revision: Path, drafted: Collection[str], names: Iterable[str]
    ) -> None:
        """The revision stands even if this fails, and the next change shows the plan again."""
        left = set(drafted)
        for name in names:
            try:
                if name in drafted:
                    patiently(os.replace, draft / name, self.folder / name)
                else:
                    (self.folder / name).unlink(missing_ok=True)
                left.discard(name)
            except OSError as error:
                right = _place_of(name, revision)
                warnings.warn(
                    f"{self.folder / name} was not replaced ({os_cause(error)}); is it open in "
                    f"another program? The right one is {right}",
                    stacklevel=2,
                )
        with suppress(OSError):
            if WORKBOOK in left:
                (revision / _LEFT).touch()
            elif WORKBOOK in drafted:
                (revision / _LEFT).unlink()


def number_of(revision: Path) -> int:
    """Also of one that was undone, or that a sync has renamed."""
    found = re.match(r"[0-9]+", revision.name)
    return int(found[0]) if found else 0


def found_the_workbook_open(revision: Path) -> bool:
    return (revision / _LEFT).exists()


def left_the_workbook(revision: Path) -> bool:
    """Whether the folder's workbook stayed as it was when this revision came."""
    return found_the_workbook_open(revision) or not (revision / WORKBOOK).exists()


def bytes_of(path: Path) -> bytes:
    return Loaded.of(path).data if path.exists() else b""


def listed(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except (FileNotFoundError, NotADirectoryError):
        return []
    except (OSError, ValueError) as error:
        raise InputError(f"{folder}: cannot be read: {os_cause(error)}") from None


def changed_at(path: Path) -> int:
    with suppress(OSError):
        return path.stat().st_mtime_ns
    return 0


def _place_of(name: str, revision: Path) -> Path:
    """Format 1 packs nothing."""
    packed = revision / (name + PACKED)
    return packed if packed.exists() else revision / name


def _views_in(revision: Path) -> dict[str, bytes]:
    paths = (_place_of(name, revision) for name in VIEWS)
    return _views_among({path.name: stored_file(path).data for path in paths if path.exists()})


def _views_among(stored: Mapping[str, bytes]) -> dict[str, bytes]:
    """One that does not unpack counts as missing, so that it cannot stop an undo."""
    views = {}
    for name, data in stored.items():
        if (plain := name.removesuffix(PACKED)) in VIEWS:
            with suppress(InputError):
                views[plain] = unpacked(Loaded(name, data)).data
    return views


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _write(path: Path, data: bytes) -> None:
    with open(path, "wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _rename(source: Path, target: Path) -> None:
    _flush(source)
    patiently(os.rename, source, target, at_length=True)
    _flush(target.parent)


def _flush(folder: Path) -> None:
    """Against a power cut. Windows cannot open a folder, and needs no such step."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
