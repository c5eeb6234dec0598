"""Comparing the weeks that the search finds."""

from decimal import Decimal
from typing import Literal

from heuristics.problem import Shop, Week, WeekTask


def rank(
    task: WeekTask, week: Week, judge: Literal["tonnage", "objective"]
) -> tuple[Decimal | int, ...]:
    """A key under which the better week is the smaller.

    Waste within the allowance counts as equal (§3.4.2), so by `tonnage` the fuller week wins, and
    waste only breaks ties.
    """
    breaches = task.breaches(week)
    if judge == "objective":
        return breaches, task.must_pour and not week.melts, task.objective(week)
    return breaches, -sum(melt.mass for melt in week.melts), week.wasted_mass(task.shop)


def largest_slack(shop: Shop, week: Week) -> int:
    """The largest mass that one more ingot could have: a whole heat while one is not lit."""
    if week.free_heats(shop):
        return shop.max_mass
    return max((shop.max_mass * len(melt.heats) - melt.mass for melt in week.melts), default=0)
