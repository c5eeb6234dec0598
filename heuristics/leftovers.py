"""Melts within the allowance for the sweep: of what first fit leaves, and around frozen ingots."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from heuristics.problem import Ingot, NoPlanError, Problem
from heuristics.problem.allowed_melts import allowed_charge, find_allowed_charge, takers_by_grade
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import group_ingots, some_ids
from heuristics.problem.plan import Charge

# A search costs as much as its pool is large, so it starts among so many that are due together.
_FIRST_POOL, _GROWTH = 12, 4


def allowed_melts_of(
    problem: Problem, ingots: Sequence[Ingot]
) -> tuple[list[Charge], dict[Ingot, None]]:
    """Melts within the allowance until the search finds no more, and the ingots left over."""
    left = dict.fromkeys(sorted(ingots, key=lambda ingot: ingot.due))
    charges = []
    for grade, takers in takers_by_grade(problem, left).items():
        size = _FIRST_POOL
        while waiting := [ingot for ingot in takers if ingot in left]:
            is_all = size >= len(waiting)
            for charge in _melts_in_passing(problem, grade, waiting, size, thorough=is_all):
                charges.append(charge)
                for ingot in charge.ingots:
                    del left[ingot]
            if is_all:
                break
            size *= _GROWTH
    return charges, left


def _melts_in_passing(
    problem: Problem, grade: str, ingots: Sequence[Ingot], size: int, *, thorough: bool
) -> Iterator[Charge]:
    """From a pool of `size` that moves through the ingots."""
    coming, pool = iter(ingots), list[Ingot]()
    while arrivals := list(islice(coming, size - len(pool))):
        pool += arrivals
        with suppress(UndecidedError):
            while charge := allowed_charge(
                problem, problem.shop, pool, thorough=thorough, only=grade
            ):
                yield charge
                melted = set(charge.ingots)
                pool = [ingot for ingot in pool if ingot not in melted]
        pool = pool[-size // 2 :]


def undecided_closing(left: Sequence[Ingot]) -> NoPlanError:
    return NoPlanError(
        f"the search gave up on whether a melt within the allowance can be made from "
        f"{some_ids(left, 12)}, so it may not go over it either; allow more waste",
        [ingot.id for ingot in left],
    )


class Partners:
    """Free ingots, for the melts of frozen ones to keep the allowance with."""

    def __init__(self, problem: Problem, free: Iterable[Ingot]) -> None:
        self.problem = problem
        by_due = () if problem.allowance is None else sorted(free, key=lambda ingot: ingot.due)
        self._takers = takers_by_grade(problem, by_due)
        self._taken: set[Ingot] = set()

    def take(self, ingots: Iterable[Ingot]) -> None:
        self._taken.update(ingots)

    def around(self, frozen: Sequence[Ingot]) -> list[Ingot]:
        """For the ingots of one period: those of a grade together, or else each on its own."""
        found: dict[Ingot, None] = {}
        for like in group_ingots((i.grade, i) for i in frozen) if self._takers else ():
            if (together := self._melt_around(like, found)) is not None:
                found |= together
                continue
            for ingot in like if 1 < len(like) <= _FIRST_POOL else ():
                found |= self._melt_around([ingot], found) or {}
        return list(found)

    def _melt_around(
        self, frozen: Sequence[Ingot], barred: dict[Ingot, None]
    ) -> dict[Ingot, None] | None:
        """Those due from that period on come first, since waiting for it makes the others late."""
        problem, period = self.problem, self.problem.release(frozen[0])
        near = chain(*(self._nearest(grade, period) for grade in problem.grades_of(frozen[0])))
        free = (i for i in near if i not in barred and problem.may_pour(i, period))
        pool: dict[Ingot, None] = {}
        while True:
            more = list(islice(free, max(_FIRST_POOL, _GROWTH * len(pool))))
            pool |= dict.fromkeys(more)
            charge = find_allowed_charge(problem, problem.shop_in(period), list(pool), frozen)
            if charge:
                return dict.fromkeys(ingot for ingot in charge.ingots if not ingot.frozen)
            if not more:
                return None

    def _nearest(self, grade: str, period: int) -> Iterator[Ingot]:
        takers = self._takers.get(grade, [])
        start = bisect_left(takers, period, key=lambda ingot: ingot.due)
        return (i for i in chain(takers[start:], reversed(takers[:start])) if i not in self._taken)
