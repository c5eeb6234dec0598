"""A book's cells by field: their numbers, their units, and what there is to say of them."""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from cpmelt.files.book.column_units import unit_of
from cpmelt.files.book.columns import Columns
from cpmelt.files.book.counting_units import USUAL_UNITS
from cpmelt.files.book.fields import QUANTITY_FIELDS, WEIGHT_FIELDS, base_field
from cpmelt.files.book.senses import plain_word
from cpmelt.files.findings import Findings, quoted
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.numerals import Numerals
from cpmelt.files.tables.table import Table
from cpmelt.files.units import DIMENSIONS, WEIGHT
from heuristics.problem import InputError, Shop
from heuristics.problem.amounts import exact, from_thousandths, thousandths
from heuristics.problem.ingot import LENGTH_FIELDS, book_fields

T = TypeVar("T")

_NUMBER_FIELDS = (*WEIGHT_FIELDS, *QUANTITY_FIELDS, *book_fields("length", "number"))
NO_VALUE = ("-", "\u2013", "n/a", "null")


class Cells:
    def __init__(
        self,
        table: Table,
        columns: Columns,
        shop: Shop,
        decimal: str | None,
        findings: Findings,
        usual_decimal: str | None = None,
    ) -> None:
        """The `decimal` mark holds for every cell, and the usual one where no cell shows any."""
        self.columns, self.shop, self.findings, self.table = columns, shop, findings, table
        numbers = self.all(table.rows, _NUMBER_FIELDS)
        self.numerals = Numerals(numbers, decimal, table.usually_point, usual_decimal)
        self.counting_units = dict(USUAL_UNITS)
        ranges = [plate.diameters for plate in shop.plates] + [x.diameters for x in shop.limits]
        self._range_ends = {
            thousandths(end) for ends in ranges for end in ends or () if end.is_finite()
        }

    def all(self, rows: Sequence[Row], fields: Iterable[str]) -> list[str]:
        return [self.columns.cell(row, field) for field in fields for row in rows]

    def notice(self, row: Row, field: str, text: str, kind: str) -> None:
        self.findings.notice(self.columns.place(row, field), text, kind)

    def fault(self, row: Row, field: str, cause: str, kind: str | None = None) -> None:
        self.findings.fault(self.columns.place(row, field), cause, kind)

    def read(self, row: Row, field: str, read: Callable[[Row, str], T]) -> T | None:
        """None for a faulty cell, whose fault is recorded."""
        return self.findings.attempt(self.columns.place(row, field), read, row, field)

    def has(self, row: Row, field: str) -> bool:
        """Whether an optional cell says anything."""
        cell = self.columns.cell(row, field)
        if cell.casefold() in NO_VALUE:
            self.notice(row, field, f"read {quoted(cell)} as an empty cell", "no value")
            return False
        return bool(cell)

    def number(self, row: Row, field: str) -> Decimal | None:
        """The cell's number as it is written, if it has one. It records no fault."""
        cell = self.columns.cell(row, field)
        try:
            return self.numerals.amount(cell)[0] if cell else None
        except InputError:
            return None

    def amount(self, row: Row, field: str) -> tuple[Decimal, str | None]:
        """The number, and the unit that the cell, its row or its header gives."""
        number, written = self.numerals.amount(self.columns.cell(row, field))
        said = list(filter(None, [written, self.columns.row_unit(row, field)]))
        if base_field(field) == "quantity" and said and not WEIGHT.unit(said[0]):
            # A column's unknown word has been asked about.
            pieces = self.pieces_in(said[0]) or (None if written else 1)
            if pieces:
                return number * pieces, None
        return number, unit_of(field, said) or self.columns.fields[field].unit

    def pieces_in(self, unit: str) -> int | None:
        """Of a unit that counts."""
        return self.counting_units.get(plain_word(unit))

    def factor(self, field: str, unit: str | None) -> Fraction:
        """What turns the unit into the shop's."""
        is_length = field in LENGTH_FIELDS
        shop_unit = self.shop.length_unit if is_length else self.shop.weight_unit
        dimension = DIMENSIONS[field if is_length else "weight"]
        return dimension.factor(unit, shop_unit) if unit else Fraction(1)

    def in_shop_unit(self, row: Row, field: str) -> Fraction:
        """Not rounded, and with no notice."""
        number, unit = self.amount(row, field)
        return Fraction(number) * self.factor(field, unit)

    def measure(self, row: Row, field: str, unit: str | None = None) -> Decimal:
        """In the shop's unit. `unit` is for a cell that has none."""
        (number, own_unit), name = self.amount(row, field), base_field(field)
        factor = self.factor(field, unit := own_unit or unit)
        if name == "weight" and self.shop.makes_boxes and 0 < number < 10**12:
            return number * factor.numerator / factor.denominator  # only its box is rounded
        if factor == 1 or not 0 < number < 10**12:
            return exact(number, name, positive=True)
        count = Fraction(number) * factor * 1000
        amount = exact(from_thousandths(self._rounded(name, count)), name, positive=True)
        how = "" if count.denominator == 1 else f", rounded{' up' * (name == 'weight')}"
        shop_unit = self.shop.weight_unit if name == "weight" else self.shop.length_unit
        self.notice(
            row, field, f"converted {number:f} {unit} to {amount} {shop_unit}{how}", name + how
        )
        return amount

    def _rounded(self, field: str, count: Fraction) -> int:
        """Weights round up, so no melt is overloaded. Diameters never round onto a range's end."""
        if field == "weight":
            return math.ceil(count)
        if field == "height" or count.denominator == 1:
            return round(count)
        for neighbour in sorted(
            (math.floor(count), math.ceil(count)), key=lambda n: abs(n - count)
        ):
            if neighbour not in self._range_ends:
                return neighbour
        raise InputError(
            "rounding the diameter would change its plates; give it in the shop's unit"
        )


def integer(number: Decimal, name: str) -> int:
    if number != number.to_integral_value():
        raise InputError(f"{name} must be a whole number, not {number}")
    if abs(number) > 10**18:
        raise InputError(f"{name} is {number}, far over the limit")
    return int(number)


def agree(
    first: Decimal | Fraction, second: Decimal | Fraction, rounded: Decimal | None = None
) -> bool:
    """Within half a percent, or what the last digit of the figure `rounded` may hide."""
    digit = Fraction(10) ** min(0, int(rounded.as_tuple().exponent)) if rounded else 0
    first, second = Fraction(first), Fraction(second)
    return abs(first - second) <= max(abs(second) / 200, min(digit / 2, abs(second) / 20))
