"""Synthetic shops with days, furnaces, busy moulds and stock, beside the rules of a forge."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from cpmelt.research.random_shops import (
    THICKEST,
    THINNEST,
    Range,
    check_load,
    random_book,
    random_limits,
    random_plates,
)
from heuristics.problem import Costs, Furnace, Grade, Ingot, MixLimit, Outage, Problem, Shop
from heuristics.problem.amounts import whole
from heuristics.problem.calendar import WEEKDAYS
from heuristics.problem.ingot import group_ingots
from heuristics.problem.limits import MAX_INGOTS

START = date(2027, 3, 1)


def random_works(
    size: int | None = None, *, load: float = 0.75, grades: int | None = None, seed: int = 0
) -> Problem:
    """1 to 4 furnaces and 1.5 to 10 pieces a heat. Four shops in five plan by the day, from START.

    Each other rule is in about half of them. Without a `size`, the book is 8 to 20 periods of
    work, and at most 600 pieces.
    """
    check_load(load)
    random = Random(f"works {seed}")
    heat, pieces = random.choice((5, 12, 25, 60, 120)), 1.5 * (10 / 1.5) ** random.random()
    shop = _with_calendar(random, Shop(furnaces=tuple(_furnaces(random, heat))))
    made = Range(heat, 0.85 * shop.mean_heat.most / 1000 / pieces)
    a_period = sum(shop.heats) * pieces
    usual_size = min(600, round(random.uniform(8, 20) * load * a_period))
    size = usual_size if size is None else whole(size, "size", 0, MAX_INGOTS)
    most_grades = max(2, min(random.randint(3, 14), round(size / pieces / 3)))
    grades = most_grades if grades is None else whole(grades, "grades", 1, MAX_INGOTS)
    ingots = _with_cells(random, random_book(random, shop, made, size, grades, load))
    names = sorted({ingot.grade for ingot in ingots})
    first, *others = shop.furnaces
    limits = (*random_limits(random, shop, ingots, a_period), *_moulds(random, ingots))
    shop = replace(
        shop,
        furnaces=(first, *(_specialised(random, furnace, names) for furnace in others)),
        plates=random_plates(random, made, a_period) if random.random() < 0.3 else (),
        limits=limits,
        grades=tuple(Grade(name, None, random.randint(0, 3)) for name in names * (seed % 2)),
    )
    late = Decimal(f"{heat * random.uniform(1, 8):.0f}")
    costs = Costs(Decimal(100), late, Decimal(10), early=Decimal(random.choice((0, 0, 1))))
    stock = tuple(_stock(random, ingots)) if random.random() < 0.5 else ()
    return Problem(ingots, shop, costs, stock=stock)


def _furnaces(random: Random, heat: int) -> Iterator[Furnace]:
    """The first is the largest, so that every piece has a furnace."""
    for number in range(random.choice((1, 2, 2, 3, 3, 4))):
        most = heat * (random.uniform(0.25, 0.8) if number else 1)
        sizes = Decimal(f"{most * random.uniform(0.65, 0.9):.1f}"), Decimal(f"{most:.1f}")
        cost = Decimal(round(random.choice((0, 10, 20)) * (most + heat / 4)))
        yield Furnace(f"F{number + 1}", random.randint(1, 4), *sizes, random.randint(1, 3), cost)


def _specialised(random: Random, furnace: Furnace, grades: list[str]) -> Furnace:
    own = random.sample(grades, math.ceil(len(grades) / 2)) if random.random() < 0.3 else ()
    return replace(furnace, grades=tuple(sorted(own)))


def _with_calendar(random: Random, shop: Shop) -> Shop:
    first, down = random.randint(2, 8), {random.choice(shop.furnaces).name: 0}
    outage = Outage(first, until=first + random.randint(1, 3), furnaces=down)
    shop = replace(shop, outages=(outage,) * (random.random() < 0.5))
    if random.random() < 0.2:
        return shop
    holidays = (START + timedelta(random.randint(3, 25)) for _ in range(random.randint(0, 2)))
    days = WEEKDAYS[: random.choice((5, 5, 6, 7))]
    return replace(shop, period="day", working_days=days, holidays=tuple(holidays), start=START)


def _periods(ingots: Sequence[Ingot]) -> int:
    return max((ingot.due for ingot in ingots), default=1)


def _with_cells(random: Random, ingots: tuple[Ingot, ...]) -> tuple[Ingot, ...]:
    """Each article has a pattern, which makes a few times the moulds that its orders need."""
    cells: dict[Ingot, dict[str, str]] = {}
    for number, alike in enumerate(group_ingots(((i.weight, i.diameter), i) for i in ingots), 1):
        most = math.ceil(len(alike) / _periods(ingots) * random.uniform(2, 6))
        own = {"pattern": f"P{number}", "moulds": str(most), "cooling": str(random.randint(2, 6))}
        cells |= dict.fromkeys(alike, own)
    return tuple(replace(ingot, extra={**ingot.extra, **cells[ingot]}) for ingot in ingots)


def _moulds(random: Random, ingots: Sequence[Ingot]) -> Iterator[MixLimit]:
    def enough(held_periods: int) -> int:
        """So that they are taken for 45% to 85% of the time."""
        return max(1, math.ceil(held_periods / _periods(ingots) / random.uniform(0.45, 0.85)))

    width = random.choice((6, 8, 14))
    for low in range(THINNEST, THICKEST + 1, width) if random.random() < 0.5 else ():
        ends, busy = (Decimal(low), Decimal(low + width - 1)), 1 + low // 12
        if count := sum(ends[0] <= (ingot.diameter or 0) <= ends[1] for ingot in ingots):
            yield MixLimit(f"moulds {low}", ends, max_ingots=enough(count * busy), busy=busy)
    if ingots and random.random() < 0.5:
        yield MixLimit("patterns", column="pattern", each=True, max_ingots="moulds")
    if ingots and random.random() < 0.4:
        held = sum(int(i.extra["cooling"]) for i in ingots if i.extra["product"] == "block")
        yield MixLimit("pits", None, "product", ("block",), enough(held), busy="cooling")


def _stock(random: Random, ingots: Sequence[Ingot]) -> Iterator[Ingot]:
    """A few more of the lightest article of most grades."""
    for alike in group_ingots((ingot.grade, ingot) for ingot in ingots):
        lightest = min(alike, key=lambda ingot: ingot.mass)
        for number in range(random.choice((0, 2, 4, 8))):
            yield replace(lightest, id=f"S{lightest.grade}-{number + 1}", stock=True)
