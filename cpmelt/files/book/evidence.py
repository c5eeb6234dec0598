"""What a book's own figures say of columns whose headers leave doubt."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from cpmelt.files.book.amount_headers import Amount, amount_of, words_of
from cpmelt.files.book.cells import Cells, agree
from cpmelt.files.book.columns import Columns
from cpmelt.files.book.fields import WEIGHT_FIELDS
from cpmelt.files.book.headers import squashed
from cpmelt.files.book.joining import shop_columns
from cpmelt.files.book.senses import senses_of
from cpmelt.files.book.totals import Sums
from cpmelt.files.findings import quoted
from cpmelt.files.tables.cells import Row
from cpmelt.files.units import WEIGHT
from cpmelt.words.messages import option, role
from heuristics.problem import InputError

_FEWEST_SIGNS = 3


def with_unit_column_settled(cells: Cells, rows: Sequence[Row]) -> Columns:
    """A plain UoM column that holds units of weight may be the quantity's or the weight's."""
    columns, field = cells.columns, cells.columns.deciding_quantity
    if (position := columns.plain_unit) is None or field is None:
        return columns
    units = {name: n for name, n in columns.unit_positions.items() if n != position}
    of_the_quantity = replace(columns, unit_positions=units | {"quantity": position})
    if (weight := columns.fields.get("weight")) is None:
        others = (each for name, each in columns.fields.items() if name in WEIGHT_FIELDS)
        return of_the_quantity if all(each.unit for each in others) else columns
    weighed = [row for row in rows if WEIGHT.unit(row.cell(position))]
    pairs = [
        (quantity, each)
        for row in weighed
        if (quantity := cells.number(row, field)) and (each := cells.number(row, "weight"))
    ]
    # The weight's own header may name another unit.
    if weight.unit and any(WEIGHT.unit(row.cell(position)) != weight.unit for row in weighed):
        return of_the_quantity if is_unit_of_a_sum(cells, weighed, field, position) else columns
    counts_too = len(weighed) < sum(bool(row.cell(position)) for row in rows)
    follows = columns.field_at(position - 1) or ""
    are_multiples = bool(pairs) and all(agree(round(q / w) * w, q, q) for q, w in pairs)
    could_be = bool(pairs) and all(q > w or (q == w and q > 1) for q, w in pairs)
    # What is left of one line may be less than a piece.
    whole = sum(q > 1 and 2 * q > w and abs(q / w - round(q / w)) < 0.2 for q, w in pairs)
    could_be |= 2 * whole > len(pairs)
    if counts_too or (could_be and ("quantity" in follows or weight.unit)):
        return of_the_quantity
    name = cells.table.header.cell(position)
    ways = role(name, "unit") + " or " + role(name, "weight_unit")
    if are_multiples and could_be and "weight" not in follows:
        header = quoted(columns.fields[field].header)
        cells.findings.fault(
            "",
            f"the column of units may say that {header} is a weight, not a count of pieces; "
            "head it Quantity unit if so, or Weight unit if not. Or give " + ways,
        )
    elif pairs and ("quantity" in follows or weight.unit) and "weight" not in follows:
        text = f"read {quoted(name)} as the unit of {quoted(weight.header)}, not of the quantity; "
        cells.findings.notice("", text + "say which with " + ways)
    return columns


def is_unit_of_a_sum(cells: Cells, rows: Sequence[Row], field: str, position: int) -> bool:
    """Unless the weight's header gives only its usual unit, and few quantities hold a piece."""
    own, held = cells.columns.fields["weight"].unit or "", 0
    for row in rows:
        with suppress(InputError):
            total = Fraction(cells.number(row, field) or 0)
            total *= WEIGHT.factor(WEIGHT.known_unit(row.cell(position)), own)
            held += total >= Fraction(cells.number(row, "weight") or 0) * Fraction(4, 5)
    return 2 * held >= len(rows)


