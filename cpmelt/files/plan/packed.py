"""A plan's context in a table: packed, and repeated so that it outlives sorting and deleting."""

import base64
import json
import re
import zlib
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from cpmelt.files.limits import MAX_CELL_LENGTH, MAX_FILE_BYTES
from heuristics.problem import InputError

_USUAL_LENGTH = 1_000
_COPIES = 4
_PART = re.compile(r"(\d{1,5})/(\d{1,5}):([\w-]+)")


def packed(record: Mapping[str, Any], rows: int) -> list[str]:
    """The parts that `rows` rows take in turn. Few rows need long parts to hold several copies."""
    data = zlib.compress(json.dumps(record, separators=(",", ":")).encode())
    text = base64.urlsafe_b64encode(data).decode().rstrip("=")
    size = max(_USUAL_LENGTH, -(-len(text) // max(1, rows // _COPIES)))
    size = min(size, MAX_CELL_LENGTH - _USUAL_LENGTH)
    parts = [text[start : start + size] for start in range(0, len(text), size)]
    return [f"{number}/{len(parts)}:{part}" for number, part in enumerate(parts, 1)]


def unpacked(parts: Collection[str]) -> dict[str, Any]:
    found = sorted((int(m[1]), int(m[2]), m[3]) for m in map(_PART.fullmatch, parts) if m)
    try:
        if [part[:2] for part in found] != [(n + 1, len(parts)) for n in range(len(parts))]:
            raise ValueError
        data = base64.urlsafe_b64decode("".join(text for _, _, text in found) + "==")
        return dict(
            json.loads(zlib.decompressobj().decompress(data, MAX_FILE_BYTES), parse_float=Decimal)
        )
    except (ValueError, TypeError, RecursionError, zlib.error):
        raise InputError(
            "the plan's record of its shop and promises is damaged or mixed with another plan's; "
            "start again from the saved plan, or empty this column and give its options anew"
        ) from None
