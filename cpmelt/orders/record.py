"""The orders that have come, and the periods in which somebody was there to see them come."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import cycle
from typing import NamedTuple

from cpmelt.orders.lines import by_line
from heuristics.problem import Ingot, InputError, Shop
from heuristics.problem.amounts import from_thousandths, thousandths
from heuristics.problem.grades import grade_key
from heuristics.problem.ingot import order_period
from heuristics.problem.words import Words

# A shop with so many grades that has missed so many orders in a row has an old file.
_MANY_GRADES, _MISSED_ORDERS = 3, 5
_NEARLY_ALL, _MOST = 0.75, 0.6
_HEIGHT = "height"
MOST_PERIODS = 156
"""How far back orders count at all."""


class Order(NamedTuple):
    """Like pieces that came in together, `notice` periods before they were due.

    Mass and diameter are in thousandths, and a diameter that is not known is 0. `cells` are
    those that the shop's limits read, by header, and the height that its open runners do.
    """

    grade: str
    period: int
    notice: int
    priority: float
    piece_mass: int
    diameter: int
    pieces: int
    cells: tuple[tuple[str, str], ...] = ()

    @property
    def mass(self) -> int:
        return self.piece_mass * self.pieces


def _cells(ingot: Ingot, shop: Shop) -> Iterator[tuple[str, str]]:
    if ingot.height:
        yield _HEIGHT, str(ingot.height)
    for column, limit in {c: x for x in shop.limits for c in x.columns.values()}.items():
        if (cell := limit.cell(ingot, column)) is not None and column not in ("id", "grade"):
            yield column, cell


def orders_of(dated: Iterable[tuple[Ingot, int]], shop: Shop | None = None) -> tuple[Order, ...]:
    """Of ingots with the periods in which they came. Many books give each piece its own row."""
    pieces = Counter(
        (
            grade_key(i.grade),
            period,
            max(0, i.due - period),
            float(i.priority),
            i.mass,
            thousandths(i.diameter or Decimal(0)),
            tuple(_cells(i, shop)) if shop else (),
        )
        for i, period in dated
    )
    return tuple(
        Order(*likeness[:-1], count, likeness[-1]) for likeness, count in sorted(pieces.items())
    )


@dataclass(frozen=True)
class OrderRecord:
    """It has all the `orders` of the `periods`, which rise. Those of any other tell of no rate."""

    orders: tuple[Order, ...] = ()
    periods: tuple[int, ...] = ()

    @classmethod
    def of(cls, past: Iterable[Ingot], last_period: int) -> "OrderRecord":
        """From all that was `ordered` up to `last_period`."""
        dated = ((ingot, ingot.ordered) for ingot in past if ingot.ordered is not None)
        orders = orders_of(pair for pair in dated if 0 <= last_period - pair[1] < MOST_PERIODS)
        first_period = min((order.period for order in orders), default=last_period + 1)
        return cls(orders, tuple(range(first_period, last_period + 1)))

    def over(self, older: "OrderRecord | None") -> "OrderRecord":
        """With the `older` record for the periods that this one lacks."""
        own, older = set(self.periods), older or OrderRecord()
        others = (order for order in older.orders if order.period not in own)
        return OrderRecord((*self.orders, *others), tuple(sorted(own.union(older.periods))))

    def seeing(
        self,
        new: Sequence[Ingot],
        cancelled: Sequence[Ingot],
        since: int | None,
        now: int,
        shop: Shop | None = None,
    ) -> "OrderRecord":
        """After an export of period `now`, when the last one was of period `since`.

        What the first export has came in over periods unknown, so it tells of no rate. An order
        that says when it was `ordered` is believed, and the others are spread over the periods.
        """
        periods = [] if since is None else list(range(since + 1, now + 1)) or [now] * bool(new)
        came = zip(by_line(new).values(), cycle(periods or [now]))
        dated = ((piece, _came(piece, period, now)) for pieces, period in came for piece in pieces)
        added = orders_of(dated, shop)
        if since is None and now in self.periods:  # the past orders have them
            added = ()
        orders = (*_without(self.orders, cancelled), *added)
        return OrderRecord(
            tuple(order for order in orders if now - order.period < MOST_PERIODS),
            tuple(
                period
                for period in sorted({*self.periods, *periods})
                if now - period < MOST_PERIODS
            ),
        )

    def ingots(self) -> Iterator[Ingot]:
        """As a book that says when each piece was ordered."""
        for number, order in enumerate(self.orders, 1):
            weight, due = from_thousandths(order.piece_mass), order.period + order.notice
            diameter = from_thousandths(order.diameter) if order.diameter else None
            first = Ingot(f"{number}", weight, order.grade, due, diameter, ordered=order.period)
            height = (cells := dict(order.cells)).pop(_HEIGHT, None)
            first = replace(
                first,
                priority=Decimal(str(order.priority)),
                order=first.id,
                height=Decimal(height) if height else None,
                extra=cells,
            )
            yield from (replace(first, id=f"{number}/{n + 1}") for n in range(order.pieces))


def _came(piece: Ingot, guess: int, now: int) -> int:
    """What was open when the folder began is its first period's work."""
    return guess if piece.ordered is None or piece.ordered > now else max(1, piece.ordered)


def _without(orders: Sequence[Order], cancelled: Sequence[Ingot]) -> Iterator[Order]:
    """A cancelled order was no demand."""
    left = Counter((grade_key(i.grade), i.mass, i.due) for i in cancelled)
    for order in orders:
        key = order.grade, order.piece_mass, order.period + order.notice
        left[key] -= (gone := min(order.pieces, left[key]))
        if gone < order.pieces:
            yield order._replace(pieces=order.pieces - gone) if gone else order


def record_of_file(
    past: Sequence[Ingot], book: Sequence[Ingot], now: int, words: Words
) -> tuple[OrderRecord, list[str]]:
    """As seen in period `now`, with notices. All of `past` have their `ordered` period.

    The `book` may give one too, and then carries the record on.
    """
    earlier = [ingot for ingot in past if order_period(ingot) <= now]
    unit = words.period
    if (later := len(past) - len(earlier)) > _NEARLY_ALL * len(past):
        raise InputError(
            f"{later:,} of its {len(past):,} pieces were ordered after {unit} {now}, where the "
            f"plan starts; give dates, or count the {words.periods} before {unit} 1 "
            "as 0, -1 and so on"
        )
    notices = [f"left out {later:,} pieces that were ordered after {unit} {now}"] * bool(later)
    if not earlier:
        return OrderRecord(), ["there are no past orders, so the book's own mix is expected"]
    first, last = min(map(order_period, earlier)), max(map(order_period, earlier))
    lines = {ingot.line for ingot in past}
    own = [i for i in book if i.ordered is not None and i.ordered >= first and i.line not in lines]
    orders = orders_of((ingot, order_period(ingot)) for ingot in earlier)
    rate = len(orders) / (last + 1 - first)
    since = orders_of(
        (ingot, order_period(ingot)) for ingot in own if last < order_period(ingot) <= now
    )
    if since and len(since) >= _MOST * rate * (now - last):
        last = now
    elif len({o.grade for o in orders}) < _MANY_GRADES or rate * (now - 1 - last) < _MISSED_ORDERS:
        last = max(last, now - 1)
    else:
        notices.append(
            f"the last order is from {unit} {last}; the forecast knows nothing since then"
        )
    return OrderRecord.of([*earlier, *own], last), notices
