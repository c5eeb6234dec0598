"""A parts list: a table with a row for each part, which is read as a book is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from os import PathLike, fspath
from pathlib import Path
from typing import Any, NamedTuple

from cpmelt.files.book.amount_columns import AmountColumns
from cpmelt.files.book.cells import Cells
from cpmelt.files.book.columns import described_columns, masked, rivalry
from cpmelt.files.book.fields import FIELDS
from cpmelt.files.book.headers import Headers, field_of, names_a_part, positions_of
from cpmelt.files.book.roles import checked_roles
from cpmelt.files.book.sources import ONE_SHEET, file_table, sheets_of_parts
from cpmelt.files.findings import Findings, quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.source import Loaded, is_utf8
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.sheets import Sheets, is_workbook
from cpmelt.files.tables.table import Table, frame_table
from cpmelt.files.tables.workbooks import open_workbook
from cpmelt.options import Options
from cpmelt.words.messages import column, option
from heuristics.problem import Shop

_OF_A_PART = {*FIELDS} - {"id", "quantity"}


class PartsTable(NamedTuple):
    """With `is_own`, it is a sheet of the export's workbook."""

    table: Table
    findings: Findings
    is_own: bool = False


def parts_table(
    export: object, headers: Headers, options: BookOptions, findings: Findings, is_wanted: bool
) -> PartsTable | None:
    """The one that is given. Else, if one `is_wanted`, the export's own sheet of parts."""
    source, sheet = options.parts, None
    workbook = export if isinstance(export, Loaded) and is_workbook(export.data) else None
    if workbook and _is_no_file(source, is_wanted):
        sheets = open_workbook(workbook.data, Findings(workbook.name), options.encoding)
        if source is not None:
            sheet = sheets.named(fspath(source))
        elif sheets.names[1:] and sheets_of_parts(sheets, headers):
            sheet = _sheet_of_parts(headers, None, sheets, Findings(workbook.name))
        is_the_book = findings.source.endswith(f", sheet {quoted(sheet)}")
        source, sheet = (workbook, sheet) if sheet and not is_the_book else (source, None)
    elif workbook and source is not None:
        source = Loaded.of(source) if isinstance(source, str | PathLike) else source
        if _has_own_parts(workbook, source, headers, options):
            findings.notice("", "its sheet of parts is not read, since there is a parts list")
    if source is None:
        return None
    if not isinstance(source, str | PathLike | Loaded):
        own = findings.about("the DataFrame of parts")
        return PartsTable(frame_table(source, own), own)
    file = source if isinstance(source, Loaded) else Loaded.of(source)
    table, name, notices = _file(file, sheet, options.encoding, tuple(headers.given.items()))
    if is_own := workbook is not None and file.data == workbook.data:
        findings.withdraw(ONE_SHEET)
        findings.notice("", f"read the parts from {name.removeprefix(f'{file.name}, ')}")
    findings.adopt(notices)
    return PartsTable(replace(table, rows=list(table.rows)), findings.about(name), is_own)


def _has_own_parts(
    workbook: Loaded, source: object, headers: Headers, options: BookOptions
) -> bool:
    if isinstance(source, Loaded) and source.data == workbook.data:
        return False
    sheets = open_workbook(workbook.data, Findings(workbook.name), options.encoding)
    return bool(sheets.names[1:] and sheets_of_parts(sheets, headers))


def _is_no_file(source: Any, is_wanted: bool) -> bool:
    return (
        is_wanted
        if source is None
        else isinstance(source, str | PathLike) and not Path(source).exists()
    )


@lru_cache(maxsize=1)
def _file(
    file: Loaded, sheet: str | None, encoding: str | None, named: tuple[tuple[str, str], ...]
) -> tuple[Table, str, tuple[str, ...]]:
    """A long list takes seconds, and the book, the stock list and past orders each need it."""
    findings, headers = Findings(file.name), Headers(dict(named))

    def choose(sheets: Sheets, findings: Findings) -> str:
        return _sheet_of_parts(headers, sheet, sheets, findings)

    table = file_table(
        file.data, headers, None if is_utf8(file.data) else encoding, choose, findings
    )
    findings.raise_faults()
    return table, findings.source, findings.notices


