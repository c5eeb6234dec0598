"""What orders to expect: learnt from past ones, or guessed from the mix of the book."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median

import numpy as np

from cpmelt.forecast import tuning
from cpmelt.forecast.rates import current_rates
from cpmelt.orders.record import Order, OrderRecord, orders_of
from heuristics.problem import Problem
from heuristics.problem.ingot import total_mass


@dataclass(frozen=True)
class Demand:
    """`rates` are orders a period, by `grade_key`, and `orders` show what these are like.

    It rests on so many `past_orders` over so many `periods`, and on the open book.
    """

    orders: tuple[Order, ...]
    rates: Mapping[str, float]
    past_orders: int = 0
    periods: int = 0

    @cached_property
    def mass_a_period(self) -> float:
        masses: dict[str, list[int]] = {}
        for order in self.orders:
            masses.setdefault(order.grade, []).append(order.mass)
        return sum(self.rates[grade] * fmean(own) for grade, own in masses.items())

    @cached_property
    def _by_size(self) -> list[Order]:
        return sorted(self.orders, key=lambda order: (order.pieces > 1, order.mass))

    def sample(self, key: str) -> list[Order]:
        """Equally likely orders of a grade. One that was seldom seen borrows from the others."""
        pooled, size = tuning.POOLED_ORDERS / len(self.orders), tuning.SAMPLED_ORDERS
        shares = np.cumsum([(order.grade == key) + pooled for order in self._by_size])
        marks = (np.arange(size) + 0.5) / size * shares[-1]
        return [self._by_size[index] for index in np.searchsorted(shares, marks)]


def learnt_demand(record: OrderRecord, book: Demand) -> Demand:
    """The `book` counts as a few periods more, which matters for a thin past or a new grade."""
    columns = {period: column for column, period in enumerate(reversed(record.periods))}
    if not (orders := [order for order in record.orders if order.period in columns]):
        return book
    rows = {grade: row for row, grade in enumerate(dict.fromkeys(o.grade for o in orders))}
    periods = len(columns)
    counts = np.zeros((len(rows), periods))
    for order in orders:
        counts[rows[order.grade], columns[order.period]] += 1
    share = tuning.PRIOR_PERIODS / (periods + tuning.PRIOR_PERIODS)
    rates = {grade: share * rate for grade, rate in book.rates.items()}
    for grade, rate in zip(rows, current_rates(counts).tolist(), strict=True):
        rates[grade] = rates.get(grade, 0.0) + rate
    of_new_grades = (order for order in book.orders if order.grade not in rows)
    return Demand((*orders, *of_new_grades), rates, len(orders), periods)


def book_demand(problem: Problem, now: int) -> Demand:
    """As if orders went on coming in the open book's mix, no faster than the shop can pour.

    The book is taken to have come in over as many periods as its median order has left.
    """
    shop, orders = problem.shop, orders_of((i, now - 1) for i in problem.ingots if not i.stock)
    if not orders:
        return Demand((), {})
    work = total_mass(problem.ingots) / shop.mean_capacity
    periods = max(1.0, work, median(order.notice for order in orders))
    counts = Counter(order.grade for order in orders)
    return Demand(orders, {g: (n - tuning.BOOK_DISCOUNT) / periods for g, n in counts.items()})
