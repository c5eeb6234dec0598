"""Plate types."""

from dataclasses import dataclass, field
from decimal import Decimal

from heuristics.problem.amounts import exact, settle, thousandths, whole
from heuristics.problem.errors import InputError
from heuristics.problem.ingot import Ingot
from heuristics.problem.limits import MAX_PLACES, MAX_PLATES
from heuristics.problem.plain import settle_plain


def diameter_range(ends: tuple[Decimal, Decimal]) -> tuple[Decimal, Decimal]:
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
            diameters=diameter_range(self.diameters),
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
