"""Names in a shop file or a new order that match nothing. Most are misspellings."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches

from cpmelt.files.findings import quoted
from cpmelt.orders.situation import Situation
from heuristics.problem import Ingot, Shop
from heuristics.problem.calendar import WEEKDAYS
from heuristics.problem.grades import grade_key


def known_grades(situation: Situation) -> dict[str, str]:
    """Their spellings by `grade_key`. A folder also knows those that it has seen."""
    seen = (
        {order.grade: order.grade for order in situation.record.orders} if situation.record else {}
    )
    ingots = (*situation.plan.ingots, *situation.listed)
    return seen | {grade_key(g): g for i in ingots for g in (*i.alt_grades, i.grade)}


def unmatched_in_shop(situation: Situation) -> Iterator[str]:
    """Of a shop that was given. A plan's own has been heard of already."""
    shop, ingots = situation.shop, (*situation.plan.ingots, *situation.listed, *situation.stock)
    if not ingots or situation.options.shop is None:
        return
    yield from _heats_on_days_off(shop, situation.plan.history_until)
    grades = known_grades(situation) if shop.grades or shop.furnaces[0].name else {}
    for grade in (grade for grade in shop.grades if grade_key(grade.name) not in grades):
        near = _near(grade.name, grades.values())
        verb = "ranks" if grade.waste_cost is None else "prices"
        yield f"the shop {verb} the grade {quoted(grade.name)}, which no line has{near}"
    # A furnace may well list grades that nobody has ordered, so only a likely slip is named.
    listed = {grade_key(name) for furnace in shop.furnaces for name in furnace.grades}
    unlisted = [grade for key, grade in grades.items() if key not in listed]
    for furnace in shop.furnaces:
        for name in (name for name in furnace.grades if grade_key(name) not in grades):
            if near := _near(name, unlisted, 0.8):
                yield f"furnace {furnace.name} names {quoted(name)}, which no line has{near}"
    for limit in (limit for limit in shop.limits if limit.column):
        by_cell = {cell: ingot for ingot in ingots if (cell := limit.cell(ingot)) is not None}
        for value in limit.values if by_cell else ():
            alone = replace(limit, diameters=None, values=(value,))
            if not any(map(alone.covers, by_cell.values())):
                lack = f"which no line has under {limit.column}{_near(value, by_cell)}"
                yield f"the shop's limit {limit.name} names {quoted(value)}, {lack}"


def _heats_on_days_off(shop: Shop, past: int) -> Iterator[str]:
    """An outage that takes heats from a working day may well run over a weekend."""
    for outage in (o for o in shop.outages if o.heats or any(o.furnaces.values())):
        off = [n for n in outage.periods if not shop.works_on(n) or shop.is_holiday(n)]
        takes_heats = tuple(map(outage.heats_left, shop.furnaces)) != shop.heats
        day = next((n for n in off if n > past), None)
        if day is None or (takes_heats and len(off) < len(outage.periods)):
            continue
        name = WEEKDAYS[shop.calendar().first_day(day).weekday()]
        weekday = f"add {name} to working_days, and put each idle {name} under holidays"
        ways = ["take it out of holidays"] * shop.is_holiday(day)
        ways += [weekday] * (not shop.works_on(day))
        yield (
            f"the outage leaves heats on {shop.calendar().date_text(day)}, which is a day off, but "
            f"an outage only takes heats away. To work that day, {', '.join(ways)}"
        )


def uncounted(shop: Shop, order: Collection[Ingot]) -> Iterator[str]:
    """A new order that lacks a limit's column would be promised as if it needed no mould."""
    for limit in shop.limits:
        if limit.column and any(limit.cell(ingot) is None for ingot in order):
            yield f"the order has no column {limit.column}, so the limit {limit.name} leaves it out"


def in_known_grades(
    situation: Situation, order: Iterable[Ingot]
) -> tuple[tuple[Ingot, ...], list[str]]:
    """A new order in the plan's spelling of its grades, with a notice of a likely misspelling."""
    grades, ingots = known_grades(situation), []
    open_ones = situation.problem.ingots if situation.audited else situation.listed
    in_use = {grade for i in open_ones for grade in (i.grade, *i.alt_grades)}
    spelt = {key: grade for key, grade in grades.items() if grade in in_use}
    for ingot in order:
        own, *others = (spelt.get(grade_key(g), g) for g in (ingot.grade, *ingot.alt_grades))
        ingots.append(replace(ingot, grade=own, alt_grades=tuple(others)))
    new = dict.fromkeys(i.grade for i in ingots if grades and grade_key(i.grade) not in grades)
    near = {grade: _near(grade, grades.values()) for grade in new}
    notices = [f"no line has the grade {quoted(grade)}{x}" for grade, x in near.items() if x]
    return tuple(ingots), notices


def _near(name: str, known: Collection[str], cutoff: float = 0.6) -> str:
    spelt = {each.casefold(): each for each in known}
    close = get_close_matches(name[:60].casefold(), spelt, 1, cutoff)
    return f"; did you mean {quoted(spelt[close[0]])}?" if close else ""
