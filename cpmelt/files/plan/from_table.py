"""Reading a plan from a table with a row per ingot."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import TypeVar

from cpmelt.files.findings import quoted
from cpmelt.files.plan.columns import book_header, plan_column
from cpmelt.files.plan.records import DETAILS
from cpmelt.files.plan.saved import Matcher
from cpmelt.files.plan.values import ordinal_in, text_in, truth_in
from cpmelt.files.tables.cells import DateCell, Row, computed
from cpmelt.files.tables.dates import date_readings
from cpmelt.files.tables.table import Table, distinct_names, row_text
from heuristics.problem import Held, Ingot, InputError, Melt, Plan, Pour, Week
from heuristics.problem.calendar import week_start

T = TypeVar("T")
GradedPour = tuple[str, Pour]

_HEATS = re.compile(r"-?\d+(\.0+)?|\d+( *[-+,&\u2013 ] *\d+)+")
_DAY_AND_MONTH = re.compile(r"\d\d?[-./] ?[^\W\d]{3,4}\.?|[^\W\d]{3}-0\d")


def table_plan(table: Table, matcher: Matcher) -> Plan:
    reader = _Reader(table, matcher)
    for row in table.titles:
        matcher.findings.notice(f"row {row.number}", f"skipped {row_text(row.cells)}", "title")
    for row in table.rows:
        reader.take(row)
    weeks = (
        Week(
            number,
            tuple(melt for heats, pours in by_heats.items() for melt in _melts(heats, pours)),
        )
        for number, by_heats in reader.poured.items()
    )
    return Plan(tuple(weeks), tuple(reader.held))


def _melts(heats: tuple[int, ...], pours: list[GradedPour]) -> Iterator[Melt]:
    """The rows of one heat are one melt, of the grade that most of them state.

    The checker then names each stranger. A row of another grade that would pass in that melt
    becomes a rival melt instead, so that the disagreement is not lost.
    """
    [(usual, _)] = Counter(grade for grade, _ in pours).most_common(1)
    by_grade: dict[str, list[Pour]] = defaultdict(list)
    for grade, pour in pours:
        would_pass = usual in (pour.ingot.grade, *pour.ingot.alt_grades)
        by_grade[grade if would_pass else usual].append(pour)
    return (Melt(heats, grade, tuple(members)) for grade, members in by_grade.items())


def _undated(cell: str) -> str:
    if isinstance(cell, DateCell) or _DAY_AND_MONTH.fullmatch(cell) or date_readings(cell):
        raise InputError(
            f"a spreadsheet turned this into the date {quoted(cell)}; "
            "type a plate as '3-2, with the apostrophe, and combined heats as 1+2"
        )
    return cell.removeprefix("'")


def _heats_in(cell: str) -> tuple[int, ...]:
    cell = _undated(cell)
    if len(cell) > 200 or not _HEATS.fullmatch(cell):
        raise InputError(f"{quoted(cell)} is neither a heat such as 3 nor a pair such as 1+2")
    return tuple(sorted(map(ordinal_in, re.findall(r"(?:^-)?[\d.]+", cell))))


class _Reader:
    def __init__(self, table: Table, matcher: Matcher) -> None:
        self._matcher, self._findings = matcher, matcher.findings
        self.poured: dict[int, dict[tuple[int, ...], list[GradedPour]]] = defaultdict(dict)
        self.held: list[Held] = []
        self._settings_seen = {""}
        self._ours: dict[str, int] = {}
        self._others: dict[str, int] = {}
        place, headers = f"row {table.header.number}", table.header.cells
        for position, name in enumerate(distinct_names(headers)):
            if column := plan_column(headers[position]):
                if self._ours.setdefault(column, position) != position:
                    self._findings.fault(place, f"the column {column} is there twice")
            elif headers[position]:
                self._others[book_header(name)] = position
        if missing := [name for name in ("week", "heats", "id") if name not in self._ours]:
            cause = f"a plan needs the columns week, heats and id; this lacks {', '.join(missing)}"
            raise self._findings.refusal(place, cause)

    def _cell(self, row: Row, column: str) -> str:
        return row.cell(self._ours[column]) if column in self._ours else ""

    def _read(self, row: Row, column: str, read: Callable[[str], T]) -> T | None:
        cell, place = self._cell(row, column), f"row {row.number}, column {column}"
        return self._findings.attempt(place, lambda: read(computed(cell))) if cell else None

    def take(self, row: Row) -> None:
        place = f"row {row.number}"
        self._take_settings(row)
        id_, week, heats, held = (self._cell(row, name) for name in ("id", "week", "heats", "held"))
        if not id_:
            if any(cell for n, cell in enumerate(row.cells) if n != self._ours.get("settings")):
                self._findings.fault(f"{place}, column id", "the row has no id")
        elif week:
            self._take_pour(row)
        elif held:
            self.held.append(Held(self._ingot(row, ""), str(held)))
        elif heats:
            cause = "the week is empty; give one, or a reason in the column held"
            self._findings.fault(f"{place}, column week", cause)
        else:
            self._findings.notice(place, f"{quoted(id_)} has no week and is not held")

    def _take_settings(self, row: Row) -> None:
        line = self._cell(row, "settings")
        if line not in self._settings_seen:
            self._settings_seen.add(line)
            for setting in line.split("|"):
                name, _, value = map(str.strip, setting.partition("="))
                self._matcher.fact(f"row {row.number}, column settings", name, value)

    def _take_pour(self, row: Row) -> None:
        week = self._read(row, "week", ordinal_in)
        heats = self._read(row, "heats", _heats_in) or ()
        grade = self._matcher.grade(self._read(row, "grade", text_in) or "")
        plate = self._read(row, "plate", lambda cell: text_in(_undated(cell)))
        pour = Pour(self._ingot(row, grade), plate, bool(self._read(row, "substituted", truth_in)))
        if week is not None:
            self._compare_date(row, week)
            self.poured[week].setdefault(heats, []).append((grade or pour.ingot.grade, pour))

    def _compare_date(self, row: Row, week: int) -> None:
        start, days = self._matcher.facts.get("start"), date_readings(self._cell(row, "week_start"))
        if start and days and week_start(start, week) not in days.values():
            text = f"week_start is not the first day of week {week}; the week holds"
            self._findings.notice(f"row {row.number}", text, "week_start")

    def _ingot(self, row: Row, grade: str) -> Ingot:
        place, id_ = f"row {row.number}", self._read(row, "id", text_in) or "?"
        stated = {name: self._cell(row, name) for name in DETAILS}
        extra = {name: str(row.cell(position)) for name, position in self._others.items()}
        described = self._matcher.described(place, id_, stated, extra)
        return self._matcher.ingot(place, id_, described, grade)
