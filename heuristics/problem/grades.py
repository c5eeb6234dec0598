"""Grades: how their names compare, and what a shop says of one."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from heuristics.problem.amounts import exact, settle, whole
from heuristics.problem.errors import InputError
from heuristics.problem.limits import MAX_RATE


@lru_cache(maxsize=1 << 14)
def grade_key(grade: str) -> str:
    """Names that differ only in case, spaces or the kind of dash are one grade."""
    return re.sub("[\u2010-\u2015]", "-", "".join(grade.split())).casefold()


@dataclass(frozen=True)
class Grade:
    """A grade's own price for a wasted ton, if any. A furnace melts grades in rising `rank`."""

    name: str
    waste_cost: Decimal | None = None
    rank: int = 0

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a grade's name must be text, not {self.name!r}")
        settle(self, rank=whole(self.rank, "rank", -MAX_RATE, MAX_RATE))
        if self.waste_cost is not None:
            settle(self, waste_cost=exact(self.waste_cost, "waste_cost", most=MAX_RATE))
