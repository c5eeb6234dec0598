"""Showing how each column of a book is read."""

from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from cpmelt.api.opening import folder_at
from cpmelt.api.public import public
from cpmelt.api.reported import Reported
from cpmelt.files.book.reader import read_columns
from cpmelt.files.options import BookOptions
from cpmelt.files.situation import with_choices
from cpmelt.files.source import FilePath
from cpmelt.options import Keywords, Options
from cpmelt.orders.book import ColumnReading
from cpmelt.orders.situation import Situation
from cpmelt.reports.reading import columns_report
from cpmelt.reports.terminal import Report
from heuristics.problem import InputError


@dataclass(frozen=True, repr=False)
class Reading(Reported):
    """`questions` have to be answered before the book can be planned."""

    details: tuple[ColumnReading, ...]
    questions: tuple[str, ...] = ()

    @property
    def table(self) -> pd.DataFrame:
        """A row per column."""
        rows = [(each.header, each.role, each.why, each.values) for each in self.details]
        return pd.DataFrame(rows, columns=["column", "role", "why", "values"])

    def report(self) -> Report:
        return columns_report(self.details, self.questions)


@public
def columns(book: FilePath | pd.DataFrame, **options: Unpack[Keywords]) -> Reading:
    """The role of each column of a book, and why. A folder stands for its last export."""
    given = Options(**options)
    if (folder := folder_at(book)) is None:
        situation = with_choices(Situation(), given)
        return Reading(*read_columns(book, situation.shop, BookOptions(**situation.options.given)))
    read = folder.situation(given, export=folder.last_export).book if given.reading else folder.book
    if not (read and read.columns):
        raise InputError(
            f"{folder.path}: it has no record of its columns; the next export gives one"
        )
    return Reading(read.columns)
