"""A file of past orders as evidence: which of its weeks count, and what the book adds."""

from collections.abc import Callable, Sequence

from cpmelt.forecast.demand import Demand, book_demand, learnt_demand, orders_of
from heuristics.problem import Ingot, InputError, Problem
from heuristics.problem.ingot import order_week

# A shop with so many grades that has missed so many orders in a row has an old file.
_MANY_GRADES, _MISSED_ORDERS = 3, 5
_NEARLY_ALL, _MOST = 0.75, 0.6


def recorded_demand(
    past: Sequence[Ingot],
    problem: Problem,
    book: Sequence[Ingot],
    now: int,
    on_notice: Callable[[str], None],
) -> Demand:
    """As seen in week `now`. All of `past` have their `ordered` week.

    The `book` may give one too. It has the open ingots of `problem`, and perhaps poured ones.
    """
    earlier = [ingot for ingot in past if order_week(ingot) <= now]
    if (later := len(past) - len(earlier)) > _NEARLY_ALL * len(past):
        raise InputError(
            f"{later:,} of its {len(past):,} pieces were ordered after week {now}, where the plan "
            "starts; give dates, or count the weeks before week 1 as 0, -1 and so on"
        )
    if later:
        on_notice(f"left out {later:,} pieces that were ordered after week {now}")
    if not earlier:
        on_notice("there are no past orders, so the book's own mix is expected")
        return book_demand(problem, now)
    first, last = min(map(order_week, earlier)), max(map(order_week, earlier))
    lines = {ingot.line for ingot in past}
    own = [i for i in book if i.ordered is not None and i.ordered >= first and i.line not in lines]
    orders = orders_of((ingot, order_week(ingot)) for ingot in earlier)
    weekly = len(orders) / (last + 1 - first)
    since = orders_of(
        (ingot, order_week(ingot)) for ingot in own if last < order_week(ingot) <= now
    )
    if since and len(since) >= _MOST * weekly * (now - last):
        last = now
    elif (
        len({o.grade for o in orders}) < _MANY_GRADES or weekly * (now - 1 - last) < _MISSED_ORDERS
    ):
        last = max(last, now - 1)
    else:
        on_notice(f"the last order is from week {last}; the forecast knows nothing since then")
    return learnt_demand([*earlier, *own], last, book_demand(problem, now))