def with_weight_settled(cells: Cells, sums: Sums, is_named: bool, *, is_stock: bool) -> Columns:
    """A plain Weight beside a quantity may be a piece's or the line's, unless the user named it."""
    columns, rows = cells.columns, sums.rows
    column, field = columns.fields.get("weight"), columns.deciding_quantity
    if (
        column is None
        or field is None
        or is_named
        or amount_of(column.header) is Amount.PIECE_WEIGHT
    ):
        return columns
    is_checked = {"line_weight", "open_weight"} & columns.fields.keys()
    is_weighed = "quantity" in columns.unit_positions or columns.fields[field].unit
    if is_checked or is_weighed or all((cells.number(row, field) or 1) == 1 for row in rows):
        return columns
    readings = sums.readings("weight")
    is_in_bulk = bool({"tons", "tonnes", "tonnage"} & {*words_of(column.header)[:1]})
    if readings == {"as written"} and is_in_bulk:
        fields = {"line_weight" if f == "weight" else f: each for f, each in columns.fields.items()}
        return replace(columns, fields=fields)
    name = quoted(column.header)
    own, line = (option("columns", {each: column.header}) for each in ("weight", "line_weight"))
    advice = "give " + line + " if it is the whole line's, or " + own + " if it is a piece's"
    if readings == {"as written"}:
        cells.findings.fault("", f"the totals row adds up {name} without the quantities; " + advice)
    elif part := _factor_of_weight(cells, rows, field, _FEWEST_SIGNS if is_stock else 1):
        cells.findings.fault("", f"{name} is the quantity times {quoted(part)}; " + advice)
    elif not readings and "tonnage" in words_of(column.header):
        cells.findings.fault("", f"{name} may be a piece's weight or the line's; " + advice)
    elif not readings and _grows_with_quantity(cells, rows, field):
        cells.findings.fault("", f"{name} grows with the quantity at one diameter; " + advice)
    elif not readings and words_of(column.header)[0] not in ("weight", "wt", "mass"):
        cells.findings.notice("", f"read {name} as one piece's weight; " + advice)
    return columns


def _factor_of_weight(cells: Cells, rows: Sequence[Row], field: str, fewest: int) -> str | None:
    """A column of any name that gives the weight of every line when it is multiplied out.

    One that is not headed as a weight needs the `fewest` lines of several pieces to show it.
    """

    def fits(row: Row, position: int) -> bool:
        count, weight = cells.number(row, field), cells.number(row, "weight")
        try:
            part = cells.numerals.amount(row.cell(position))[0]
        except InputError:
            return False
        return bool(count and weight and any(agree(part * count, weight * k) for k in (1, 1000)))

    lines = [row for row in rows if cells.number(row, field)]
    # A few lines may match by chance, so a column that is about something else proves nothing.
    several = sum((cells.number(row, field) or 1) > 1 for row in lines)
    others = [c for c in cells.columns.others if several and lines[1:]]
    by_shop = {squashed(name) for name in shop_columns(cells.shop)}
    others = [c for c in others if squashed(c.header) not in by_shop]
    others = [
        c
        for c in others
        if "weight" in (s := senses_of(c.header))
        or (several >= fewest and not s & {"other", "money"})
    ]
    return next((c.header for c in others if all(fits(row, c.position) for row in lines)), None)


def _grows_with_quantity(cells: Cells, rows: Sequence[Row], field: str) -> bool:
    """Pieces of one diameter weigh about the same, so a column that follows the count is a sum."""
    alike: dict[str, dict[Decimal, Decimal]] = defaultdict(dict)
    for row in rows:
        count, weight = cells.number(row, field), cells.number(row, "weight")
        if count and weight and (diameter := cells.columns.cell(row, "diameter")):
            alike[diameter][count] = weight
    signs = [
        abs(weights[count] / weights[least] / (count / least) - 1) < Decimal("0.25")
        for weights in alike.values()
        for least in [min(weights)]
        for count in weights
        if count >= 2 * least
    ]
    return sum(signs) >= max(_FEWEST_SIGNS, 0.75 * len(signs))
