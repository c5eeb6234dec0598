"""Reading a plan from a table with a row per ingot."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from cpmelt.files.findings import quoted
from cpmelt.files.plan.columns import HIDDEN
from cpmelt.files.plan.layout import Layout
from cpmelt.files.plan.matcher import Matcher
from cpmelt.files.plan.records import DETAILS
from cpmelt.files.plan.values import mass_in, ordinal_in, outcome_in, text_in, truth_in
from cpmelt.files.tables.cells import DateCell, Row, computed
from cpmelt.files.tables.dates import date_readings
from cpmelt.files.tables.table import Table, row_text
from cpmelt.orders.lines import line_of
from cpmelt.orders.naming import Place
from heuristics.problem import Held, Ingot, InputError, Melt, Period, Plan, Pour

T = TypeVar("T")
GradedPour = tuple[str, Pour]
Heats = tuple[int, ...]

_HEATS = re.compile(r"-?\d+(\.0+)?|\d+( *[-+,&\u2013 ] *\d+)+")
_DAY_AND_MONTH = re.compile(r"\d\d?[-./] ?[^\W\d]{3,4}\.?|[^\W\d]{3}-0\d")
_SAVED_AS = re.compile(r"(?:week|day) (\d{1,9}) heats ([\d+]+) plate ?(.*)")


def table_plan(table: Table, matcher: Matcher) -> Plan:
    reader = _Reader(table, matcher)
    for row in table.titles:
        matcher.findings.notice(f"row {row.number}", f"skipped {row_text(row.cells)}", "title")
    for row in table.rows:
        reader.take(row)
    return Plan(tuple(reader.periods()), tuple(reader.held))


def _undated(cell: str) -> str:
    if isinstance(cell, DateCell) or _DAY_AND_MONTH.fullmatch(cell) or date_readings(cell):
        raise InputError(
            f"a spreadsheet turned this into the date {quoted(cell)}; "
            "type a plate as '3-2, with the apostrophe, and combined heats as 1+2"
        )
    return cell.removeprefix("'")


def _heats_in(cell: str) -> Heats:
    cell = _undated(cell)
    if len(cell) > 200 or not _HEATS.fullmatch(cell):
        raise InputError(f"{quoted(cell)} is neither a heat such as 3 nor a pair such as 1+2")
    return tuple(sorted(map(ordinal_in, re.findall(r"(?:^-)?[\d.]+", cell))))


class _Reader:
    def __init__(self, table: Table, matcher: Matcher) -> None:
        self._matcher, self._findings = matcher, matcher.findings
        self._layout = Layout(table, matcher)
        self._cell, self._own = self._layout.cell, self._layout.own
        self._unit, start = self._own.unit, matcher.facts.get("start")
        self._calendar = matcher.situation.shop.calendar(start)
        self._by_line = {self._cell(row, "order_line"): row for row in table.rows}
        self._poured: dict[int, dict[Place, list[GradedPour]]] = defaultdict(dict)
        self._wasted: dict[Place, int | None] = {}
        self.held: list[Held] = []

    def _read(self, row: Row, column: str, read: Callable[[str], T]) -> T | None:
        cell, place = self._cell(row, column), f"row {row.number}, column {column}"
        return self._findings.attempt(place, lambda: read(computed(cell))) if cell else None

    def take(self, row: Row) -> None:
        place = f"row {row.number}"
        id_, period, heats, held = (
            self._cell(row, name) for name in ("id", self._unit, "heats", "held")
        )
        if not id_:
            if len(list(filter(None, row.cells))) > sum(bool(self._cell(row, n)) for n in HIDDEN):
                self._findings.fault(f"{place}, column id", "the row has no id")
        elif period or self._cell(row, "date"):
            self._take_pour(row)
        elif held:
            self.held.append(Held(self._ingot(row, ""), str(held)))
        elif heats:
            cause = f"the {self._unit} is empty; give one, or a reason in the column held"
            self._findings.fault(f"{place}, column {self._unit}", cause)
        else:
            self._findings.notice(place, f"{quoted(id_)} has no {self._unit} and is not held")

    def _take_pour(self, row: Row) -> None:
        period = self._period(row)
        furnace = self._matcher.furnace(self._read(row, "furnace", text_in) or "")
        heats = self._read(row, "heats", _heats_in) or ()
        grade = self._matcher.grade(self._read(row, "grade", text_in) or "")
        pour = Pour(
            self._ingot(row, grade),
            self._read(row, "plate", lambda cell: text_in(_undated(cell))),
            bool(self._read(row, "substituted", truth_in)),
            self._read(row, "outcome", outcome_in),
        )
        if period is None:
            return
        if self._read(row, "pinned", truth_in):
            self._matcher.pinned.add(pour.ingot.id)
        if self._matcher.is_history(period):
            wasted = self._read(row, "melt_waste", mass_in)
            self._wasted.setdefault(Place(period, heats, furnace), wasted)
        was, old_heats, old_plate = self._place_before(row, heats, pour.plate) or (period, (), None)
        if was != period:
            self._note_move(row, pour.ingot, was, period, heats == old_heats)
        self._refuse_idle_edits(row, pour.ingot, was, period)
        if was != period and self._matcher.completing:
            # The old period's heats and plate mean nothing in the new one.
            heats = () if heats == old_heats else heats
            pour = replace(pour, plate=None) if pour.plate == old_plate else pour
        rows = self._poured[period].setdefault(Place(period, heats, furnace), [])
        rows.append((grade or pour.ingot.grade, pour))

    def _dated(self, row: Row) -> set[int]:
        """The periods that the row's date may mean."""
        days = date_readings(self._cell(row, self._own.date)).values()
        return set(map(self._calendar.period_of, days)) if self._calendar.start else set()

    def _period(self, row: Row) -> int | None:
        """In a daily plan, a new date moves a piece as a new day does."""
        period, dated = self._read(row, self._unit, ordinal_in), self._dated(row)
        if not self._cell(row, "date") or period in dated:
            return period
        saved = _SAVED_AS.fullmatch(self._cell(row, "saved_as"))
        if self._cell(row, "day") and not (saved and int(saved[1]) == period):
            return period
        if len(dated) == 1:
            return dated.pop()
        cause = "write the date as 2027-03-15, or give the day's number under day"
        self._findings.fault(f"row {row.number}, column date", cause, "date")
        return None

    def _place_before(
        self, row: Row, heats: Heats, plate: str | None
    ) -> tuple[int, Heats, str | None] | None:
        """Where the row was when it was saved. Without `saved_as`, its date may still tell."""
        if saved := _SAVED_AS.fullmatch(self._cell(row, "saved_as")):
            numbers = tuple(map(int, filter(None, saved[2][:200].split("+"))))
            return int(saved[1]), numbers, saved[3] or None
        dated = self._dated(row)
        return (dated.pop(), heats, plate) if len(dated) == 1 else None

    def _note_move(self, row: Row, ingot: Ingot, was: int, period: int, same_heats: bool) -> None:
        self._matcher.moved_from[ingot.id] = was
        if self._matcher.is_history(period) and same_heats:
            unit = self._unit
            cause = f"{ingot.id} was moved from {unit} {was} to {unit} {period}, which is history"
            self._findings.fault(f"row {row.number}, column {unit}", cause)

    def _refuse_idle_edits(self, row: Row, ingot: Ingot, was: int, period: int) -> None:
        """Only the column period moves a piece, so an edit that tries another way must not pass."""
        advice = f"to move a piece, change its {self._unit}; it then stays pinned there"
        if (dated := self._dated(row)) and not {was, period} & dated:
            cause = f"this date is not {self._matcher.situation.words.during} {period}; {advice}"
            self._findings.fault(f"row {row.number}, column {self._own.date}", cause, "date")
        frozen = self._matcher.context.get("frozen")  # older plans do not say
        if (
            frozen is not None
            and self._cell(row, "frozen")
            and ingot.frozen != frozen.get(ingot.id)
        ):
            cause = f"only the book can freeze a piece; {advice}, or write yes under pinned"
            self._findings.fault(f"row {row.number}, column frozen", cause, "frozen")

    def _ingot(self, row: Row, grade: str) -> Ingot:
        place, id_ = f"row {row.number}", self._read(row, "id", text_in) or "?"
        source, line = row, self._cell(row, "order_line")
        if (
            line
            and line_of(id_, [line]) != line
            and (own := line_of(id_, self._by_line)) in self._by_line
        ):
            # The id was typed over, so the row's details are another order's.
            source, line = self._by_line[own], own
        stated = {name: self._cell(source, name) for name in (*DETAILS, "due_date")}
        described = self._matcher.described(place, id_, stated, self._layout.extra(source))
        ingot = self._matcher.ingot(place, id_, described, grade, line)
        lost = self._read(row, "scrapped", ordinal_in)
        self._matcher.scrapped(f"{place}, column scrapped", ingot, lost)
        self._matcher.note(ingot.id, self._layout.notes(row))
        return ingot

    def periods(self) -> Iterator[Period]:
        for number, by_place in self._poured.items():
            melts = (
                Melt(place.heats, grade, tuple(pours), self._wasted.get(place), place.furnace)
                for place, rows in by_place.items()
                for grade, pours in self._by_grade(rows).items()
            )
            yield Period(number, tuple(melts))

    def _by_grade(self, rows: list[GradedPour]) -> dict[str, list[Pour]]:
        """The rows of one heat are one melt, of the grade that most of them state.

        The checker then names each stranger. A row of another grade that would pass in that melt
        becomes a rival melt instead, so that the disagreement is not lost.
        """
        [(usual, _)] = Counter(grade for grade, _ in rows).most_common(1)
        by_grade: dict[str, list[Pour]] = defaultdict(list)
        for grade, pour in rows:
            is_rival = self._matcher.completing or usual in (
                pour.ingot.grade,
                *pour.ingot.alt_grades,
            )
            by_grade[grade if is_rival else usual].append(pour)
        return by_grade
