"""Synthetic streams of orders for the default shop: a past, and weeks to play."""

from dataclasses import replace
from random import Random

from cpmelt.research.generate import draw_orders
from heuristics.problem import Ingot, default_shop
from heuristics.problem.ingot import order_week, total_mass

_PAST_WEEKS = 52
_PIECES_A_WEEK = 18


def order_stream(
    weeks: int = 30,
    *,
    load: float = 0.7,
    grades: int = 18,
    notice: tuple[int, int] = (1, 6),
    mixed: bool = False,
    shift: bool = False,
    seed: int = 0,
) -> tuple[Ingot, ...]:
    """Orders for a past year and for `weeks` from week 1, each due within `notice` weeks.

    With `shift`, the grades trade their shares of the orders halfway through those weeks.
    """
    random, shop, span = Random(f"stream {seed}"), default_shop(), _PAST_WEEKS + weeks
    orders = draw_orders(random, round(2 * load * span * _PIECES_A_WEEK), grades, mixed)
    heirs = _reshuffled(Random(f"shift {seed}"), {order[0].grade for order in orders})
    room, ingots = load * span * shop.heats_per_week * shop.max_mass, []
    for order in orders:
        if (room := room - total_mass(order)) < 0:
            break
        ordered = random.randint(1 - _PAST_WEEKS, weeks)
        due, grade = ordered + random.randint(*notice), order[0].grade
        grade = heirs[grade] if shift and 2 * ordered > weeks else grade
        ingots += [replace(ingot, grade=grade, due=due, ordered=ordered) for ingot in order]
    return tuple(sorted(ingots, key=order_week))


def _reshuffled(random: Random, grades: set[str]) -> dict[str, str]:
    """Rolls stay among the grades for rolls, whose names start alike."""
    heirs: dict[str, str] = {}
    for kind in sorted({grade[0] for grade in grades}):
        alike = sorted(grade for grade in grades if grade[0] == kind)
        heirs.update(zip(alike, random.sample(alike, len(alike)), strict=True))
    return heirs
