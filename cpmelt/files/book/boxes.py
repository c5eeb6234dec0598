"""From a line's castings and ship date to the boxes that are planned, and the day to melt by."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

from cpmelt.files.book.cells import Cells, integer
from cpmelt.files.book.headers import Headers
from cpmelt.files.book.joining import Found, Join
from cpmelt.files.book.shares import Shares
from cpmelt.files.findings import quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.cells import Row
from cpmelt.orders.shipping import Shipping
from heuristics.problem import InputError, Parts
from heuristics.problem.amounts import from_thousandths, whole
from heuristics.problem.parts import COUNTS, boxes_for, spares_for

_USUAL: dict[str, Any] = {"yield": Decimal(1), "per_box": 1, "scrap": Decimal(0), "finishing": 0}


class Boxes:
    def __init__(self, cells: Cells, join: Join, headers: Headers, options: BookOptions) -> None:
        self._cells, self._join, self._headers = cells, join, headers
        self._rules = (cells.shop.parts or Parts()).given
        if options.is_stock:
            self._rules.pop("finishing", None)
        self._shipping = Shipping(cells.shop, options.start)
        self._shares: dict[tuple[str, int], Shares] = {}
        self._known: dict[tuple[str, int, int], Any] = {}
        for key, header in self._rules.items():
            if isinstance(header, str) and not join.has_column(header):
                where = "the parts list lacks too" if join.parts else "is missing"
                cause = f"the shop takes {key} from the column {quoted(header)}, which {where}"
                cells.findings.fault("", cause)

    def of(self, row: Row, values: dict[str, Any]) -> dict[str, Any]:
        """`values` count castings, and those that it gives back count boxes."""
        rules = _USUAL | {key: self._value(row, key) for key in self._rules}
        if "finishing" in self._rules and values.get("due") is not None:
            ship_by, days = values.get("due_date") or values["due"], rules["finishing"]
            values = values | {"due": self._shipping.melt_by(ship_by, days), "finishing": days}
        if not self._cells.shop.makes_boxes:
            return values
        castings, per_box, each = values["quantity"], rules["per_box"], values["weight"]
        poured = each and Fraction(each) * per_box / Fraction(rules["yield"])
        return values | {
            "quantity": boxes_for(castings + spares_for(castings, rules["scrap"]), per_box),
            "weight": poured and from_thousandths(math.ceil(round(poured * 1000, 12))),
            "castings": per_box,
            "casting_weight": each,
            "expected_scrap": rules["scrap"] or None,
            "line_castings": castings,
        }

    def _value(self, row: Row, key: str) -> Any:
        """The usual one stands in for a cell at fault."""
        if not isinstance(header := self._rules[key], str):
            return header
        found = self._join.find(row, header) or next(
            reversed([*self._join.places(row, header)]), None
        )
        if found is None:
            if self._join.has_column(header):
                self._join.say_empty(row, "part")
            return _USUAL[key]
        if (cell := (key, id(found.cells), found.row.number)) not in self._known:
            is_empty = not self._join.find(row, header)
            read = self._empty if is_empty else self._number
            self._known[cell] = found.cells.findings.attempt(found.place, read, key, found)
        return _USUAL[key] if self._known[cell] is None else self._known[cell]

    def _empty(self, key: str, found: Found) -> None:
        if key == "yield":
            raise InputError("the yield is empty, and the weight to pour depends on it")
        text = f"read an empty {key} as {_USUAL[key]}"
        found.cells.findings.notice(found.place, text, f"empty {key}")

    def _number(self, key: str, found: Found) -> Decimal | int:
        if key not in COUNTS:
            if (column := (key, id(found.cells))) not in self._shares:
                self._shares[column] = Shares(key, found, self._headers)
            return self._shares[column].of(found)
        number, unit = found.cells.numerals.amount(found.text)
        if unit and not (key == "finishing" and unit.casefold() in ("d", "day", "days")):
            what = "working days" if key == "finishing" else "castings"
            raise InputError(
                f"{key} counts {what}, so write a plain number, not {quoted(found.text)}"
            )
        return whole(integer(number, key), key, *COUNTS[key])
