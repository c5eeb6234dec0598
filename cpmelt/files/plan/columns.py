"""The columns of a plan as a table, in CSV and in the workbook's Plan sheet."""

from collections.abc import Sequence

from cpmelt.files.book.headers import squashed
from cpmelt.files.plan.records import DETAILS

EDITABLE = ("week", "heats", "grade", "id", "plate", "substituted", "held")
PLAN_COLUMNS = ("week", "week_start", *EDITABLE[1:], *DETAILS, "weeks_late", "settings")

_NAMES = {squashed(name): name for name in PLAN_COLUMNS}
_NAMES |= {"heat": "heats", "ingot": "id", "ingotid": "id"}
_BOOK_PREFIX = "book: "


def plan_column(header: str) -> str | None:
    return None if header.startswith(_BOOK_PREFIX) else _NAMES.get(squashed(header))


def header_score(cells: Sequence[str]) -> int:
    return len(set(filter(None, map(plan_column, cells))))


def passed_through(name: str) -> str:
    """The header for a book's own column, which must not be taken for one of the plan's."""
    return _BOOK_PREFIX + name if plan_column(name) or name.startswith(_BOOK_PREFIX) else name


def book_header(header: str) -> str:
    return header.removeprefix(_BOOK_PREFIX)
