"""Comparing the periods that the search finds."""

from decimal import Decimal
from typing import Literal

from heuristics.problem import Period, PeriodTask, Shop


def rank(
    task: PeriodTask, period: Period, judge: Literal["tonnage", "objective"]
) -> tuple[Decimal | int, ...]:
    """A key under which the better period is the smaller.

    Waste within the allowance counts as equal (§3.4.2), so by `tonnage` the fuller period wins, and
    waste only breaks ties.
    """
    breaches = task.breaches(period)
    if judge == "objective":
        return breaches, task.must_pour and not period.melts, task.objective(period)
    return (
        breaches,
        -sum(i.mass for i in period.ingots if not i.stock),
        period.wasted_mass(task.shop),
    )


def largest_slack(shop: Shop, period: Period) -> int:
    """The largest mass that one more ingot could have: a whole heat while one is not lit."""
    spare = zip(shop.furnaces, period.spare_heats(shop), strict=True)
    whole_heats = [furnace.max_mass for furnace, heats in spare if heats > 0]
    return max(whole_heats or [melt.kind(shop).most - melt.mass for melt in period.melts] or [0])
