"""Grades: how their names compare, and what a shop says of one."""

import re
from dataclasses import dataclass
from decimal import Decimal

from heuristics.problem.amounts import exact, settle
from heuristics.problem.errors import InputError
from heuristics.problem.limits import MAX_RATE


def grade_key(grade: str) -> str:
    """Names that differ only in case, spaces or the kind of dash are one grade."""
    return re.sub("[\u2010-\u2015]", "-", "".join(grade.split())).casefold()


@dataclass(frozen=True)
class Grade:
    """A grade whose wasted ton has a price of its own, in place of the usual one."""

    name: str
    waste_cost: Decimal

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a grade's name must be text, not {self.name!r}")
        settle(self, waste_cost=exact(self.waste_cost, "waste_cost", most=MAX_RATE))
