"""The wording that the terminal and the page share."""

import math
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from heuristics.problem import Plan, Result, Shop
from heuristics.problem.calendar import week_start


def number(value: int | float | Decimal) -> str:
    return f"{Decimal(str(value)).normalize() + 0:,f}"


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'s' * (how_many != 1)}"


def percent_up(share: float) -> str:
    """Rounded up, so that a gap is never understated."""
    return f"{math.ceil(round(share * 1000, 6)) / 10}%"


def dated(week: int, start: date | None) -> str:
    return f"{week} ({week_start(start, week)})" if start else str(week)


def proof(result: Result) -> Iterator[str]:
    """How far the plan can be from the best, and how much of its waste is unavoidable."""
    if result.status == "optimal":
        yield "This plan is proven to be the best possible."
    elif result.bound is not None:
        measure = "a cost" if result.objective == result.figures.cost else "an objective"
        excess = number(result.objective - result.bound)
        yield (
            f"No plan can have {measure} below {number(result.bound)}, so a better plan would save "
            f"at most {excess} ({percent_up(result.gap or 0)})."
        )
    unit = result.problem.shop.weight_unit
    if result.unavoidable_waste:
        yield f"No plan can avoid {number(result.unavoidable_waste)} {unit} of the waste."
    elif result.unavoidable_waste is not None and result.figures.waste:
        yield "None of the waste is proven unavoidable."
    if result.interrupted:
        yield "The search was interrupted; this is the best plan that it had found."


def week_notes(shop: Shop, plan: Plan, week: int) -> Iterator[str]:
    if week <= max(plan.history_until, plan.kept_until):
        yield "history" if week <= plan.history_until else "kept"
    for usual, left in zip(shop.plates, shop.in_week(week).plates, strict=True):
        if left.count < usual.count:
            yield f"outage: {left.count} of {usual.count} type {usual.name} plates left"
