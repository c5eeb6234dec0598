"""What a planner would better at a glance, found by trying every step on the whole plan."""

import math
from dataclasses import replace
from decimal import Decimal
from itertools import count, islice, permutations, product
from typing import NamedTuple

from heuristics import Melt, Plan, Pour, Week, check
from heuristics.problem.ingot import total_mass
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
    """Each cheaper plan that one join, moved ingot, moved melt or piece of stock gives.

    The weeks that a step touches get their heats and plates anew, and history stays. A step may
    not take more melts with frozen ingots over the allowance, since nothing forces that.
    """
    audit = check(problem, plan)
    assert audit.ok, audit.violations
    shop = problem.shop
    melts = [_Melt(w.number, *m.charge(shop)) for w in plan.ahead.periods for m in w.melts]
    for step, moved, old, new in _steps(problem, plan, melts):
        gone, new = [melts[n] for n in old], [melt for melt in new if melt.ingots]
        if _cost(problem, new) >= _cost(problem, gone):
            continue
        after = [melt for n, melt in enumerate(melts) if n not in old] + new
        weeks = {melt.week: _week(problem, melt.week, after) for melt in gone + new}
        if None in weeks.values():
            continue
        weeks = {week.number: week for week in plan.periods} | weeks
        other = replace(plan, weeks=tuple(weeks[n] for n in sorted(weeks) if weeks[n].melts))
        verdict = check(problem, other)
        saving = audit.figures.cost - verdict.figures.cost
        if verdict.ok and saving > 0 and _forced(verdict) <= _forced(audit):
            ids = frozenset(ingot.id for ingot in moved)
            yield Gain(step, ids, gone[0].week, (new or gone)[-1].week, saving, other)


class _Melt(NamedTuple):
    week: int
    grade: str
    ingots: list
    furnace: int

    def less(self, ingot):
        return self._replace(ingots=[other for other in self.ingots if other is not ingot])

    def plus(self, *ingots):
        return self._replace(ingots=[*self.ingots, *ingots])


def _steps(problem, plan, melts):
    """Its name, the ingots that move, the positions of the melts that go, and those that come."""
    for (a, source), (b, target) in permutations(enumerate(melts), 2):
        for common in _grades(problem, source.ingots + target.ingots):
            yield (
                "join",
                source.ingots,
                (a, b),
                [target.plus(*source.ingots)._replace(grade=common)],
            )
        for ingot in source.ingots:
            if target.grade in _grades(problem, [ingot]):
                yield "ingot", [ingot], (a, b), [source.less(ingot), target.plus(ingot)]
    weeks = range(problem.first_week, _last_week(problem, plan) + 1)
    unpoured = [piece for piece in problem.stock if piece not in plan.ingots]
    for a, melt in enumerate(melts):
        for to, furnace in product(weeks, range(len(problem.shop.furnaces))):
            for common in _grades(problem, melt.ingots):
                yield "melt", melt.ingots, (a,), [_Melt(to, common, melt.ingots, furnace)]
            for ingot in melt.ingots:
                for own in _grades(problem, [ingot]):
                    yield (
                        "ingot",
                        [ingot],
                        (a,),
                        [melt.less(ingot), _Melt(to, own, [ingot], furnace)],
                    )
        for piece in (piece for piece in unpoured if melt.grade in _grades(problem, [piece])):
            if _heats(problem.shop, melt.plus(piece)) == _heats(problem.shop, melt):
                yield "stock", [piece], (a,), [melt.plus(piece)]
        for piece in (piece for piece in melt.ingots if piece.id in problem.optional):
            yield "stock", [piece], (a,), [melt.less(piece)]


def _last_week(problem, plan):
    """Later weeks are all like one of these, and no cheaper."""
    needed = [problem.needed(ingot) for ingot in problem.ingots if problem.costs.early]
    marks = [*needed, *problem.shop.outage_periods, *problem.previous_weeks.values()]
    return problem.longest_wait + max(plan.last_week, *marks, 0)


def _grades(problem, ingots):
    usable = [{i.grade, *(i.alt_grades if problem.consolidate else ())} for i in ingots]
    return sorted(set.intersection(*usable))


def _heats(shop, melt):
    return math.ceil(weight(melt.ingots) / shop.furnaces[melt.furnace].max_heat)


def _cost(problem, melts):
    shop = problem.shop
    return sum(
        problem.load_cost(shop.kind(m.furnace, _heats(shop, m)), total_mass(m.ingots), m.grade)
        + sum(problem.week_cost(i, m.week) + problem.ingot_cost(i, m.grade) for i in m.ingots)
        for m in melts
    )


def _forced(audit):
    return sum(breach.excuse == "frozen ingot" for breach in audit.breaches)


def _week(problem, number, melts):
    """With heats in a row and the first plates that do, or None. The checker judges the rest."""
    shop, ranks = problem.shop, {grade.name: grade.rank for grade in problem.shop.grades}
    own = sorted((m for m in melts if m.week == number), key=lambda m: ranks.get(m.grade, 0))
    heats, plates = resources(shop, number)
    if any(sum(_heats(shop, m) for m in own if m.furnace == f) > n for f, n in enumerate(heats)):
        return None
    moulds = [(n, ingot) for n, melt in enumerate(own) for ingot in melt.ingots]
    labels = _labels(plates, moulds, [[] for _ in plates]) if shop.plates else {}
    if labels is None:
        return None
    lit, numbers = [], [count(1) for _ in heats]
    for melt in own:
        pours = tuple(Pour(i, labels.get(i.id), i.grade != melt.grade) for i in melt.ingots)
        in_a_row = tuple(islice(numbers[melt.furnace], _heats(shop, melt)))
        lit.append(Melt(in_a_row, melt.grade, pours, furnace=shop.furnaces[melt.furnace].name))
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
