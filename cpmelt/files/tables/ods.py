"""OpenDocument's .ods. Cells give their values, without number formats."""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from typing import IO, Any

from lxml import etree

from cpmelt.files.findings import Findings
from cpmelt.files.limits import MAX_COLUMNS
from cpmelt.files.tables.cells import Row, UncomputedCell, cell_of
from cpmelt.files.tables.sheets import LoadedSheets, Span, fill_merged, filled_rows

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_MOST_SPACES = 200


def ods_sheets(content: IO[bytes], findings: Findings) -> LoadedSheets:
    hidden: list[str] = []

    def sheets() -> Iterator[tuple[str, list[Row]]]:
        for table, elements in groupby(_row_elements(content), _table_of):
            name, spans = table.get(f"{_TABLE}name", ""), list[Span]()
            hidden.extend([name] * _is_hidden(table))
            yield name, fill_merged(list(filled_rows(_rows(elements, spans), findings)), spans)

    return LoadedSheets(sheets(), findings, hidden)


def _row_elements(content: IO[bytes]) -> Iterator[Any]:
    for _, element in etree.iterparse(content, tag=f"{_TABLE}table-row", resolve_entities=False):
        if next(element.iterancestors(f"{_TABLE}table-cell", f"{_TABLE}shapes"), None) is None:
            yield element
            element.clear()


def _table_of(row: Any) -> Any:
    return next(row.iterancestors(f"{_TABLE}table"))


def _is_hidden(table: Any) -> bool:
    return any(
        style.get(f"{_STYLE}name") == table.get(f"{_TABLE}style-name")
        and style.find(f"*[@{_TABLE}display='false']") is not None
        for style in table.getroottree().iterfind(f"{_OFFICE}automatic-styles/{_STYLE}style")
    )


def _count(element: Any, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _rows(elements: Iterator[Any], spans: list[Span]) -> Iterator[Row]:
    """A few bytes can repeat a row or a cell a billion times, so none is made before its turn."""
    number = 1
    for element in elements:
        cells: list[str] = []
        column = 0
        for cell in element.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
            if (down := _count(cell, "rows-spanned")) > 1:
                spans.append((column + 1, number, number + down - 1))
            first, column = column, column + _count(cell, "columns-repeated")
            if shown := _shown(cell):
                cells += [""] * (min(first, MAX_COLUMNS) - len(cells))
                cells += [shown] * (min(column, MAX_COLUMNS + 1) - len(cells))
        is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
        first, number = number, number + _count(element, "rows-repeated")
        if cells:
            yield from (Row(n, list(cells), is_hidden) for n in range(first, number))


def _shown(cell: Any) -> str:
    paragraphs = cell.iterchildren(f"{_TEXT}p", f"{_TEXT}h")
    text = "\n".join("".join(_pieces(paragraph)) for paragraph in paragraphs)
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    if formula and text.startswith(("#", "Err:")):  # an error's stored value is 0 or empty
        return cell_of(text)
    if formula and not kind and not len(cell):
        return UncomputedCell(formula.removeprefix("of:"))
    if (number := cell.get(f"{_OFFICE}value")) and kind != "string":
        return cell_of(float(number))
    if (day := cell.get(f"{_OFFICE}date-value")) and not day.startswith("-"):
        return cell_of(datetime.fromisoformat(day))
    if truth := cell.get(f"{_OFFICE}boolean-value"):
        return cell_of(truth.lower() == "true")
    return cell_of(cell.get(f"{_OFFICE}string-value") or text)


def _pieces(element: Any) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in _SPACES:
            yield _SPACES[child.tag] * min(int(child.get(f"{_TEXT}c", 1)), _MOST_SPACES)
        elif str(child.tag).startswith(_TEXT):
            yield from _pieces(child)
        yield child.tail or ""
