"""The parts of a shop: plate types, outages and limits on the mix."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache

from heuristics.problem.amounts import exact, settle, thousandths, whole
from heuristics.problem.calendar import period_of
from heuristics.problem.errors import InputError
from heuristics.problem.ingot import Ingot, total_mass
from heuristics.problem.limits import MAX_HEATS, MAX_INGOTS, MAX_PERIOD, MAX_PLACES, MAX_PLATES
from heuristics.problem.plain import settle_plain


def _diameter_range(ends: tuple[Decimal, Decimal]) -> tuple[Decimal, Decimal]:
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(f"diameters must be two numbers, such as [40, 48], not {ends!r}")
    low = exact(ends[0], "diameters")
    high = Decimal("inf") if ends[1] == float("inf") else exact(ends[1], "diameters")
    if low > high:
        raise InputError(f"diameters must rise, but {low} is above {high}")
    return low, high


@dataclass(frozen=True)
class PlateType:
    """`count` like plates, each with places for `ingots` ingots. Top-pour tanks are plates too."""

    name: str
    count: int
    ingots: int
    diameters: tuple[Decimal, Decimal]
    max_load: Decimal | None = None
    open_runners: bool = False
    max_mass: int | None = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        settle_plain(self)
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a plate type's name must be text, not {self.name!r}")
        if not isinstance(self.open_runners, bool):
            raise InputError(f"open_runners must be true or false, not {self.open_runners!r}")
        load = None if self.max_load is None else exact(self.max_load, "max_load", positive=True)
        settle(
            self,
            count=whole(self.count, "count", 0, MAX_PLATES),
            ingots=whole(self.ingots, "ingots", 1, MAX_PLACES),
            diameters=_diameter_range(self.diameters),
            max_load=load,
            max_mass=None if load is None else thousandths(load),
        )

    def takes_diameter(self, ingot: Ingot) -> bool:
        low, high = self.diameters
        return ingot.diameter is not None and low <= ingot.diameter <= high

    def takes(self, ingot: Ingot) -> bool:
        """Whether the ingot fits an empty plate of this type."""
        return self.takes_diameter(ingot) and (self.max_mass is None or ingot.mass <= self.max_mass)

    def label(self, number: int) -> str:
        """The name of one plate of this type, counted from 1."""
        return f"{self.name}-{number}"


@dataclass(frozen=True)
class Outage:
    """What one period has left. Whatever is not named is there as usual.

    `period` may be a day in that period, once the first day of period 1 is known.
    """

    period: int | date
    heats: int | None = None
    plates: Mapping[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        settle_plain(self)
        if not isinstance(self.period, date):
            whole(self.period, "week", 1, MAX_PERIOD)
        if self.heats is not None:
            whole(self.heats, "heats", 0, MAX_HEATS)
        for name, count in self.plates.items():
            whole(count, f"plates of type {name}", 0, MAX_PLATES)

    def numbered(self, start: date | None) -> "Outage | None":
        """The outage with a number for its period, or None if it was over before period 1."""
        if not isinstance(self.period, date):
            return self
        if start is None:
            raise InputError(f"the outage on {self.period} needs a start, the first day of week 1")
        number = period_of(start, self.period)
        return replace(self, period=number) if number >= 1 else None


@dataclass(frozen=True)
class MixLimit:
    """A cap on the count or tonnage of a group of ingots.

    The group is a diameter range, the ingots whose `column` holds one of `values`, or both at once.
    """

    name: str
    diameters: tuple[Decimal, Decimal] | None = None
    column: str | None = None
    values: tuple[str, ...] = ()
    max_ingots: int | None = None
    max_tons: Decimal | None = None
    _folded_values: frozenset[str] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        settle_plain(self)
        if self.diameters is None and self.column is None:
            raise InputError("a limit needs diameters, or a column with values, to choose ingots")
        if (self.column is None) != (not self.values):
            raise InputError("a limit's column and values go together")
        if self.max_ingots is None and self.max_tons is None:
            raise InputError("a limit needs max_ingots or max_tons")
        settle(self, values=tuple(self.values), _folded_values=frozenset(map(_folded, self.values)))
        if self.diameters is not None:
            settle(self, diameters=_diameter_range(self.diameters))
        if self.max_ingots is not None:
            whole(self.max_ingots, "max_ingots", 0, MAX_INGOTS)
        if self.max_tons is not None:
            settle(self, max_tons=exact(self.max_tons, "max_tons"))

    def cell(self, ingot: Ingot) -> str | None:
        """The ingot's text in this limit's column, or None when its book has no such column."""
        cells = {"id": ingot.id, "grade": ingot.grade, **ingot.extra}
        wanted = _folded(self.column or "")
        return next((text for name, text in cells.items() if _folded(name) == wanted), None)

    def covers(self, ingot: Ingot) -> bool:
        if self.diameters is not None:
            low, high = self.diameters
            if ingot.diameter is None or not low <= ingot.diameter <= high:
                return False
        return self.column is None or _folded(self.cell(ingot) or "") in self._folded_values

    def allows(self, ingots: Iterable[Ingot]) -> bool:
        """Whether one period may pour all of `ingots`."""
        group = [ingot for ingot in ingots if self.covers(ingot)]
        return self.holds(len(group), total_mass(group))

    def holds(self, count: int, mass: int) -> bool:
        """Whether one period may pour so much of the group."""
        return (self.max_ingots is None or count <= self.max_ingots) and (
            self.max_tons is None or mass <= thousandths(self.max_tons)
        )


@lru_cache(maxsize=1 << 16)
def _folded(text: str) -> str:
    return " ".join(text.split()).casefold()
