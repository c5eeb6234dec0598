"""Synthetic shops of every shape, each with a book that loads it."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from random import Random

from heuristics.problem import Ingot, InputError, MixLimit, PlateType, Shop
from heuristics.problem.amounts import from_thousandths, whole
from heuristics.problem.ingot import total_mass
from heuristics.problem.limits import MAX_INGOTS, MAX_PERIOD

THINNEST, THICKEST = 20, 60
_PRODUCTS = "shaft", "roll", "ring", "block"


@dataclass(frozen=True)
class Range:
    """What a shop makes: an ingot's weight grows with its diameter, around `usual` tons."""

    heat: float
    usual: float

    def tons(self, diameter: float) -> float:
        return float(min(0.95 * self.heat, self.usual * (diameter / 40) ** 2))


def random_shop(
    size: int | None = None, *, load: float = 0.75, grades: int | None = None, seed: int = 0
) -> tuple[Shop, tuple[Ingot, ...]]:
    """5 to 30 heats a week, 2 to 12 overlapping plate types, and 2 to 50 pieces a heat.

    Some shops have mix limits, and some ingots an alternative grade. The book has lots of repeat
    orders with priorities. Without a `size` it is 4 to 10 weeks of work, and at most 1,200 ingots.
    """
    check_load(load)
    random = Random(f"shop {seed}")
    heats, pieces = random.randint(5, 30), math.exp(random.uniform(math.log(2), math.log(50)))
    heat = random.choice((20, 35, 45, 60, 90, 120, 145))
    made = Range(heat, 0.85 * heat / pieces)
    shop = Shop(
        heats_per_period=heats,
        min_heat=Decimal(round(heat * random.uniform(0.75, 0.9))),
        max_heat=Decimal(heat),
        combine_heats=random.random() < 0.7,
        plates=random_plates(random, made, heats * pieces),
    )
    usual_size = min(1_200, round(random.uniform(4, 10) * load * heats * pieces))
    size = usual_size if size is None else whole(size, "size", 0, MAX_INGOTS)
    most_grades = max(2, min(random.randint(4, 25), round(size / pieces / 2)))
    grades = most_grades if grades is None else whole(grades, "grades", 1, MAX_INGOTS)
    ingots = random_book(random, shop, made, size, grades, load)
    return replace(shop, limits=random_limits(random, shop, ingots, heats * pieces)), ingots


def check_load(load: float) -> None:
    if not 0.05 <= load <= 100:
        raise InputError(f"load must be from 0.05 to 100, not {load}")


def random_plates(random: Random, made: Range, a_period: float) -> tuple[PlateType, ...]:
    """The types share out the diameters, and have 1.2 to 2 places for each piece of a period."""
    types, plates = random.randint(2, 12), []
    width, spare = (THICKEST - THINNEST) / types, random.uniform(1.2, 2.0)
    for number in range(types):
        low = math.floor(THINNEST + width * (number - random.uniform(0.1, 1)))
        high = math.ceil(THINNEST + width * (number + 1 + random.uniform(0.1, 1)))
        held = made.heat / made.tons((low + high) / 2)
        places = max(1, min(24, round(held * random.uniform(0.2, 0.8))))
        is_open = places > 2 and random.random() < 0.5
        # A plate with open runners is often left half empty.
        count = math.ceil(a_period * spare / types / places * (1.6 if is_open else 1))
        load = Decimal(round(made.heat * random.uniform(1, 1.2))) if places > 1 else None
        ends = Decimal(max(1, low)), Decimal(high)
        plates.append(PlateType(f"P{number + 1}", min(200, count), places, ends, load, is_open))
    return tuple(plates)


def random_book(
    random: Random, shop: Shop, made: Range, size: int, grades: int, load: float
) -> tuple[Ingot, ...]:
    names = [f"G{number + 1:02}" for number in range(grades)]
    catalogue = [_article(random, made, names) for _ in range(max(grades, round(3 * size**0.5)))]
    orders: list[list[Ingot]] = []
    while (count := sum(map(len, orders))) < size:
        article, priority = random.choice(catalogue), random.choices((1, 2, 5), (6, 2, 1))[0]
        pieces = random.randint(1, max(1, round(0.8 * made.heat / float(article.weight))))
        numbers = range(count + 1, min(size, count + pieces) + 1)
        orders.append(
            [replace(article, id=f"N{n:04}", priority=Decimal(priority)) for n in numbers]
        )
    mass = sum(map(total_mass, orders))
    periods = min(MAX_PERIOD, max(1, round(mass / (load * shop.mean_capacity))))
    dues = (random.randint(1, periods) for _ in orders)
    # Customers favour the ends of months.
    dues = (min(periods, -(-due // 4) * 4) if random.random() < 0.3 else due for due in dues)
    return tuple(
        replace(i, due=due) for order, due in zip(orders, dues, strict=True) for i in order
    )


def _article(random: Random, made: Range, grades: list[str]) -> Ingot:
    diameter = random.randint(THINNEST, THICKEST)
    tons = min(made.heat, made.tons(diameter) * random.uniform(0.8, 1.2))
    grade = random.choices(grades, [1 / (rank + 1) for rank in range(len(grades))])[0]
    return Ingot(
        "article",
        Decimal(f"{max(0.01, tons):.2f}"),
        grade,
        0,
        Decimal(diameter),
        alt_grades=(random.choice(grades),) if random.random() < 0.2 else (),
        extra={"product": random.choice(_PRODUCTS)},
    )


def random_limits(
    random: Random, shop: Shop, ingots: tuple[Ingot, ...], a_period: float
) -> tuple[MixLimit, ...]:
    """Each allows a little more than its group's share of a full period."""
    thick, tons = (Decimal(50), Decimal("inf")), from_thousandths(shop.capacity)
    limits = (
        MixLimit("thick", thick, max_ingots=math.ceil(0.27 * a_period * random.uniform(1, 1.4))),
        MixLimit(
            "rolls",
            None,
            "product",
            ("roll",),
            max_tons=max(shop.furnaces[0].max_heat, round(tons * Decimal("0.32"), 0)),
        ),
    )
    return tuple(limit for limit in limits if random.random() < 0.3 and ingots)
