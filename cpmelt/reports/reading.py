"""The reading of a book's columns in the terminal."""

from collections.abc import Sequence
from textwrap import shorten

from cpmelt.orders.book import ColumnReading
from cpmelt.reports.tables import table
from cpmelt.reports.terminal import Report, heading, line
from cpmelt.words.messages import role


def columns_report(columns: Sequence[ColumnReading], questions: Sequence[str]) -> Report:
    rows = (
        (each.header, each.role, each.why, shorten(each.values, 24, placeholder=" ..."))
        for each in columns
    )
    yield table(["Column", "Role", "Why", "?Values"], rows)
    yield line("To change a role, give " + role("HEADER", "ROLE") + ".", "dim")
    if questions:
        yield heading("To answer")
        yield from (line("- " + question, "yellow") for question in questions)
