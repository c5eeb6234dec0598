"""What a planner would better at a glance, found by trying every step on the whole plan."""

from dataclasses import replace
from decimal import Decimal
from itertools import permutations
from typing import NamedTuple

from heuristics import Melt, Plan, Pour, Week, check
from tests.brute_force import plate_holds, resources, weight


class Gain(NamedTuple):
    """The ingots `ids` go from week `source` to week `target`. `plan` passed the checker."""

    step: str
    ids: frozenset[str]
    source: int
    target: int
    saving: Decimal
    plan: Plan


def glaring_gains(problem, plan):
    """Each cheaper plan that one join, one moved ingot or one moved melt gives.

    The weeks that a step touches get their heats and plates anew, and history stays. A step may
    not take more melts with frozen ingots over the allowance, since nothing forces that.
    """
    audit = check(problem, plan)
    assert audit.ok, audit.violations
    melts = [(w.number, m.grade, tuple(m.ingots)) for w in plan.ahead.periods for m in w.melts]
    for step, moved, old, new in _steps(problem, plan, melts):
        gone, new = [melts[n] for n in old], [melt for melt in new if melt[2]]
        if _cost(problem, new) >= _cost(problem, gone):
            continue
        after = [melt for n, melt in enumerate(melts) if n not in old] + new
        weeks = {number: _week(problem, number, after) for number, _, _ in gone + new}
        if None in weeks.values():
            continue
        weeks = {week.number: week for week in plan.periods} | weeks
        other = replace(plan, weeks=tuple(weeks[n] for n in sorted(weeks) if weeks[n].melts))
        verdict = check(problem, other)
        saving = audit.figures.cost - verdict.figures.cost
        if verdict.ok and saving > 0 and _forced(verdict) <= _forced(audit):
            yield Gain(step, frozenset(i.id for i in moved), gone[0][0], new[-1][0], saving, other)


def _steps(problem, plan, melts):
    """Its name, the ingots that move, the positions of the melts that go, and those that come."""
    for (a, (week, grade, ingots)), (b, (to, its_grade, there)) in permutations(
        enumerate(melts), 2
    ):
        for common in _grades(problem, ingots + there):
            yield "join", ingots, (a, b), [(to, common, there + ingots)]
        for ingot in ingots:
            if its_grade in _grades(problem, [ingot]):
                rest = week, grade, tuple(i for i in ingots if i is not ingot)
                yield "ingot", [ingot], (a, b), [rest, (to, its_grade, (*there, ingot))]
    for a, (week, grade, ingots) in enumerate(melts):
        for to in range(problem.first_week, _last_week(problem, plan) + 1):
            for common in _grades(problem, ingots):
                yield "melt", ingots, (a,), [(to, common, ingots)]
            for ingot in ingots:
                rest = week, grade, tuple(i for i in ingots if i is not ingot)
                for own in _grades(problem, [ingot]):
                    yield "ingot", [ingot], (a,), [rest, (to, own, (ingot,))]


def _last_week(problem, plan):
    """Later weeks are all like this one, and no cheaper."""
    needed = [problem.needed(ingot) for ingot in problem.ingots if problem.costs.early]
    outages = [outage.period for outage in problem.shop.outages]
    return 1 + max(plan.last_week, *needed, *outages, *problem.previous_weeks.values(), 0)


def _grades(problem, ingots):
    usable = [{i.grade, *(i.alt_grades if problem.consolidate else ())} for i in ingots]
    return sorted(set.intersection(*usable))


def _heats(shop, ingots):
    return 1 if weight(ingots) <= shop.max_heat else 2


def _cost(problem, melts):
    return sum(
        problem.waste_cost(sum(i.mass for i in ingots), _heats(problem.shop, ingots), grade)
        + sum(problem.week_cost(i, week) + problem.grade_cost(i, grade) for i in ingots)
        for week, grade, ingots in melts
    )


def _forced(audit):
    return sum(breach.excuse == "frozen ingot" for breach in audit.breaches)


def _week(problem, number, melts):
    """With heats in a row and the first plates that do, or None. The checker judges the rest."""
    shop, own = problem.shop, [(grade, ingots) for week, grade, ingots in melts if week == number]
    heats, plates = resources(shop, number)
    if sum(_heats(shop, ingots) for _, ingots in own) > heats:
        return None
    moulds = [(n, ingot) for n, (_, ingots) in enumerate(own) for ingot in ingots]
    labels = _labels(plates, moulds, [[] for _ in plates]) if shop.plates else {}
    if labels is None:
        return None
    lit, first = [], 1
    for grade, ingots in own:
        pours = tuple(Pour(i, labels.get(i.id), i.grade != grade) for i in ingots)
        lit.append(Melt(tuple(range(first, first + _heats(shop, ingots))), grade, pours))
        first += _heats(shop, ingots)
    return Week(number, tuple(lit))


def _labels(plates, moulds, standing):
    if not moulds:
        return {}
    mould = _, ingot = moulds[0]
    for n, kind in enumerate(plates):
        is_twin = n and plates[n - 1] is kind and not standing[n - 1]
        fits = not is_twin and kind.diameters[0] <= ingot.diameter <= kind.diameters[1]
        if fits and plate_holds(kind, [*standing[n], mould]):
            fuller = [*standing[:n], [*standing[n], mould], *standing[n + 1 :]]
            if (labels := _labels(plates, moulds[1:], fuller)) is not None:
                return {**labels, ingot.id: kind.label(n - plates.index(kind) + 1)}
    return None
