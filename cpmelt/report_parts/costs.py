"""What a plan's cost is made of."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from heuristics.problem import Result
from heuristics.problem.amounts import from_thousandths

_MOST_GRADES_NAMED = 3


class CostPart(NamedTuple):
    """`name` heads a table's row, and `phrase` follows the amount in a sentence."""

    name: str
    phrase: str
    amount: Decimal
    price: Decimal


def cost_parts(result: Result) -> Iterator[CostPart]:
    """Their amounts times their prices add up to the cost."""
    figures, costs, unit = result.figures, result.problem.costs, result.problem.shop.weight_unit
    yield from _waste(result)
    words = result.problem.shop.words
    periods = words.periods
    counted = words.period if figures.weighted_tardiness == 1 else periods
    if figures.weighted_tardiness == figures.tardiness:
        late = f"Late {periods}", f"late {counted}"
    else:
        late = f"Late {periods} × priority", f"priority-weighted late {counted}"
    yield CostPart(*late, figures.weighted_tardiness, costs.late)
    if costs.early:
        early = f"Early ({unit} × {periods})", f"{unit}-{periods} early"
        yield CostPart(*early, figures.earliness, costs.early)
    if tons := figures.substituted_tonnage:
        yield CostPart(f"Substituted ({unit})", f"{unit} substituted", tons, costs.substitution)
    if tons := figures.stock_tonnage:
        yield CostPart(f"Stock ({unit})", f"{unit} of stock", tons, costs.stock_price)
    yield from _heats(result)


def _heats(result: Result) -> Iterator[CostPart]:
    shop, lit = result.problem.shop, Counter[int]()
    for melt in (melt for period in result.plan.ahead.periods for melt in period.melts):
        lit[melt.kind(shop).furnace] += len(melt.heats)
    for position, furnace in enumerate(shop.furnaces):
        if furnace.heat_cost and (heats := lit[position]):
            phrase = f"heat{'s' * (heats > 1)} of {furnace.name}"
            yield CostPart(f"Heats of {furnace.name}", phrase, Decimal(heats), furnace.heat_cost)


def _waste(result: Result) -> Iterator[CostPart]:
    """At the usual price, and then at each other one."""
    problem, unit = result.problem, result.problem.shop.weight_unit
    by_rate: dict[int, Counter[str]] = {problem.waste_rate: Counter()}
    for melt in (melt for period in result.plan.ahead.periods for melt in period.melts):
        if wasted := melt.wasted_mass(problem.shop):
            by_rate.setdefault(problem.waste_rate_of(melt.grade), Counter())[melt.grade] += wasted
    for rate, masses in by_rate.items():
        grades = ", ".join(sorted(masses))
        grades = grades if len(masses) <= _MOST_GRADES_NAMED else f"{len(masses)} grades"
        which = f" in {grades}" * (rate != problem.waste_rate)
        amounts = from_thousandths(masses.total()), from_thousandths(rate)
        yield CostPart(f"Waste{which} ({unit})", f"{unit} of waste{which}", *amounts)
