"""The rules written again, as plain enumeration. It shares only the data types with the product."""

from datetime import timedelta
from decimal import Decimal
from functools import cache
from itertools import combinations, product
from typing import NamedTuple


def subsets(items):
    return (chosen for size in range(len(items) + 1) for chosen in combinations(items, size))


def partitions(items):
    if not items:
        yield []
        return
    for others in subsets(items[1:]):
        for rest in partitions([item for item in items[1:] if item not in others]):
            yield [(items[0], *others), *rest]


def weight(ingots):
    return sum(ingot.weight for ingot in ingots)


def outage_weeks(outage):
    return range(outage.week, (outage.until or outage.week) + 1)


def is_closed(shop, week):
    if not week or shop.start is None:
        return False
    day = shop.start + timedelta(days=week - 1)
    name = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")[day.weekday()]
    return day in shop.holidays or name not in (shop.working_days or [name])


def resources(shop, week):
    """The period's heats by furnace, and one entry per plate."""
    outages = [outage for outage in shop.outages if week in outage_weeks(outage)]
    heats = []
    for furnace in shop.furnaces:
        left = [
            n for o in outages for n in (o.heats, o.furnaces.get(furnace.name)) if n is not None
        ]
        heats.append(0 if is_closed(shop, week) else min([furnace.heats, *left]))
    counts = (
        min([p.count, *(o.plates.get(p.name, p.count) for o in outages)]) for p in shop.plates
    )
    return heats, [kind for kind, n in zip(shop.plates, counts, strict=True) for _ in range(n)]


def plate_holds(kind, moulds):
    ingots = [ingot for _, ingot in moulds]
    if len(ingots) > kind.ingots or (kind.max_load and weight(ingots) > kind.max_load):
        return False
    heights = {ingot.height for ingot in ingots if ingot.height}
    return not kind.open_runners or (len({melt for melt, _ in moulds}) <= 1 and len(heights) <= 1)


def can_stand(plates, moulds, standing):
    if not moulds:
        return True
    mould, rest = moulds[0], moulds[1:]
    return any(
        kind.diameters[0] <= mould[1].diameter <= kind.diameters[1]
        and plate_holds(kind, [*standing.get(index, ()), mould])
        and can_stand(plates, rest, {**standing, index: [*standing.get(index, ()), mould]})
        for index, kind in enumerate(plates)
    )


def taken_by(shop, week, ingot):
    """(limit, group, period) for all that the pour counts in."""
    for number, limit in enumerate(shop.limits):
        if limit.diameters:
            group = "all" if limit.diameters[0] <= ingot.diameter <= limit.diameters[1] else ""
        else:
            cell = ingot.extra[limit.column]
            group = cell if limit.each else "all" if cell in limit.values else ""
        for later in range(int(ingot.extra.get(limit.busy, limit.busy)) if group else 0):
            yield number, group, week + later


def keeps_mix(shop, week, ingots, others=()):
    """`others` are the pours of other periods, each with its period."""
    pours = [*others, *((week, ingot) for ingot in ingots)]
    for ingot in ingots:
        for cell in taken_by(shop, week, ingot):
            limit = shop.limits[cell[0]]
            group = [other for n, other in pours if cell in taken_by(shop, n, other)]
            most = ingot.extra.get(limit.max_ingots, limit.max_ingots)
            if most is not None and len(group) > int(most):
                return False
            if limit.max_tons is not None and weight(group) > limit.max_tons:
                return False
    return True


class Option(NamedTuple):
    furnace: int
    heats: int
    waste: Decimal
    cost: Decimal
    is_over: bool
    has_frozen: bool


def melt_options(problem, ingots):
    shop, costs = problem.shop, problem.costs
    usable = [{i.grade, *(i.alt_grades if problem.consolidate else ())} for i in ingots]
    prices = {g.name: g.waste_cost for g in shop.grades if g.waste_cost is not None}
    stock_price = round(costs.waste / 4, 3) if costs.stock is None else costs.stock
    for number, furnace in enumerate(shop.furnaces):
        grades = set.intersection(*usable, *[set(furnace.grades)] * bool(furnace.grades))
        for heats in range(1, furnace.combine_heats + 1):
            if grades and weight(ingots) <= heats * furnace.max_heat:
                waste = max(0, heats * furnace.min_heat - weight(ingots))
                over = problem.max_waste is not None and waste > heats * problem.max_waste
                cost = min(
                    prices.get(grade, costs.waste) * waste
                    + costs.substitution * weight(i for i in ingots if i.grade != grade)
                    for grade in grades
                )
                cost += heats * furnace.heat_cost + stock_price * weight(
                    i for i in ingots if i.stock
                )
                yield Option(number, heats, waste, cost, over, any(i.frozen for i in ingots))


def ways_to_pour(problem, week, ingots):
    """Every way to pour exactly these ingots, as lists of melt options. Week 0 is a usual week."""
    heats, plates = resources(problem.shop, week)

    def has_heats(way):
        return all(sum(o.heats for o in way if o.furnace == f) <= n for f, n in enumerate(heats))

    for melts in partitions(list(ingots)) if keeps_mix(problem.shop, week, ingots) else ():
        ways = list(filter(has_heats, product(*(list(melt_options(problem, m)) for m in melts))))
        moulds = [(number, ingot) for number, melt in enumerate(melts) for ingot in melt]
        if ways and (not problem.shop.plates or can_stand(plates, moulds, {})):
            yield from ways


