"""What a plan carries besides its weeks, so that it stands alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from cpmelt.orders.changes import Changes
from cpmelt.orders.intake import Intake
from cpmelt.orders.waiting import Waiting

BookLists = Literal["open", "all"]


@dataclass(frozen=True)
class Dossier:
    """`reading` has the options that its book was read with, and `book_lists` that book's kind.

    `promises` are weeks by ingot id. The lines in `unlisted` are planned although the book does
    not have them yet. `written_off` are the scrapped ingots that a replan has accounted for.
    `notes` are the planner's own cells, by ingot id and header. `intake` sums up today's book,
    and is not saved.
    """

    start: date | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)
    book_lists: BookLists | None = None
    promises: Mapping[str, int] = field(default_factory=dict)
    unlisted: frozenset[str] = frozenset()
    written_off: frozenset[str] = frozenset()
    notes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    changes: Changes | None = None
    waiting: Waiting | None = None
    intake: Intake | None = field(default=None, compare=False)


NO_DOSSIER = Dossier()
