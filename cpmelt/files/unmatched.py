"""Names in a shop file or a new order that match nothing. Most are misspellings."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches

from cpmelt.files.findings import quoted
from cpmelt.orders.situation import Situation
from heuristics.problem import Ingot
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
    shop, ingots = situation.shop, (*situation.plan.ingots, *situation.listed)
    if not ingots or not (shop.grades or shop.limits) or situation.options.shop is None:
        return
    grades = known_grades(situation)
    for grade in (grade for grade in shop.grades if grade_key(grade.name) not in grades):
        near = _near(grade.name, grades.values())
        yield f"the shop prices the grade {quoted(grade.name)}, which no line has{near}"
    for limit in (limit for limit in shop.limits if limit.column):
        by_cell = {cell: ingot for ingot in ingots if (cell := limit.cell(ingot)) is not None}
        for value in limit.values if by_cell else ():
            alone = replace(limit, diameters=None, values=(value,))
            if not any(map(alone.covers, by_cell.values())):
                lack = f"which no line has under {limit.column}{_near(value, by_cell)}"
                yield f"the shop's limit {limit.name} names {quoted(value)}, {lack}"


def in_known_grades(
    situation: Situation, order: Iterable[Ingot]
) -> tuple[tuple[Ingot, ...], list[str]]:
    """A new order in the plan's spelling of its grades, with a notice of a likely misspelling."""
    grades, ingots = known_grades(situation), []
    in_use = {grade for i in situation.problem.ingots for grade in (i.grade, *i.alt_grades)}
    spelt = {key: grade for key, grade in grades.items() if grade in in_use}
    for ingot in order:
        own, *others = (spelt.get(grade_key(g), g) for g in (ingot.grade, *ingot.alt_grades))
        ingots.append(replace(ingot, grade=own, alt_grades=tuple(others)))
    new = dict.fromkeys(i.grade for i in ingots if grades and grade_key(i.grade) not in grades)
    near = {grade: _near(grade, grades.values()) for grade in new}
    notices = [f"no line has the grade {quoted(grade)}{x}" for grade, x in near.items() if x]
    return tuple(ingots), notices


def _near(name: str, known: Collection[str]) -> str:
    spelt = {each.casefold(): each for each in known}
    close = get_close_matches(name[:60].casefold(), spelt, 1)
    return f"; did you mean {quoted(spelt[close[0]])}?" if close else ""
