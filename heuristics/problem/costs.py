"""What the planner pays for."""

from dataclasses import dataclass, fields
from decimal import Decimal

from heuristics.problem.amounts import exact, settle
from heuristics.problem.limits import MAX_RATE


@dataclass(frozen=True)
class Costs:
    """The price of a wasted ton, a late period at priority 1, a substituted ton and a moved ingot.

    `early` is the price of a ton that is poured one period before it is due, and `stock` that of
    a ton poured for stock, by default a quarter of `waste`.
    """

    waste: Decimal = Decimal(1)
    late: Decimal = Decimal(10)
    substitution: Decimal = Decimal("0.1")
    move: Decimal = Decimal(30)
    early: Decimal = Decimal(0)
    stock: Decimal | None = None

    def __post_init__(self) -> None:
        for price in fields(self):
            if (amount := getattr(self, price.name)) is not None or price.name != "stock":
                settle(self, **{price.name: exact(amount, f"the {price.name} cost", most=MAX_RATE)})

    @property
    def stock_price(self) -> Decimal:
        return round(self.waste / 4, 3) if self.stock is None else self.stock
