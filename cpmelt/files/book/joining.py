"""A book beside its parts list, which supplies any field or column that a line lacks."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from cpmelt.files.book.cells import NO_VALUE, Cells, agree
from cpmelt.files.book.columns import Column, Supplied
from cpmelt.files.book.contents import Contents
from cpmelt.files.book.headers import Headers, field_of, names_a_part, positions_of
from cpmelt.files.book.parts_list import PartsList, part_key
from cpmelt.files.book.status_words import stopping_word
from cpmelt.files.book.stops import plain_flag
from cpmelt.files.findings import Findings, OrderFindings, listed, quoted
from cpmelt.files.tables.cells import Row
from cpmelt.files.tables.table import Table
from cpmelt.words.messages import option, role
from heuristics.problem import InputError, Shop
from heuristics.problem.grades import grade_key
from heuristics.problem.ingot import LENGTH_FIELDS


class Found(NamedTuple):
    """A cell, in the book or in the parts list."""

    cells: Cells
    row: Row
    column: Column

    @property
    def text(self) -> str:
        return self.row.cell(self.column.position)

    @property
    def place(self) -> str:
        return f"row {self.row.number}, column {self.column.header}"


def shop_columns(shop: Shop) -> list[str]:
    """The headers that the shop file reads."""
    named = [name for limit in shop.limits for name in limit.columns.values()]
    return [*named, *(shop.parts.columns.values() if shop.parts else ())]


def supplied_by(
    parts: PartsList | None, table: Table, headers: Headers, shop: Shop, findings: Findings
) -> Supplied:
    """The book's column of parts is the one that the list knows most of."""
    cells = table.header.cells
    named = positions_of(headers.part or "", cells)
    usual = [n for n, cell in enumerate(cells) if names_a_part(cell) and headers.part != ""]
    if parts is None:
        if isinstance(findings, OrderFindings) and "part" in cells and "weight" not in cells:
            raise findings.refusal("", "a part needs the parts list; give " + option("parts"))
        if headers.part and not named:
            findings.fault(
                "", f"no column is headed {quoted(headers.part)}, which is given for part"
            )
        first = sorted(usual, key=lambda n: "part" not in cells[n].casefold())[:1]
        return Supplied((), next(iter(named or first * bool(shop.parts)), None))

    def known(position: int) -> float:
        values = {row.cell(position) for row in table.rows} - {""}
        return sum(bool(parts.rows_of(value)) for value in values) / max(1, len(values))

    fields = parts.cells.columns.fields.keys() - {"part"}
    best = max(named or usual, key=known, default=None)
    if not named and (best is None or not known(best)) and headers.part != "":
        free = (n for n, cell in enumerate(cells) if (field_of(cell) or ["id"])[0] == "id")
        if known(other := max(free, key=known, default=len(cells))) > 0.5:
            findings.notice("", f"took the column {quoted(cells[other])} for the part")
            best = other
    others = [each.header for each in parts.cells.columns.others]
    return Supplied() if best is None else Supplied(fields, best, others)


