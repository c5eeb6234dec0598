"""The rows of a CSV or TSV file."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from itertools import islice

from cpmelt.files.findings import Findings
from cpmelt.files.limits import MAX_CELL_LENGTH, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_TITLE_ROWS
from cpmelt.files.tables.cells import Row, tidy
from cpmelt.files.tables.csv_text import unguarded

HeaderScore = Callable[[Sequence[str]], int]
"""How many known columns a row names."""

_SEP_LINE = re.compile(r'"?sep=([,;\t|:~^])"?[,;\t ]*\n', re.IGNORECASE)


def delimited_rows(text: str, score: HeaderScore, findings: Findings) -> tuple[list[Row], str]:
    """The rows that are not empty, and the separator."""
    if declared := _SEP_LINE.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = max(",;\t|", key=lambda candidate: _best_header(text, candidate, score))
    rows = (
        Row(number, [unguarded(tidy(cell)) for cell in cells])
        for number, cells in enumerate(_records(text, separator, findings), 1)
    )
    return [row for row in rows if any(row.cells)], separator


def _best_header(text: str, separator: str, score: HeaderScore) -> tuple[int, int]:
    lines = islice(io.StringIO(text[:100_000]), MAX_TITLE_ROWS + 1)
    rows = [[cell.strip('" \n') for cell in line.split(separator, MAX_COLUMNS)] for line in lines]
    return max(((score(row), len(row)) for row in rows), default=(0, 0))


def _records(text: str, separator: str, findings: Findings) -> list[list[str]]:
    """Strictly, since a stray quotation mark would swallow the rows after it."""
    records: list[list[str]] = []
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    widest = 0
    try:
        for cells in reader:
            if excess := row_excess(len(records) + 1, cells):
                raise findings.refusal(f"row {len(records) + 1}", excess)
            records.append(cells)
            if len(records) * (widest := max(widest, len(cells))) > MAX_CELLS:
                raise findings.refusal("", f"the table is over the limit of {MAX_CELLS:,} cells")
    except csv.Error as error:
        cause = f"a quotation mark is not closed where its cell ends ({error})"
        raise findings.refusal(f"row {len(records) + 1}", cause) from None
    return records


def row_excess(count: int, cells: Sequence[str]) -> str | None:
    """The limit that a table passes with these cells as its row number `count`."""
    if count > MAX_ROWS:
        return f"the table is over the limit of {MAX_ROWS:,} rows"
    if len(cells) > MAX_COLUMNS:
        return f"the row is over the limit of {MAX_COLUMNS} columns"
    if max(map(len, cells), default=0) > MAX_CELL_LENGTH:
        return f"a cell is over the limit of {MAX_CELL_LENGTH:,} characters"
    return None
