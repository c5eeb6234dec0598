"""A hidden sheet of checksums, by which an edit outside a workbook's Plan sheet is noticed."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from hashlib import sha256
from itertools import zip_longest
from typing import NamedTuple
from zlib import crc32

from cpmelt.files.findings import Findings, quoted
from cpmelt.files.source import Loaded
from cpmelt.files.tables.cells import NumberCell, Row, cell_of
from cpmelt.files.tables.sheets import Sheets
from cpmelt.files.tables.workbooks import open_workbook
from heuristics.problem import InputError

PLAN_SHEET = "Plan"
SEAL_SHEET = "Checksums"


class Cells(NamedTuple):
    """The `digest` is the same for all workbooks with these cells, whatever saved them."""

    digest: str
    are_as_written: bool


def _value(cell: str) -> str:
    return f"{float(cell.number):.12g}" if isinstance(cell, NumberCell) else cell


def _checksum(cells: Iterable[str]) -> str:
    """Spaces, empty cells and number formats do not count, since saving may change them."""
    text = "|".join("".join(value.split()) for value in map(_value, cells) if value)
    return f"c{crc32(text.encode(errors='replace')):08x}"


def seal_rows(sheets: Mapping[str, Sequence[Sequence[Hashable]]]) -> list[Sequence[object]]:
    """A column per sheet: its name, then a checksum for each row that is not empty."""
    columns, as_cell = [], lru_cache(None, typed=True)(cell_of)  # most values repeat
    for name, rows in sheets.items():
        shown = ([as_cell(value) for value in row] for row in rows)
        columns.append([name, *(_checksum(cells) for cells in shown if any(cells))])
    return list(zip_longest(*columns))


def _sealed(sheets: Sheets) -> dict[str, list[str]]:
    seal = sheets.rows(SEAL_SHEET) if SEAL_SHEET in sheets.names else []
    return {
        name: [row.cell(position) for row in seal[1:] if row.cell(position)]
        for position, name in enumerate(seal[0].cells if seal else [])
    }


@lru_cache(8)
def cells_of(workbook: Loaded) -> Cells:
    """A file that is no workbook has only its bytes to go by."""
    try:
        sheets = open_workbook(workbook.data, Findings(workbook.name))
        sealed = _sealed(sheets)
        found = {name: sheets.rows(name) for name in sheets.names if name != SEAL_SHEET}
    except InputError:
        return Cells(sha256(workbook.data).hexdigest(), False)
    values = {name: [list(map(_value, row.cells)) for row in rows] for name, rows in found.items()}
    are_as_written = all(
        name in sealed and _first_change(rows, sealed[name]) is None for name, rows in found.items()
    )
    return Cells(sha256(ascii(values).encode()).hexdigest(), are_as_written)


def check_seal(sheets: Sheets, plan_sheet: str, plan_rows: list[Row], findings: Findings) -> None:
    """An edit to a sheet that is only a printout is a fault, since it would have no effect."""
    sealed = _sealed(sheets)
    others = [name for name in sheets.names if name not in (plan_sheet, SEAL_SHEET)]
    for name in others:
        if name not in sealed:
            findings.notice("", f"the sheet {quoted(name)} is not read; only {PLAN_SHEET} is")
        elif (number := _first_change(sheets.rows(name), sealed[name])) is not None:
            findings.fault(
                f"sheet {quoted(name)}, row {number}",
                f"this was edited, but only the sheet {PLAN_SHEET} is read; make the change "
                "there, and undo it here or delete this sheet",
            )
    if sealed.keys() & others and _first_change(plan_rows, sealed.get(PLAN_SHEET, [])):
        text = f"the sheet {PLAN_SHEET} was edited, so the others still show the earlier plan"
        findings.notice("", text)


def _first_change(rows: list[Row], checksums: list[str]) -> int | None:
    for row, checksum in zip_longest(rows, checksums):
        if row is None:
            return rows[-1].number + 1 if rows else 1
        if _checksum(row.cells) != checksum:
            return int(row.number)
    return None
