"""The allowable waste: when the closing periods begin, and when a breach is excused."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from heuristics.problem.allowed_melts import allowed_charge, takers_by_grade
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import Ingot, group_ingots
from heuristics.problem.plan import Charge, Melt, Plan
from heuristics.problem.problem import Problem
from heuristics.problem.shop import Shop
from heuristics.problem.words import Words


@dataclass(frozen=True)
class Breach:
    """A melt over the allowance. With no excuse, it breaks the rule.

    It is `undecided` if its period may be a closing period, but the search for a proof gave up.
    """

    period: int
    melt: Melt
    excuse: Literal["frozen ingot", "closing week", "kept week"] | None
    undecided: bool = False

    def excuse_in(self, words: Words) -> str:
        if self.excuse is None:
            return "not excused"
        why = self.excuse.split()[0]
        return f"{why} {words.piece if why == 'frozen' else words.period}"


def allowed_charge_left(
    problem: Problem, left: Sequence[Ingot], *, thorough: bool = True, only: str | None = None
) -> Charge | None:
    """A melt within the allowance that some period could still pour from the orders `left`.

    The closing periods begin when there is none. A search that gives up raises `UndecidedError`.
    """
    doubt = None
    for shop, pool in _pools(problem, left):
        try:
            if found := allowed_charge(problem, shop, pool, thorough=thorough, only=only):
                return found
        except UndecidedError as error:
            doubt = error
    if doubt:
        raise doubt
    return None


def _pools(problem: Problem, left: Sequence[Ingot]) -> Iterator[tuple[Shop, list[Ingot]]]:
    """The free ingots, then each frozen period's own with the free ones that could join them."""
    left = [ingot for ingot in left if not ingot.stock]
    free = [ingot for ingot in left if ingot.frozen is None]
    yield problem.shop, free
    by_grade = takers_by_grade(problem, free)
    for frozen in group_ingots((ingot.frozen, ingot) for ingot in left if ingot.frozen):
        period = problem.release(frozen[0])
        grades = dict.fromkeys(grade for ingot in frozen for grade in problem.grades_of(ingot))
        kin = dict.fromkeys(ingot for grade in grades for ingot in by_grade.get(grade, ()))
        yield (
            problem.shop.in_period(period),
            [*frozen, *(i for i in kin if problem.may_pour(i, period))],
        )


def find_allowed_charge_left(problem: Problem, left: Sequence[Ingot]) -> Charge | None:
    """A quick look, heaviest first. Finding none proves nothing."""
    with suppress(UndecidedError):
        return allowed_charge_left(problem, sorted(left, key=lambda i: -i.mass), thorough=False)
    return None


def is_closing(problem: Problem, left: Sequence[Ingot]) -> bool:
    """Whether the closing periods have begun. It raises `UndecidedError` if that is not known."""
    key = frozenset(
        Counter((problem.likeness(i), i.frozen, problem.release(i)) for i in left).items()
    )
    if key not in problem.closing_verdicts:
        try:
            problem.closing_verdicts[key] = allowed_charge_left(problem, left) is None
        except UndecidedError:
            problem.closing_verdicts[key] = None
    if (verdict := problem.closing_verdicts[key]) is None:
        raise UndecidedError
    return verdict


def is_known_to_be_closing(problem: Problem, left: Sequence[Ingot]) -> bool:
    """Whether a method may go over the allowance. In doubt it may not."""
    with suppress(UndecidedError):
        return problem.allowance is not None and is_closing(problem, left)
    return False


def is_plainly_closing(problem: Problem, left: Sequence[Ingot]) -> bool:
    """As `is_known_to_be_closing`, but with no long search. False proves nothing."""
    if problem.allowance is None:
        return False
    with suppress(UndecidedError):
        return allowed_charge_left(problem, left, thorough=False) is None
    return False


def breaches(problem: Problem, plan: Plan) -> Iterator[Breach]:
    """Every melt of the plan that wastes more than the allowance."""
    closing, last_within = False, _last_period_within(problem, plan)
    for period in sorted(plan.periods, key=lambda period: period.number):
        over = [m for m in period.melts if not problem.keeps_allowance(m)]
        undecided = False
        try:
            if over and not closing and period.number > last_within:
                closing = _is_closing_period(problem, plan, period.number)
        except UndecidedError:
            undecided = True
        for melt in over:
            if any(ingot.frozen == period.number for ingot in melt.ingots):
                yield Breach(period.number, melt, "frozen ingot")
            elif period.number <= plan.kept_until:
                yield Breach(period.number, melt, "kept week")
            else:
                yield Breach(period.number, melt, "closing week" if closing else None, undecided)


def holds_off_closing(problem: Problem, melt: Melt) -> bool:
    """Whether its ordered ingots alone keep the allowance."""
    ordered = sum(pour.ingot.mass for pour in melt.pours if not pour.ingot.stock)
    return ordered > 0 and ordered >= problem.least_load(melt.kind(problem.shop))


def _last_period_within(problem: Problem, plan: Plan) -> float:
    for period in sorted(plan.periods, key=lambda period: -period.number):
        if any(holds_off_closing(problem, melt) for melt in period.melts):
            return period.number
    return -math.inf


def _is_closing_period(problem: Problem, plan: Plan, number: int) -> bool:
    melts = [melt for period in plan.periods if period.number >= number for melt in period.melts]
    left = {ingot.id for melt in melts for ingot in melt.ingots}
    left |= {held.ingot.id for held in plan.held}
    return is_closing(problem, [ingot for ingot in problem.ingots if ingot.id in left])
