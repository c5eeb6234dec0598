"""The allowable waste: finding a melt that keeps it, and telling when a breach is excused."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import gcd
from typing import Literal

from heuristics.problem.ingot import Ingot, group_ingots, total_mass
from heuristics.problem.plan import Charge, Melt, Plan
from heuristics.problem.plates import pourable_week
from heuristics.problem.problem import Problem
from heuristics.problem.shop import Shop

_MOST_STEPS = 3_000
_MOST_BITS = 2_000_000


@dataclass(frozen=True)
class Breach:
    """A melt over the allowance. With no excuse, it breaks the rule."""

    week: int
    melt: Melt
    excuse: Literal["frozen ingot", "closing week", "kept week"] | None


def allowed_charge(
    problem: Problem, shop: Shop, ingots: Sequence[Ingot], around: Sequence[Ingot] = ()
) -> Charge | None:
    """A melt of all of `around` and some of `ingots` that `shop` can pour within the allowance.

    Earlier ingots are preferred. The search gives up on a grade after a few thousand steps.
    """
    by_grade: dict[str, list[Ingot]] = {}
    for ingot in (*around, *ingots):
        for grade in problem.grades_of(ingot):
            by_grade.setdefault(grade, [])
            if ingot not in around and not shop.refusal(ingot):
                by_grade[grade].append(ingot)
    for grade, members in by_grade.items():
        if all(grade in problem.grades_of(ingot) for ingot in around):
            for heats in shop.melt_sizes:
                if chosen := _fill(problem, shop, members, list(around), heats):
                    return grade, chosen
    return None


def _fill(
    problem: Problem, shop: Shop, members: Sequence[Ingot], start: list[Ingot], heats: int
) -> list[Ingot] | None:
    """Depth-first subset sum over lots of like ingots, guided by the sums still in reach."""
    wasted = shop.min_mass if problem.allowance is None else problem.allowance
    most = shop.max_mass * heats
    least = max((shop.min_mass - wasted) * heats, most - shop.max_mass + 1)
    lots = group_ingots((problem.likeness(ingot), ingot) for ingot in members)
    unit = gcd(*(lot[0].mass for lot in lots)) or 1
    reach = _sums_in_reach(lots, unit, most // unit) if most // unit <= _MOST_BITS else None

    def promising(index: int, mass: int) -> bool:
        low, high = max(0, -((mass - least) // unit)), (most - mass) // unit
        if high < low or reach is None:
            return high >= low
        return bool(reach[index] >> low & (1 << high - low + 1) - 1)

    stack, steps = [(0, start)], 0
    while stack and steps < _MOST_STEPS + len(lots):
        index, chosen = stack.pop()
        mass = total_mass(chosen)
        if not promising(index, mass):
            continue
        steps += 1
        if chosen and not pourable_week(shop, 1, [("", chosen)]):
            continue
        if mass >= least:
            return chosen
        if index < len(lots):
            lot = lots[index]
            fitting = min(len(lot), (most - mass) // lot[0].mass)
            stack += [(index + 1, chosen + lot[:count]) for count in range(fitting + 1)]
    return None


def _sums_in_reach(lots: Sequence[Sequence[Ingot]], unit: int, most: int) -> list[int]:
    """For each position, a bit for every sum that the lots from there on can make."""
    reach, mask = [1], (2 << most) - 1
    for lot in reversed(lots):
        sums, size = reach[-1], lot[0].mass // unit
        for _ in range(min(len(lot), most // size)):
            sums |= sums << size & mask
        reach.append(sums)
    return reach[::-1]


def allowed_charge_left(problem: Problem, left: Sequence[Ingot]) -> Charge | None:
    """A melt within the allowance that some week could still pour from `left`.

    The closing weeks begin when there is none.
    """
    free = [ingot for ingot in left if ingot.frozen is None]
    if found := allowed_charge(problem, problem.shop, free):
        return found
    for week in sorted({ingot.frozen for ingot in left if ingot.frozen}):
        pool = [ingot for ingot in left if ingot.may_pour_in(week)]
        if found := allowed_charge(problem, problem.shop.in_week(week), pool):
            return found
    return None


def breaches(problem: Problem, plan: Plan) -> Iterator[Breach]:
    """Every melt of the plan that wastes more than the allowance."""
    closing = False
    for week in sorted(plan.weeks, key=lambda week: week.number):
        over = [m for m in week.melts if not problem.within_allowance(m.mass, len(m.heats))]
        closing = closing or bool(over and _is_closing(problem, plan, week.number))
        for melt in over:
            if any(ingot.frozen == week.number for ingot in melt.ingots):
                yield Breach(week.number, melt, "frozen ingot")
            elif week.number <= plan.kept_until:
                yield Breach(week.number, melt, "kept week")
            else:
                yield Breach(week.number, melt, "closing week" if closing else None)


def _is_closing(problem: Problem, plan: Plan, number: int) -> bool:
    melts = [melt for week in plan.weeks if week.number >= number for melt in week.melts]
    if any(problem.within_allowance(m.mass, len(m.heats)) for m in melts):
        return False
    left = {ingot.id for melt in melts for ingot in melt.ingots}
    left |= {held.ingot.id for held in plan.held}
    return allowed_charge_left(problem, [i for i in problem.ingots if i.id in left]) is None
