"""Numbers as people write them, with either decimal mark and with thousands separators."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from cpmelt.files.findings import AmbiguityError, quoted
from cpmelt.files.tables.cells import NumberCell, computed
from cpmelt.words.messages import option
from heuristics.problem import InputError

_PLAIN = str.maketrans("\u2212\uff0e\uff0c\u202f\u2009\u2019", "-.,  '")
_SWAP_MARKS = str.maketrans(".,", ",.")
_TRAILING_MINUS = re.compile(r"^([\d.,' ]{0,40}\d) ?-$")
_AMOUNT = re.compile(r"([-+]?[\d.,' ]{0,40}\d[.,]?(?:[eE][-+]?\d{1,3})?)\s*(\D{0,20})")
_WITH_POINT = re.compile(
    r"[-+]?(?:\d*|[1-9]\d{0,2}([, '])\d{3}(?:\1\d{3})*)(?:\.\d*)?(?:[eE][-+]?\d+)?"
)


@lru_cache(maxsize=4096)
def _readings(text: str) -> tuple[dict[str, Decimal], str]:
    """The text's value under each decimal mark that it suits, and the unit that follows it."""
    amount = _AMOUNT.fullmatch(_TRAILING_MINUS.sub(r"-\1", text.translate(_PLAIN)))
    if not amount:
        return {}, ""
    spellings = {"point": amount[1], "comma": amount[1].translate(_SWAP_MARKS)}
    values = {
        mark: Decimal(re.sub("[, ']", "", spelling))
        for mark, spelling in spellings.items()
        if _WITH_POINT.fullmatch(spelling)
    }
    return values, amount[2]


class Numerals:
    """Reads the numbers of one table. 1,234 takes the decimal mark that the other cells show."""

    def __init__(
        self,
        cells: Iterable[str],
        decimal: str | None,
        usually_point: bool,
        usual: str | None = None,
    ) -> None:
        self._asked = decimal
        self._usually_point = usually_point
        readings = (_readings(text)[0] for text in {c for c in cells if type(c) is str})
        self._shown = {mark for values in readings if len(values) == 1 for mark in values}
        self._shown = self._shown or ({usual} if usual else set())

    def amount(self, cell: str) -> tuple[Decimal, str]:
        """The cell's number and the unit written with it."""
        if isinstance(cell, NumberCell) and cell.number.is_finite():
            return cell.number, cell.unit
        values, unit = _readings(computed(cell))
        if not values:
            raise InputError(f"{quoted(cell)} is not a number")
        if self._asked:
            if self._asked not in values:
                raise InputError(
                    f"{quoted(cell)} is not a number under " + option("decimal", self._asked)
                )
            return values[self._asked], unit
        marks = values.keys() if len(set(values.values())) == 1 else self._marks_for(cell)
        if len(choices := {values[mark] for mark in marks}) == 1:
            return choices.pop(), unit
        raise AmbiguityError(
            f"{quoted(cell)} is {values['point']} with "
            + option("decimal", "point")
            + f" and {values['comma']} with "
            + option("decimal", "comma")
            + "; give one of them"
        )

    def _marks_for(self, cell: str) -> set[str]:
        return self._shown | {"point"} if self._usually_point and "." in cell else self._shown
