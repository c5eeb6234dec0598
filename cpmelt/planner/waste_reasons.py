"""Why a melt is short of the furnace's minimum."""

from collections.abc import Iterator, Sequence

from cpmelt.words.messages import option
from heuristics.obstacles import obstacle
from heuristics.problem import Ingot, Melt, Period, Problem, Rule
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.ingot import some_ids, total_mass
from heuristics.rewards import least_waste


def waste_reasons(problem: Problem, period: Period, melt: Melt) -> Iterator[str]:
    """What the grade's tonnage forces, then what keeps each other ingot of the grade out."""
    shop, unit = problem.shop, problem.shop.weight_unit
    if not shop.wasted_mass(melt.mass, len(melt.heats)):
        return
    kin = [ingot for ingot in problem.ingots if melt.grade in problem.grades_of(ingot)]
    tied = [ingot for ingot in kin if len(problem.grades_of(ingot)) == 1]
    if kin == tied and (least := least_waste(shop, total_mass(kin))):
        yield (
            f"the whole book has {from_thousandths(total_mass(kin))} {unit} of {melt.grade}, "
            f"which must waste {from_thousandths(least)} {unit} however it is melted"
        )
    yield from _kept_out(problem, period, melt, [i for i in kin if i not in melt.ingots])
    if not problem.consolidate and any(ingot.alt_grades for ingot in melt.ingots):
        yield (
            "its ingots have alternative grades, which " + option("consolidate", True) + " may use"
        )


def _kept_out(
    problem: Problem, period: Period, melt: Melt, others: Sequence[Ingot]
) -> Iterator[str]:
    shop = problem.shop
    room = shop.max_mass * len(melt.heats) - melt.mass
    by_reason: dict[str, list[Ingot]] = {}
    for ingot in others:
        if ingot.mass > room:
            left = f"{from_thousandths(room)} {shop.weight_unit}"
            reason = f"over the {left} of room left (rule: {Rule.LOAD})"
        elif (found := obstacle(problem, period.without(shop, {ingot.id}), ingot, ())).rule:
            reason = f"{found.reason} (rule: {found.rule})"
        else:
            reason = "would fit, but the plan has it in another melt"
        by_reason.setdefault(reason, []).append(ingot)
    yield from (f"{some_ids(ingots, 4)}: {reason}" for reason, ingots in by_reason.items())
    if not others:
        yield f"no other ingot can be melted as {melt.grade}"
