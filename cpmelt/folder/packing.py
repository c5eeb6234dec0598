"""A revision's large texts are stored with gzip, which leaves a tenth of them or less."""

import gzip
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from cpmelt.files.findings import Findings
from cpmelt.files.limits import MAX_FILE_BYTES
from cpmelt.files.source import Loaded, any_bytes
from heuristics.problem import InputError

PACKED = ".gz"
_TEXTS = "plan.json", "plan.html", "book.json", "orders.json"
_GZIP = zlib.MAX_WBITS | 16


def stored_name(name: str) -> str:
    return name + PACKED if name in _TEXTS else name


def as_stored(files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {
        stored_name(name): gzip.compress(data, 6, mtime=0) if name in _TEXTS else data
        for name, data in files.items()
    }


def stored_file(path: Path) -> Loaded:
    return Loaded(str(path), any_bytes(path, Findings(str(path))))


def unpacked(file: Loaded) -> Loaded:
    if not file.name.endswith(PACKED):
        return file
    with suppress(zlib.error):
        data = (stream := zlib.decompressobj(_GZIP)).decompress(file.data, MAX_FILE_BYTES)
        if stream.eof:
            return Loaded(file.name.removesuffix(PACKED), data)
    raise InputError(f"{file}: this is damaged, or unpacks to over {MAX_FILE_BYTES // 10**6} MB")
