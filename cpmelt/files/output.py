"""Writing files whole or not at all."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from cpmelt.files.source import FilePath, os_cause
from heuristics.problem import InputError


def check_outputs(
    outputs: Sequence[Path], inputs: Sequence[Path], suffixes: Collection[str]
) -> None:
    """Refuse, before any solving, outputs that cannot or must not be written."""
    faults = []
    for index, path in enumerate(outputs):
        try:
            cause = _objection(path, outputs[:index], inputs, suffixes)
        except (OSError, ValueError) as error:
            cause = f"cannot be written: {os_cause(error)}"
        if cause:
            faults.append(f"{path}: {cause}")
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
    if not target.parent.is_dir():
        return f"cannot be written: there is no folder {path.parent}"
    if os.path.lexists(target) and not (target.is_file() and os.access(target, os.W_OK)):
        return "cannot be written: it is read-only or not an ordinary file"
    tempfile.TemporaryFile(dir=target.parent).close()
    return None


def _same_file(target: Path, other: Path) -> bool:
    with suppress(OSError):
        return target.samefile(other)
    return str(target) == os.path.realpath(other)


def write_atomically(path: FilePath, data: bytes) -> None:
    """Replace the file in one step. A link is followed, and an old file's permissions are kept."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".cpmelt-{secrets.token_hex(8)}.tmp"
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {os_cause(error)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
