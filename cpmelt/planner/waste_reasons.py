"""Why a melt is short of the furnace's minimum."""

from collections.abc import Iterator, Sequence

from cpmelt.words.messages import option
from heuristics.obstacles import obstacle
from heuristics.problem import Ingot, Melt, Period, Plan, Problem, Rule
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.ingot import some_ids, total_mass
from heuristics.rewards import least_waste


def waste_reasons(problem: Problem, plan: Plan, period: Period, melt: Melt) -> Iterator[str]:
    """What the grade's tonnage forces, then what keeps each other ingot of the grade out."""
    shop, unit = problem.shop, problem.shop.weight_unit
    if not melt.wasted_mass(shop):
        return
    kin = [ingot for ingot in problem.ingots if melt.grade in problem.grades_of(ingot)]
    tied = [ingot for ingot in kin if len(problem.grades_of(ingot)) == 1]
    stock = [piece for piece in problem.stock if melt.grade in problem.grades_of(piece)]
    if kin == tied and not stock and (least := least_waste(shop, total_mass(kin), melt.grade)):
        yield (
            f"the whole book has {from_thousandths(total_mass(kin))} {unit} of {melt.grade}, "
            f"which must waste {from_thousandths(least)} {unit} however it is melted"
        )
    others = [ingot for ingot in (*kin, *stock) if ingot not in melt.ingots]
    yield from _kept_out(problem, plan.ahead, period, melt, others)
    if not problem.consolidate and any(ingot.alt_grades for ingot in melt.ingots):
        yield (
            f"its {shop.words.pieces} have alternative grades, which "
            + option("consolidate", True)
            + " may use"
        )


def _kept_out(
    problem: Problem, plan: Plan, period: Period, melt: Melt, others: Sequence[Ingot]
) -> Iterator[str]:
    shop, known = problem.shop, problem.beside(plan.periods)
    room, homes = melt.kind(shop).most - melt.mass, {p.ingot.id: w for w, _, p in plan.pours()}
    by_reason: dict[str, list[Ingot]] = {}
    for ingot in others:
        home = homes.get(ingot.id)
        rest = known.beside(each.without(shop, {ingot.id}) for each in filter(None, [home]))
        if ingot.mass > room:
            left = f"{from_thousandths(room)} {shop.weight_unit}"
            reason = f"over the {left} of room left (rule: {Rule.LOAD})"
        elif (found := obstacle(rest, period.without(shop, {ingot.id}), ingot, ())).rule:
            reason = f"{found.reason} (rule: {found.rule})"
        elif home is None and ingot.stock:
            reason = "would fit, but as stock it costs more than the waste that it saves"
        else:
            reason = "would fit, but the plan has it in another melt"
        by_reason.setdefault(reason, []).append(ingot)
    yield from (f"{some_ids(ingots, 4)}: {reason}" for reason, ingots in by_reason.items())
    if not others:
        yield f"no other {shop.piece_name} can be melted as {melt.grade}"