def _sheet_of_parts(headers: Headers, asked: str | None, sheets: Sheets, findings: Findings) -> str:
    found = [asked] if asked else sheets_of_parts(sheets, headers) or sheets.visible or sheets.names
    if len(found) != 1:
        rivals = " and ".join(map(quoted, found)) or "no sheet"
        advice = "give the parts list a file of its own, or the export's sheet to " + option(
            "parts"
        )
        raise findings.refusal("", f"{rivals} may hold the parts; " + advice)
    return found[0]


def part_key(cell: str) -> str:
    return " ".join(cell.casefold().split())


def _unpadded(key: str) -> str:
    """A spreadsheet drops the zeros before a number."""
    return re.sub(r"^0+(?=\d+$)", "", key)


class PartsList:
    """`cells` has the fields that a part may give its lines, and the list's other columns."""

    def __init__(
        self, source: PartsTable, headers: Headers, shop: Shop, options: BookOptions
    ) -> None:
        table, findings = source.table, source.findings
        self.findings, key = findings, _key_position(table, headers, findings)
        positions = _field_positions(masked(table, {key}, shop), headers, findings)
        columns = described_columns(table, {"part": key, **positions}, shop, findings)
        self.cells = Cells(table, columns, shop, None, findings, options.decimal)
        self.rows = table.rows
        self._by_key: dict[str, list[Row]] = {}
        for row in (row for row in table.rows if row.cell(key)):
            self._by_key.setdefault(part_key(row.cell(key)), []).append(row)
        self._by_number: dict[str, list[Row]] = {}
        for name, rows in self._by_key.items():
            self._by_number.setdefault(_unpadded(name), []).extend(rows)

    def rows_of(self, part: str) -> Sequence[Row]:
        key = part_key(part)
        rows = self._by_key.get(key) or self._by_number.get(_unpadded(key), [])
        return [row for row in rows if self.name(row) == part] or rows

    def name(self, row: Row) -> str:
        return self.cells.columns.cell(row, "part")

    @property
    def groups(self) -> list[list[Row]]:
        """The rows of each part that is listed more than once."""
        return [rows for rows in self._by_key.values() if rows[1:]]


def check_parts(shop: Shop, given: Options) -> tuple[str, ...]:
    """As far as a list can be read with no book. It gives the notices."""
    options, findings = BookOptions(**given.given), Findings("the parts list")
    headers = Headers(options.columns or {}, checked_roles(options.roles))
    if source := parts_table(None, headers, options, findings, is_wanted=False):
        PartsList(source, headers, shop, options)
    findings.raise_faults()
    return findings.notices


def _key_position(table: Table, headers: Headers, findings: Findings) -> int:
    """Without a header that says so, it is the first column that tells the rows apart."""
    cells = table.header.cells
    found = positions_of(headers.part or "", cells)
    found = found or [n for n, cell in enumerate(cells) if names_a_part(cell)]
    found = found or [n for n, cell in enumerate(cells) if (field_of(cell) or [""])[0] == "id"]

    def distinct(position: int) -> int:
        return len({row.cell(position) for row in table.rows} - {""})

    if found:
        return max(found, key=distinct)
    unclaimed = (n for n, cell in enumerate(cells) if not field_of(cell))
    if (first := next((n for n in unclaimed if distinct(n) > 0.9 * len(table.rows)), None)) is None:
        cause = "the column part is missing; if it has another name, give " + column("part")
        raise findings.refusal(f"row {table.header.number}" * bool(table.header.number), cause)
    findings.notice("", f"took the column {quoted(cells[first])} for the part")
    return first


def _field_positions(table: Table, headers: Headers, findings: Findings) -> dict[str, int]:
    """A header that is given for the book alone leaves the list's own to be found."""
    cells, absent = table.header.cells, headers.absent_from(table.header.cells)
    own = Headers({field: name for field, name in headers.mapping.items() if field not in absent})
    found = {f: n for f, n in own.candidates(cells).items() if f != "weight" or f in own.mapping}
    taken = {position for positions in found.values() for position in positions}
    weights = AmountColumns(table, taken, own.mapping, findings).weights().get("weight")
    found |= {"weight": weights} if weights else {}
    found = {field: positions for field, positions in found.items() if field in _OF_A_PART}
    for field, positions in found.items():
        if positions[1:]:
            findings.fault("", rivalry(field, [cells[position] for position in positions]))
    return {field: positions[0] for field, positions in found.items()}
