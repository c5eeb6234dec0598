"""A yield or a share of scrap, which a column may hold as a fraction or as a percentage."""

import re
from contextlib import suppress
from decimal import Decimal

from cpmelt.files.book.headers import Headers
from cpmelt.files.book.joining import Found
from cpmelt.files.findings import AmbiguityError, quoted
from cpmelt.files.tables.cells import NumberCell
from cpmelt.words.messages import role
from heuristics.problem import InputError
from heuristics.problem.parts import is_percentage, share

_PERCENT = re.compile(r"%|per ?cent|pct|pro[zc]ent", re.IGNORECASE)
# Few parts are scrapped so often, and few so seldom as a quarter of a percent.
_HIGH_SCRAP, _LOW_PERCENTAGE = Decimal("0.5"), Decimal("0.25")


class Shares:
    """Reads one column. A bare number takes the form that most of its cells show."""

    def __init__(self, key: str, first: Found, headers: Headers) -> None:
        self._key, self._header = key, first.column.header
        self._said = headers.role_of(self._header)
        self._is_headed = bool(_PERCENT.search(self._header))
        forms = []
        for cell in {row.cell(first.column.position) for row in first.cells.table.rows} - {""}:
            with suppress(InputError):
                number, unit = first.cells.numerals.amount(cell)
                forms += [is_percentage(key, number)] * bool(number and not unit)
        self._large, self._small = sum(forms), len(forms) - sum(forms)

    def of(self, found: Found) -> Decimal:
        cell = found.text
        number, unit = found.cells.numerals.amount(cell)
        if unit.strip() not in ("", "%"):
            raise InputError(f"{quoted(cell)} is no share; write one as 0.55 or 55%")
        if unit or not number or (isinstance(cell, NumberCell) and cell.is_share):
            return share(self._key, number / 100 if unit else number)
        is_percent = self._is_percent(number)
        fraction = share(self._key, number / 100 if is_percent else number)
        if self._said not in ("percent", "fraction") and is_percent != self._is_headed:
            text = f"read {quoted(cell)} as {(fraction * 100).normalize():f}%"
            found.cells.findings.notice(found.place, text, f"share of {self._header}")
        return fraction

    def _is_percent(self, number: Decimal) -> bool:
        if self._said in ("percent", "fraction"):
            return self._said == "percent"
        is_large = is_percentage(self._key, number)
        is_low_percentage = self._key == "scrap" and self._is_headed and number >= _LOW_PERCENTAGE
        if self._large and is_low_percentage:
            return True
        is_usual = (self._large > self._small) if is_large else (self._small > self._large)
        is_likely = (
            is_large or self._key == "yield" or not (is_low_percentage or number >= _HIGH_SCRAP)
        )
        if is_usual and is_likely:
            return is_large
        raise AmbiguityError(
            f"{number:f} may be a fraction or a percentage. Write it with a % sign, "
            "or for the whole column give "
            + role(self._header, "percent")
            + " or "
            + role(self._header, "fraction")
        )
