"""A header and the rows below it, from a file or a DataFrame."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cpmelt.files.findings import Findings, quoted
from cpmelt.files.limits import MAX_TITLE_ROWS
from cpmelt.files.tables.cells import Row, cell_of
from cpmelt.files.tables.csv_text import csv_bytes
from cpmelt.files.tables.delimited import HeaderScore, delimited_rows, row_excess

if TYPE_CHECKING:
    import pandas as pd

_RULE = re.compile(r"[-=_*`+| ]+")


@dataclass(frozen=True)
class Table:
    """`numbers` are those of all the source's rows that are not empty, but for the header.

    `usually_point` marks a source in which 72.501 is a decimal unless other cells deny it.
    """

    titles: list[Row]
    header: Row
    rows: list[Row]
    numbers: list[int]
    usually_point: bool = False


def sheet_table(rows: list[Row], score: HeaderScore, findings: Findings) -> Table:
    titles, header, body = _split(rows, score, findings)
    header.cells.extend([""] * (max(len(row.cells) for row in rows) - len(header.cells)))
    return Table(titles, header, body, _numbers(rows, header))


def text_table(text: str, score: HeaderScore, findings: Findings) -> Table:
    rows, separator = delimited_rows(text, score, findings)
    titles, header, body = _split(rows, score, findings)
    width = len(header.cells)
    # Some exports end every row but the header with a separator.
    usual = max(width, min((len(row.cells) for row in body), default=0))
    fitting = []
    for row in body:
        if len(row.cells) > usual or any(row.cells[width:]):
            cause = f"the row has {len(row.cells)} cells but the header has {width}"
            advice = f"put quotes around a value that holds {separator!r}"
            findings.fault(f"row {row.number}", f"{cause}; {advice}")
        else:
            fitting.append(row)
    return Table(titles, header, fitting, _numbers(rows, header), usually_point=separator == ",")


def frame_table(frame: "pd.DataFrame", findings: Findings) -> Table:
    """Rows count from 1. A named index is a column like the others."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        kind, cause = type(frame), f"give a path or a DataFrame, not a {type(frame).__name__}"
        library = kind.__module__.partition(".")[0]
        if library == "polars" or hasattr(kind, "to_pandas"):
            steps = ".collect()" * (kind.__name__ == "LazyFrame") + ".to_pandas()"
            cause = f"it is a {library} {kind.__name__}, not one of pandas; convert it with {steps}"
        raise findings.refusal("", cause)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    header = Row(0, [cell_of(name) for name in frame.columns])
    if excess := row_excess(len(frame), header.cells):
        raise findings.refusal("", excess)
    columns = [
        [_frame_cell(v, gap) for v, gap in zip(column.array, column.isna(), strict=True)]
        for _, column in frame.items()
    ]
    rows = [Row(n, list(cells)) for n, cells in enumerate(zip(*columns, strict=True), 1)]
    rows = [row for row in rows if any(row.cells)]
    return Table([], header, rows, _numbers(rows, header), usually_point=True)


def frame_csv(frame: "pd.DataFrame") -> bytes:
    """A file that is read as the DataFrame is."""
    table = frame_table(frame, Findings("the DataFrame"))
    return csv_bytes(row.cells for row in (table.header, *table.rows))


class OneOrder(dict[str, object]):
    """The fields of one order line, each given as an option."""


def one_row_table(cells: OneOrder) -> Table:
    row = Row(1, [_frame_cell(value, value is None) for value in cells.values()])
    return Table([], Row(0, list(cells)), [row], [row.number], usually_point=True)


def _frame_cell(value: object, missing: bool) -> str:
    if isinstance(value, Collection) and not isinstance(value, str | bytes):
        return "|".join(map(str, value))
    return "" if missing else cell_of(value)


def _numbers(rows: list[Row], header: Row) -> list[int]:
    return [row.number for row in rows if row is not header and not _is_rule(row)]


def _is_rule(row: Row) -> bool:
    """A row that only draws a line is as good as empty."""
    return bool(_RULE.fullmatch("".join(row.cells)))


def _split(
    rows: list[Row], score: HeaderScore, findings: Findings
) -> tuple[list[Row], Row, list[Row]]:
    rows = [row for row in rows if not _is_rule(row)]
    if not rows:
        raise findings.refusal("", "the table is empty")
    scores = [score(row.cells) for row in rows[: MAX_TITLE_ROWS + 1]]
    position = scores.index(max(scores))
    return rows[:position], rows[position], rows[position + 1 :]


def row_text(cells: Sequence[str]) -> str:
    return quoted(", ".join(filter(None, cells)))


def distinct_names(names: Sequence[str]) -> list[str]:
    """A name for every column: a missing one from its position, a repeated one numbered."""
    distinct: list[str] = []
    for position, name in enumerate(names, 1):
        candidate = stem = str(name) or f"column {position}"
        copy = 1
        while candidate in distinct:
            copy += 1
            candidate = f"{stem} ({copy})"
        distinct.append(candidate)
    return distinct
