"""A plan's figures, recomputed from its melts."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from heuristics.problem.amounts import from_millionths, from_thousandths
from heuristics.problem.ingot import Ingot
from heuristics.problem.plan import Melt, Week
from heuristics.problem.problem import Problem
from heuristics.problem.shop import Shop


@dataclass(frozen=True)
class Figures:
    """Totals over some weeks. `tardiness` is in weeks; `weighted_tardiness` counts priorities.

    `earliness` is weight × weeks early.
    """

    cost: Decimal
    waste: Decimal
    tardiness: int
    weighted_tardiness: Decimal
    tonnage: Decimal
    substituted_tonnage: Decimal
    ingots: int
    late_ingots: int
    moved_ingots: int
    heats: int
    earliness: Decimal = Decimal(0)
    early_ingots: int = 0
    most_weeks_early: int = 0


def melt_waste(shop: Shop, melt: Melt) -> Decimal:
    return from_thousandths(melt.wasted_mass(shop))


def melt_cost(problem: Problem, melt: Melt, week: int) -> int:
    """All that a melt costs in `week`, in millionths."""
    return problem.waste_cost(melt.mass, len(melt.heats), melt.grade) + sum(
        problem.week_cost(ingot, week) + problem.grade_cost(ingot, melt.grade)
        for ingot in melt.ingots
    )


def total_cost(problem: Problem, weeks: Iterable[Week]) -> int:
    return sum(melt_cost(problem, melt, week.number) for week in weeks for melt in week.melts)


def measure(problem: Problem, weeks: Iterable[Week]) -> Figures:
    """The figures of `weeks`, such as a plan's or just one of them."""
    weeks = list(weeks)
    melts = [melt for week in weeks for melt in week.melts]
    poured = [(ingot, week.number) for week in weeks for ingot in week.ingots]
    substituted = (i.mass for melt in melts for i in melt.ingots if i.grade != melt.grade)
    early = [(i, by) for i, week in poured if (by := problem.earliness(i, week))]
    return Figures(
        cost=from_millionths(total_cost(problem, weeks)),
        waste=from_thousandths(sum(week.wasted_mass(problem.shop) for week in weeks)),
        tardiness=sum(ingot.tardiness(week) for ingot, week in poured),
        weighted_tardiness=sum((i.priority * i.tardiness(week) for i, week in poured), Decimal(0)),
        tonnage=from_thousandths(sum(melt.mass for melt in melts)),
        substituted_tonnage=from_thousandths(sum(substituted)),
        ingots=len(poured),
        late_ingots=sum(week > ingot.due for ingot, week in poured),
        moved_ingots=sum(problem.previous_weeks.get(i.id, week) != week for i, week in poured),
        heats=sum(len(melt.heats) for melt in melts),
        earliness=from_thousandths(sum(ingot.mass * by for ingot, by in early)),
        early_ingots=len(early),
        most_weeks_early=max((by for _, by in early), default=0),
    )


def remaining_tardiness(left: Iterable[Ingot], week: int) -> int:
    """The tardiness of the ingots that `week` leaves, were they all poured in the next one.

    No plan that starts with that week can do better (§3.4.2).
    """
    return sum(ingot.tardiness(week + 1) for ingot in left)
