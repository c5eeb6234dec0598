"""Furnaces, and the kinds of melt that they make."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice, product
from typing import NamedTuple

from heuristics.problem.amounts import exact, millionths, settle, thousandths, whole
from heuristics.problem.errors import InputError
from heuristics.problem.grades import grade_key
from heuristics.problem.limits import MAX_COMBINED, MAX_HEATS, MAX_RATE
from heuristics.problem.plain import settle_plain

_MOST_COMBINATIONS = 200


class MeltKind(NamedTuple):
    """So many heats in a row of the furnace at a position in the shop.

    It holds `most`, and wastes what a load lacks of `least`. A load under `lightest` needs fewer
    heats. Its `cost` is that of the heats, in millionths.
    """

    furnace: int
    heats: int
    lightest: int
    least: int
    most: int
    cost: int

    def wasted(self, mass: int) -> int:
        return max(0, self.least - mass)


@dataclass(frozen=True)
class Furnace:
    """It has so many `heats` in a period, of which up to `combine_heats` in a row make one melt.

    With no `grades` it melts all. The only furnace of a shop may go without a name.
    """

    name: str
    heats: int
    min_heat: Decimal
    max_heat: Decimal
    combine_heats: int = 1
    heat_cost: Decimal = Decimal(0)
    grades: tuple[str, ...] = ()
    min_mass: int = field(init=False, repr=False, compare=False)
    max_mass: int = field(init=False, repr=False, compare=False)
    _grade_keys: frozenset[str] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        settle_plain(self)
        if not isinstance(self.name, str):
            raise InputError(f"a furnace's name must be text, not {self.name!r}")
        low = exact(self.min_heat, "min_heat")
        high = exact(self.max_heat, "max_heat", positive=True)
        if low > high:
            raise InputError(f"min_heat {low} is above max_heat {high}")
        if isinstance(self.combine_heats, bool):
            raise InputError("a furnace's combine_heats is the most heats in one melt, such as 2")
        grades = (self.grades,) if isinstance(self.grades, str) else tuple(self.grades)
        settle(
            self,
            heats=whole(self.heats, "heats", 0, MAX_HEATS),
            combine_heats=whole(self.combine_heats, "combine_heats", 1, MAX_COMBINED),
            heat_cost=exact(self.heat_cost, "heat_cost", most=MAX_RATE),
            grades=tuple(map(str, grades)),
            _grade_keys=frozenset(grade_key(str(grade)) for grade in grades),
        )
        settle(self, min_heat=low, max_heat=high)
        settle(self, min_mass=thousandths(low), max_mass=thousandths(high))

    @property
    def most_heats(self) -> int:
        """In one melt."""
        return min(self.heats, self.combine_heats)

    @property
    def largest_melt(self) -> int:
        return self.max_mass * self.most_heats

    def melts(self, grade: str) -> bool:
        return not self.grades or grade_key(grade) in self._grade_keys

    def heats_for(self, mass: int) -> int:
        """The fewest heats that hold `mass`."""
        return -(-mass // self.max_mass)

    def kind(self, position: int, heats: int) -> MeltKind:
        most = self.max_mass * heats
        loads = most - self.max_mass + 1, self.min_mass * heats, most
        return MeltKind(position, heats, *loads, millionths(self.heat_cost) * heats)


def least_waste(furnaces: Sequence[Furnace], mass: int) -> int:
    """No heats that hold `mass` waste less, however it is shared among them."""
    if not furnaces or not mass:
        return 0
    *others, last = sorted(furnaces, key=lambda furnace: -furnace.max_mass)
    ways = product(*(range(min(f.heats_for(mass), _MOST_COMBINATIONS) + 1) for f in others))
    least = last.min_mass
    for counts in islice(ways, _MOST_COMBINATIONS):
        lit = list(zip(counts, others, strict=True))
        rest = last.heats_for(max(0, mass - sum(n * furnace.max_mass for n, furnace in lit)))
        melted = rest * last.min_mass + sum(n * furnace.min_mass for n, furnace in lit)
        if (least := min(least, melted - mass)) <= 0:
            return 0
    return least if next(ways, None) is None else 0