class Join:
    """With no list of `parts`, a line has what its own row gives. `needed` are fields."""

    def __init__(
        self, cells: Cells, parts: PartsList | None, headers: Headers, needed: Collection[str]
    ) -> None:
        self._cells, self._headers = cells, headers
        self.parts = parts if "part" in cells.columns.fields else None
        self._theirs = self.parts.cells.columns if self.parts else None
        self._needed = [field for field in needed if self._theirs and field in self._theirs.fields]
        self._read_by_shop = shop_columns(cells.shop)
        self._own = {part_key(c.header): c for c in cells.columns.others if not self._is_aside(c)}
        self._listed = {part_key(c.header): c for c in self._theirs.others} if self._theirs else {}
        self._lines: list[Row] = []

    def _is_aside(self, own: Column) -> bool:
        """A column that the planner sets aside gives way to the list's of that name."""
        theirs = [each.header for each in self._theirs.others] if self._theirs else []
        return self._headers.role_of(own.header) == "none" and bool(
            positions_of(own.header, theirs)
        )

    @property
    def fields(self) -> Collection[str]:
        return self._theirs.fields.keys() - {"part"} if self._theirs else ()

    def part_row(self, row: Row) -> Row | None:
        name = self._cells.columns.cell(row, "part")
        return next(iter(self.parts.rows_of(name)), None) if self.parts and name else None

    def is_unlisted(self, row: Row) -> bool:
        """Whether the line needs a part that the list lacks."""
        own = self._cells.columns
        if not self.parts or not own.cell(row, "part") or self.part_row(row):
            return False
        by_shop = (name for name in self._read_by_shop if part_key(name) in self._listed)
        has_weight = bool(own.cell(row, "line_weight"))
        lacking = (
            f for f in self._needed if not own.cell(row, f) and (f, has_weight) != ("weight", True)
        )
        return any(lacking) or not all(self.find(row, name) for name in by_shop)

    def supplier(self, row: Row, field: str) -> Row | None:
        """The part's row, if it has the field."""
        part = self.part_row(row)
        return part if part and self._theirs and _says(self._theirs.cell(part, field)) else None

    def say_empty(self, row: Row, field: str) -> None:
        if self.parts and field in self.fields and (part := self.part_row(row)):
            name = self.parts.name(part)
            self.parts.cells.fault(part, field, f"part {name} has no {field}", f"{field} {name}")
        elif not self.is_unlisted(row):
            own = field in self._cells.columns.fields or "part" not in self._cells.columns.fields
            self._cells.fault(row, field if own else "part", f"{field if own else 'part'} is empty")

    def has_column(self, header: str) -> bool:
        return part_key(header) in self._own or part_key(header) in self._listed

    def places(self, row: Row, header: str) -> Iterator[Found]:
        """The line's own cell comes first."""
        if own := self._own.get(part_key(header)):
            yield Found(self._cells, row, own)
        if (
            self.parts
            and (theirs := self._listed.get(part_key(header)))
            and (part := self.part_row(row))
        ):
            yield Found(self.parts.cells, part, theirs)

    def find(self, row: Row, header: str) -> Found | None:
        return next((found for found in self.places(row, header) if _says(found.text)), None)

    def extra(self, row: Row) -> dict[str, str]:
        """The line's other columns, and then its part's."""
        self._lines.append(row)
        cells = {
            c.header + " (book)" * self._is_aside(c): str(row.cell(c.position))
            for c in self._cells.columns.others
        }
        if self._theirs and (part := self.part_row(row)):
            key = self._theirs.fields["part"]
            for name, theirs in self._listed.items():
                header = self._own[name].header if name in self._own else theirs.header
                is_wanted = theirs.position != key.position or self._is_read(header)
                if is_wanted and not _says(cells.get(header, "")):
                    cells[header] = str(part.cell(theirs.position))
        return cells

    def _is_read(self, header: str) -> bool:
        return part_key(header) in map(part_key, self._read_by_shop)

    def review(self, unlisted: Sequence[Row], may_lack: bool) -> None:
        """Of the lines that were read, and those that could not. Past orders `may_lack` parts."""
        if self.parts is None:
            return
        findings = self._cells.findings
        if unlisted and may_lack:
            text = f"left out the lines of parts that the list lacks: {self._named(unlisted, 8)}"
            findings.skip([row.number for row in unlisted], text)
        elif unlisted:
            names = self._named(unlisted, len(unlisted))
            findings.fault("", f"the parts list, {self.parts.findings.source}, lacks {names}")
        named = (row for row in self._lines if self._cells.columns.cell(row, "part"))
        if alone := [row for row in named if not self.part_row(row)]:
            text = f"the parts list lacks {self._named(alone, 8)}; their lines have all they need"
            findings.notice("", text)
        _check_repeats(
            self.parts, {part.number for part in map(self.part_row, self._lines) if part}
        )
        self._compare(self.parts)
        self._notice_stops(self.parts)

    def _notice_stops(self, parts: PartsList) -> None:
        """An order outranks its part's status, but the planner should know."""
        used = list(
            {part.number: part for part in map(self.part_row, self._lines) if part}.values()
        )
        for each in (Contents(column, used, parts.cells) for column in self._listed.values()):
            is_a_flag = plain_flag(each) in ("cancelled", "held")
            stops = is_a_flag or each.hints("status")
            rows = [r for r in each.marked if stops and (is_a_flag or stopping_word(each.cell(r)))]
            if rows and self._headers.role_of(each.header) != "none":
                names = listed([quoted(parts.name(row)) for row in rows], 8)
                text = (
                    f"{quoted(each.cell(rows[0]))} stops no order; the lines of {names} are poured"
                )
                parts.findings.notice(Found(parts.cells, rows[0], each.column).place, text)

    def _named(self, rows: Iterable[Row], most: int) -> str:
        first: dict[str, int] = {}
        for row in rows:
            first.setdefault(self._cells.columns.cell(row, "part"), row.number)
        is_a_file = bool(self._cells.table.header.number) or len(self._cells.table.rows) > 1
        return listed([quoted(x) + f" (row {n})" * is_a_file for x, n in first.items()], most)

    def _compare(self, parts: PartsList) -> None:
        """A line may differ from its part. Where most do, the columns are not the same thing."""
        pairs = [(row, part) for row in self._lines if (part := self.part_row(row))]
        own, theirs = self._cells.columns, parts.cells.columns
        shared = [(own.fields[f], theirs.fields[f], f) for f in theirs.fields if f in own.fields]
        shared += [(c, self._listed[n], "") for n, c in self._own.items() if n in self._listed]
        for mine, listed_, field in shared:
            if mine.position == own.fields["part"].position:
                continue
            differing = [
                (a, b)
                for row, part in pairs
                if _differ(
                    a := Found(self._cells, row, mine),
                    b := Found(parts.cells, part, listed_),
                    field,
                )
            ]
            if differing:
                self._tell(differing, len(pairs), bool(field) or self._is_read(mine.header))

    def _tell(self, differing: list[tuple[Found, Found]], lines: int, is_read: bool) -> None:
        (own, theirs), findings = differing[0], self._cells.findings
        header, is_most = own.column.header, 2 * len(differing) > lines > 1
        if self._headers.role_of(header) and is_most:
            return
        text = (
            f"{len(differing):,} of {lines:,} lines differ from the parts list's "
            f"{quoted(theirs.column.header)}, as {quoted(own.text)} does from {quoted(theirs.text)}"
        )
        if is_most and is_read:
            findings.fault(
                own.place,
                f"{text}. Do the two columns mean the same? Give "
                + role(header, "none")
                + " if the parts list is right, or "
                + role(header, "own")
                + " if the lines are",
            )
        elif is_most or is_read:
            findings.notice(own.place, f"{text}; the line's own holds")


