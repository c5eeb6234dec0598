"""What each substitution of grade saves."""

from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from heuristics.problem import Ingot, Melt, Period, Plan, Shop
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.ingot import group_ingots, total_mass
from heuristics.rewards import least_waste


@dataclass(frozen=True)
class Substitution:
    """`waste_saved` is against melting the ingot in its own grade in the same period.

    Ingots of one grade in one melt move together, and share the saving by weight.
    """

    ingot: Ingot
    period: int
    grade: str
    waste_saved: Decimal


def substitutions(shop: Shop, plan: Plan) -> list[Substitution]:
    found = []
    for period in plan.periods:
        for melt in period.melts:
            for guests in group_ingots((i.grade, i) for i in melt.ingots if i.grade != melt.grade):
                saved, mass = _saved(shop, period, melt, guests), total_mass(guests)
                found += [
                    Substitution(
                        i, period.number, melt.grade, from_thousandths(saved * i.mass // mass)
                    )
                    for i in guests
                ]
    return found


def _saved(shop: Shop, period: Period, host: Melt, guests: list[Ingot]) -> int:
    mass = total_mass(guests)
    own = [melt.mass for melt in period.melts if melt.grade == guests[0].grade]
    joined = (load for load in (0, *own) if load + mass <= shop.largest_melt)
    waste = partial(least_waste, shop, grade=guests[0].grade)
    at_home = min((waste(load + mass) - waste(load) for load in joined), default=0)
    waste = partial(least_waste, shop, grade=host.grade)
    return at_home + waste(host.mass - mass) - waste(host.mass)
