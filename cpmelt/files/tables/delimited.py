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
    import pandas as pd

    if declared := _SEP_LINE.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = max(",;\t|", key=lambda candidate: _best_header(text, candidate, score))
    widths = _widths(text, separator, findings)
    try:
        frame = pd.read_csv(
            io.StringIO(text),
            sep=separator,
            header=None,
            names=range(max(widths) + 1),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
        records = list(zip(frame.to_numpy().tolist(), widths, strict=True))
    except ValueError as error:
        raise findings.refusal("", f"cannot be read as CSV: {error}".strip()) from None
    rows = (
        Row(number, [unguarded(tidy(cell)) for cell in cells[:width]])
        for number, (cells, width) in enumerate(records, 1)
    )
    return [row for row in rows if any(row.cells)], separator


def _best_header(text: str, separator: str, score: HeaderScore) -> tuple[int, int]:
    lines = islice(io.StringIO(text[:100_000]), MAX_TITLE_ROWS + 1)
    rows = [[cell.strip('" \n') for cell in line.split(separator, MAX_COLUMNS)] for line in lines]
    return max(((score(row), len(row)) for row in rows), default=(0, 0))


def _widths(text: str, separator: str, findings: Findings) -> list[int]:
    """The cells in each row. pandas pads rows and forgives stray quotes, which hides faults."""
    widths: list[int] = []
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            if excess := row_excess(len(widths) + 1, cells):
                raise findings.refusal(f"row {len(widths) + 1}", excess)
            widths.append(len(cells))
    except csv.Error as error:
        cause = f"a quotation mark is not closed where its cell ends ({error})"
        raise findings.refusal(f"row {len(widths) + 1}", cause) from None
    if len(widths) * max(widths) > MAX_CELLS:
        raise findings.refusal("", f"the table is over the limit of {MAX_CELLS:,} cells")
    return widths


def row_excess(count: int, cells: Sequence[str]) -> str | None:
    """The limit that a table passes with these cells as its row number `count`."""
    if count > MAX_ROWS:
        return f"the table is over the limit of {MAX_ROWS:,} rows"
    if len(cells) > MAX_COLUMNS:
        return f"the row is over the limit of {MAX_COLUMNS} columns"
    if max(map(len, cells), default=0) > MAX_CELL_LENGTH:
        return f"a cell is over the limit of {MAX_CELL_LENGTH:,} characters"
    return None
