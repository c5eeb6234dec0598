"""What settles a file that could be read in more than one way."""

from collections.abc import Collection
from datetime import date
from typing import Any, Literal

from cpmelt.options import Options

Ordered = Literal["ignore", "read", "need"]


class BookOptions(Options):
    """The planner's options, and what the book is read for.

    The column `ordered` passes through in any case, and is also read where that is asked for.
    `now` is the first open period. With `keeps_ids`, a plan has the ids of an earlier book.
    With `is_past`, all of its orders came before `now`. A stock list `is_stock`.
    The fields that are `remembered` got their headers for an earlier book, which this one may lack.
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
        **given: Any,
    ) -> None:
        super().__init__(start=start, **given)
        self.ordered, self.now, self.keeps_ids, self.is_past = ordered, now, keeps_ids, is_past
        self.is_stock, self.remembered = is_stock, remembered


NO_OPTIONS = BookOptions()
