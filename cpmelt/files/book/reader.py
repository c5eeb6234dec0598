"""Reading an order book."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, NamedTuple

from cpmelt.files.book.boxes import Boxes
from cpmelt.files.book.cells import Cells
from cpmelt.files.book.columns import Columns, find_columns, required_fields
from cpmelt.files.book.counting_units import checked_units
from cpmelt.files.book.evidence import with_unit_column_settled, with_weight_settled
from cpmelt.files.book.grades import merge_grades
from cpmelt.files.book.headers import Headers, positions_of
from cpmelt.files.book.ids import joined, with_cell, with_ids
from cpmelt.files.book.joining import Join, shop_columns, supplied_by
from cpmelt.files.book.lines import lines_of
from cpmelt.files.book.parts_list import PartsList, PartsTable, parts_table
from cpmelt.files.book.repeated_ids import delivery_column
from cpmelt.files.book.roles import checked_roles
from cpmelt.files.book.rows import order_rows
from cpmelt.files.book.slips import Lines, look_for_slips
from cpmelt.files.book.sources import book_table
from cpmelt.files.book.status_words import MEANINGS
from cpmelt.files.book.statuses import checked_statuses
from cpmelt.files.book.survey import Survey
from cpmelt.files.book.values import Values
from cpmelt.files.findings import Findings, OrderFindings, quoted
from cpmelt.files.options import NO_OPTIONS, BookOptions
from cpmelt.files.source import FilePath, Loaded
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.table import (
    OneOrder,
    Table,
    distinct_names,
)
from cpmelt.orders.book import Book, ColumnReading
from cpmelt.words.messages import option
from heuristics.problem import Ingot, Shop
from heuristics.problem.caps import limit_faults
from heuristics.problem.mix import MISSING

if TYPE_CHECKING:
    import pandas as pd


class _Surveyed(NamedTuple):
    """A book whose columns are all accounted for, and whose lines are yet to be read."""

    cells: Cells
    headers: Headers
    join: Join
    survey: Survey
    has_parts: bool


def read_book(
    source: "FilePath | Loaded | pd.DataFrame | OneOrder",
    shop: Shop,
    options: BookOptions = NO_OPTIONS,
    *,
    may_be_poured: bool = False,
) -> Book:
    """Read a text file, a workbook, a DataFrame, or one order's fields.

    One `InputError` holds all of its faults. With `may_be_poured`, some lines may be history,
    so one that the shop refuses is no fault yet.
    """
    source = Loaded.of(source) if isinstance(source, str | PathLike) else source
    options = _checked(options)
    cells, headers, join, survey, has_parts = _surveyed(source, shop, options)
    columns, findings, table = cells.columns, cells.findings, cells.table
    # An order that came is demand, whatever became of it, unless it was withdrawn.
    active, inactive = survey.statuses.sift(
        ("cancelled",) if options.ordered == "need" else MEANINGS
    )
    lines, ingots, refusals = [], [], {}

    def refuse(piece: Ingot, place: str, cause: str) -> None:
        if may_be_poured:
            refusals[piece.line] = findings.at(place, cause)
        else:
            findings.fault(place, cause)

    values, boxes = Values(cells, survey.rows, options, join), Boxes(cells, join, headers, options)
    for row, pieces in lines_of(active, values, boxes, join, cells, options):
        lines.append((row, pieces[0]))
        ingots += pieces
        if why := _refusal(row, pieces[0], columns, shop):
            refuse(pieces[0], *why)
    for fault in _limit_faults(lines, shop):
        refuse(*fault)
    if not options.is_stock:
        look_for_slips(lines, cells, options, headers.mapping)
    findings.account_for(table.numbers, (row.number for row, _ in lines))
    reading = options.reading
    if columns.id_parts and columns.id_parts != headers.id_parts(table.header.cells)[1:]:
        # So that a later book has the same ids, though no order in it has two lines.
        joined = (table.header.cells[n] for n in (columns.fields["id"].position, *columns.id_parts))
        reading["columns"] = {**(options.columns or {}), "id": "+".join(joined)}
    has_priority = "priority" in {*columns.fields, *join.fields}
    return Book(
        merge_grades(ingots, findings),
        findings.notices,
        refusals,
        reading,
        (options.most_urgent or "highest") if has_priority else None,
        inactive,
        export=(source.name, source.data) if isinstance(source, Loaded) else None,
        has_parts=has_parts,
        columns=survey.readings(),
    )


def read_columns(
    source: "FilePath | pd.DataFrame", shop: Shop, options: BookOptions
) -> tuple[tuple[ColumnReading, ...], tuple[str, ...]]:
    """Each column's role, and the questions that they raise."""
    file = Loaded.of(source) if isinstance(source, str | PathLike) else source
    found = _surveyed(file, shop, _checked(options), at_any_rate=True)
    return found.survey.readings(), found.cells.findings.faults


def _checked(options: BookOptions) -> BookOptions:
    statuses, units = checked_statuses(options.statuses), checked_units(options.units)
    return options.but(statuses=statuses, roles=checked_roles(options.roles), units=units)


