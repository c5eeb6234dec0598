"""Frozen ingots: a period that pours them all, or the few that cannot share one."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from heuristics.problem import Ingot, NoPlanError, Period, Problem, Rule, Shop
from heuristics.problem.errors import UndecidedError
from heuristics.problem.mix import Group
from heuristics.problem.plan import Charge
from heuristics.problem.plates import allot_plates

_MOST_STEPS = 30_000
_MOST_TRIES = 64


class _Loaded(NamedTuple):
    grade: str
    ingots: list[Ingot]
    mass: int
    furnace: int


def fit_all(problem: Problem, shop: Shop, number: int, ingots: Sequence[Ingot]) -> Period | None:
    """A period of all the ingots, whatever it wastes, or None if there is none.

    The search is exhaustive, and raises `UndecidedError` when it takes too long.
    """
    if not shop.allows_mix(ingots) or any(shop.refusal(i, problem.grades_of(i)) for i in ingots):
        return None
    apart = [] if problem.consolidate else sorted({ingot.grade for ingot in ingots})
    largest_melts = [[i for i in ingots if i.grade == grade] for grade in apart]
    if allot_plates(shop, largest_melts or [ingots]) is None:
        return None
    order = sorted(ingots, key=lambda i: (len(problem.grades_of(i)), i.grade, -i.mass))
    unplaced = _unplaced_masses(problem, order)
    stack: list[Iterator[list[_Loaded]]] = [iter([[]])]
    for _ in range(_MOST_STEPS):
        while stack and (melts := next(stack[-1], None)) is None:
            stack.pop()
        if not stack or melts is None:
            return None
        placed = len(stack) - 1
        if _lacks_heats(shop, melts, unplaced(placed)):
            continue
        if placed < len(order):
            stack.append(_extensions(problem, shop, melts, order[placed]))
        elif (plates := allot_plates(shop, [melt.ingots for melt in melts])) is not None:
            return Period.of(
                number, shop, [Charge(m.grade, m.ingots, m.furnace) for m in melts], plates
            )
    raise UndecidedError


def _extensions(
    problem: Problem, shop: Shop, melts: list[_Loaded], ingot: Ingot
) -> Iterator[list[_Loaded]]:
    for grade in problem.grades_of(ingot):
        for index, melt in enumerate(melts):
            if (
                melt.grade == grade
                and melt.mass + ingot.mass <= shop.furnaces[melt.furnace].largest_melt
            ):
                fuller = melt._replace(ingots=[*melt.ingots, ingot], mass=melt.mass + ingot.mass)
                yield [*melts[:index], fuller, *melts[index + 1 :]]
        for kind in problem.cheapest_first(shop.kinds_for(grade, ingot.mass), ingot.mass, grade):
            yield [*melts, _Loaded(grade, [ingot], ingot.mass, kind.furnace)]


def _unplaced_masses(problem: Problem, order: Sequence[Ingot]) -> Callable[[int], dict[str, int]]:
    """From a position on, the mass of each grade's ingots that have no other grade."""
    bound = [ingot for ingot in order if len(problem.grades_of(ingot)) == 1]
    sums = [0, *accumulate(ingot.mass for ingot in bound)]
    ends = {ingot.grade: position for position, ingot in enumerate(bound, 1)}
    spans = list(zip(ends, pairwise([0, *ends.values()]), strict=True))
    return lambda first: {g: sums[b] - sums[max(a, first)] for g, (a, b) in spans if b > first}


def _lacks_heats(shop: Shop, melts: list[_Loaded], unplaced: dict[str, int]) -> bool:
    lit: Counter[str] = Counter()
    masses, spare = Counter(unplaced), list(shop.heats)
    for melt in melts:
        heats = shop.furnaces[melt.furnace].heats_for(melt.mass)
        lit[melt.grade] += heats
        spare[melt.furnace] -= heats
        masses[melt.grade] += melt.mass
    largest = max(shop.furnaces, key=lambda furnace: bool(furnace.heats) * furnace.max_mass)
    fewest = sum(max(lit[grade], largest.heats_for(mass)) for grade, mass in masses.items())
    return min(spare) < 0 or fewest > sum(shop.heats)


def _cannot_fit(problem: Problem, shop: Shop, ingots: Sequence[Ingot]) -> bool:
    try:
        return fit_all(problem, shop, 1, ingots) is None
    except UndecidedError:
        return False


