"""What a plan holds back for orders still to come."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Wait:
    """A short melt that could be poured sooner, and whose waste orders are expected to cut.

    If none comes, its ingots `cost` so much more than in a plan that expects none.
    """

    period: int
    grade: str
    ingots: tuple[str, ...]
    waste: Decimal
    cost: Decimal
    saving: Decimal


@dataclass(frozen=True)
class Waiting:
    """Against the best plan found for the known orders alone, this one costs `extra_cost` more if
    no order comes.

    The forecast rests on so many `orders` over so many `periods`; with no periods, on the open
    book.
    """

    orders: int
    periods: int
    melts: tuple[Wait, ...]
    extra_cost: Decimal

    @property
    def saving(self) -> Decimal:
        return sum((melt.saving for melt in self.melts), Decimal(0))
