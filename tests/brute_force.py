"""The rules written again, as plain enumeration. It shares only the data types with the product."""

from decimal import Decimal
from functools import cache
from itertools import combinations, product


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


def resources(shop, week):
    """The week's heats, and one entry per plate."""
    outage = next((outage for outage in shop.outages if outage.week == week), None)
    heats = outage.heats if outage and outage.heats is not None else shop.heats_per_week
    left = outage.plates if outage else {}
    return heats, [kind for kind in shop.plates for _ in range(left.get(kind.name, kind.count))]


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


def keeps_mix(shop, ingots):
    for limit in shop.limits:
        if limit.diameters:
            group = [i for i in ingots if limit.diameters[0] <= i.diameter <= limit.diameters[1]]
        else:
            group = [i for i in ingots if i.extra[limit.column] in limit.values]
        if limit.max_ingots is not None and len(group) > limit.max_ingots:
            return False
        if limit.max_tons is not None and weight(group) > limit.max_tons:
            return False
    return True


def melt_options(problem, ingots):
    """(heats, waste, cost, over the allowance, has a frozen ingot) for each way to melt them."""
    shop, costs = problem.shop, problem.costs
    usable = [{i.grade, *(i.alt_grades if problem.consolidate else ())} for i in ingots]
    grades, prices = set.intersection(*usable), {g.name: g.waste_cost for g in shop.grades}
    for heats in (1, 2) if shop.combine_heats else (1,):
        if grades and weight(ingots) <= heats * shop.max_heat:
            waste = max(0, heats * shop.min_heat - weight(ingots))
            over = problem.max_waste is not None and waste > heats * problem.max_waste
            cost = min(
                prices.get(grade, costs.waste) * waste
                + costs.substitution * weight(i for i in ingots if i.grade != grade)
                for grade in grades
            )
            yield heats, waste, cost, over, any(ingot.frozen for ingot in ingots)


def ways_to_pour(problem, week, ingots):
    """Every way to pour exactly these ingots, as lists of melt options. Week 0 is a usual week."""
    heats, plates = resources(problem.shop, week)
    for melts in partitions(list(ingots)) if keeps_mix(problem.shop, ingots) else ():
        ways = product(*(list(melt_options(problem, melt)) for melt in melts))
        ways = [way for way in ways if sum(option[0] for option in way) <= heats]
        moulds = [(number, ingot) for number, melt in enumerate(melts) for ingot in melt]
        if ways and (not problem.shop.plates or can_stand(plates, moulds, {})):
            yield from ways


def is_released(problem, ingot, week):
    too_early = problem.max_early is not None and ingot.due - week > problem.max_early
    return ingot.release <= week and (ingot.frozen or not too_early)


def weeks_from(problem, week, left):
    """(poured, way) for every week that pours its frozen ingots."""
    frozen = [ingot for ingot in left if ingot.frozen == week]
    free = [ingot for ingot in left if not ingot.frozen and is_released(problem, ingot, week)]
    for chosen in subsets(free):
        for way in ways_to_pour(problem, week, (*frozen, *chosen)):
            yield (*frozen, *chosen), way


def breaches(way):
    """How many melts are over the allowance, or None if one of them has no frozen ingot."""
    over = [frozen for _, _, _, is_over, frozen in way if is_over]
    return len(over) if all(over) else None


def best_week(problem, rewards):
    """The least (breaches, objective) of week 1, or None if its frozen ingots do not fit."""
    scores = (
        (breaches(way), sum(o[2] for o in way) - sum(rewards[i.id] for i in poured))
        for poured, way in weeks_from(problem, 1, problem.ingots)
        if breaches(way) is not None
    )
    return min(scores, default=None)


def is_closing(problem, left):
    for chosen in filter(None, subsets(left)):
        weeks = {ingot.frozen for ingot in chosen if ingot.frozen}
        if len(weeks) <= 1 and all(is_released(problem, i, week) for i in chosen for week in weeks):
            ways = ways_to_pour(problem, min(weeks, default=0), chosen)
            if any(len(way) == 1 and not way[0][3] for way in ways):
                return False
    return True


def plan_outcomes(problem):
    """(waste, priority × tardiness, cost) of every plan that no other beats on all three."""
    marks = [i.frozen or i.release for i in problem.ingots] + [*problem.previous_weeks.values()]
    if problem.costs.early or problem.max_early is not None:
        marks += [ingot.due for ingot in problem.ingots]
    last = max([1, *marks, *(o.week for o in problem.shop.outages)]) + len(problem.ingots)
    closing = cache(lambda left: is_closing(problem, left))
    special = {o.week for o in problem.shop.outages}
    ways = cache(lambda week, poured: list(ways_to_pour(problem, week, poured)))

    @cache
    def onwards(week, left):
        if not left or week > last:
            return [] if left else [(0, 0, Decimal(0))]
        found = set()
        frozen = tuple(ingot for ingot in left if ingot.frozen == week)
        for chosen in subsets([i for i in left if not i.frozen and is_released(problem, i, week)]):
            poured = (*frozen, *chosen)
            late = sum(ingot.priority * max(0, week - ingot.due) for ingot in poured)
            moves = sum(problem.previous_weeks.get(ingot.id, week) != week for ingot in poured)
            timing = problem.costs.late * late + problem.costs.move * moves
            timing += problem.costs.early * sum(i.weight * max(0, i.due - week) for i in poured)
            own = {
                (sum(o[1] for o in way), sum(o[2] for o in way) + timing)
                for way in ways(week if week in special else 0, poured)
                if breaches(way) is not None or closing(left)
            }
            later = onwards(week + 1, tuple(i for i in left if i not in poured)) if own else []
            found |= {(w + w2, late + t2, c + c2) for w, c in own for w2, t2, c2 in later}
        return unbeaten(found)

    return onwards(1, tuple(problem.ingots))


def unbeaten(points):
    kept = []
    for point in sorted(points):
        if not any(all(a <= b for a, b in zip(other, point, strict=True)) for other in kept):
            kept.append(point)
    return kept
