"""A plan as a file states it, matched to the book. Broken rules are left for the checker."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import fields, replace
from decimal import Decimal
from typing import Any

from cpmelt.files.book.grades import spellings
from cpmelt.files.findings import Findings, quoted, suggestion
from cpmelt.files.plan.context import CONTEXT, context_in
from cpmelt.files.plan.fingerprints import plan_fingerprint
from cpmelt.files.plan.records import MARKS, described_ingot
from cpmelt.files.plan.values import FACTS, TOTALS, details_in
from cpmelt.files.tables.cells import tidy
from cpmelt.options import RECORDED, Options
from cpmelt.orders.changes import Changes, hand_moves
from cpmelt.orders.facts import Facts
from cpmelt.orders.lines import by_line, line_of
from cpmelt.orders.situation import CARRIED, Origin, Situation
from heuristics.problem import Ingot, InputError, Plan
from heuristics.problem.calendar import Unit
from heuristics.problem.grades import grade_key
from heuristics.problem.limits import MAX_PERIOD


class Matcher:
    """Matches a file's ids and grades to the book's, and gathers what else the file records.

    When `completing`, an ingot may lack heats and a plate. `moved_from` has the period in which
    each ingot was saved, if the planner has changed it.
    """

    def __init__(self, findings: Findings, completing: bool) -> None:
        self.findings, self.completing = findings, completing
        self.facts: dict[str, Any] = {}
        self.context: dict[str, Any] = {}
        self.moved_from: dict[str, int] = {}
        self.pinned: set[str] = set()
        self.scrap: dict[str, int] = {}
        self._notes: dict[str, Mapping[str, str]] = {}
        self.unit: Unit | None = None
        self.take_book(Situation())

    def take_book(self, situation: Situation) -> None:
        """It comes after the settings, which say how to read it."""
        self.situation, ingots = situation, (*situation.listed, *situation.stock)
        self.book_columns = {name for ingot in ingots for name in ingot.extra}
        self.has_book = bool(situation.listed)
        self._by_id = {ingot.id: ingot for ingot in ingots}
        self._lines = by_line(ingots)
        self._grades = spellings(ingots)
        self._lookalikes: dict[str, list[Ingot]] = defaultdict(list)
        for ingot in ingots:
            self._lookalikes[tidy(ingot.id)].append(ingot)
            if ingot.id.isdecimal() and ingot.id.startswith("0"):
                self._lookalikes[ingot.id.lstrip("0") or "0"].append(ingot)

    def fact(self, place: str, name: str, value: object) -> None:
        """Take one setting or total."""
        if name not in FACTS:
            self.findings.notice(place, f"ignored {quoted(name)}; {suggestion(name, FACTS)}", name)
        elif value is not None:
            read = self.findings.attempt(place, FACTS[name], value)
            if read is not None and self.facts.setdefault(name, read) != read:
                self.findings.fault(place, f"{name} is both {self.facts[name]} and {read}", name)

    def take_context(self, place: str, record: Mapping[str, object]) -> None:
        for name in CONTEXT:
            if record.get(name) is not None:
                read = self.findings.attempt(place or name, context_in, name, record[name])
                self.context |= {} if read is None else {name: read}

    def is_history(self, period: int) -> bool:
        return self._marks().is_history(period)

    def _marks(self) -> Plan:
        return Plan(**{name: self.facts[name] for name in MARKS if name in self.facts})

    def is_book_column(self, header: str) -> bool:
        return header in self.context.get("book_columns", self.book_columns)

    def note(self, id_: str, notes: Mapping[str, str]) -> None:
        if notes:
            self._notes[id_] = notes

    def scrapped(self, place: str, ingot: Ingot, castings: int | None) -> None:
        """So many castings of a box."""
        if castings and not 0 < castings <= ingot.castings:
            cause = f"{ingot.id} holds {ingot.castings:,}, so {castings:,} cannot be scrapped"
            self.findings.fault(place, cause)
        elif castings:
            self.scrap[ingot.id] = castings

    def described(
        self, place: str, id_: str, stated: Mapping[str, object], extra: Mapping[str, str]
    ) -> Ingot | None:
        """The ingot as the file describes it. The book holds, so a flaw here is no fault."""
        try:
            return described_ingot(id_, details_in(stated), extra)
        except InputError as error:
            self.findings.notice(
                place,
                f"ignored the details of {self.situation.words.piece} {id_}: {error}",
                "details",
            )
            return None

    def ingot(self, place: str, id_: str, described: Ingot | None, grade: str, line: str) -> Ingot:
        """The file's own ingot, else the book's or one of its line, else a weightless stand-in."""
        ordered = self._by_id.get(id_) or self._lookalike(place, id_, described)
        id_ = ordered.id if ordered else id_
        if not line or line_of(id_, [line]) != line:
            line = ordered.line if ordered else line_of(id_, self._lines)
        model = described or ordered or self._lines.get(line, [None])[0]
        model = model or Ingot(id_, Decimal("0.001"), grade or "?", MAX_PERIOD)
        return (
            model if (model.id, model.line) == (id_, line) else model.restated(id=id_, order=line)
        )

    def _lookalike(self, place: str, id_: str, described: Ingot | None) -> Ingot | None:
        """The one ingot that a spreadsheet may have turned into `id_`, as 007 into 7."""
        candidates = self._lookalikes.get(tidy(id_), [])
        if len(candidates) != 1 or (described and described.weight != candidates[0].weight):
            return None
        self.findings.notice(place, f"read id {quoted(id_)} as {quoted(candidates[0].id)}", "id")
        return candidates[0]

    def grade(self, written: str) -> str:
        known = self._grades.get(grade_key(written), [written])
        return written if written in known else known[0]

    def furnace(self, written: str) -> str:
        """A shop's only furnace need not be named."""
        names = [furnace.name for furnace in self.situation.shop.furnaces]
        if written in names or not (written or names[1:]):
            return written or names[0]
        return next((name for name in names if name.casefold() == written.casefold()), written)

    def heading(self) -> Situation:
        """All that the file records but its rows."""
        self.findings.raise_faults()
        facts, context = self.facts, self.context
        totals = {name: facts[name] for name in TOTALS if name in facts}
        return Situation(
            options=Options(**{name: facts.get(name) for name in RECORDED}),
            plan=self._marks(),
            origin=Origin(
                context.get("shop"), facts.get("method"), totals, context.get("proof"), self.unit
            ),
            facts=Facts(**{f.name: context[f.name] for f in fields(Facts) if f.name in context}),
            **{name: context[name] for name in ("shop", "revision", *CARRIED) if name in context},
        )

    def filled(self, situation: Situation, rows: Plan) -> Situation:
        self.findings.raise_faults()
        periods = tuple(sorted(rows.periods, key=lambda period: period.number))
        plan = replace(
            situation.plan, periods=periods, held=rows.held, pinned=frozenset(self.pinned)
        )
        whole = replace(
            situation,
            plan=plan,
            notes=self._notes,
            scrap=self.scrap,
            changes=self._changes(plan),
            moved_by_hand=self.moved_from,
        )
        return whole.noting(*self.findings.notices)

    def _changes(self, plan: Plan) -> Changes | None:
        """The recorded changes, or once the plan is edited, the planner's own."""
        if "changes" in self.context and self.context.get("fingerprint") == plan_fingerprint(plan):
            recorded: Changes = self.context["changes"]
            return recorded
        return hand_moves(plan, self.moved_from)
