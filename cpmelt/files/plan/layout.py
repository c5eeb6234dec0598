"""Whose each column of a plan's table is: the plan's, the book's, or the planner's own."""

from collections.abc import Mapping

from cpmelt.files.book.headers import squashed
from cpmelt.files.plan.columns import EXACTLY_SPELT, PlanColumns, book_header
from cpmelt.files.plan.matcher import Matcher
from cpmelt.files.plan.packed import unpacked
from cpmelt.files.plan.records import format_of
from cpmelt.files.plan.values import is_outcome, is_truth
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.table import Table, distinct_names


def take_settings(table: Table, matcher: Matcher) -> None:
    headers, parts = table.header.cells, set()
    columns = [n for n, header in enumerate(headers) if squashed(header) == "settings"]
    lines = {row.cell(n): row for n in columns[:1] for row in reversed(table.rows)}
    for line, row in sorted(lines.items(), key=lambda pair: pair[1].number):
        for setting in line.split("|") if line else ():
            name, _, value = map(str.strip, setting.partition("="))
            if name == "context":
                parts.add(value)
            else:
                matcher.fact(f"row {row.number}, column settings", name, value)
    if parts:
        record = matcher.findings.attempt("column settings", unpacked, parts)
        matcher.findings.raise_faults()
        matcher.take_context("column settings", record or {})


class Layout:
    """It depends on the table's settings, which the matcher must have taken."""

    def __init__(self, table: Table, matcher: Matcher) -> None:
        self._table, self._matcher, today = table, matcher, matcher.situation
        self.own = PlanColumns(today.shop.period, matcher.facts.get("format") or format_of(today))
        self._ours: dict[str, int] = {}
        self._book: dict[str, int] = {}
        self._planners: dict[str, int] = {}
        findings, place = matcher.findings, f"row {table.header.number}"
        for position, name in enumerate(distinct_names(table.header.cells)):
            if column := self._plan_column(position):
                if self._ours.setdefault(column, position) != position:
                    findings.fault(place, f"the column {column} is there twice")
            elif matcher.is_book_column(book_header(name)):
                self._book[book_header(name)] = position
            else:
                self._planners[name] = position
        unit = "date" if "date" in self._ours else self.own.unit
        needed = [unit, *["heats"] * (not matcher.completing), "id"]
        if missing := [name for name in needed if name not in self._ours]:
            cause = (
                f"a plan needs the columns {unit}, heats and id; this lacks {', '.join(missing)}"
            )
            raise findings.refusal(place, cause)

    def _plan_column(self, position: int) -> str | None:
        """In a table with no context, a book's column may bear one of the exactly spelt names."""
        header = self._table.header.cells[position]
        if header == "pinned":
            return header if self._holds_pins(position) else None
        if self._matcher.context:
            return self.own.named(header)
        if header.casefold() == "outcome":
            said = all(is_outcome(row.cell(position)) for row in self._table.rows)
            is_theirs = header in self._matcher.book_columns if self._matcher.has_book else not said
            return None if is_theirs else "outcome"
        return None if header in EXACTLY_SPELT else self.own.named(header)

    def _holds_pins(self, position: int) -> bool:
        """In an older plan, a column of that name is the book's or the planner's."""
        cells = self._table.header.cells
        if (
            self._matcher.is_book_column("pinned")
            and self.own.passed_through("pinned") not in cells
        ):
            return False
        return "outcome" in cells[position - 1 : position] or all(
            is_truth(row.cell(position)) for row in self._table.rows
        )

    def cell(self, row: Row, column: str) -> str:
        return row.cell(self._ours[column]) if column in self._ours else ""

    def extra(self, row: Row) -> Mapping[str, str]:
        return {name: str(row.cell(position)) for name, position in self._book.items()}

    def notes(self, row: Row) -> Mapping[str, str]:
        return {name: str(row.cell(n)) for name, n in self._planners.items() if row.cell(n)}
