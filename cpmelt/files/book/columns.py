"""Which column of a book holds which field, and in which unit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from cpmelt.files.book.headers import FIELDS, Headers, field_of, remarks, squashed
from cpmelt.files.book.ordered import ordered_position
from cpmelt.files.findings import Findings, nearest, quoted
from cpmelt.files.options import Ordered
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.table import Table, distinct_names, row_text
from cpmelt.files.units import DIMENSIONS
from heuristics.problem import InputError, Shop

WEEK_FIELDS = ("due", "release", "frozen", "ordered")
_OF_WEEKS = re.compile(r"(w|wks?|weeks?|dates?)(no|number)?|(weeks?or)?dates?|[dmy]{3,8}|optional")
_OF_UNITS = re.compile("(.*?)(units?|uom|unitofmeasure)")
_HARMLESS = {
    **dict.fromkeys(WEEK_FIELDS, _OF_WEEKS),
    **dict.fromkeys(DIMENSIONS, re.compile("each|net|peringot|perpiece|optional|")),
    "quantity": re.compile("pcs?|pieces?|ea|each|ingots?|no|units?|x|optional|"),
}


@dataclass(frozen=True)
class Column:
    position: int
    header: str
    unit: str | None = None


@dataclass(frozen=True)
class Columns:
    """The fields that the book has, and its other columns, which pass through."""

    fields: dict[str, Column]
    others: list[Column]
    unit_positions: dict[str, int]

    def row_unit(self, row: Row, field: str) -> str:
        """What a column of units, such as UoM, says of the row's `field`."""
        return row.cell(self.unit_positions[field]) if field in self.unit_positions else ""

    def cell(self, row: Row, field: str) -> str:
        return row.cell(self.fields[field].position) if field in self.fields else ""

    def place(self, row: Row, field: str) -> str:
        column = f", column {self.fields[field].header}" if field in self.fields else ""
        return f"row {row.number}{column}"


def required_fields(shop: Shop) -> list[str]:
    return ["id", "weight", *["diameter"] * bool(shop.plates), "grade", "due"]


def find_columns(
    table: Table, headers: Headers, shop: Shop, ordered: Ordered, findings: Findings
) -> Columns:
    """The table's columns. A row of units below the header is taken out of the table."""
    cells = table.header.cells
    place = f"row {table.header.number}" if table.header.number else ""
    candidates = headers.candidates(cells)
    for cause in _header_faults(cells, candidates, headers, required_fields(shop)):
        findings.fault(place, cause)
    positions = {field: found[0] for field, found in candidates.items() if len(found) == 1}
    own = set(positions.values())
    if ordered != "ignore":
        found = findings.attempt(place, ordered_position, cells, headers.ordered, ordered == "need")
        positions |= {} if found is None else {"ordered": found}
    units = _take_units_row(table, positions, findings)
    fields = {}
    for field, position in positions.items():
        header = " ".join(cells[position].split())
        said = [*remarks(header, field), *filter(None, [units.cell(position)])]
        where = ", ".join(filter(None, [place, f"column {header}"]))
        fields[field] = Column(position, header, findings.attempt(where, unit_of, field, said))
    unit_positions = dict(_unit_columns(table))
    taken = {*own, *unit_positions.values()}
    others = [
        Column(position, name)
        for position, name in enumerate(distinct_names(cells))
        if position not in taken
        and (cells[position] or any(row.cell(position) for row in table.rows))
    ]
    _notice_lookalikes(others, fields, headers, findings)
    return Columns(fields, others, unit_positions)


def unit_of(field: str, said: Iterable[str]) -> str | None:
    """The one unit among the remarks on a column or a cell. No remark on a number is ignored."""
    if field not in _HARMLESS:
        return None
    dimension, units = DIMENSIONS.get(field), set()
    for remark in said:
        if dimension and dimension.unit(remark):
            units.add(dimension.known_unit(remark))
        elif squashed(remark) and _HARMLESS[field].fullmatch(squashed(remark)):
            continue
        elif dimension:
            units.add(dimension.known_unit(remark.removeprefix("in ")))
        else:
            counted = "weeks or dates" if field in WEEK_FIELDS else "ingots"
            raise InputError(f"{field} is given in {counted}, not in {quoted(remark)}")
    if len(units) > 1:
        units.discard("ton")
    if len(units) > 1:
        raise InputError(f"the unit is given as both {' and '.join(sorted(units))}")
    return units.pop() if units else None


def _header_faults(
    cells: list[str], candidates: dict[str, list[int]], headers: Headers, required: list[str]
) -> Iterable[str]:
    if not candidates:
        yield (
            f"no header names the columns {', '.join(required)}; the first row is "
            f"{row_text(cells)}. Add a header, or name each column with --column FIELD=HEADER"
        )
        return
    taken = {position for found in candidates.values() for position in found}
    spare = {cell.casefold(): cell for n, cell in enumerate(cells) if cell and n not in taken}
    for field in FIELDS:
        found, asked = candidates.get(field, []), headers.mapping.get(field)
        if len(found) > 1:
            rivals = " and ".join(quoted(cells[position]) for position in found)
            yield f"{rivals} could each be {field}; rename one, or give --column {field}=HEADER"
        elif not found and asked:
            yield f"no column is headed {quoted(asked)}, which --column gives for {field}"
        elif not found and field in required:
            like = nearest(field, spare)
            example = quoted(f"{field}={spare[like]}") if like else f"{field}=HEADER"
            yield f"the column {field} is missing; if it has another name, give --column {example}"


def _take_units_row(table: Table, positions: dict[str, int], findings: Findings) -> Row:
    if table.rows and "weight" in positions:
        row = table.rows[0]
        # A header merged down over both rows repeats itself here.
        cells = ["" if c in ("-", table.header.cell(n)) else c for n, c in enumerate(row.cells)]
        units = Row(row.number, cells)
        named = any(
            DIMENSIONS[f].unit(units.cell(positions[f])) for f in DIMENSIONS & positions.keys()
        )
        if named and not re.search(r"\d", "".join(cells)):
            findings.notice(f"row {row.number}", f"read {row_text(cells)} as the columns' units")
            del table.rows[0]
            return units
    return Row(0, [])


def _unit_columns(table: Table) -> Iterable[tuple[str, int]]:
    """Columns such as "Weight unit", or a plain "Unit" that holds units of the field's kind."""
    for position, header in enumerate(table.header.cells):
        if heading := _OF_UNITS.fullmatch(squashed(header)):
            cells = {row.cell(position) for row in table.rows}
            for field, dimension in DIMENSIONS.items():
                named = (field_of(heading[1]) or [None])[0] == field
                if named or (not heading[1] and any(map(dimension.unit, cells))):
                    yield field, position


def _notice_lookalikes(
    others: list[Column], fields: dict[str, Column], headers: Headers, findings: Findings
) -> None:
    absent = [field for field in FIELDS if field not in fields and field not in headers.mapping]
    for column in others:
        name = squashed(column.header)
        field = (field_of(column.header) or [None])[0] or nearest(name, absent, 0.75)
        field = field or next((f for f in absent if f.replace("_", "") in name), None)
        if field and field not in headers.mapping:
            flag = f"--column {quoted(f'{field}={column.header}')}"
            text = f"{quoted(column.header)} only passes through; if it is {field}, give {flag}"
            findings.notice("", f"the column {text}")
