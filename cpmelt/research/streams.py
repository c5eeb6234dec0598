"""Synthetic streams of orders: a past, and weeks to play."""

from dataclasses import replace
from random import Random

from cpmelt.research.generate import draw_orders
from heuristics.problem import Ingot, Shop, default_shop
from heuristics.problem.ingot import order_period, total_mass

_PAST_WEEKS = 52
_PIECES_A_HEAT = 3


def order_stream(
    periods: int = 30,
    *,
    load: float = 0.7,
    grades: int = 18,
    notice: tuple[int, int] = (1, 6),
    mixed: bool = False,
    shift: bool = False,
    shop: Shop | None = None,
    pieces: int = 1,
    seed: int = 0,
) -> tuple[Ingot, ...]:
    """Orders for a past year and for `weeks` from week 1, each due within `notice` weeks.

    With `shift`, the grades trade their shares of the orders halfway through those weeks. For
    another `shop`, which has no plates, the forge's ingots are scaled to its heats and each is cut
    into so many `pieces`.
    """
    random, span = Random(f"stream {seed}"), _PAST_WEEKS + periods
    heats = sum((shop or default_shop()).heats)
    orders = draw_orders(random, round(2 * load * span * heats * _PIECES_A_HEAT), grades, mixed)
    if shop:
        orders = [[piece for i in order for piece in _cut(i, shop, pieces)] for order in orders]
    heirs = _reshuffled(Random(f"shift {seed}"), {order[0].grade for order in orders})
    room, ingots = load * span * (shop or default_shop()).capacity, []
    for order in orders:
        if (room := room - total_mass(order)) < 0:
            break
        ordered = random.randint(1 - _PAST_WEEKS, periods)
        due, grade = ordered + random.randint(*notice), order[0].grade
        grade = heirs[grade] if shift and 2 * ordered > periods else grade
        ingots += [replace(ingot, grade=grade, due=due, ordered=ordered) for ingot in order]
    return tuple(sorted(ingots, key=order_period))


def _cut(ingot: Ingot, shop: Shop, pieces: int) -> list[Ingot]:
    weight = round(ingot.weight * shop.mean_heat.most / default_shop().mean_heat.most / pieces, 2)
    ids = [f"{ingot.id}-{number + 1}" for number in range(pieces)]
    return [replace(ingot, id=id_, weight=weight, diameter=None) for id_ in ids]


def _reshuffled(random: Random, grades: set[str]) -> dict[str, str]:
    """Rolls stay among the grades for rolls, whose names start alike."""
    heirs: dict[str, str] = {}
    for kind in sorted({grade[0] for grade in grades}):
        alike = sorted(grade for grade in grades if grade[0] == kind)
        heirs.update(zip(alike, random.sample(alike, len(alike)), strict=True))
    return heirs
