"""How many pieces a line has yet to pour, and what one of them weighs."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import nullcontext
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple

from cpmelt.files.book.cells import Cells, agree, integer
from cpmelt.files.book.fields import QUANTITY_FIELDS, STAGES, WEIGHT_FIELDS, base_field
from cpmelt.files.book.joining import Join
from cpmelt.files.book.senses import senses_of
from cpmelt.files.findings import quoted
from cpmelt.files.tables.cells import NumberCell, Row
from cpmelt.words.messages import column
from heuristics.problem import InputError
from heuristics.problem.amounts import from_thousandths, whole
from heuristics.problem.limits import MAX_CASTINGS, MAX_INGOTS

_NEARLY_WHOLE = Fraction(1, 5)


class Pieces(NamedTuple):
    """`weight` is None if its cell is at fault, or if no piece is left to pour."""

    quantity: int
    weight: Decimal | None


class Counts(NamedTuple):
    """A line in pieces. What it lacks a column for is None."""

    ordered: int | None = None
    open: int | None = None
    made: int = 0
    delivered: int = 0
    cancelled: int = 0

    @property
    def rest(self) -> int:
        """What is delivered was made first, so the two do not add up."""
        return max(0, (self.ordered or 0) - max(self.made, self.delivered) - self.cancelled)

    @property
    def adds_up(self) -> bool:
        """Whether the open quantity is the ordered one, less some of the others."""
        gone = {self.delivered, max(self.made, self.delivered)}
        less = (each + more for each in gone for more in (0, self.cancelled))
        return self.open in {max(0, (self.ordered or 0) - each) for each in less}

    @property
    def to_pour(self) -> int:
        """What is open may count pieces that are made, and not yet delivered."""
        if self.open is None:
            return self.rest
        if self.ordered is None:
            return max(0, self.open - max(0, self.made - self.delivered))
        if self.adds_up:
            return min(self.open, self.rest)
        return min(self.open, max(0, self.ordered - self.made)) if self.made else self.open


class Amounts:
    def __init__(self, cells: Cells, join: Join, of_the_part: Callable[[Row, str], Any]) -> None:
        self._cells, self._columns = cells, cells.columns
        self._join, self._of_the_part = join, of_the_part
        self._most = MAX_CASTINGS if cells.shop.makes_boxes else MAX_INGOTS
        self._taken_off = [field for field in self._columns.fields if field.startswith(STAGES)]

    @cached_property
    def _adding(self) -> set[str]:
        """The stages whose two columns count different pieces, as shipments from two stores do.

        Of columns such as shipped and invoiced, one never runs ahead of the other.
        """
        cells, found = self._cells, set()
        for stage in STAGES:
            own = [f for f in self._taken_off if f.startswith(f"{stage}_quantity")]
            if len(own) == 2 and not any(
                "invoiced" in senses_of(self._columns.fields[f].header) for f in own
            ):
                pairs = (
                    [abs(cells.number(row, f) or Decimal(0)) for f in own]
                    for row in cells.table.rows
                )
                found |= {stage} if len({a > b for a, b in pairs if a != b}) > 1 else set()
        return found

    @property
    def has_overlaps(self) -> bool:
        stages = Counter(field.partition("_")[0] for field in self._taken_off)
        return any(n > 1 and stage not in self._adding for stage, n in stages.items())

    def of(self, row: Row) -> Pieces:
        counts, weight = self.counts(row)
        if counts is None:
            return Pieces(1, weight)
        if not counts.to_pour:
            return Pieces(0, None)
        for field in WEIGHT_FIELDS[1:] if weight and self._columns.cell(row, "weight") else ():
            if field != "open_weight" or not self._states_what_is_open(row):
                self._check(row, field, counts)
        return Pieces(counts.to_pour, weight)

    def is_negative(self, row: Row) -> bool:
        return any((self._cells.number(row, field) or 0) < 0 for field in QUANTITY_FIELDS)

    def counts(self, row: Row) -> tuple[Counts | None, Decimal | None]:
        """And a piece's weight. There are no counts if a cell is at fault."""
        cells, fields = self._cells, self._columns.fields
        given = [field for field in (*QUANTITY_FIELDS, *self._taken_off) if cells.has(row, field)]
        deciding = "open_quantity" if "open_quantity" in given else "quantity"
        if self.is_negative(row) or (cells.number(row, deciding) == 0 and deciding == "quantity"):
            return Counts(0), None
        is_done = cells.number(row, deciding) == 0
        is_shared = "weight" not in fields and not (
            "weight" in self._join.fields and not self._columns.cell(row, "line_weight")
        )
        # A line that is done needs no sound cells.
        with cells.findings.muted() if is_done else nullcontext():
            weight = None if is_shared else self._piece_weight(row, deciding)
            counted = [field for field in given if base_field(field) == "quantity"]
            found = {f: cells.read(row, f, partial(self._count, weight=weight)) for f in counted}
            if is_shared and None not in found.values():
                weight = self._shared_out(row, self._summed(found))
            of_the_line = partial(self._share, ordered=found.get("quantity") or 1)
            found |= {f: cells.read(row, f, of_the_line) for f in given if "percent" in f}
            weighed = [f for f in given if f not in found]
            weighed += ["open_weight"] * self._states_what_is_open(row)
            if weight:
                in_pieces = partial(self._weighed, weight=weight)
                found |= {field: cells.read(row, field, in_pieces) for field in weighed}
        if None in found.values():
            return Counts(open=0) if is_done else None, weight
        self._notice_gaps(row, found.keys())
        return self._summed(found), weight

    def _states_what_is_open(self, row: Row) -> bool:
        """Whether its open weight does. Else that checks the open quantity, or gives the weight."""
        cell = partial(self._columns.cell, row)
        is_known = cell("weight") or cell("line_weight") or self._join.supplier(row, "weight")
        is_counted = cell("quantity") and not cell("open_quantity")
        return bool(is_known and is_counted and cell("open_weight"))

    def _summed(self, found: Mapping[str, int | None]) -> Counts:
        def most(stage: str) -> int | None:
            own = [n or 0 for field, n in found.items() if field.startswith(stage)]
            counted = (n or 0 for f, n in found.items() if f.startswith(f"{stage}_quantity"))
            return max([*own, *[sum(counted)] * (stage in self._adding)], default=None)

        ordered = (
            found.get("quantity", 1) if most("open") is None else found.get("quantity") or None
        )
        return Counts(ordered, most("open"), *(most(stage) or 0 for stage in STAGES))

    def _notice_gaps(self, row: Row, given: Collection[str]) -> None:
        fields = self._columns.fields
        can_be_worked_out = "quantity" in given and any(f in given for f in self._taken_off)
        if "open_quantity" in fields and "open_quantity" not in given and not can_be_worked_out:
            self._cells.fault(row, "open_quantity", "the open quantity is empty; give it, or 0")
        elif not given and "quantity" in fields and fields["quantity"].header != "quantity":
            self._cells.notice(row, "quantity", "read an empty quantity as 1", "no quantity")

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
        """Some systems give what is taken off a minus sign."""
        number, unit = self._cells.amount(row, field)
        number = abs(number)
        if unit is None or not 0 < number < 10**12:
            return whole(integer(number, "quantity"), "quantity", 0, self._most)
        if weight is None:
            raise InputError(f"the quantity is in {unit}, so it needs the weight of one piece")
        return self._in_pieces(row, field, number, unit, weight)

    def _share(self, row: Row, field: str, ordered: int) -> int:
        cell = self._columns.cell(row, field)
        number, unit = self._cells.numerals.amount(cell)
        if unit.strip() not in ("", "%") or not 0 <= number <= 1000:
            raise InputError(f"{quoted(cell)} is no percentage")
        is_fraction = isinstance(cell, NumberCell) and cell.is_share and not unit
        return math.floor(ordered * number / (1 if is_fraction else 100) + Decimal("0.5"))

    def _weighed(self, row: Row, field: str, weight: Decimal) -> int:
        """With no unit of its own, it is in that of the line's other weights."""
        number, unit = self._cells.amount(row, field)
        fields = self._columns.fields
        unit = unit or next(
            (fields[f].unit for f in ("line_weight", "weight") if f in fields), None
        )
        if not 0 < abs(number) < 10**12:
            return whole(integer(abs(number), "weight"), "weight", 0, 0)
        if field == "open_weight" and number < 0:
            return 0
        return self._in_pieces(row, field, abs(number), unit, weight)

    def _in_pieces(
        self, row: Row, field: str, number: Decimal, unit: str | None, weight: Decimal
    ) -> int:
        """Pieces are weighed as they go, so what is left is seldom a whole number of them."""
        cells, shop_unit = self._cells, self._cells.shop.weight_unit
        total = Fraction(number) * cells.factor(field, unit)
        count = math.floor((pieces := total / Fraction(weight)) + Fraction(1, 2))
        stated, of_one = f"{number:f} {unit or shop_unit}", f"pieces of {weight:f} {shop_unit}"
        is_ordered = field == "quantity" and not self._columns.cell(row, "open_quantity")
        if agree(count * weight, total, number):
            cells.notice(row, field, f"read {stated} as {count:,} {of_one}", "weighed")
        elif is_ordered and pieces > 1 and abs(pieces - count) > _NEARLY_WHOLE:
            raise InputError(f"{stated} is no whole number of {of_one}")
        else:
            rest = f"with a remainder of {float(total - count * Fraction(weight)):,.6g} {shop_unit}"
            cells.notice(row, field, f"read {stated} as {count:,} {of_one}, {rest}", "remainder")
        return whole(count, "quantity", 0, self._most)

    def _shared_out(self, row: Row, counts: Counts) -> Decimal | None:
        """A piece's weight from the line's. It rounds up, so that no melt is overloaded."""
        cells, fields = self._cells, self._columns.fields
        is_open = "open_weight" in fields and not self._states_what_is_open(row)
        if (
            field := "open_weight" if is_open else "line_weight"
        ) not in fields or not counts.to_pour:
            return None
        if not self._columns.cell(row, field):
            cells.fault(row, field, "weight is empty")
            return None
        if (total := cells.read(row, field, cells.measure)) is None:
            return None
        still_open = counts.open or counts._replace(made=0).rest
        count = still_open if is_open else counts.ordered or still_open
        weight = (
            total / count
            if cells.shop.makes_boxes
            else from_thousandths(math.ceil(total * 1000 / count))
        )
        if count > 1:
            shares = (
                f"{count:,} pieces of {round(weight, 6).normalize():f} {cells.shop.weight_unit}"
            )
            cells.notice(row, field, f"read {total} as the whole line's weight: {shares}", "shared")
        return weight

    def _check(self, row: Row, field: str, counts: Counts) -> None:
        """The file's own product of quantity and weight. A unit may be stated for just one."""
        cells = self._cells
        if not (stated := cells.number(row, field)) or not 0 < stated < 10**15:
            return
        piece, unit = cells.amount(row, "weight")
        try:
            ratio = cells.factor(field, cells.amount(row, field)[1]) / cells.factor(field, unit)
        except InputError:
            ratio = Fraction(1)
        to_pour, unshipped = counts.to_pour, counts._replace(made=0).to_pour
        multiples = {
            to_pour,
            unshipped,
            counts.ordered or to_pour,
            *[1] * (field == "other_weight"),
        }
        if not any(
            agree(Fraction(stated) * each / count, piece, piece)
            or agree(piece * count, stated, stated)
            for each in (ratio, 1)
            for count in multiples
        ):
            header = self._columns.fields["weight"].header
            cause = f"{to_pour:,} × {piece:f} in {quoted(header)} is not {stated:f}"
            advice = "say which column weighs one piece, as in " + column("weight", header)
            cells.fault(row, field, f"{cause}. Mend the row, or " + advice, field)
