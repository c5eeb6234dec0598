"""What the planner pays for."""

from dataclasses import dataclass, fields
from decimal import Decimal

from heuristics.problem.amounts import exact, settle
from heuristics.problem.limits import MAX_RATE


@dataclass(frozen=True)
class Costs:
    """The price of a wasted ton, a late period at priority 1, a substituted ton and a moved ingot.

    `early` is the price of a ton that is poured one period before it is due.
    """

    waste: Decimal = Decimal(1)
    late: Decimal = Decimal(10)
    substitution: Decimal = Decimal("0.1")
    move: Decimal = Decimal(30)
    early: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        for price in fields(self):
            amount = exact(getattr(self, price.name), f"the {price.name} cost", most=MAX_RATE)
            settle(self, **{price.name: amount})
