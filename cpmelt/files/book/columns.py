"""Which column of a book holds which field, and in which unit."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from cpmelt.files.book.amount_columns import AmountColumns
from cpmelt.files.book.column_units import take_units_row, unit_columns, unit_of
from cpmelt.files.book.fields import FIELDS, NAMED_FIELDS, WEIGHT_FIELDS, base_field
from cpmelt.files.book.headers import (
    Headers,
    field_of,
    names_a_part,
    positions_of,
    remarks,
    squashed,
)
from cpmelt.files.book.id_columns import line_parts, order_before_item
from cpmelt.files.book.ordered import names_the_order_date, ordered_position
from cpmelt.files.findings import FieldPlace, Findings, nearest, quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.table import Table, distinct_names, row_text
from cpmelt.words.messages import option
from heuristics.problem import InputError, Shop
from heuristics.problem.ingot import PERIOD_FIELDS

_HINTS = {"due": "due|date|datum|termin|week", "weight": "weight|wt|gewicht|kg$|lbs?$"}
_OF_UNITS = {"unit": "quantity", "weight_unit": "weight"}
_OF_YEARS = re.compile("(due|delivery)?(year|yr)|jahr")


@dataclass(frozen=True)
class Column:
    position: int
    header: str
    unit: str | None = None


@dataclass(frozen=True)
class Columns:
    """The fields that the book has, and its other columns, which pass through.

    `plain_unit` is a column of units of weight whose header does not say what they are for.
    `id_parts` are the columns whose cells are joined to the id's.
    """

    fields: dict[str, Column]
    others: list[Column]
    unit_positions: dict[str, int]
    plain_unit: int | None
    id_parts: list[int]

    @property
    def deciding_quantity(self) -> str | None:
        return next(
            (field for field in ("open_quantity", "quantity") if field in self.fields), None
        )

    def field_at(self, position: int) -> str | None:
        return next((f for f, column in self.fields.items() if column.position == position), None)

    def row_unit(self, row: Row, field: str) -> str:
        """What a column of units, such as UoM, says of the row's `field`."""
        position = self.unit_positions.get(base_field(field))
        return "" if position is None else row.cell(position)

    def article(self, row: Row) -> str:
        """What the row orders: its grade, or else its part."""
        return self.cell(row, "grade") or self.cell(row, "part")

    def cell(self, row: Row, field: str) -> str:
        return row.cell(self.fields[field].position) if field in self.fields else ""

    def place(self, row: Row, field: str) -> str:
        if field not in self.fields:
            return f"row {row.number}"
        place = FieldPlace(f"row {row.number}, column {self.fields[field].header}")
        place.field = field
        return place


def required_fields(shop: Shop, options: BookOptions) -> list[str]:
    return [
        "id",
        "weight",
        *["diameter"] * bool(shop.plates),
        "grade",
        *["due"] * (not options.is_stock),
    ]


class Supplied(NamedTuple):
    """The `fields` that a parts list has, the position of the book's column of parts, and the
    headers of the list's `others`.
    """

    fields: Collection[str] = ()
    part: int | None = None
    others: Collection[str] = ()


def find_columns(
    table: Table,
    headers: Headers,
    shop: Shop,
    options: BookOptions,
    findings: Findings,
    supplied: Supplied,
) -> Columns:
    """The table's columns. A row of units below the header is taken out of the table."""
    cells = table.header.cells
    place = f"row {table.header.number}" if table.header.number else ""
    said = headers.roles_at(distinct_names(cells))
    seen = masked(
        table, [n for n, name in said.items() if name not in (*NAMED_FIELDS, "own")], shop
    )
    candidates = _candidates(seen, headers, options, findings, shop)
    if supplied.part is not None:
        candidates = {f: n for f, n in candidates.items() if f == "id" or n != [supplied.part]}
        candidates.setdefault("id", [supplied.part])
    required = required_fields(shop, options)
    required += ["diameter"] * any(x.diameters and x.lasts and not shop.plates for x in shop.limits)
    required = [field for field in required if field not in supplied.fields]
    for cause in _header_faults(cells, candidates, headers, required, options, supplied):
        findings.fault(place, cause)
    positions = {field: found[0] for field, found in candidates.items() if len(found) == 1}
    positions |= _helpers(seen, headers, options, set(positions.values()), findings)
    positions |= {} if supplied.part is None else {"part": supplied.part}
    columns = described_columns(table, positions, shop, findings, seen)
    id_parts = headers.id_parts(cells)[1:]
    if "id" in positions and not id_parts:
        is_settled = "id" in headers.mapping or options.keeps_ids
        id_parts = line_parts(seen, positions["id"], is_settled)
    units = dict(columns.unit_positions)
    units |= {_OF_UNITS[name]: position for position, name in said.items() if name in _OF_UNITS}
    plain_unit = None if _OF_UNITS.keys() & said.values() else columns.plain_unit
    return replace(columns, id_parts=id_parts, unit_positions=units, plain_unit=plain_unit)


def masked(table: Table, aside: Collection[int], shop: Shop) -> Table:
    """Without the headers of the columns that are no field's. The rows are the same list."""
    cells = table.header.cells
    named = shop.parts.columns.values() if shop.parts else ()
    aside = {*aside, *(position for name in named for position in positions_of(name, cells))}
    header = table.header._replace(cells=["" if n in aside else x for n, x in enumerate(cells)])
    return replace(table, header=header)


