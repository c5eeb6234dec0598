"""A call's keywords, checked and put in the solvers' terms."""

import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from decimal import Decimal
from os import PathLike
from typing import Any

from cpmelt.files import BookOptions, SavedPlan
from cpmelt.files.options import Ordered
from cpmelt.files.plan.values import book_lists_in
from cpmelt.files.tables.dates import Dates
from cpmelt.methods import Effort
from cpmelt.orders.dossier import BookLists
from heuristics.problem import Budget, Costs, InputError, Shop
from heuristics.problem.amounts import Number, exact, whole
from heuristics.problem.calendar import week_of
from heuristics.problem.limits import MAX_WEEK
from heuristics.problem.result import OnProgress

FilePath = str | PathLike[str]
_WHOLE_NUMBER = re.compile(r"\s*[-+]?\d{1,7}\s*")


@dataclass(frozen=True)
class Options(Effort):
    """The `Keywords` that were given, and from `ordered` to `keeps_ids`, how to read the book."""

    shop: Shop | FilePath | None = None
    waste_cost: Number | None = None
    late_cost: Number | None = None
    substitution_cost: Number | None = None
    move_cost: Number | None = None
    early_cost: Number | None = None
    max_waste: Number | None = None
    max_early: int | str | None = None
    consolidate: bool | None = None
    start: date | str | None = None
    book_lists: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    weeks: str | None = None
    most_urgent: str | None = None
    ordered: Ordered = "ignore"
    now: int = 1
    keeps_ids: bool = False
    stop: Budget | None = None
    on_progress: OnProgress | None = None
    on_notice: Callable[[str], None] = warnings.warn

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Options":
        return cls(**keywords)

    def budget(self, default_seconds: float | None) -> Budget:
        own = super().budget(default_seconds)
        own.end_with(self.stop)
        return own

    @property
    def effort(self) -> Effort:
        """Without the callbacks, so that it can go to another process."""
        return Effort(**{option.name: getattr(self, option.name) for option in fields(Effort)})

    @property
    def first_day(self) -> date | None:
        if not isinstance(self.start, str):
            return BookOptions(self.start).start
        try:
            return date.fromisoformat(self.start)
        except ValueError:
            raise InputError(
                f"--start must be a date such as 2027-01-04, not {self.start}"
            ) from None

    @property
    def kind_of_book(self) -> BookLists | None:
        return None if self.book_lists is None else book_lists_in(self.book_lists)

    def week_number(self, when: int | date | str, name: str, least: int = -MAX_WEEK) -> int:
        """`when` is a week's number, or a day in that week."""
        if isinstance(when, str) and _WHOLE_NUMBER.fullmatch(when):
            when = int(when)
        elif isinstance(when, str):
            day = Dates([when], self.reading).day(when)
            if day is None:
                raise InputError(f"{name} is a week's number or a date, not {when}")
            when = day
        if not isinstance(when, date):
            return whole(when, name, least, MAX_WEEK)
        if self.first_day is None:
            raise InputError(f"{name} is a date, so give the first day of week 1 with --start")
        if (number := week_of(self.first_day, when)) < least:
            raise InputError(f"{name} is {when}, but week 1 starts on {self.first_day}")
        return whole(number, name, least, MAX_WEEK)

    @property
    def reading(self) -> BookOptions:
        given = {option.name: getattr(self, option.name) for option in fields(BookOptions)}
        return BookOptions(**{**given, "start": self.first_day})

    @property
    def costs(self) -> Costs:
        given = {price.name: getattr(self, f"{price.name}_cost") for price in fields(Costs)}
        return Costs(**{name: value for name, value in given.items() if value is not None})

    @property
    def allowance(self) -> Decimal | None:
        if self.max_waste is None or str(self.max_waste).lower() == "none":
            return None
        return exact(self.max_waste, "the allowable waste")

    @property
    def most_weeks_early(self) -> int | None:
        weeks: object = self.max_early
        if weeks is None or str(weeks).lower() == "none":
            return None
        if isinstance(weeks, str) and _WHOLE_NUMBER.fullmatch(weeks):
            weeks = int(weeks)
        return whole(weeks, "--max-early", 0, MAX_WEEK)

    def inheriting(self, saved: SavedPlan) -> "Options":
        recorded: dict[str, Any] = {
            "max_waste": saved.max_waste,
            "max_early": saved.max_early,
            "consolidate": saved.consolidate,
            "start": saved.dossier.start,
            "book_lists": saved.dossier.book_lists,
        }
        for price in fields(Costs) if saved.costs else ():
            recorded[f"{price.name}_cost"] = getattr(saved.costs, price.name)
        return replace(self, **{k: v for k, v in recorded.items() if getattr(self, k) is None})
