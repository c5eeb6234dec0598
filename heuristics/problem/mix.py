"""Limits on groups of ingots, such as those that need one size of mould or one pattern."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from heuristics.problem.amounts import exact, settle, thousandths, whole
from heuristics.problem.equipment import diameter_range
from heuristics.problem.errors import InputError
from heuristics.problem.ingot import Ingot
from heuristics.problem.limits import MAX_BUSY, MAX_INGOTS
from heuristics.problem.plain import settle_plain

UNLIMITED = 2**60
MISSING = "which is missing"
_WHOLE = re.compile(r"\s*(\d{1,9})(?:[.,]0{1,2})?\s*")
_RANGES = {"max_ingots": (0, MAX_INGOTS), "busy": (1, MAX_BUSY)}

Group = tuple[int, str]
"""The position of a limit in the shop and, for a limit on `each` value, that value."""

Taken = Mapping[tuple[Group, int], tuple[int, int]]
"""The count and the mass of the pieces that a group holds in a period."""


class Hold(NamedTuple):
    """An ingot counts in its group for `busy` periods, from that of its pour."""

    group: Group
    busy: int
    most_ingots: int
    most_mass: int

    def bears(self, count: int, mass: int) -> bool:
        return count <= self.most_ingots and mass <= self.most_mass


@dataclass(frozen=True)
class MixLimit:
    """A cap on the count or tonnage of a group of ingots in any one period.

    The group is a diameter range, the ingots whose `column` holds one of `values`, or both at once.
    With `each`, every value of the column is a group of its own. An ingot counts in `busy` periods
    from its pour on. That may name a column of the book, and with `each` so may `max_ingots`.
    """

    name: str
    diameters: tuple[Decimal, Decimal] | None = None
    column: str | None = None
    values: tuple[str, ...] = ()
    max_ingots: int | str | None = None
    max_tons: Decimal | None = None
    each: bool = False
    busy: int | str = 1
    _folded_values: frozenset[str] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        settle_plain(self)
        if not isinstance(self.each, bool):
            raise InputError(f"each must be true or false, not {self.each!r}")
        if self.each and self.column is None:
            raise InputError("each needs a column, whose values get a cap each")
        if self.diameters is None and self.column is None:
            raise InputError("a limit needs diameters, or a column with values, to choose ingots")
        if (self.column is None) != (not self.values) and not self.each:
            raise InputError("a limit's column and values go together, unless each is true")
        if self.max_ingots is None and self.max_tons is None:
            raise InputError("a limit needs max_ingots or max_tons")
        settle(self, values=tuple(self.values), _folded_values=frozenset(map(_folded, self.values)))
        if self.diameters is not None:
            settle(self, diameters=diameter_range(self.diameters))
        for key, ends in _RANGES.items():
            value = getattr(self, key)
            if value is not None and not (isinstance(value, str) and value.strip()):
                whole(value, key, *ends)
        if isinstance(self.max_ingots, str) and not self.each:
            raise InputError("max_ingots must be a whole number; with each, it may name a column")
        if self.max_tons is not None:
            settle(self, max_tons=exact(self.max_tons, "max_tons"))

    @property
    def lasts(self) -> bool:
        """Whether it may reach from one period into the next."""
        return self.busy != 1

    @property
    def columns(self) -> dict[str, str]:
        """The book's columns that it reads, by key."""
        named = {"column": self.column, "max_ingots": self.max_ingots, "busy": self.busy}
        return {key: name for key, name in named.items() if isinstance(name, str)}

    def cell(self, ingot: Ingot, column: str | None = None) -> str | None:
        """The ingot's text in this limit's column, or None when its book has no such column."""
        part = {"part": ingot.part} if ingot.part else {}
        cells = {"id": ingot.id, "grade": ingot.grade, **part, **ingot.extra}
        wanted = _folded(column or self.column or "")
        return next((text for name, text in cells.items() if _folded(name) == wanted), None)

    def covers(self, ingot: Ingot) -> bool:
        if self.diameters is not None:
            low, high = self.diameters
            if ingot.diameter is None or not low <= ingot.diameter <= high:
                return False
        if self.column is None:
            return True
        value = _folded(self.cell(ingot) or "")
        return value in self._folded_values if self.values else bool(value)

    def title(self, ingot: Ingot) -> str:
        """The name of the ingot's group."""
        return f"{self.name} ({self.cell(ingot)})" if self.each else self.name

    def hold(self, position: int, ingot: Ingot) -> Hold:
        """For an ingot that it covers. Only history can have a cell that is `faulty`."""
        most = self._number(ingot, "max_ingots")
        return Hold(
            (position, _folded(self.cell(ingot) or "") if self.each else ""),
            self._number(ingot, "busy") or 1,
            UNLIMITED if most is None else most,
            UNLIMITED if self.max_tons is None else thousandths(self.max_tons),
        )

    def faulty(self, ingot: Ingot) -> str | None:
        """What is wrong with the ingot's cells in the columns that give a number."""
        for key, (least, most) in _RANGES.items():
            column = getattr(self, key)
            if isinstance(column, str) and self._number(ingot, key) is None:
                source = f"the limit {self.name} takes {key} from the column {column}"
                if (cell := self.cell(ingot, column)) is None:
                    return f"{source}, {MISSING}"
                wanted = f"a whole number from {least} to {most:,}"
                return f"{source}, which must hold {wanted}, not {cell[:40]!r}"
        return None

    def _number(self, ingot: Ingot, key: str) -> int | None:
        value: int | str | None = getattr(self, key)
        if not isinstance(value, str):
            return value
        found, (least, most) = _WHOLE.fullmatch(self.cell(ingot, value) or ""), _RANGES[key]
        return int(found[1]) if found and least <= int(found[1]) <= most else None


