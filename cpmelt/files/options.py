"""What settles a file that could be read in more than one way."""

from collections.abc import Collection
from datetime import date
from typing import Any, Literal

from cpmelt.options import Options
from cpmelt.orders.book import ColumnReading

Ordered = Literal["ignore", "read", "need"]


class BookOptions(Options):
    """The planner's options, and what the book is read for.

    The column `ordered` passes through in any case, and is also read where that is asked for.
    `now` is the first open period. With `keeps_ids`, a plan has the ids of an earlier book.
    With `is_past`, all of its orders came before `now`. A stock list `is_stock`.
    The fields and roles that are `remembered` are an earlier book's, whose headers this may lack.
    `earlier` is how the columns of that book were read.
    """

    def __init__(
        self,
        start: date | None = None,
        *,
        ordered: Ordered = "ignore",
        now: int = 1,
        keeps_ids: bool = False,
        is_past: bool = False,
        is_stock: bool = False,
        remembered: Collection[str] = (),
        earlier: Collection[ColumnReading] = (),
        **given: Any,
    ) -> None:
        super().__init__(start=start, **given)
        self.ordered, self.now, self.keeps_ids, self.is_past = ordered, now, keeps_ids, is_past
        self.is_stock, self.remembered, self.earlier = is_stock, remembered, earlier


NO_OPTIONS = BookOptions()
