"""From a call's past orders, or its book's own mix, to an outlook."""

from dataclasses import dataclass, replace

from cpmelt.api.inputs import BookSource, Inputs, paths_among, read_orders
from cpmelt.api.options import Options
from cpmelt.forecast.demand import Demand, book_demand
from cpmelt.forecast.outlook import Outlook
from cpmelt.forecast.record import recorded_demand
from heuristics.problem import InputError


@dataclass(frozen=True)
class Expectation:
    """What the planner says of the orders still to come."""

    past_orders: BookSource | None
    expect_more: bool

    def applied_to(self, options: Options) -> Options:
        """Beside past orders, the book's own `ordered` column is evidence too."""
        return options if self.past_orders is None else replace(options, ordered="read")

    def added_to(self, inputs: Inputs, now: int, kept: int = 0) -> Inputs:
        """As seen in week `now`, by a planner who keeps so many weeks from there."""
        if self.past_orders is not None:
            demand = _learnt(self.past_orders, inputs, now)
        elif self.expect_more:
            demand = book_demand(inputs.problem, now)
        else:
            return inputs
        paths = (*inputs.paths, *paths_among(self.past_orders))
        return replace(inputs, outlook=Outlook(inputs.problem, demand, kept), paths=paths)


def _learnt(source: BookSource, inputs: Inputs, now: int) -> Demand:
    """The file may be an export like the book's. What only a pour needs is not read."""
    unread = dict.fromkeys(("release", "frozen", "diameter", "height"), "")
    options = replace(inputs.options, sheet=None, columns=unread, ordered="need")
    usual = {name: how for name, how in inputs.dossier.reading.items() if name != "sheet"}
    shop = replace(inputs.problem.shop, plates=(), outages=(), limits=())
    past = read_orders(source, shop, options, usual).ingots
    name = next(map(str, paths_among(source)), "the past orders")
    try:
        return recorded_demand(
            past,
            inputs.problem,
            inputs.listed,
            now,
            lambda text: options.on_notice(f"{name}: {text}"),
        )
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