def described_columns(
    table: Table,
    positions: dict[str, int],
    shop: Shop,
    findings: Findings,
    seen: Table | None = None,
) -> Columns:
    """The fields at these `positions`, with their units. `seen` is the table as it is `masked`."""
    cells, fields = table.header.cells, {}
    units = take_units_row(table, positions, findings)
    for field, position in positions.items():
        header = " ".join(cells[position].split())
        said = [*remarks(header, base_field(field)), *filter(None, [units.cell(position)])]
        if shop.period == "day" and field in PERIOD_FIELDS:
            said = [remark for remark in said if squashed(remark) not in ("day", "days")]
        where = f"row {table.header.number}, " * bool(table.header.number) + f"column {header}"
        fields[field] = Column(position, header, findings.attempt(where, unit_of, field, said))
    unit_positions, plain_unit = unit_columns(seen or table)
    # Columns that only check or complete another pass through as well.
    taken = {position for field, position in positions.items() if field in FIELDS}
    taken = taken - {positions.get("part")} | {*unit_positions.values()}
    others = [
        Column(position, name)
        for position, name in enumerate(distinct_names(cells))
        if position not in taken
        and (cells[position] or any(row.cell(position) for row in table.rows))
    ]
    return Columns(fields, others, unit_positions, plain_unit, [])


def rivalry(field: str, headers: Iterable[str]) -> str:
    own = field if field == "line_weight" else base_field(field)
    return (
        f"{' and '.join(map(quoted, headers))} could each be {own}; rename one, or give "
        + option("columns", {own: "HEADER"})
    )


def _candidates(
    table: Table, headers: Headers, options: BookOptions, findings: Findings, shop: Shop
) -> dict[str, list[int]]:
    cells = table.header.cells
    found = {
        field: positions
        for field, positions in headers.candidates(cells).items()
        if field in headers.mapping or field not in ("weight", "quantity")
    }
    if "id" in found and "id" not in headers.mapping:
        found["id"] = order_before_item(table, found["id"], options.keeps_ids)
    taken: set[int | None] = {position for positions in found.values() for position in positions}
    if options.ordered == "need" or headers.ordered:  # else Ordered may be a quantity
        with suppress(InputError):
            taken |= {ordered_position(cells, headers.ordered, False)} - {None}
    amounts = AmountColumns(table, taken, headers.mapping, findings)
    # A record of past orders is about what was ordered, however little of it is still open.
    book_lists = "all" if options.ordered == "need" else options.book_lists
    found |= amounts.weights() | amounts.quantities(book_lists)
    unit, ships = shop.period, shop.parts is not None and shop.parts.finishing is not None
    for position in found.get("due", []) if "due" not in headers.mapping and not ships else ():
        if "due" not in squashed(cells[position]) and (field_of(cells[position]) or ("", 0))[1] > 1:
            findings.notice(
                "", f"took the column {quoted(cells[position])} for the {unit} to melt by"
            )
    return dict(sorted(((f, p) for f, p in found.items() if p), key=lambda pair: pair[1]))


def _helpers(
    table: Table, headers: Headers, options: BookOptions, taken: set[int], findings: Findings
) -> dict[str, int]:
    cells = ["" if n in taken else cell for n, cell in enumerate(table.header.cells)]
    years = [n for n, cell in enumerate(cells) if _OF_YEARS.fullmatch(squashed(cell))]
    found = {"year": years[0]} if years else {}
    if options.ordered != "ignore":
        place = f"row {table.header.number}" if table.header.number else ""
        is_needed = options.ordered == "need"
        position = findings.attempt(place, ordered_position, cells, headers.ordered, is_needed)
        found |= {} if position is None else {"ordered": position}
    return found


def _header_faults(
    cells: list[str],
    candidates: dict[str, list[int]],
    headers: Headers,
    required: list[str],
    options: BookOptions,
    supplied: Supplied,
) -> Iterable[str]:
    if not candidates:
        yield (
            f"no header names the columns {', '.join(required)}; the first row is "
            f"{row_text(cells)}. Add a header, or name each column with "
            + option("columns", {"FIELD": "HEADER"})
        )
        return
    taken = {position for found in candidates.values() for position in found}
    taken |= {n for n, cell in enumerate(cells) if names_the_order_date(cell)}
    taken |= set(positions_of(headers.ordered or "", cells))
    spare = {cell.casefold(): cell for n, cell in enumerate(cells) if cell and n not in taken}
    has_weight = not candidates.keys().isdisjoint(WEIGHT_FIELDS)
    for field in dict.fromkeys((*FIELDS, *candidates, *headers.mapping)):
        found, asked = candidates.get(field, []), headers.mapping.get(field)
        if len(found) > 1:
            yield rivalry(field, (cells[position] for position in found))
        elif not found and asked:
            yield (
                f"no column is headed {quoted(asked)}, which "
                + option("columns")
                + f" gives for {field}"
            )
        elif not found and field in required and not (field == "weight" and has_weight):
            is_listed = (
                supplied.part is not None and bool(supplied.others) and field not in ("id", "due")
            )
            known = spare | {header.casefold(): header for header in supplied.others if is_listed}
            hint = _HINTS.get(field, field)
            like = nearest(field, known) or next((h for h in known if re.search(hint, h)), None)
            if field == "due" and options.ordered == "need":
                # An option would name the column in the book of open orders too.
                yield (
                    "the column due is missing, which shows how much notice each order gave; "
                    f"add it, or if it is {quoted(spare[like]) if like else 'there'}, head it Due"
                )
            else:
                example = option("columns", {field: known[like] if like else "HEADER"})
                text = f"the column {field} is missing{', from the parts list too' * is_listed}"
                text += "; if it has another name, give " + example
                may_be_listed = field not in ("id", "due") and any(map(names_a_part, cells))
                advice = ". If a parts list has it, give " + option("parts")
                yield text + advice * (may_be_listed and options.parts is None)
