"""A book's totals rows, as a check on how its other rows are read."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import accumulate
from typing import Literal

from cpmelt.files.book.cells import Cells
from cpmelt.files.book.fields import QUANTITY_FIELDS, WEIGHT_FIELDS
from cpmelt.files.tables.cells import Row
from heuristics.problem import InputError

Reading = Literal["as written", "times quantity"]

_MOST_GROUPS_A_SUBTOTAL = 50


class Sums:
    """`totals` has each totals row, and how many of `rows` stand above it."""

    def __init__(
        self, cells: Cells, rows: Sequence[Row], totals: Sequence[tuple[Row, int]]
    ) -> None:
        self.rows, self.totals, self._cells = rows, totals, cells
        self._ends = sorted({0, len(rows), *(above for _, above in totals)})
        self._sums: dict[str, Mapping[Reading, list[list[Decimal]]]] = {}

    def _running(self, field: str) -> Mapping[Reading, list[list[Decimal]]]:
        if field not in self._sums:
            numbers = [self._cells.number(row, field) or Decimal(0) for row in self.rows]
            by = [f for f in QUANTITY_FIELDS[:2] if f in self._cells.columns.fields]
            products = [
                [
                    n * _or_one(self._cells.number(r, f))
                    for n, r in zip(numbers, self.rows, strict=True)
                ]
                for f in (by if field == "weight" else ())
            ]
            series: dict[Reading, list[list[Decimal]]] = {
                "as written": [numbers],
                "times quantity": products,
            }
            self._sums[field] = {
                reading: [sums for each in lists for sums in self._added_up(each)]
                for reading, lists in series.items()
            }
        return self._sums[field]

    def _added_up(self, numbers: list[Decimal]) -> Iterator[list[Decimal]]:
        """A spreadsheet's total may count the hidden rows, or leave them out."""
        shown = [n * (not row.is_hidden) for n, row in zip(numbers, self.rows, strict=True)]
        for each in [numbers] if shown == numbers else [numbers, shown]:
            yield [Decimal(0), *accumulate(each)]

    def _spans(self, above: int) -> Iterator[tuple[int, int]]:
        """A total may stand below or above its rows, and take in several groups."""
        index, most = bisect_left(self._ends, above), _MOST_GROUPS_A_SUBTOTAL
        for end in {0, len(self.rows), *self._ends[max(0, index - most) : index + most]} - {above}:
            yield min(end, above), max(end, above)
        yield 0, len(self.rows)

    def fitting(self, total: Row, above: int, field: str) -> set[Reading] | None:
        """The readings that give the row's figure, or None if it has none."""
        if not (stated := self._cells.number(total, field)):
            return None
        slack = max(Decimal(10) ** min(0, int(stated.as_tuple().exponent)) / 2, abs(stated) / 1000)
        return {
            reading
            for reading, series in self._running(field).items()
            for sums in series
            if any(
                abs(sums[last] - sums[first] - stated) <= slack
                for first, last in self._spans(above)
            )
        }

    def readings(self, field: str) -> set[Reading]:
        """Those that give every total. With no total, there are none."""
        found = [each for total in self.totals if (each := self.fitting(*total, field)) is not None]
        return set.intersection(*found) if found else set()

    def check(self) -> None:
        """A total that no reading gives means that rows are missing or misread."""
        columns = self._cells.columns
        for field in (f for f in (*WEIGHT_FIELDS, *QUANTITY_FIELDS) if f in columns.fields):
            for total, above in self.totals:
                if self.fitting(total, above, field) == set() and self._has_one_unit(total, field):
                    added = " or ".join(
                        dict.fromkeys(
                            f"{s[above or -1]:f}" for x in self._running(field).values() for s in x
                        )
                    )
                    cause = (
                        f"the total is {columns.cell(total, field)}, but the rows add up to {added}"
                    )
                    advice = "see if rows are missing, or else mend or delete the total"
                    self._cells.fault(total, field, f"{cause}; {advice}", "total")

    def _has_one_unit(self, total: Row, field: str) -> bool:
        """Rows that cannot be read have their own faults, and mixed units do not add up."""
        cells = self._cells
        try:
            units = {cells.amount(r, field)[1] for r in self.rows if cells.columns.cell(r, field)}
            return len(units | {cells.amount(total, field)[1]} - {None}) <= 1
        except InputError:
            return False


def _or_one(quantity: Decimal | None) -> Decimal:
    return Decimal(1) if quantity is None else quantity