@lru_cache(maxsize=1 << 16)
def _folded(text: str) -> str:
    return " ".join(str(text).split()).casefold()


class Mix:
    """What pours take of each group. Periods count from 0, and nothing before that is kept."""

    def __init__(self, holds: Callable[[Ingot], tuple[Hold, ...]], taken: Taken) -> None:
        self._holds, self._given = holds, taken
        self.added: dict[tuple[Group, int], tuple[int, int]] = {}

    def held(self, group: Group, period: int) -> tuple[int, int]:
        return self.added.get((group, period)) or self._given.get((group, period), (0, 0))

    def in_the_way(self, ingots: Iterable[Ingot], period: int = 0) -> tuple[Ingot, Hold] | None:
        """The first of the ingots that would be over a limit, were they poured too."""
        more: dict[tuple[Group, int], tuple[int, int]] = {}
        for ingot in ingots:
            for hold in self._holds(ingot):
                for moment in range(period, period + hold.busy):
                    cell = hold.group, moment
                    count, mass = more.get(cell) or self.held(*cell)
                    more[cell] = count + 1, mass + ingot.mass
                    if not hold.bears(*more[cell]):
                        return ingot, hold
        return None

    def takes(self, ingots: Iterable[Ingot], period: int = 0) -> bool:
        return self.in_the_way(ingots, period) is None

    def add(self, ingots: Iterable[Ingot], period: int = 0, sign: int = 1) -> None:
        for ingot in ingots:
            for hold in self._holds(ingot):
                for moment in range(max(0, period), period + hold.busy):
                    count, mass = self.held(hold.group, moment)
                    self.added[hold.group, moment] = count + sign, mass + sign * ingot.mass

    def take_room(self, ingots: Iterable[Ingot], period: int) -> None:
        """For pours that are not in question. Over a limit or not, they can only fill it."""
        for ingot in ingots:
            for hold in self._holds(ingot):
                for moment in range(max(0, period), period + hold.busy):
                    count, mass = self.held(hold.group, moment)
                    full = min(count + 1, hold.most_ingots), min(mass + ingot.mass, hold.most_mass)
                    self.added[hold.group, moment] = max(count, full[0]), max(mass, full[1])

    def remove(self, ingots: Iterable[Ingot], period: int = 0) -> None:
        self.add(ingots, period, -1)
