"""How many pieces a line has yet to pour, and what one of them weighs."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from cpmelt.files.book.cells import Cells, agree, integer
from cpmelt.files.book.fields import QUANTITY_FIELDS, WEIGHT_FIELDS
from cpmelt.files.book.joining import Join
from cpmelt.files.findings import quoted
from cpmelt.files.tables.cells import Row
from cpmelt.words.messages import column
from heuristics.problem import InputError
from heuristics.problem.amounts import exact, from_thousandths, whole
from heuristics.problem.limits import MAX_CASTINGS, MAX_INGOTS


class Pieces(NamedTuple):
    """`weight` is None if its cell is at fault, or if no piece is left to pour."""

    quantity: int
    weight: Decimal | None


class Amounts:
    def __init__(self, cells: Cells, join: Join, of_the_part: Callable[[Row, str], Any]) -> None:
        self._cells, self._columns = cells, cells.columns
        self._join, self._of_the_part = join, of_the_part
        self._most = MAX_CASTINGS if cells.shop.makes_boxes else MAX_INGOTS

    def of(self, row: Row) -> Pieces:
        cells = self._cells
        given = [field for field in QUANTITY_FIELDS if cells.has(row, field)]
        deciding = "open_quantity" if "open_quantity" in given else "quantity"
        if cells.number(row, deciding) == 0:
            return Pieces(0, None)
        is_shared = "weight" not in self._columns.fields and not (
            "weight" in self._join.fields and not self._columns.cell(row, "line_weight")
        )
        weight = None if is_shared else self._piece_weight(row, deciding)
        counts = {f: cells.read(row, f, lambda r, f: self._count(r, f, weight)) for f in given}
        if None in counts.values():
            return Pieces(1, weight)
        ordered, to_pour = self._ordered_and_open(row, {f: n or 0 for f, n in counts.items()})
        if not to_pour:
            return Pieces(0, None)
        if is_shared:
            return Pieces(to_pour, self._shared_out(row, ordered, to_pour))
        for field in WEIGHT_FIELDS[1:] if weight and self._columns.cell(row, "weight") else ():
            self._check(row, field, ordered, to_pour)
        return Pieces(to_pour, weight)

    def _ordered_and_open(self, row: Row, counts: dict[str, int]) -> tuple[int, int]:
        fields = self._columns.fields
        if "open_quantity" in counts:
            return counts.get("quantity") or counts["open_quantity"], counts["open_quantity"]
        if "open_quantity" in fields and not {"quantity", "done_quantity"} <= counts.keys():
            self._cells.fault(row, "open_quantity", "the open quantity is empty; give it, or 0")
        elif not counts and "quantity" in fields and fields["quantity"].header != "quantity":
            self._cells.notice(row, "quantity", "read an empty quantity as 1", "no quantity")
        ordered = counts.get("quantity", 1)
        return ordered, max(0, ordered - counts.get("done_quantity", 0))

    def _piece_weight(self, row: Row, deciding: str) -> Decimal | None:
        cells = self._cells
        if self._join.supplier(row, "weight") and not cells.has(row, "weight"):
            listed: Decimal | None = self._of_the_part(row, "weight")
            return listed
        if not self._columns.cell(row, "weight"):
            self._join.say_empty(row, "weight")
            return None
        unit = next(self._borrowed_units(row, deciding), None)
        return cells.read(row, "weight", lambda row, field: cells.measure(row, field, unit))

    def _borrowed_units(self, row: Row, field: str) -> Iterator[str]:
        """A quantity's unit of weight is also the piece's, where the shop's own makes no sense."""
        cells, piece = self._cells, self._cells.number(row, "weight")
        try:
            total, unit = cells.amount(row, field) if cells.number(row, field) else (0, None)
            mass = Fraction(total) * cells.factor(field, unit)
        except InputError:
            return
        if unit and piece and (piece * 1000 > cells.shop.largest_melt or piece > mass * 2):
            yield unit

    def _count(self, row: Row, field: str, weight: Decimal | None) -> int:
        number, unit = self._cells.amount(row, field)
        if unit is None or not 0 < number < 10**12:
            return whole(integer(number, "quantity"), "quantity", 0, self._most)
        if weight is None:
            raise InputError(f"the quantity is in {unit}, so it needs the weight of one piece")
        total = Fraction(number) * self._cells.factor(field, unit)
        count = round(total / Fraction(weight))
        of_one = f"pieces of {weight} {self._cells.shop.weight_unit}"
        if not agree(count * weight, total, number):
            raise InputError(f"{number:f} {unit} is no whole number of {of_one}")
        self._cells.notice(row, field, f"read {number:f} {unit} as {count:,} {of_one}", "weighed")
        return whole(count, "quantity", 0, self._most)

    def _shared_out(self, row: Row, ordered: int, to_pour: int) -> Decimal | None:
        """A piece's weight from the line's. It rounds up, so that no melt is overloaded."""
        cells, fields = self._cells, self._columns.fields
        field = "open_weight" if "open_weight" in fields else "line_weight"
        if field not in fields:
            return None
        if not self._columns.cell(row, field):
            cells.fault(row, field, "weight is empty")
            return None
        if (total := cells.read(row, field, cells.measure)) is None:
            return None
        count = to_pour if field == "open_weight" else ordered
        weight = exact(from_thousandths(math.ceil(total * 1000 / count)), "weight")
        if count > 1:
            shares = f"{count:,} pieces of {weight} {cells.shop.weight_unit}"
            cells.notice(row, field, f"read {total} as the whole line's weight: {shares}", "shared")
        return weight

    def _check(self, row: Row, field: str, ordered: int, to_pour: int) -> None:
        """The file's own product of quantity and weight. A unit may be stated for just one."""
        cells = self._cells
        if not (stated := cells.number(row, field)) or not 0 < stated < 10**15:
            return
        piece, unit = cells.amount(row, "weight")
        try:
            ratio = cells.factor(field, cells.amount(row, field)[1]) / cells.factor(field, unit)
        except InputError:
            ratio = Fraction(1)
        counts = {to_pour, ordered, *[1] * (field == "other_weight")}
        if not any(
            agree(Fraction(stated) * each / count, piece, piece)
            or agree(piece * count, stated, stated)
            for each in (ratio, 1)
            for count in counts
        ):
            header = self._columns.fields["weight"].header
            cause = f"{to_pour:,} × {piece:f} in {quoted(header)} is not {stated:f}"
            advice = "say which column weighs one piece, as in " + column("weight", header)
            cells.fault(row, field, f"{cause}. Mend the row, or " + advice, field)