def is_released(problem, ingot, week):
    most = None if ingot.stock else problem.max_early
    too_early = most is not None and ingot.due - week > most
    return ingot.release <= week and (ingot.frozen or not too_early)


def history(problem):
    return [(week, ingot) for week, ingots in problem.elsewhere.items() for ingot in ingots]


def weeks_from(problem, week, left):
    """(poured, way) for every week that pours its frozen ingots."""
    frozen = [ingot for ingot in left if ingot.frozen == week]
    free = [ingot for ingot in left if not ingot.frozen and is_released(problem, ingot, week)]
    others = [*history(problem), *((i.frozen, i) for i in left if i.frozen not in (None, week))]
    for chosen in subsets(free):
        if not keeps_mix(problem.shop, week, (*frozen, *chosen), others):
            continue
        for way in ways_to_pour(problem, week, (*frozen, *chosen)):
            yield (*frozen, *chosen), way


def breaches(way):
    """How many melts are over the allowance, or None if one of them has no frozen ingot."""
    over = [option.has_frozen for option in way if option.is_over]
    return len(over) if all(over) else None


def best_week(problem, rewards):
    """The least (breaches, objective) of week 1, or None if its frozen ingots do not fit."""
    scores = (
        (breaches(way), sum(o.cost for o in way) - sum(rewards[i.id] for i in poured))
        for poured, way in weeks_from(problem, 1, problem.ingots)
        if breaches(way) is not None
    )
    return min(scores, default=None)


def is_closing(problem, left):
    for chosen in filter(None, subsets(left)):
        weeks = {ingot.frozen for ingot in chosen if ingot.frozen}
        if len(weeks) <= 1 and all(is_released(problem, i, week) for i in chosen for week in weeks):
            ways = ways_to_pour(problem, min(weeks, default=0), chosen)
            if any(len(way) == 1 and not way[0].is_over for way in ways):
                return False
    return True


def plan_outcomes(problem):
    """(waste, priority × tardiness, cost) of every plan that no other beats on all three."""
    marks = [i.frozen or i.release for i in problem.ingots] + [*problem.previous_weeks.values()]
    if problem.costs.early or problem.max_early is not None:
        marks += [ingot.due for ingot in problem.ingots]
    shop = problem.shop
    marks += [week for outage in shop.outages for week in outage_weeks(outage)]
    marks += [(day - shop.start).days + 1 for day in shop.holidays]
    marks += [piece.release for piece in problem.stock]
    pieces = [*problem.ingots, *problem.stock, *(ingot for _, ingot in history(problem))]
    reach = 1 + max((end for i in pieces for *_, end in taken_by(shop, 0, i)), default=0)
    wait = reach + 7 - len(shop.working_days or range(7))
    last = max([1, *marks]) + wait * len(problem.ingots) + wait - 1
    closing = cache(lambda left: is_closing(problem, left))
    usual = resources(shop, 0)
    like = cache(lambda week: 0 if resources(shop, week) == usual else week)

    @cache
    def ways(week, poured):
        found = ways_to_pour(problem, week, poured)
        return {(sum(o.waste for o in w), sum(o.cost for o in w), breaches(w)) for w in found}

    @cache
    def onwards(week, left, stock, earlier):
        if not left or week > last:
            return [] if left else [(0, 0, Decimal(0))]
        found = set()
        frozen = tuple(ingot for ingot in left if ingot.frozen == week)
        free = [i for i in (*left, *stock) if not i.frozen and is_released(problem, i, week)]
        for chosen in subsets(free):
            poured = (*frozen, *chosen)
            ordered = [ingot for ingot in poured if not ingot.stock]
            # Stock on its own gains nothing, and would only slow the count down.
            if (poured and not ordered) or not (options := ways(like(week), poured)):
                continue
            if earlier and not keeps_mix(shop, week, poured, earlier):
                continue
            late = sum(ingot.priority * max(0, week - ingot.due) for ingot in ordered)
            moves = sum(problem.previous_weeks.get(ingot.id, week) != week for ingot in ordered)
            timing = problem.costs.late * late + problem.costs.move * moves
            timing += problem.costs.early * sum(i.weight * max(0, i.due - week) for i in ordered)
            own = {(w, c + timing) for w, c, over in options if over is not None or closing(left)}
            rest = (tuple(i for i in each if i not in poured) for each in (left, stock))
            pours = (*earlier, *((week, ingot) for ingot in poured))
            holding = (p for p in pours if any(end > week for *_, end in taken_by(shop, *p)))
            later = onwards(week + 1, *rest, frozenset(holding)) if own else []
            found |= {(w + w2, late + t2, c + c2) for w, c in own for w2, t2, c2 in later}
        return unbeaten(found)

    return onwards(1, tuple(problem.ingots), tuple(problem.stock), frozenset(history(problem)))


def unbeaten(points):
    kept = []
    for point in sorted(points):
        if not any(all(a <= b for a, b in zip(other, point, strict=True)) for other in kept):
            kept.append(point)
    return kept
