"""Synthetic order books for the default shop."""

import math
from dataclasses import replace
from decimal import Decimal
from random import Random

from cpmelt.research.random_shops import check_load
from heuristics.frozen import fit_all
from heuristics.problem import Ingot, InputError, Problem, default_shop
from heuristics.problem.amounts import whole
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import total_mass
from heuristics.problem.limits import MAX_INGOTS, MAX_PERIOD

_ROLL_DIAMETERS = (40, 42, 44, 46, 48)
# The diameters of forgings, with how often each is ordered.
_FORGINGS = {
    54: 4,
    58: 5,
    63: 5,
    69: 5,
    72: 5,
    78: 5,
    82: 4,
    86: 4,
    92: 4,
    100: 2,
    108: 2,
    116: 1,
    130: 1,
}
_ROLL_ORDERS = 0.25
_HEAVIEST = 285.0


def generate(
    size: int = 100,
    *,
    load: float = 0.75,
    grades: int | None = None,
    arrivals: float = 0.0,
    frozen: float = 0.0,
    mixed: bool = False,
    seed: int = 0,
) -> tuple[Ingot, ...]:
    """A synthetic book of `size` ingots, with a few common grades and many odd ones.

    `load` is the tonnage due as a share of the furnace's capacity. `arrivals` is the share of
    orders released after week 1, and `frozen` the share of ingots frozen, as far as their weeks
    can pour them. With `mixed`, rolls and large ingots share grades.
    """
    whole(size, "size", 0, MAX_INGOTS)
    grades = max(1, round(1.8 * math.sqrt(size))) if grades is None else grades
    whole(grades, "grades", 1, MAX_INGOTS)
    check_load(load)
    for name, share in (("arrivals", arrivals), ("frozen", frozen)):
        if not 0 <= share <= 1:
            raise InputError(f"{name} must be a share from 0 to 1, not {share}")
    random, shop = Random(seed), default_shop()
    orders = draw_orders(random, size, grades, mixed)
    mass = sum(map(total_mass, orders))
    periods = min(MAX_PERIOD, max(1, round(mass / (load * shop.capacity))))
    ingots = []
    for order in orders:
        due = random.randint(0, periods)
        late_comer = random.random() < arrivals
        release = max(2, due - random.randint(1, 4)) if late_comer else 1
        ingots += [replace(i, due=max(due, release * late_comer), release=release) for i in order]
    return _freeze(random, ingots, round(frozen * size))


def draw_orders(random: Random, size: int, grades: int, mixed: bool) -> list[list[Ingot]]:
    """Lots of identical ingots: up to six rolls, or one or two forgings."""
    roll_grades = [f"R{n + 1:02}" for n in range(0 if mixed else math.ceil((grades - 1) / 4))]
    forging_grades = [f"F{n + 1:02}" for n in range(grades - len(roll_grades))]
    orders: list[list[Ingot]] = []
    made = 0
    while made < size:
        if random.random() < _ROLL_ORDERS:
            diameter, count = random.choice(_ROLL_DIAMETERS), random.randint(1, 6)
            names = roll_grades or forging_grades
        else:
            diameter = random.choices(list(_FORGINGS), list(_FORGINGS.values()))[0]
            count, names = random.randint(1, 2 if diameter <= 78 else 1), forging_grades
        grade = random.choices(names, [1 / (rank + 1) for rank in range(len(names))])[0]
        tons = min(_HEAVIEST, 16.3 * (diameter / 40) ** 2.33 * random.uniform(0.82, 1.18))
        weight = Decimal(f"{tons:.1f}")
        numbers = range(made + 1, min(size, made + count) + 1)
        orders.append([Ingot(f"N{n:04}", weight, grade, 0, Decimal(diameter)) for n in numbers])
        made += len(numbers)
    return orders


def _freeze(random: Random, ingots: list[Ingot], count: int) -> tuple[Ingot, ...]:
    problem = Problem(())
    periods: dict[int, list[Ingot]] = {}
    for index in random.sample(range(len(ingots)), len(ingots)):
        if not count:
            break
        ingot = ingots[index]
        period = max(ingot.due, ingot.release)
        together = [*periods.get(period, ()), ingot]
        try:
            if fit_all(problem, problem.shop, period, together) is None:
                continue
        except UndecidedError:
            continue
        periods[period], ingots[index] = together, replace(ingot, frozen=period)
        count -= 1
    return tuple(ingots)
