"""Cells. Each is the text that a person sees; a spreadsheet's cell also knows what it holds."""

import re
import unicodedata
from datetime import date, datetime, time
from decimal import Decimal
from numbers import Integral, Real
from typing import NamedTuple

from cpmelt.files.findings import quoted
from heuristics.problem import InputError

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_SHEET_ERROR = re.compile(r"#(N/A|NV|DIV/0!|[A-Z]{3,9}[!?]|#+)|Err:\d{3}")


class Row(NamedTuple):
    """A row, numbered as a spreadsheet shows it."""

    number: int
    cells: list[str]
    is_hidden: bool = False

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


class NumberCell(str):
    """A cell that holds a number, so that no decimal mark is in doubt."""

    number: Decimal
    unit: str = ""
    is_share: bool = False
    """A spreadsheet shows it as a percentage, so it holds a fraction."""


class DateCell(str):
    """A cell that holds a date or time, in its ISO spelling."""


class UncomputedCell(str):
    """A formula whose value the workbook does not store."""


def cell_of(value: object) -> str:
    """The cell for a value from a workbook or a DataFrame."""
    if value is None:
        return ""
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    if isinstance(value, date | time):
        return DateCell(value.isoformat())
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return tidy(str(value))
    # Spreadsheets show 15 digits, and what lies beyond is the noise of binary fractions.
    is_exact = isinstance(value, Integral | Decimal)
    number = Decimal(str(value) if is_exact else f"{float(str(value)):.15g}")
    return number_cell(number, str(number))


def number_cell(number: Decimal, shown: str, unit: str = "") -> NumberCell:
    cell = NumberCell(shown)
    cell.number, cell.unit = number, unit
    return cell


def tidy(text: str) -> str:
    """The text without the differences that a person cannot see."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE)).replace("\xa0", " ")
    return text.replace("\r\n", "\n").strip()


def computed(cell: str) -> str:
    if isinstance(cell, UncomputedCell):
        raise InputError(
            f"the formula {quoted(cell)} has no stored value; "
            "open the workbook in a spreadsheet and save it again"
        )
    return cell


def name_in(cell: str) -> str:
    """The cell as an id, grade or plate."""
    if isinstance(cell, DateCell):
        raise InputError(f"a spreadsheet turned this into the date {cell}; enter it again as text")
    if _SHEET_ERROR.fullmatch(computed(cell)):
        raise InputError(f"{cell} is a spreadsheet error")
    if _CONTROL.search(cell):
        raise InputError(f"{quoted(cell)} holds a line break or another control character")
    return str(cell)
