"""The sheets of Excel 2003's XML."""

import re
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from lxml import etree

from cpmelt.files.findings import Findings
from cpmelt.files.tables.cells import Row, cell_of
from cpmelt.files.tables.grid import Grid

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"


def xml_sheets(text: str, findings: Findings) -> Iterator[tuple[str, list[Row]]]:
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False)
    for sheet in etree.fromstring(text.encode(), parser).iter(f"{_EXCEL}Worksheet"):
        grid = Grid()
        yield str(sheet.get(f"{_EXCEL}Name")), grid.rows(_rows(sheet, grid), findings)


def _rows(sheet: Any, grid: Grid) -> Iterator[Row]:
    number = 0
    for element in sheet.iter(f"{_EXCEL}Row"):
        number = int(element.get(f"{_EXCEL}Index", number + 1))
        row = Row(number, [], element.get(f"{_EXCEL}Hidden") == "1")
        for cell in element.iter(f"{_EXCEL}Cell"):
            grid.pad(row, int(cell.get(f"{_EXCEL}Index", 0)) - 1 - len(row.cells))
            spans = (1 + int(cell.get(f"{_EXCEL}Merge{way}", 0)) for way in ("Across", "Down"))
            grid.put(row, _typed(cell.find(f"{_EXCEL}Data")), *spans)
        yield row


def _typed(data: Any) -> str:
    text = "" if data is None else "".join(data.itertext()).strip()
    kind = data.get(f"{_EXCEL}Type") if text else None
    if kind == "Number" and re.fullmatch(r"-?[\d.]{1,40}([eE][-+]?\d{1,3})?", text):
        return cell_of(float(text) if "." in text else Decimal(text))
    return cell_of(datetime.fromisoformat(text) if kind == "DateTime" else text)
