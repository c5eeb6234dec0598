"""The columns of a plan as a table, in CSV and in the workbook's Plan sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from cpmelt.files.book.headers import squashed
from cpmelt.files.plan.records import DETAILS
from cpmelt.words.spelling import heats_label
from heuristics.problem import Melt
from heuristics.problem.ingot import FIELDS

_PLACE = ("heats", "grade", "id", "plate", "substituted", "held")
# These count only as spelt here, so that a book's own "Due date" or "Outcome" keeps its header.
_SHOWN = ("outcome", "pinned", "order_line", "due_date", "promised")
EXACTLY_SPELT = (*_SHOWN, "melt_waste", "saved_as")
EDITABLE = ("week", "day", "date", "furnace", *_PLACE, "outcome", "scrapped", "pinned")
HIDDEN = ("melt_waste", "saved_as", "settings")
NOTES = "planner_notes"
SETTINGS_ATTRIBUTE = "cpmelt settings"
"""Where a DataFrame of pours keeps what a file has in its column settings."""
_BOOK_PREFIX = "book: "
_ALIASES = {"heat": "heats", "ingot": "id", "ingotid": "id"}
_squashed = lru_cache(256)(squashed)  # every piece asks of the same headers


def date_key(unit: str) -> str:
    return "date" if unit == "day" else "week_start"


@dataclass(frozen=True)
class PlanColumns:
    """The names that a plan claims. In format 1, a book's column may be called furnace or date."""

    unit: str = "week"
    version: int = 1

    @property
    def date(self) -> str:
        return date_key(self.unit)

    @property
    def late(self) -> str:
        return f"{self.unit}s_late"

    @cached_property
    def in_order(self) -> tuple[str, ...]:
        known = (key for key, name in DETAILS.items() if FIELDS[name].since <= self.version)
        place = self.unit, self.date, *["furnace"] * (self.version > 1), *_PLACE
        return *place, *known, self.late, *["ships", "scrapped"] * (self.version > 2), *_SHOWN

    @cached_property
    def _loosely_spelt(self) -> dict[str, str]:
        names = (name for name in (*self.in_order, "settings") if name not in _SHOWN)
        return {squashed(name): name for name in names} | _ALIASES

    def named(self, header: str) -> str | None:
        if header in EXACTLY_SPELT:
            return header
        return (
            None if header.startswith(_BOOK_PREFIX) else self._loosely_spelt.get(_squashed(header))
        )

    def passed_through(self, name: str) -> str:
        """The header for a book's own column, which must not be taken for one of the plan's."""
        return _BOOK_PREFIX + name if self.named(name) or name.startswith(_BOOK_PREFIX) else name


def header_score(cells: Sequence[str]) -> int:
    return max(len(set(filter(None, map(own.named, cells)))) for own in _WIDEST)


def book_header(header: str) -> str:
    return header.removeprefix(_BOOK_PREFIX)


def saved_as(unit: str, period: int, melt: Melt, plate: str | None) -> str:
    """A row's place when it was written, by which a later edit is told."""
    return f"{unit} {period} heats {heats_label(melt)} plate {plate or ''}".strip()


_WIDEST = PlanColumns("week", 2), PlanColumns("day", 2)
