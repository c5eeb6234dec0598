"""Reading a plan from JSON."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar

from cpmelt.files.findings import Findings, nearest, quoted
from cpmelt.files.limits import MAX_JSON_OBJECTS
from cpmelt.files.plan.matcher import Matcher
from cpmelt.files.plan.records import DETAILS
from cpmelt.files.plan.values import (
    FACTS,
    mass_in,
    ordinal_in,
    outcome_in,
    prose_in,
    text_in,
    truth_in,
)
from heuristics.problem import Held, Ingot, InputError, Melt, Period, Plan, Pour

T = TypeVar("T")
Object = dict[str, Any]

_QUIET_KEYS = (
    "settings",
    "held",
    "history_until",
    "kept_until",
    "substituted",
    "plate",
    "outcome",
    "pinned",
)
"""Keys whose misspelling would go unnoticed, because a plan may do without them."""


def json_document(text: str, findings: Findings, option: int | None = None) -> Object:
    """The plan in the text, or the `option` of a frontier, counted from 1."""
    if text.count("{") > MAX_JSON_OBJECTS:
        raise findings.refusal("", f"the plan is over the limit of {MAX_JSON_OBJECTS:,} objects")
    try:
        document = json.loads(text, parse_float=Decimal, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise findings.refusal(place, f"this is not valid JSON: {error.msg}") from None
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise findings.refusal("", f"this is not valid JSON: {error}") from None
    if not isinstance(document, dict):
        raise findings.refusal("", 'a plan is one JSON object, with "format" and "weeks"')
    if option is not None:
        options = document.get("options")
        if not isinstance(options, list):
            raise findings.refusal("", "this is not a frontier: it has no list of options")
        if not 1 <= option <= len(options) or not isinstance(options[option - 1], dict):
            raise findings.refusal("", f"there is no option {option} among its {len(options)}")
        return dict(options[option - 1])
    if "options" in document and not document.keys() & {"weeks", "days"}:
        raise findings.refusal("", "this holds a frontier's options; pick one with cpmelt pick")
    return document


def _object(pairs: list[tuple[str, Any]]) -> Object:
    found = dict(pairs)
    if len(found) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"one object has the key {quoted(key)} twice")
    return found


def _a_list(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"must be a list in [ ], not {quoted(value)}")
    return value


def _an_object(value: object) -> Object:
    if not isinstance(value, dict):
        raise InputError(f"must be an object in {{ }}, not {quoted(value)}")
    return value


def _heats(value: object) -> tuple[int, ...]:
    return tuple(map(ordinal_in, _a_list(value)))


@lru_cache(256)
def _misspelling(key: str, keys: tuple[str, ...]) -> str | None:
    """Thousands of pieces have the same keys."""
    like = nearest(key, [other for other in keys if other not in FACTS], 0.8)
    return like or next((other for other in keys if other.lower() == key), None)


def _within(place: str, key: str) -> str:
    return f"{place}.{key}" if place else key


class JsonPlan:
    """Places are paths such as periods[0].melts[2].grade."""

    def __init__(self, document: Object, matcher: Matcher) -> None:
        self._document, self._matcher, self._findings = document, matcher, matcher.findings
        matcher.unit = "day" if "days" in document and "weeks" not in document else "week"
        self._unit = matcher.unit
        self._take_settings(document)

    def _get(self, place: str, owner: Object, key: str, read: Callable[[Any], T]) -> T | None:
        if owner.get(key) is not None:
            return self._findings.attempt(_within(place, key), read, owner[key])
        is_quiet = key not in owner and key in _QUIET_KEYS
        if like := is_quiet and _misspelling(key, tuple(owner)):
            self._findings.notice(place, f"ignored {quoted(like)}; did you mean {key}?", key)
        return None

    def _need(self, place: str, owner: Object, key: str, read: Callable[[Any], T]) -> T | None:
        if owner.get(key) is None:
            self._findings.fault(place, f'the key "{key}" is missing or null')
        return self._get(place, owner, key, read)

    def _each(self, place: str, owner: Object, key: str) -> Iterator[tuple[str, Object]]:
        take = self._get if key in _QUIET_KEYS else self._need
        for index, item in enumerate(take(place, owner, key, _a_list) or []):
            where = f"{_within(place, key)}[{index}]"
            if self._findings.attempt(where, _an_object, item) is not None:
                yield where, item

    def _take_settings(self, document: Object) -> None:
        if not self._need("", document, "format", FACTS["format"]) and "format" in document:
            self._findings.raise_faults()
        for name in FACTS:
            self._matcher.fact(name, name, self._get("", document, name, lambda value: value))
        for name, value in (self._get("", document, "settings", _an_object) or {}).items():
            self._matcher.fact("settings", name, value)
        self._matcher.take_context("", document)

    def rows(self) -> Plan:
        document = self._document
        periods = tuple(
            self._period(*entry) for entry in self._each("", document, f"{self._unit}s")
        )
        held = tuple(
            Held(self._ingot(place, entry, ""), self._get(place, entry, "reason", prose_in) or "")
            for place, entry in self._each("", document, "held")
        )
        return Plan(periods, held)

    def _period(self, place: str, period: Object) -> Period:
        number = self._need(place, period, self._unit, ordinal_in) or 0
        is_past = self._matcher.is_history(number)
        melts = (self._melt(*melt, is_past) for melt in self._each(place, period, "melts"))
        return Period(number, tuple(melts))

    def _melt(self, place: str, melt: Object, is_past: bool) -> Melt:
        take = self._get if self._matcher.completing else self._need
        heats = take(place, melt, "heats", _heats) or ()
        grade = self._matcher.grade(take(place, melt, "grade", text_in) or "")
        pours = tuple(
            Pour(
                self._ingot(where, entry, grade),
                self._get(where, entry, "plate", text_in),
                bool(self._get(where, entry, "substituted", truth_in)),
                self._get(where, entry, "outcome", outcome_in),
            )
            for where, entry in self._each(place, melt, "ingots")
        )
        wasted = self._get(place, melt, "waste", mass_in) if is_past else None
        furnace = self._matcher.furnace(self._get(place, melt, "furnace", text_in) or "")
        return Melt(heats, grade, pours, wasted, furnace)

    def _ingot(self, place: str, entry: Object, grade: str) -> Ingot:
        id_ = self._need(place, entry, "id", text_in) or "?"
        stated = {name: entry.get(name) for name in (*DETAILS, "due_date")}
        described = self._matcher.described(place, id_, stated, self._texts(place, entry, "extra"))
        line = self._get(place, entry, "order", text_in) or ""
        ingot = self._matcher.ingot(place, id_, described, grade, line)
        if self._get(place, entry, "pinned", truth_in):
            self._matcher.pinned.add(ingot.id)
        self._matcher.scrapped(place, ingot, self._get(place, entry, "scrapped", ordinal_in))
        self._matcher.note(ingot.id, self._texts(place, entry, "notes"))
        return ingot

    def _texts(self, place: str, entry: Object, key: str) -> dict[str, str]:
        columns = self._get(place, entry, key, _an_object) or {}
        return {prose_in(name): prose_in(text) for name, text in columns.items()}
