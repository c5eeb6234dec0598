"""The unit of a book's column, from its header, a row of units or a column of them."""

import re
from collections.abc import Iterable

from cpmelt.files.book.amount_headers import Amount, amount_of
from cpmelt.files.book.counting_units import USUAL_UNITS
from cpmelt.files.book.fields import WEIGHT_FIELDS, base_field
from cpmelt.files.book.headers import field_of, squashed
from cpmelt.files.book.senses import plain_word, senses_of
from cpmelt.files.findings import Findings, quoted
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.table import Table, row_text
from cpmelt.files.units import DIMENSIONS, WEIGHT
from heuristics.problem import InputError
from heuristics.problem.ingot import PERIOD_FIELDS

_OF_WEEKS = re.compile(
    r"(iso|calendar)?(w|wks?|weeks?|dates?|[kc]w)(no|number)?|"
    r"(weeks?or)?dates?|[dmyw]{3,8}|optional"
)
_OF_UNITS = re.compile("(.*?)(units?|uom|unitofmeasure(?:code)?|einheit)|()(um|me|bun|wun)")
_OF_ANY_AMOUNT = ("", "base", "sales", "order", "stock")
_MOST_UNITS = 8
_HARMLESS = {
    **dict.fromkeys(PERIOD_FIELDS, _OF_WEEKS),
    **dict.fromkeys(DIMENSIONS, re.compile("each|net|peringot|perpiece|optional|")),
    "quantity": re.compile("pc[se]?|pieces?|ea|each|ingots?|nos?|units?|x|st|stk|stück|optional|"),
}


def unit_of(field: str, said: Iterable[str]) -> str | None:
    """The one unit among the remarks on a column or a cell. No remark on a number is ignored."""
    if (field := base_field(field)) not in _HARMLESS:
        return None
    dimension, units = WEIGHT if field == "quantity" else DIMENSIONS.get(field), set()
    for remark in said:
        if dimension and dimension.unit(remark):
            units.add(dimension.known_unit(remark))
        elif squashed(remark) and _HARMLESS[field].fullmatch(squashed(remark)):
            continue
        elif dimension and field != "quantity":
            units.add(dimension.known_unit(remark.removeprefix("in ")))
        else:
            counted = "weeks or dates" if field in PERIOD_FIELDS else "ingots or by weight"
            raise InputError(f"{field} is given in {counted}, not in {quoted(remark)}")
    if len(units) > 1:
        units.discard("ton")
    if len(units) > 1:
        raise InputError(f"the unit is given as both {' and '.join(sorted(units))}")
    return units.pop() if units else None


def take_units_row(table: Table, positions: dict[str, int], findings: Findings) -> Row:
    if table.rows and not positions.keys().isdisjoint(WEIGHT_FIELDS):
        row = table.rows[0]
        # A header merged down over both rows repeats itself here.
        cells = ["" if c in ("-", table.header.cell(n)) else c for n, c in enumerate(row.cells)]
        units = Row(row.number, cells)
        named = any(
            DIMENSIONS[base_field(f)].unit(units.cell(n))
            for f, n in positions.items()
            if base_field(f) in DIMENSIONS
        )
        if named and not re.search(r"\d", "".join(cells)):
            findings.skip([row.number], f"read {row_text(cells)} as the columns' units")
            del table.rows[0]
            return units
    return Row(0, [])


def _are_units(header: str, cells: set[str]) -> bool:
    """Under any header. A single letter may be a flag or a grade, unless the header says not."""
    if not header or field_of(header) or len(words := cells - {"", header}) > _MOST_UNITS:
        return False
    is_hinted = "unit" in senses_of(header) and "money" not in senses_of(header)
    known = [w for w in words if WEIGHT.unit(w) or plain_word(w) in USUAL_UNITS]
    is_clear = len(known) == len(words) and any(w[1:] or w == "t" for w in known)
    return any(map(WEIGHT.unit, words)) and (is_hinted or (is_clear and not senses_of(header)))


def unit_columns(table: Table) -> tuple[dict[str, int], int | None]:
    """Columns such as "Weight unit", or a plain "Unit" that holds units of the field's kind."""
    found: dict[str, int] = {}
    plain = None
    for position, header in enumerate(table.header.cells):
        heading, cells = (
            _OF_UNITS.fullmatch(squashed(header)),
            {r.cell(position) for r in table.rows},
        )
        if not (heading or _are_units(header, cells)) or amount_of(header) is Amount.PIECE_WEIGHT:
            continue
        name = (heading and heading[1]) or ""
        named = (field_of(name.removesuffix("s").replace("mengen", "menge")) or [None])[0]
        for field, dimension in {**DIMENSIONS, "quantity": WEIGHT}.items():
            holds_units = any(map(dimension.unit, cells))
            if named == field and (holds_units or field != "quantity"):
                found[field] = position
            elif name in _OF_ANY_AMOUNT and holds_units and field != "quantity":
                plain = position if field == "weight" else plain
                found.setdefault(field, position)
    if plain is not None and found["weight"] != plain:
        found.setdefault("quantity", plain)
    return found, plain if "quantity" not in found else None
