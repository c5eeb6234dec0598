"""A peer that counts: the thesis's Level I for all weeks at once, on HiGHS.

It has an integer for each lot, week and plate type, a count of heats for each grade and week, and a
count of plates. It ignores how ingots split between heats, so the exact Level II pours its weeks.
"""

import time
from collections import defaultdict

import highspy

from heuristics.problem.ingot import group_ingots


def solve(problem, weeks, seconds):
    """The week of each ingot by id, or None without a solution."""
    started, shop, highs = time.monotonic(), problem.shop, highspy.Highs()
    highs.silent()
    lots = group_ingots(((problem.likeness(i), i.due, i.priority), i) for i in problem.ingots)
    amounts = defaultdict(list)
    for week in range(1, weeks + 1):
        loads, standing = defaultdict(list), defaultdict(list)
        for number, lot in enumerate(lots):
            sample = lot[0]
            for kind in shop.plate_types_for(sample) or [None]:
                amount = highs.addIntegral(0, len(lot), problem.week_cost(sample, week) / 1e6)
                amounts[number].append((week, amount))
                loads[sample.grade].append(float(sample.weight) * amount)
                standing[kind, sample.grade].append((sample, amount))
        _heats(highs, problem, week, loads)
        _plates(highs, shop.in_week(week), standing)
    for number, lot in enumerate(lots):
        highs.addConstr(highs.qsum(amount for _, amount in amounts[number]) == len(lot))
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", max(0.1, seconds - (time.monotonic() - started)))
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    values = highs.getSolution().col_value
    return {
        ingot.id: week
        for number, lot in enumerate(lots)
        for ingot, week in zip(
            lot, (w for w, n in amounts[number] for _ in range(round(values[n.index]))), strict=True
        )
    }


def _heats(highs, problem, week, loads):
    shop, lit = problem.shop.in_week(week), []
    for terms in loads.values():
        heats, waste = (
            highs.addIntegral(0, shop.heats_per_week),
            highs.addVariable(obj=float(problem.costs.waste)),
        )
        highs.addConstr(highs.qsum(terms) <= float(shop.max_heat) * heats)
        highs.addConstr(waste + highs.qsum(terms) >= float(shop.min_heat) * heats)
        lit.append(heats)
    highs.addConstr(highs.qsum(lit) <= shop.heats_per_week)


def _plates(highs, shop, standing):
    used = defaultdict(list)
    for (index, _), there in standing.items():
        if index is not None:
            kind = shop.plates[index]
            plates = (highs.addIntegral if kind.open_runners else highs.addVariable)(0, kind.count)
            highs.addConstr(highs.qsum(amount for _, amount in there) <= kind.ingots * plates)
            if kind.max_load:
                load = highs.qsum(float(sample.weight) * amount for sample, amount in there)
                highs.addConstr(load <= float(kind.max_load) * plates)
            used[index].append(plates)
    for index, plates in used.items():
        highs.addConstr(highs.qsum(plates) <= shop.plates[index].count)
