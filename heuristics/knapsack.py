"""Level I: the one-pass knapsack that picks a period's ingots (§3.3.1, §3.3.2)."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate
from random import Random

from heuristics.problem import Ingot, Shop
from heuristics.problem.ingot import total_mass
from heuristics.problem.mix import Group, Hold
from heuristics.settings import SearchSettings

_MOST_PERIODS_OF_WORK = 30


def within_cutoff(pool: Sequence[Ingot], period: int, cutoff: int) -> list[Ingot]:
    """The frozen ingots, and those due within `cutoff` periods of now or of the first due."""
    limit = max(period, min((ingot.due for ingot in pool), default=period)) + cutoff
    return [ingot for ingot in pool if ingot.due < limit or ingot.frozen]


def most_urgent(pool: list[Ingot], shop: Shop) -> list[Ingot]:
    """Of a long backlog, only the earliest periods' worth, so that a search stays short."""
    most = _MOST_PERIODS_OF_WORK * shop.capacity
    if total_mass(pool) <= most:
        return pool
    urgent = sorted(pool, key=lambda ingot: (ingot.due, -ingot.priority))
    return urgent[: bisect_right(list(accumulate(ingot.mass for ingot in urgent)), most)]


def perturbed_dues(ingots: Iterable[Ingot], random: Random, periods: float) -> dict[str, float]:
    """A neighbour in problem space: each due period moved by up to `periods`."""
    return {ingot.id: ingot.due + periods * (2 * random.random() - 1) for ingot in ingots}


def by_index(
    pool: Sequence[Ingot], dues: dict[str, float], settings: SearchSettings
) -> list[Ingot]:
    """The pool by rising `due^X × weight^Y ÷ priority`, with the earliest due shifted to 1."""
    shift = 1 - min(dues.values(), default=1)

    def index(ingot: Ingot) -> tuple[float, float]:
        due = dues[ingot.id] + shift
        value = due**settings.due_power * (ingot.mass / 1000) ** settings.weight_power
        return (value / float(ingot.priority) if ingot.priority else math.inf), due

    return sorted(pool, key=index)


class Knapsack:
    """Figure 4's constraints: weight, places on a plate type that has no rival, and grades.

    The pieces of a mould or pattern are capped likewise.
    """

    def __init__(self, shop: Shop, breadth: float = 1.0) -> None:
        self.shop, self.breadth = shop, breadth
        self.most_grades = math.ceil(sum(shop.heats) * breadth)
        self.places = [math.ceil(plate.count * plate.ingots * breadth) for plate in shop.plates]

    def _room(self, hold: Hold) -> float:
        return self.breadth * (hold.most_ingots - self.shop.taken.get((hold.group, 0), (0, 0))[0])

    def select(
        self, ranked: Sequence[Ingot], capacity: int, first: Sequence[Ingot], tabu: Collection[str]
    ) -> list[Ingot]:
        """All of `first`, then each ranked ingot that still fits a mass of `capacity`."""
        chosen: dict[str, Ingot] = {}
        grades: set[str] = set()
        used: Counter[tuple[int, ...]] = Counter()
        moulds: Counter[Group] = Counter()
        for position, ingot in enumerate((*first, *ranked)):
            if position >= len(first) and (
                (ingot.mass > capacity and chosen)
                or ingot.id in tabu
                or ingot.id in chosen
                or (len(grades) >= self.most_grades and ingot.grade not in grades)
            ):
                continue
            types = self.shop.plate_types_for(ingot)
            if position >= len(first) and len(types) == 1 and used[types] >= self.places[types[0]]:
                continue
            holds = self.shop.holds(ingot)
            if position >= len(first) and any(moulds[h.group] >= self._room(h) for h in holds):
                continue
            moulds.update(hold.group for hold in holds)
            chosen[ingot.id] = ingot
            grades.add(ingot.grade)
            used[types] += 1
            capacity -= ingot.mass
        return list(chosen.values())
