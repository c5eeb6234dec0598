"""The columns of a plan as a table, in CSV and in the workbook's Plan sheet."""

from collections.abc import Sequence

from cpmelt.files.book.headers import squashed
from cpmelt.files.plan.records import DETAILS

_PLACE = ("heats", "grade", "id", "plate", "substituted", "held")
_LOOSELY_SPELT = ("week", "week_start", *_PLACE, *DETAILS, "weeks_late", "settings")
# These count only as spelt here, so that a book's own "Due date" or "Outcome" keeps its header.
_SHOWN = ("outcome", "pinned", "order_line", "due_date", "promised")
EXACTLY_SPELT = (*_SHOWN, "melt_waste", "saved_as")
EDITABLE = ("week", *_PLACE, "outcome", "pinned")
HIDDEN = ("melt_waste", "saved_as", "settings")
NOTES = "planner_notes"
SETTINGS_ATTRIBUTE = "cpmelt settings"
"""Where a DataFrame of pours keeps what a file has in its column settings."""
PLAN_COLUMNS = (*_LOOSELY_SPELT[:-1], *_SHOWN)

_NAMES = {squashed(name): name for name in _LOOSELY_SPELT}
_NAMES |= {"heat": "heats", "ingot": "id", "ingotid": "id"}
_BOOK_PREFIX = "book: "


def plan_column(header: str) -> str | None:
    if header in EXACTLY_SPELT:
        return header
    return None if header.startswith(_BOOK_PREFIX) else _NAMES.get(squashed(header))


def header_score(cells: Sequence[str]) -> int:
    return len(set(filter(None, map(plan_column, cells))))


def passed_through(name: str) -> str:
    """The header for a book's own column, which must not be taken for one of the plan's."""
    return _BOOK_PREFIX + name if plan_column(name) or name.startswith(_BOOK_PREFIX) else name


def book_header(header: str) -> str:
    return header.removeprefix(_BOOK_PREFIX)


def saved_as(period: int, heats: Sequence[int], plate: str | None) -> str:
    """A row's place when it was written, by which a later edit is told."""
    return f"week {period} heats {'+'.join(map(str, heats))} plate {plate or ''}".strip()
