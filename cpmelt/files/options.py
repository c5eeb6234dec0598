"""What settles a file that could be read in more than one way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal

from heuristics.problem import InputError
from heuristics.problem.amounts import settle

Ordered = Literal["ignore", "read", "need"]


@dataclass(frozen=True)
class BookOptions:
    """How to read a book. Each field but `ordered` has a flag of the same name.

    `columns` maps one of our fields to the book's header. An empty header says that the book does
    not have the field. `decimal` is "point" or "comma", and `date_order` is "dmy" or "mdy".
    The column `ordered` passes through in any case, and is also read where that is asked for.
    """

    start: date | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    ordered: Ordered = "ignore"

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"--decimal must be point or comma, not {self.decimal!r}")
        if self.date_order not in (None, "dmy", "mdy"):
            raise InputError(f"--date-order must be dmy or mdy, not {self.date_order!r}")
        if self.start is not None and not isinstance(self.start, date):
            raise InputError(f"--start must be a date, not {self.start!r}")
        if isinstance(self.start, datetime):
            settle(self, start=self.start.date())

    @property
    def chosen(self) -> dict[str, Any]:
        """The options that are set, as a plan records them. It has its start anyway."""
        given = {**vars(self), "columns": dict(self.columns), "start": None, "ordered": None}
        return {name: value for name, value in given.items() if value}

    def __hash__(self) -> int:
        return hash((self.start, self.sheet))


NO_OPTIONS = BookOptions()
