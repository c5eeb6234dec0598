"""Keeping text as text in a CSV, which a spreadsheet would otherwise evaluate or convert."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}+"
_FORMULA = re.compile(r"\s*[=+\-@]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_SURVIVES = re.compile(r"0|[1-9]\d{0,10}")
_CONVERTED = re.compile(
    rf"true|false|(?=\D*\d)(?:[\d\s.,:/\-%$€£()]|(?<=\d)[et]\+?(?=[-\d])|{_MONTH}|[ap]m$| [ap]$)++",
    re.IGNORECASE,
)


def _at_risk(text: str) -> bool:
    text = text.lstrip("'")
    converted = _CONVERTED.fullmatch(text) and not _SURVIVES.fullmatch(text)
    return bool(converted or _FORMULA.match(text))


def guarded(text: str) -> str:
    """The text behind an apostrophe, if a spreadsheet would take it for anything but text."""
    return "'" + text if _at_risk(text) else text


def unguarded(text: str) -> str:
    """The text without our guard, or without the ="007" that ERP exports use to the same end."""
    if wrapped := _TEXT_FORMULA.fullmatch(text):
        return wrapped[1].strip()
    return text[1:] if text.startswith("'") and _at_risk(text) else text


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs when the text is not plain ASCII."""
    out = io.StringIO()
    csv.writer(out).writerows(map(_field, row) for row in rows)
    text = out.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def frame_bytes(frame: "pd.DataFrame") -> bytes:
    cells = frame.astype(object).where(frame.notna(), None)
    return csv_bytes([list(frame.columns), *cells.itertuples(index=False)])


def _field(value: object) -> object:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return guarded(value) if isinstance(value, str) else value
