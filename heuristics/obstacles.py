"""Why a period, as it stands, does not pour one more ingot."""

from collections.abc import Sequence
from dataclasses import dataclass

from heuristics.problem import Held, Ingot, Period, Problem, Rule
from heuristics.problem.allowed_melts import allowed_charge, takers_by_grade
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.errors import UndecidedError
from heuristics.problem.plan import Charge
from heuristics.problem.plates import pourable_period


@dataclass(frozen=True)
class Obstacle:
    """The rule in the way, and the reason in words. With no rule, none is known to be."""

    rule: Rule | None
    reason: str


def obstacle(problem: Problem, period: Period, ingot: Ingot, partners: Sequence[Ingot]) -> Obstacle:
    """What keeps `ingot` out of `period`. `partners` are ingots that it could be melted with."""
    shop = problem.shop.in_period(period.number)
    if not problem.may_pour(ingot, period.number):
        return Obstacle(Rule.TIME, f"it is {problem.bar(ingot)}")
    if refusal := shop.refusal(ingot):
        rule = Rule.HEATS if ingot.mass > shop.largest_melt else Rule.PLATES
        return Obstacle(rule, f"in this week's outage {refusal}")
    for limit in shop.limits:
        if not limit.allows([*period.ingots, ingot]):
            return Obstacle(Rule.MIX, f"the week is at its limit {limit.name}")
    ways = _ways_in(problem, period, ingot)
    if not ways:
        return Obstacle(Rule.HEATS, _no_heat(problem, period, ingot))
    try:
        return _plates_or_cost(problem, period, ingot, partners, ways)
    except UndecidedError:
        return Obstacle(None, "no way to pour it was found, though none is ruled out")


def _plates_or_cost(
    problem: Problem,
    period: Period,
    ingot: Ingot,
    partners: Sequence[Ingot],
    ways: list[list[Charge]],
) -> Obstacle:
    shop = problem.shop.in_period(period.number)
    if not any(pourable_period(shop, period.number, charges) for charges in ways):
        kinds = [shop.plates[index] for index in shop.plate_types_for(ingot)]
        rule = Rule.OPEN_RUNNERS if all(kind.open_runners for kind in kinds) else Rule.PLATES
        names = ", ".join(kind.name for kind in kinds)
        return Obstacle(rule, f"the plates that take it (type {names}) have no place for it")
    return _cost_in_the_way(problem, period, ingot, partners)


def _ways_in(problem: Problem, period: Period, ingot: Ingot) -> list[list[Charge]]:
    """The period's charges with the ingot in a melt of its own or of its grade, as heats allow."""
    shop, charges = problem.shop.in_period(period.number), period.charges
    free = period.free_heats(shop)
    ways = [[*charges, (ingot.grade, [ingot])]] if shop.heats_for(ingot.mass) <= free else []
    for index, melt in enumerate(period.melts):
        heats = shop.heats_for(melt.mass + ingot.mass)
        fits = heats in shop.melt_sizes and heats <= len(melt.heats) + free
        if fits and melt.grade in problem.grades_of(ingot):
            joined = melt.grade, [*melt.ingots, ingot]
            ways.append([*charges[:index], joined, *charges[index + 1 :]])
    return ways


def _no_heat(problem: Problem, period: Period, ingot: Ingot) -> str:
    heats = problem.shop.in_period(period.number).heats_per_period
    one_free = "it needs two heats and only one is free"
    taken = one_free if period.free_heats(problem.shop) else f"all {heats} heats are taken"
    if any(melt.grade in problem.grades_of(ingot) for melt in period.melts):
        return f"{taken}, and no {ingot.grade} melt has room for it"
    return f"{taken}, none by {ingot.grade}"


def _cost_in_the_way(
    problem: Problem, period: Period, ingot: Ingot, partners: Sequence[Ingot]
) -> Obstacle:
    shop = problem.shop.in_period(period.number)
    if any(
        melt.grade in problem.grades_of(ingot)
        and shop.heats_for(melt.mass + ingot.mass) == len(melt.heats)
        for melt in period.melts
    ):
        return Obstacle(None, "no rule keeps it out: a melt has room for it")
    waste = from_thousandths(shop.wasted_mass(ingot.mass, shop.heats_for(ingot.mass)))
    alone = f"alone it would waste {waste} {shop.weight_unit}"
    if problem.allowance is not None:
        kin = [i for i in partners if i.id != ingot.id and problem.may_pour(i, period.number)]
        if allowed_charge(problem, shop, kin, [ingot], thorough=False) is None:
            return Obstacle(Rule.ALLOWANCE, f"no melt with it keeps the allowance: {alone}")
    return Obstacle(None, f"no rule keeps it out, but {alone}" if waste else "no rule keeps it out")


def held_ingots(problem: Problem, period: Period, left: Sequence[Ingot]) -> tuple[Held, ...]:
    """The ingots `left` after a period, each with its reason."""
    by_grade = takers_by_grade(problem, left)
    reasons: dict[object, str] = {}
    held = []
    for ingot in left:
        key = problem.likeness(ingot), problem.release(ingot), problem.bar(ingot)
        if key not in reasons:
            kin = dict.fromkeys(i for grade in problem.grades_of(ingot) for i in by_grade[grade])
            reasons[key] = obstacle(problem, period, ingot, list(kin)).reason
        held.append(Held(ingot, reasons[key]))
    return tuple(held)
