"""Periods built one melt at a time, for when a single pass fails."""

from heuristics.bins import form_melts, is_admitted
from heuristics.frozen import fit_all, frozen_conflict
from heuristics.problem import Ingot, NoPlanError, Period, PeriodTask
from heuristics.problem.allowed_melts import find_allowed_charge
from heuristics.problem.errors import UndecidedError
from heuristics.problem.plan import Charge
from heuristics.problem.plates import find_period, with_charge


def with_melt(task: PeriodTask, period: Period, charge: Charge) -> Period | None:
    if is_admitted(task, charge) or any(ingot.frozen for ingot in charge.ingots):
        return with_charge(task.shop, period, charge)
    return None


def any_melt(task: PeriodTask) -> Period:
    """A period of one melt, or an empty one if none is found that the allowance and shop let by."""
    shop = task.shop
    if task.closing or task.problem.allowance is None:
        alone = (
            Charge(ingot.grade, [ingot], kind.furnace)
            for ingot in task.orders
            if not shop.refusal(ingot)
            for kind in task.problem.cheapest_first(
                shop.kinds_for(ingot.grade, ingot.mass), ingot.mass, ingot.grade
            )
        )
        charge = next(alone, None)
    else:
        charge = find_allowed_charge(task.problem, shop, task.orders)
    return (find_period(shop, task.number, [charge]) if charge else None) or Period(task.number)


def around_frozen(task: PeriodTask) -> Period:
    """When no pass keeps the frozen ingots: fit them first, then add what still can be."""
    try:
        period = fit_all(task.problem, task.shop, task.number, task.frozen)
    except UndecidedError:
        ids = [ingot.id for ingot in task.frozen]
        when = f"{task.shop.period} {task.number}"
        message = f"the packer found no way to pour {', '.join(ids)}, frozen to {when}"
        raise NoPlanError(f"{message}; the exact Level II may find one", ids) from None
    if period is None:
        raise frozen_conflict(task.problem, task.number, task.frozen)
    free = [ingot for ingot in task.orders if not ingot.frozen]
    for ingot in free:
        period = _joined(task, period, ingot) or period
    poured = set(period.ingots)
    for grade in dict.fromkeys(ingot.grade for ingot in free):
        members = [i for i in free if i.grade == grade and i not in poured]
        members = [ingot for ingot in members if not task.shop.refusal(ingot)]
        for charge in form_melts(task, grade, members, task.shop.kinds_for(grade))[0]:
            period = with_melt(task, period, charge) or period
    return period


def _joined(task: PeriodTask, period: Period, ingot: Ingot) -> Period | None:
    """The period with the ingot in a melt of its grade that needs no further heat for it."""
    for index, melt in enumerate(period.melts):
        if melt.grade == ingot.grade and melt.mass + ingot.mass <= melt.kind(task.shop).most:
            charges = period.as_charges(task.shop)
            charges[index] = charges[index]._replace(ingots=[*melt.ingots, ingot])
            if larger := find_period(task.shop, task.number, charges):
                return larger
    return None
