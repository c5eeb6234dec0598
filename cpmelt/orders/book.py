"""An order book as it was read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from heuristics.problem import Ingot


class ColumnReading(NamedTuple):
    """A column's `role`, and `why`. It `is_settled` if it had enough in it to be judged by."""

    header: str
    role: str
    why: str
    values: str
    is_settled: bool


@dataclass(frozen=True)
class Book:
    """The ordered ingots, and notices of what was skipped, merged or converted to get them.

    `refusals` say, by order line, why the shop cannot pour it, where that was not raised.
    `reading` has the options that it was read with, and `most_urgent` says which way its
    priorities ran, if it has that column. `inactive` are the lines that their status left out.
    A folder keeps its `export`, as a name and the file's bytes, to read it again for another parts
    list or shop. With `has_parts`, that file holds the parts list too.
    """

    ingots: tuple[Ingot, ...]
    notices: tuple[str, ...] = ()
    refusals: Mapping[str, str] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)
    most_urgent: str | None = None
    inactive: Mapping[str, Literal["closed", "cancelled", "held"]] = field(default_factory=dict)
    export: tuple[str, bytes] | None = field(default=None, repr=False, compare=False)
    has_parts: bool = False
    columns: tuple[ColumnReading, ...] = field(default=(), compare=False)
