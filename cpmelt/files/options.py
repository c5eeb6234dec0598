"""What settles a file that could be read in more than one way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal

from heuristics.problem import InputError
from heuristics.problem.amounts import settle

Ordered = Literal["ignore", "read", "need"]
_RECORDED = "sheet", "columns", "encoding", "decimal", "date_order", "weeks", "most_urgent"


@dataclass(frozen=True)
class BookOptions:
    """How to read a book. The fields up to `book_lists` have flags of the same names.

    `columns` maps one of our fields to the book's header. An empty header says that the book does
    not have the field. `decimal` is "point" or "comma", and `date_order` is "dmy" or "mdy".
    The column `ordered` passes through in any case, and is also read where that is asked for.
    `now` is the first open week. With `keeps_ids`, a plan has the ids of an earlier book.
    """

    start: date | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    weeks: str | None = None
    most_urgent: str | None = None
    book_lists: str | None = None
    ordered: Ordered = "ignore"
    now: int = 1
    keeps_ids: bool = False

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"--decimal must be point or comma, not {self.decimal!r}")
        if self.date_order not in (None, "dmy", "mdy"):
            raise InputError(f"--date-order must be dmy or mdy, not {self.date_order!r}")
        if self.weeks not in (None, "plan", "calendar"):
            raise InputError(f"--weeks must be plan or calendar, not {self.weeks!r}")
        if self.most_urgent not in (None, "highest", "lowest"):
            raise InputError(f"--most-urgent must be highest or lowest, not {self.most_urgent!r}")
        if self.start is not None and not isinstance(self.start, date):
            raise InputError(f"--start must be a date, not {self.start!r}")
        if isinstance(self.start, datetime):
            settle(self, start=self.start.date())

    @property
    def chosen(self) -> dict[str, Any]:
        """The options that are set, as a plan records them. It has its start anyway."""
        given = {name: getattr(self, name) for name in _RECORDED} | {"columns": dict(self.columns)}
        return {name: value for name, value in given.items() if value}

    def __hash__(self) -> int:
        return hash((self.start, self.sheet))


NO_OPTIONS = BookOptions()
