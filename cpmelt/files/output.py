"""Writing files whole or not at all, and so that no finished work is lost."""

import os
import secrets
import shutil
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from cpmelt.files.sharing import is_held, open_shared, patiently
from cpmelt.files.source import FilePath, os_cause
from heuristics.problem import InputError

_LONGEST_NAME = 255


def check_outputs(
    outputs: Sequence[Path], inputs: Sequence[Path], suffixes: Collection[str]
) -> None:
    """Refuse, before any solving, outputs that cannot or must not be written."""
    _for_each_sound(outputs, inputs, suffixes, lambda path: None)


def save_all(
    paths: Sequence[FilePath],
    inputs: Sequence[Path],
    suffixes: Collection[str],
    contents: Callable[[str], bytes],
) -> None:
    """Write the `contents` for each path's extension. One that fails does not stop the others."""

    def write(path: Path) -> None:
        write_atomically(path, contents(path.suffix.lower()))

    _for_each_sound([Path(path) for path in paths], inputs, suffixes, write)


def _for_each_sound(
    outputs: Sequence[Path],
    inputs: Sequence[Path],
    suffixes: Collection[str],
    act: Callable[[Path], None],
) -> None:
    faults: list[str] = []
    for index, path in enumerate(outputs):
        try:
            if cause := _objection(path, outputs[:index], inputs, suffixes):
                raise InputError(f"{path}: {cause}")
            act(path)
        except InputError as error:
            faults += error.faults
        except (OSError, ValueError) as error:
            faults.append(f"{path}: cannot be written: {os_cause(error)}")
    if faults:
        raise InputError(*faults)


def _objection(
    path: Path, earlier: Sequence[Path], inputs: Sequence[Path], suffixes: Collection[str]
) -> str | None:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        return "is a folder, not a file"
    if any(_same_file(target, other) for other in inputs):
        return "is one of the inputs, and an input is never overwritten"
    if path.suffix.lower() not in suffixes:
        return f"the extension gives the format, and must be one of {', '.join(sorted(suffixes))}"
    if any(_same_file(target, other) for other in earlier):
        return "is given as an output twice"
    if len(target.name) > _LONGEST_NAME:  # Windows says only that there is no such file yet
        return "cannot be written: file name too long"
    if not target.parent.is_dir():
        return f"cannot be written: there is no folder {path.parent}"
    if os.path.lexists(target) and not (target.is_file() and os.access(target, os.W_OK)):
        return "cannot be written: it is read-only or not an ordinary file"
    with _draft(target, b""):
        return None


def _same_file(target: Path, other: Path) -> bool:
    with suppress(OSError):
        return target.samefile(other)
    return str(target) == os.path.realpath(other)


def is_locked(path: Path) -> bool:
    """Whether another program holds the file, as Excel does on Windows with an open workbook."""
    try:
        open(path, "r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


@contextmanager
def _draft(target: Path, data: bytes) -> Iterator[Path]:
    """Not from `tempfile`, which on Windows tries a folder that refuses it without end."""
    draft = target.parent / f".cpmelt-{secrets.token_hex(8)}.tmp"
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def write_atomically(path: FilePath, data: bytes) -> None:
    """Replace the file in one step. A link is followed, and an old file's permissions are kept.

    If the old file cannot be replaced, the new one is saved beside it, with a warning.
    """
    target = Path(os.path.realpath(path))
    try:
        with _draft(target, data) as draft:
            try:
                _replace(draft, target)
            except OSError as error:
                names = (target.with_stem(f"{target.stem}-{number}") for number in count(2))
                _replace(draft, spare := next(n for n in names if not os.path.lexists(n)))
                warnings.warn(
                    f"{path} was not replaced ({os_cause(error)}); is it open in another "
                    f"program? The new one is saved as {spare}",
                    stacklevel=2,
                )
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {os_cause(error)}") from None


def _replace(draft: Path, target: Path) -> None:
    with suppress(OSError):
        shutil.copymode(target, draft)
    patiently(os.replace, draft, target)


@contextmanager
def replacing(files: Mapping[Path, bytes | None]) -> Iterator[None]:
    """For files that only count under their own names. None removes one.

    If one of them fails, or else the block does, the others are put back.
    """
    with ExitStack() as undoing:
        for path, data in files.items():
            try:
                old = _contents(path)
                _put(path, data)
            except OSError as error:
                hint = "; is it open in another program?" if is_held(error) else "."
                cause = f"cannot be written: {os_cause(error)}{hint} Nothing has been changed"
                raise InputError(f"{path}: {cause}") from None
            undoing.callback(_put_back, path, old)
        yield
        undoing.pop_all()


def _contents(path: Path) -> bytes | None:
    with suppress(FileNotFoundError), open_shared(path) as file:
        return file.read()
    return None


def _put(path: Path, data: bytes | None) -> None:
    if data is not None:
        with _draft(target := Path(os.path.realpath(path)), data) as draft:
            _replace(draft, target)
    elif os.path.lexists(path):
        patiently(os.unlink, path)


def _put_back(path: Path, data: bytes | None) -> None:
    try:
        _put(path, data)
    except OSError as error:
        raise InputError(
            f"{path}: the change failed, and this file could not be put back as it was "
            f"({os_cause(error)}); see to it by hand"
        ) from None


def make_directory(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be made a folder: {os_cause(error)}") from None