def _surveyed(
    source: "Loaded | pd.DataFrame | OneOrder",
    shop: Shop,
    options: BookOptions,
    *,
    at_any_rate: bool = False,
) -> _Surveyed:
    headers = Headers(options.columns or {}, options.roles)
    table, findings = book_table(source, headers, options)
    listing = parts_table(
        source, headers, options, findings, _lacks_something(table, headers, shop)
    )
    parts = PartsList(listing, headers, shop, options) if listing else None
    supplied = supplied_by(parts, table, headers, shop, findings)
    headers = _fitted(headers, table, listing, options, findings)
    columns = find_columns(table, headers, shop, options, findings, supplied)
    if len({*columns.fields, *supplied.fields}) < 3 and not at_any_rate:
        findings.raise_faults()  # too little is recognised for the rows' faults to mean much
    cells = Cells(table, columns, shop, options.decimal, findings)
    cells.counting_units |= {word: int(pieces) for word, pieces in (options.units or {}).items()}
    rows = _settled_rows(table, cells, "weight" in headers.mapping, options.is_stock)
    join = Join(cells, parts, headers, required_fields(shop, options))
    survey = Survey(
        rows,
        cells,
        headers,
        options,
        lambda: Values(cells, [], options, join).amounts,
        [*supplied.fields],
    )
    return _Surveyed(cells, headers, join, survey, bool(listing and listing.is_own))


def _lacks_something(table: Table, headers: Headers, shop: Shop) -> bool:
    """That a parts list would have."""
    cells, found = table.header.cells, headers.candidates(table.header.cells)
    named = [name for name in shop_columns(shop) if name.casefold() not in ("id", "grade")]
    needed = [found.get("weight"), found.get("grade"), *[found.get("diameter")] * bool(shop.plates)]
    needed += [positions_of(name, cells) for name in named]
    orders = [row for row in table.rows if any(row.cell(n) for n in found.get("due", ()))]
    return not all(each and all(row.cell(each[0]) for row in orders) for each in needed)


def _fitted(
    headers: Headers,
    table: Table,
    listing: PartsTable | None,
    options: BookOptions,
    findings: Findings,
) -> Headers:
    """The book's share of the headers that are given. An earlier book's may be gone."""
    gone = []
    given, absent = dict(headers.given), headers.absent_from(table.header.cells)
    nowhere = headers.absent_from(listing.table.header.cells) if listing else absent
    # An order that is typed has its own fields under their own names.
    found_by_name = table.header.cells if isinstance(findings, OrderFindings) else ()
    for field in absent:
        if field not in nowhere and field in found_by_name:
            del given[field]
        elif field not in nowhere:
            given |= {field: ""} | ({"line_weight": ""} if field == "weight" else {})
        elif field in options.remembered:
            gone.append(f"{quoted(given.pop(field))} for {field}")
    if gone and not (found_by_name or options.is_stock or options.is_past):
        findings.notice("", f"read without the plan's columns, which it lacks: {', '.join(gone)}")
    names = [*distinct_names(table.header.cells), *(listing.table.header.cells if listing else ())]
    for header, name in headers.roles.items():
        is_new = header not in options.remembered and name not in headers.given
        if is_new and not positions_of(header, names) and not (options.is_stock or options.is_past):
            findings.fault(
                "", f"no column is headed {quoted(header)}, which " + option("roles") + " names"
            )
    roles = {h: name for h, name in headers.roles.items() if headers.given.get(name) != h}
    return Headers(given, roles)


def _settled_rows(table: Table, cells: Cells, is_weight_named: bool, is_stock: bool) -> list[Row]:
    """The orders with their ids, once their figures have settled what the headers leave open."""
    sums = order_rows(table, cells)
    cells.columns = with_unit_column_settled(cells, sums.rows)
    cells.columns = with_weight_settled(cells, sums, is_weight_named, is_stock=is_stock)
    sums.check()
    rows = with_ids(sums.rows, cells.columns, cells.findings)
    if delivery := delivery_column(rows, cells):
        position = cells.columns.fields["id"].position
        cells.columns = replace(
            cells.columns, id_parts=[*cells.columns.id_parts, delivery.position]
        )
        text = (
            f"some lines have several deliveries, so each id ends in its {quoted(delivery.header)}"
        )
        cells.findings.notice("", text)
        rows = [
            with_cell(row, position, joined(row, [position, delivery.position])) for row in rows
        ]
    return rows


def _refusal(row: Row, piece: Ingot, columns: Columns, shop: Shop) -> tuple[str, str] | None:
    """The place and the cause. A missing diameter has been named already."""
    if (piece.diameter is None and shop.plates) or not (why := shop.refusal(piece)):
        return None
    field = next((name for name in ("weight", "diameter", "grade") if name in why), "id")
    if piece.is_box and field == "weight":
        why += f"; it holds {piece.castings:,} × {piece.casting_weight:f}, before the yield"
    field = "line_weight" if field == "weight" and field not in columns.fields else field
    return columns.place(row, field), f"{shop.piece_name} {piece.line} cannot be poured: {why}"


def _limit_faults(lines: Lines, shop: Shop) -> Iterator[tuple[Ingot, str, str]]:
    """A missing column is named once."""
    rows, named = {piece.line: row for row, piece in lines}, set()
    for piece, why in limit_faults(shop, (piece for _, piece in lines)):
        if not why.endswith(MISSING) or why not in named:
            named.add(why)
            yield piece, f"row {rows[piece.line].number}", f"{piece.line}: {why}"
