"""Messages and figures for the page. An option in a message becomes something to click."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from cpmelt.files.book.status_words import MEANINGS
from cpmelt.options import OPTIONS
from cpmelt.options.declared import READING
from cpmelt.orders.book import ColumnReading
from cpmelt.report_parts.sections import Section
from cpmelt.words.messages import Message, Setting, worded
from cpmelt.words.spelling import number

LABELS = {
    "waste_cost": "Waste, per {ton}",
    "late_cost": "Late, per {piece} and {period}",
    "early_cost": "Early, per {ton} and {period}",
    "stock_cost": "Stock, per {ton}",
    "move_cost": "Moving {a_piece}",
    "keep": "Kept {periods}",
    "max_early": "Most {periods} early",
    "max_waste": "Most waste in a heat",
}
"""The choices that the page lets a planner try."""
ANSWERS = (*READING, "book_lists", "yes", "poured", "scrapped", "not_poured", "renamed")
"""The options by which the page may answer a question about an export."""
_NAMES = {
    "keep": "Kept",
    "max_early": "Most early",
    "early_cost": "Early",
    "on": "Day of the export",
    "start": "First day",
    "not_poured": "Missed",
    "sheet": "Sheet",
    "encoding": "Code page",
    "columns": "Columns",
}
_PHRASES: dict[tuple[str, object], str] = {
    ("date_order", "dmy"): "Day first",
    ("date_order", "mdy"): "Month first",
    ("decimal", "comma"): "Decimal comma",
    ("decimal", "point"): "Decimal point",
    ("weeks", "calendar"): "Calendar weeks",
    ("weeks", "plan"): "Weeks of the plan",
    ("book_lists", "open"): "Open orders only",
    ("book_lists", "unshipped"): "All that is still to ship",
    ("book_lists", "all"): "All that was ordered",
    ("most_urgent", "lowest"): "Lowest is most urgent",
    ("yes", True): "Go on",
    ("yes", None): "Go on",
}
_PLACEHOLDERS = None, "HEADER", "ORDER+LINE"
_LONGEST_LABEL = 40


def _label(setting: Setting) -> str:
    name, value = setting
    title = _NAMES.get(name, name.replace("_", " ").capitalize())
    if not isinstance(value, Mapping):
        shown = str(value)[:_LONGEST_LABEL] + "…" * (len(str(value)) > _LONGEST_LABEL)
        plain = title if value is None or value is True else f"{title}: {shown}"
        return _PHRASES.get((name, value), plain)
    [(key, item)] = value.items()
    if name == "columns":
        field = key.replace("_", " ").capitalize()
        return f"{field} column" if item in _PLACEHOLDERS else f"{field} column: {item or 'none'}"
    if name == "roles":
        return f"{key}: {item.replace('_', ' ')}"
    if name == "units":
        return f"Pieces in one {key}"
    return f"{key} is {item or 'none of them'}"


def _answer(setting: Setting) -> dict[str, Any]:
    """With no `value`, the page asks for one. In a mapping, that is the value of the `key`."""
    name, value = setting
    key, value = next(iter(value.items())) if isinstance(value, Mapping) else (None, value)
    known = None if value in _PLACEHOLDERS else value
    return {
        "name": name,
        "kind": OPTIONS[name].kind,
        "key": key,
        "value": known,
        "label": _label(setting),
    }


def _ways_to_answer(setting: Setting) -> list[Setting]:
    """A message gives one example, where the page can offer all."""
    name, value = setting
    if name not in ANSWERS or (value is None and OPTIONS[name].kind == "pairs"):
        return []
    if name == "statuses" and isinstance(value, Mapping):
        return [Setting(name, {word: meaning}) for word in value for meaning in MEANINGS]
    if name == "units" and isinstance(value, Mapping):
        return [Setting(name, dict.fromkeys(value))]
    if value == {"FIELD": "HEADER"}:
        return [Setting(name, {field: "HEADER"}) for field in ("id", "grade", "weight", "due")]
    if value is None and OPTIONS[name].choices:
        return [Setting(name, choice) for choice in OPTIONS[name].choices]
    return [Setting(name, True) if OPTIONS[name].kind == "switch" else setting]


def said(message: str) -> dict[str, Any]:
    settings = message.settings if isinstance(message, Message) else []
    return {
        "text": str(worded(message, lambda setting: f"“{_label(setting)}”")),
        "answers": [_answer(way) for setting in settings for way in _ways_to_answer(setting)],
    }


def amount(value: Decimal) -> str:
    """With no more places than a glance can use."""
    return number(round(value, 0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 2))


def change(value: Decimal) -> str:
    return ("+" if value > 0 else "−" if value < 0 else "±") + amount(abs(value))


def table_view(section: Section) -> dict[str, Any] | None:
    def text(cell: object) -> str:
        return amount(cell) if isinstance(cell, Decimal) else "" if cell is None else str(cell)

    numbers = [">" in name[:2] for name in section.header]
    rows = [list(map(text, row)) for row in section.rows]
    view = {"title": section.title, "header": section.names, "numbers": numbers, "rows": rows}
    return view if rows else None


def columns_view(columns: Sequence[ColumnReading]) -> dict[str, Any] | None:
    rows = ((each.header, each.role.replace("_", " "), each.why) for each in columns)
    return table_view(Section.of("The export's columns", ["Column", "Role", "Why"], rows))
