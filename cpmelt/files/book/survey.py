"""Every column of a book ends with a role, is shown to be harmless, or is put to the planner."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from cpmelt.files.book.amounts import Amounts
from cpmelt.files.book.cells import Cells
from cpmelt.files.book.columns import Column
from cpmelt.files.book.contents import Contents
from cpmelt.files.book.deductions import Deductions
from cpmelt.files.book.doubtful_amounts import DoubtfulAmounts
from cpmelt.files.book.fields import AMOUNT_ROLES, FIELDS
from cpmelt.files.book.headers import Headers, positions_of
from cpmelt.files.book.joining import shop_columns
from cpmelt.files.book.lookalikes import suspect_field, suspect_quantity
from cpmelt.files.book.second_dates import are_past, is_the_lines_own, suspect_date, with_own_dates
from cpmelt.files.book.status_words import MEANINGS
from cpmelt.files.book.statuses import Statuses, checked_statuses
from cpmelt.files.book.stops import plain_flag, suspect_flag
from cpmelt.files.book.unit_columns import review_units
from cpmelt.files.book.verdicts import YOURS, Verdicts
from cpmelt.files.findings import quoted
from cpmelt.files.options import BookOptions
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.table import distinct_names
from cpmelt.orders.book import ColumnReading
from cpmelt.words.messages import option

_BY_CONTENTS = {*AMOUNT_ROLES, *MEANINGS, "status", "remarks"}
"""The roles that a later book keeps, though its own cells might not show them."""


class Survey:
    """It decides on the surest evidence first, since a line that is stopped raises no more doubt.

    Then `cells` has the columns of the sum, `rows` their own dates, and `statuses` what stops them.
    """

    def __init__(
        self,
        rows: Sequence[Row],
        cells: Cells,
        headers: Headers,
        options: BookOptions,
        amounts: Callable[[], Amounts],
        supplied: Sequence[str],
    ) -> None:
        self.rows, self._cells, self._headers, self._options = list(rows), cells, headers, options
        self._supplied, fields = supplied, cells.columns.fields
        self._names = distinct_names(cells.table.header.cells)
        self._said = headers.roles_at(self._names)
        is_own = all(column.header.islower() for name, column in fields.items() if name in FIELDS)
        is_own &= all(fields[name].header == name for name in ("id", "due") if name in fields)
        self._verdicts = Verdicts(cells.findings, options, self._pieces, is_own)
        lost = (each for each in options.earlier if each.header not in self._names)
        self._verdicts.lost = [
            each for each in lost if each.role in _BY_CONTENTS and each.why == YOURS
        ]
        self._contents: dict[Column, Contents] = {}
        self._settle_fields()
        self._take_own_dates()
        own_words = checked_statuses(options.statuses)
        self.statuses = Statuses(
            self.rows, cells.columns, own_words, self._verdicts, cells.findings
        )
        self._take_stops()
        is_record = options.ordered == "need"
        self._live = self.rows if is_record else self.statuses.live()
        book_lists = "all" if is_record else options.book_lists
        self._sum = Deductions(cells, self._live, amounts, headers, self._verdicts, book_lists)
        self._take_amounts()
        self.statuses.ask()
        self._suspect()
        self._verdicts.close()

    def _pieces(self, row: Row) -> int:
        return self._sum.line(row)[0].to_pour

    def _open(self, rows: Sequence[Row]) -> Iterator[Contents]:
        """The columns that have no verdict yet. Passes over the same rows share what they find."""
        for column in self._cells.columns.others:
            if column.position not in self._verdicts.found:
                if column not in self._contents or self._contents[column].rows is not rows:
                    self._contents[column] = Contents(column, rows, self._cells)
                yield self._contents[column]

    def _role(self, column: Column) -> tuple[str, str] | None:
        """The planner's, or else the one that it had in the last book."""
        if said := self._said.get(column.position):
            return said, YOURS
        earlier = self._verdicts.earlier_role(column)
        return (earlier, "as in the last export") if earlier in _BY_CONTENTS else None

    def _settle_fields(self) -> None:
        columns, settle = self._cells.columns, self._verdicts.settle
        for position, name in self._said.items():
            if name not in _BY_CONTENTS:
                settle(Column(position, ""), name, YOURS)
        for name in shop_columns(self._cells.shop):
            for position in positions_of(name, self._names):
                self._verdicts.found.setdefault(position, ("own", "the shop file reads it"))
        for field, position in columns.unit_positions.items():
            settle(
                Column(position, ""),
                "unit" if field == "quantity" else f"{field}_unit",
                "its words",
            )
        for field, column in columns.fields.items():
            is_said = self._headers.given.get(field) or column.position in self._said
            settle(column, field, YOURS if is_said else "its header")
        for position in columns.id_parts:
            settle(Column(position, ""), "id", "it tells an order's lines apart")

    def _take_own_dates(self) -> None:
        said = [n for n, name in self._said.items() if name == "new_due"]
        for position in said if "due" in self._cells.columns.fields else ():
            contents = Contents(Column(position, self._names[position]), self.rows, self._cells)
            self.rows = with_own_dates(self.rows, contents, self._cells)
        for contents in (
            self._open(self.rows) if not (said or "due" in self._headers.mapping) else ()
        ):
            if not self._role(contents.column) and is_the_lines_own(contents, self._cells):
                self.rows = with_own_dates(self.rows, contents, self._cells)
                self._verdicts.settle(contents.column, "due", "it is the line's own")
                return

    def _take_stops(self) -> None:
        asked = self._headers.status
        named = positions_of(asked or "", self._names)
        if asked and not named:
            cause = f"no column is headed {quoted(asked)}, which " + option("columns")
            self._cells.findings.fault("", cause + " gives for status")
        # The shop's limits may read a status too.
        shared = [n for n, (name, _) in self._verdicts.found.items() if name == "own"]
        verdicts = {n: self._verdicts.found.pop(n) for n in shared if n not in self._said}
        for contents in self._open(self.rows):
            is_named = contents.column.position in named
            name, why = ("status", YOURS) if is_named else self._role(contents.column) or ("", "")
            if name == "status" and why == YOURS:
                self.statuses.take_words(contents, why)
            elif name == "remarks":
                self.statuses.take_remarks(contents, why)
            elif name in MEANINGS:
                self.statuses.take_marks(contents, name, why)
        unsaid = [each for each in self._open(self.rows) if each.column.position not in self._said]
        for contents in unsaid:
            if (name := plain_flag(contents) or "") and asked != "":
                self.statuses.take_marks(contents, name, "its header and its marks")
        self.statuses.find(
            [c for c in unsaid if c.column.position not in self._verdicts.found], asked
        )
        self._verdicts.found = verdicts | self._verdicts.found

    def _take_amounts(self) -> None:
        for contents in self._open(self._live):
            if (known := self._role(contents.column)) and known[0] in AMOUNT_ROLES:
                self._sum.take(contents, *known)
        review_units(
            list(self._open(self._live)), self._live, self._cells, self._said, self._verdicts
        )
        for contents in self._open(self._live):
            self._sum.by_header(contents)
        self._sum.check_open(self._said.__contains__)
        self._sum.tell()

    def _suspect(self) -> None:
        cells, verdicts, options = self._cells, self._verdicts, self._options
        calendar = cells.shop.calendar(options.start)
        today = calendar.first_day(options.now) if calendar.start else date.today()
        has_quantity = cells.columns.deciding_quantity or "quantity" in self._headers.mapping
        if not has_quantity and suspect_quantity(list(self._open(self._live)), cells, verdicts):
            return  # the others are judged against the quantity
        absent = [
            f
            for f in FIELDS
            if f not in (*cells.columns.fields, *self._supplied, *self._headers.mapping)
        ]
        amounts = DoubtfulAmounts(self._sum, cells, verdicts)
        for contents in self._open(self._live):
            amounts.suspect(contents)
        rows = self._live
        if any(
            True for each in self._open(rows) if each.is_sparse and not each.hints("other", "money")
        ):
            rows = [row for row in rows if self._pieces(row)]
        for contents in self._open(rows):
            suspect_field(contents, absent, verdicts)
        for contents in self._open(rows):
            suspect_flag(contents, verdicts, is_past=are_past(contents, today))
        for contents in self._open(rows):
            if contents.days:
                suspect_date(contents, cells, verdicts, today)

    def readings(self) -> tuple[ColumnReading, ...]:
        cells, numbers = self._cells, {row.number for row in self.rows}
        as_written = [row for row in cells.table.rows if row.number in numbers]
        found = []
        for position, name in enumerate(self._names):
            column = Column(position, name)
            live, every = Contents(column, self._live, cells), Contents(column, as_written, cells)
            if cells.table.header.cell(position) or every.marked:
                is_asked = any(quoted(name) in fault for fault in cells.findings.faults)
                unread = ("?", "it is asked about") if is_asked else ("none", _harmless(live))
                role, why = self._verdicts.found.get(position) or unread
                is_settled = not live.is_uniform or self._verdicts.earlier_role(column) == role
                found.append(ColumnReading(name, role, why, every.sample, is_settled))
        return tuple(found)


def _harmless(contents: Contents) -> str:
    if not contents.marked:
        return "it says nothing of any line to pour"
    if contents.is_uniform:
        return "it is the same on every line"
    if contents.hints("other", "money"):
        return "its header is about something else"
    if contents.numbers:
        return "its figures are no part of the line's own"
    return "it holds names or references"
