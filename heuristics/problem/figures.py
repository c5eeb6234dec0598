"""A plan's figures, recomputed from its melts."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from heuristics.problem.amounts import from_millionths, from_thousandths
from heuristics.problem.ingot import Ingot
from heuristics.problem.plan import Melt, Period
from heuristics.problem.problem import Problem
from heuristics.problem.shop import Shop


@dataclass(frozen=True)
class Figures:
    """Totals over some periods. `tardiness` is in periods; `weighted_tardiness` counts priorities.

    `earliness` is weight × periods early. `ingots` and `tonnage` leave out the stock.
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
    """A released field, which `asdict` shows."""
    stock_ingots: int = 0
    stock_tonnage: Decimal = Decimal(0)

    @property
    def most_periods_early(self) -> int:
        return self.most_weeks_early


def melt_waste(shop: Shop, melt: Melt) -> Decimal:
    return from_thousandths(melt.wasted_mass(shop))


def waste_cost(problem: Problem, melt: Melt) -> int:
    return problem.waste_rate_of(melt.grade) * melt.wasted_mass(problem.shop)


def melt_cost(problem: Problem, melt: Melt, period: int) -> int:
    """All that a melt costs in `period`, in millionths."""
    return problem.load_cost(melt.kind(problem.shop), melt.mass, melt.grade) + sum(
        problem.period_cost(ingot, period) + problem.ingot_cost(ingot, melt.grade)
        for ingot in melt.ingots
    )


def total_cost(problem: Problem, periods: Iterable[Period]) -> int:
    return sum(
        melt_cost(problem, melt, period.number) for period in periods for melt in period.melts
    )


def measure(problem: Problem, periods: Iterable[Period]) -> Figures:
    """The figures of `periods`, such as a plan's or just one of them."""
    periods = list(periods)
    melts = [melt for period in periods for melt in period.melts]
    poured = [(ingot, period.number) for period in periods for ingot in period.ingots]
    stock, poured = (
        [i for i, _ in poured if i.stock],
        [pair for pair in poured if not pair[0].stock],
    )
    substituted = (i.mass for melt in melts for i in melt.ingots if i.grade != melt.grade)
    early = [(i, by) for i, period in poured if (by := problem.earliness(i, period))]
    return Figures(
        cost=from_millionths(total_cost(problem, periods)),
        waste=from_thousandths(sum(period.wasted_mass(problem.shop) for period in periods)),
        tardiness=sum(ingot.tardiness(period) for ingot, period in poured),
        weighted_tardiness=sum(
            (i.priority * i.tardiness(period) for i, period in poured), Decimal(0)
        ),
        tonnage=from_thousandths(sum(ingot.mass for ingot, _ in poured)),
        substituted_tonnage=from_thousandths(sum(substituted)),
        ingots=len(poured),
        late_ingots=sum(period > ingot.due for ingot, period in poured),
        moved_ingots=sum(
            problem.previous_periods.get(i.id, period) != period for i, period in poured
        ),
        heats=sum(len(melt.heats) for melt in melts),
        earliness=from_thousandths(sum(ingot.mass * by for ingot, by in early)),
        early_ingots=len(early),
        most_weeks_early=max((by for _, by in early), default=0),
        stock_ingots=len(stock),
        stock_tonnage=from_thousandths(sum(piece.mass for piece in stock)),
    )


def remaining_tardiness(left: Iterable[Ingot], period: int) -> int:
    """The tardiness of the ingots that `period` leaves, were they all poured in the next one.

    No plan that starts with that period can do better (§3.4.2).
    """
    return sum(ingot.tardiness(period + 1) for ingot in left)
