"""An order line in castings, from one book to the next."""

from decimal import Decimal
from typing import NamedTuple

from heuristics.problem.parts import spares_for


class Tally(NamedTuple):
    """The line has `ordered` so many in all, as far as the books have shown, and has its `spares`.

    At the last plan, the book `listed` so many, that many were `needed` still, not counting
    spares, and so many had been `scrapped`.
    """

    ordered: int = 0
    spares: int = 0
    listed: int = 0
    needed: int = 0
    scrapped: int = 0

    def for_order(self, ordered: int, scrap: Decimal, *, has_begun: bool) -> "Tally":
        """A line gets its spares once. When it has begun, only a change in the order moves them."""
        spares = spares_for(ordered, scrap)
        if has_begun:
            spares = max(0, self.spares + spares - spares_for(self.ordered, scrap))
        return self._replace(ordered=ordered, spares=spares)