def _says(cell: str) -> bool:
    return bool(cell) and cell.casefold() not in NO_VALUE


def _differ(first: Found, second: Found, field: str) -> bool:
    if not (_says(first.text) and _says(second.text)) or first.text == second.text:
        return False
    with suppress(InputError):
        if field in ("weight", *LENGTH_FIELDS):
            own, theirs = (each.cells.in_shop_unit(each.row, field) for each in (first, second))
            return not agree(own, theirs)
        one, other = (each.cells.numerals.amount(each.text) for each in (first, second))
        return len({n / 100 if unit == "%" else n for n, unit in (one, other)}) > 1
    key: Callable[[str], str] = grade_key if field == "grade" else part_key
    return key(first.text) != key(second.text)


def _check_repeats(parts: PartsList, used: Collection[int]) -> None:
    """A part that no line orders cannot be misread."""
    columns, idle = parts.cells.columns, []
    by_position = {c.position: ("", c) for c in columns.others}
    by_position |= {c.position: (field, c) for field, c in columns.fields.items()}
    del by_position[columns.fields["part"].position]

    def clash(first: Row, other: Row) -> str | None:
        for field, each in by_position.values():
            one, two = Found(parts.cells, first, each), Found(parts.cells, other, each)
            is_read = field or part_key(each.header) in map(
                part_key, shop_columns(parts.cells.shop)
            )
            if (_differ(one, two, "") or _says(one.text) != _says(two.text)) and is_read:
                return f"{quoted(two.text)} under {each.header}, not {quoted(one.text)}"
        return None

    for first, *others in parts.groups:
        for other in others:
            is_used = first.number in used or other.number in used
            if (how := clash(first, other)) and is_used:
                cause = f"part {parts.name(other)} is listed in row {first.number} too, but here"
                parts.findings.fault(f"row {other.number}", f"{cause} with {how}; keep one")
            elif how or (is_used and first.cells != other.cells):
                idle.append(f"{quoted(parts.name(other))} (rows {first.number}, {other.number})")
    if idle:
        text = f"listed twice with other details, which no line reads: {listed(idle, 8)}"
        parts.findings.notice("", text)
