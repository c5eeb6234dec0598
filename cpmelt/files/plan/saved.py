"""A plan as a file states it, matched to the book. Broken rules are left for the checker."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from cpmelt.files.book.grades import grade_key, spellings
from cpmelt.files.findings import Findings, quoted, suggestion
from cpmelt.files.plan.records import described_ingot, details
from cpmelt.files.plan.values import FACTS, TOTALS, details_in
from cpmelt.files.tables.cells import tidy
from heuristics.problem import Costs, Ingot, InputError, Plan
from heuristics.problem.limits import MAX_WEEK


@dataclass(frozen=True)
class SavedPlan:
    """A plan, with the settings, totals and ingots that its file records, where it does."""

    plan: Plan
    costs: Costs | None = None
    max_waste: Decimal | None = None
    start: date | None = None
    consolidate: bool = False
    method: str | None = None
    claimed: Mapping[str, Decimal] = field(default_factory=dict)
    recorded: Mapping[str, Ingot] = field(default_factory=dict)
    notices: tuple[str, ...] = ()


class Matcher:
    """Matches a file's ids and grades to the book's, and gathers what else the file records."""

    def __init__(self, ingots: Sequence[Ingot], findings: Findings) -> None:
        self.findings = findings
        self.facts: dict[str, Any] = {}
        self._recorded: dict[str, Ingot] = {}
        self._by_id = {ingot.id: ingot for ingot in ingots}
        self._grades = spellings(ingots)
        self._lookalikes: dict[str, list[Ingot]] = defaultdict(list)
        for ingot in ingots:
            self._lookalikes[tidy(ingot.id)].append(ingot)
            if ingot.id.isdecimal() and ingot.id.startswith("0"):
                self._lookalikes[ingot.id.lstrip("0") or "0"].append(ingot)

    def fact(self, place: str, name: str, value: object) -> None:
        """Take one setting or total."""
        if name not in FACTS:
            self.findings.notice(place, f"ignored {quoted(name)}; {suggestion(name, FACTS)}")
        elif value is not None:
            read = self.findings.attempt(place, FACTS[name], value)
            if read is not None and self.facts.setdefault(name, read) != read:
                self.findings.fault(place, f"{name} is both {self.facts[name]} and {read}")

    def described(
        self, place: str, id_: str, stated: Mapping[str, object], extra: Mapping[str, str]
    ) -> Ingot | None:
        """The ingot as the file describes it. The book holds, so a flaw here is no fault."""
        try:
            return described_ingot(id_, details_in(stated), extra)
        except InputError as error:
            self.findings.notice(place, f"ignored the details of ingot {id_}: {error}", "details")
            return None

    def ingot(self, place: str, id_: str, described: Ingot | None, grade: str = "") -> Ingot:
        """The book's ingot. For an id that it lacks, the file's own or a weightless stand-in."""
        ordered = self._by_id.get(id_) or self._lookalike(place, id_, described)
        if described is not None:
            described = replace(described, id=ordered.id) if ordered else described
            self._recorded.setdefault(described.id, described)
        if ordered and described and details(ordered) != details(described):
            text = f"the plan's details of ingot {ordered.id} differ from the book's, which hold"
            self.findings.notice(place, text, "differs")
        return ordered or described or Ingot(id_, Decimal("0.001"), grade or "?", MAX_WEEK)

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

    def saved(self, plan: Plan) -> SavedPlan:
        self.findings.raise_faults()
        facts = self.facts
        marks = {name: facts.get(name, 0) for name in ("history_until", "kept_until")}
        prices = {n.removesuffix("_cost"): v for n, v in facts.items() if n.endswith("_cost")}
        weeks = tuple(sorted(plan.weeks, key=lambda week: week.number))
        return SavedPlan(
            Plan(weeks, plan.held, **marks),
            costs=Costs(**prices) if prices else None,
            max_waste=facts.get("max_waste"),
            start=facts.get("start"),
            consolidate=facts.get("consolidate", False),
            method=facts.get("method"),
            claimed={name: facts[name] for name in TOTALS if name in facts},
            recorded=self._recorded,
            notices=self.findings.notices,
        )