def blocking_rule(problem: Problem, shop: Shop, ingots: Sequence[Ingot]) -> tuple[Rule, str]:
    """The rule that keeps `ingots` out of one period, and the reason in words."""
    unit = shop.period
    if full := shop.mix().in_the_way(ingots):
        return Rule.MIX, f"they are over the limit {shop.group_title(*full)}"
    if _cannot_fit(problem, replace(shop, plates=(), outages=()), ingots):
        return Rule.HEATS, f"the {unit}'s {sum(shop.heats)} heats are too few for them"
    usual = problem.shop
    names = dict.fromkeys(usual.plates[t].name for i in ingots for t in usual.plate_types_for(i))
    plates = f"plates of type {', '.join(names)}"
    blocked = tuple(replace(plate, open_runners=False) for plate in shop.plates)
    if _cannot_fit(problem, replace(shop, plates=blocked), ingots):
        return Rule.PLATES, f"the {unit}'s {plates} cannot hold them"
    with suppress(UndecidedError):
        if fit_all(problem, replace(shop, plates=blocked), 1, ingots):
            cause = "are too few when each takes one melt and one height"
            return Rule.OPEN_RUNNERS, f"the {plates} {cause}"
    return Rule.PLATES, f"the {unit}'s heats and {plates} cannot hold them together"


def frozen_conflict(
    problem: Problem, number: int, ingots: Sequence[Ingot], verb: str = "frozen"
) -> NoPlanError:
    """The error for frozen ingots that do not fit, cut down until each one named is needed.

    Of very many, whole runs are left out at a time, since each try is a search.
    """
    shop, conflict = problem.shop_in(number), list(ingots)
    run = math.ceil(len(ingots) / _MOST_TRIES) or 1
    for start in reversed(range(0, len(ingots), run)):
        without = conflict[:start] + conflict[start + run :]
        if _cannot_fit(problem, shop, without):
            conflict = without
    rule, reason = blocking_rule(problem, shop, conflict)
    ids = [ingot.id for ingot in conflict]
    bound = f"{verb} to {shop.period} {number}"
    if len(ids) == 1:
        message = f"{shop.piece_name} {ids[0]} is {bound}, when {shop.refusal(conflict[0])}"
    else:
        message = f"{shop.words.pieces} {', '.join(ids)} are {bound} but cannot share it: {reason}"
    return NoPlanError(f"{message} (rule: {rule})", ids, rule)


def check_frozen(problem: Problem, verb: str = "frozen") -> None:
    """Raise `NoPlanError` for the first period whose frozen ingots are proven not to fit.

    The `verb` says what binds them.
    """
    periods: dict[int, list[Ingot]] = {}
    for ingot in problem.ingots:
        if ingot.frozen:
            periods.setdefault(ingot.frozen, []).append(ingot)
    _require_moulds(problem, periods, verb)
    for number, ingots in sorted(periods.items()):
        if number < problem.first_period:
            ids, first = [ingot.id for ingot in ingots], problem.first_period
            message = f"{verb} to {problem.shop.period} {number}, before planning starts in {first}"
            raise NoPlanError(f"{', '.join(ids)}: {message}", ids, Rule.TIME)
        if _cannot_fit(problem, problem.shop_in(number), ingots):
            raise frozen_conflict(problem, number, ingots, verb)


def _require_moulds(problem: Problem, periods: dict[int, list[Ingot]], verb: str) -> None:
    """A mould may still be taken by history, or by an ingot that is frozen to an earlier period."""
    shop, moulds = problem.shop, problem.moulds()
    cooling: dict[Group, list[tuple[Ingot, int]]] = {}
    for number, ingots in sorted(periods.items()) if problem.longest_busy > 1 else ():
        if shop.allows_mix(ingots) and (full := moulds.in_the_way(ingots, number)):
            group = full[1].group
            own = [i for i in ingots if any(hold.group == group for hold in shop.holds(i))]
            earlier = [ingot for ingot, free in cooling.get(group, ()) if free > number]
            holders = ", ".join(f"{i.id} of {shop.period} {i.frozen}" for i in earlier)
            raise NoPlanError(
                f"{', '.join(i.id for i in own)}: {verb} to {shop.period} {number}, when the limit "
                f"{shop.group_title(*full)} is still taken by {holders or 'earlier pours'} "
                f"(rule: {Rule.MIX})",
                [ingot.id for ingot in (*own, *earlier)],
                Rule.MIX,
            )
        moulds.add(ingots, number)
        for ingot in ingots:
            for hold in shop.holds(ingot):
                cooling.setdefault(hold.group, []).append((ingot, number + hold.busy))
