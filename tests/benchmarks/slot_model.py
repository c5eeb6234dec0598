"""The peer for works: one CP-SAT model with a count of each line in each melt that could be lit.

It starts from a greedy plan. Of plates it knows only how many places there are.
"""

from collections import defaultdict
from itertools import pairwise

from ortools.sat.python import cp_model

from heuristics.problem.caps import plate_caps
from heuristics.problem.ingot import group_ingots, total_mass
from heuristics.problem.mix import UNLIMITED

SPARE_PERIODS, WORKERS = 4, 8


def greedy(problem):
    """Each heat takes the grade of the most urgent piece that fits, and is filled by urgency."""
    left = sorted(problem.ingots, key=lambda ingot: (ingot.due, -ingot.priority))
    moulds, melts, period = problem.moulds(), [], problem.first_period
    caps = plate_caps(problem.shop, problem.pieces)
    while left:
        shop, poured = problem.shop.in_period(period), []
        for position, furnace in sorted(enumerate(shop.furnaces), key=lambda f: -f[1].max_mass):
            spare = furnace.heats
            while spare:
                melt, heats = [], 0
                for ingot in left:
                    heats = heats if melt else furnace.heats_for(ingot.mass)
                    if (
                        ingot.grade == (melt or [ingot])[0].grade
                        and furnace.melts(ingot.grade)
                        and heats <= min(spare, furnace.combine_heats)
                        and total_mass([*melt, ingot]) <= heats * furnace.max_mass
                        and problem.may_pour(ingot, period)
                        and moulds.takes([ingot], period)
                        and all(sum(map(c.covers, [*poured, ingot])) <= c.count for c in caps)
                    ):
                        melt.append(ingot)
                        poured.append(ingot)
                        moulds.add([ingot], period)
                if not melt:
                    break
                heats = furnace.heats_for(melt[0].mass)
                melts.append((period, shop.kind(position, heats), melt))
                left, spare = [ingot for ingot in left if ingot not in melt], spare - heats
        period += 1
    return melts


class Slots:
    def __init__(self, problem, start):
        self.problem, self.model, self.terms = problem, cp_model.CpModel(), []
        self.lines = group_ingots(((i.line, i.stock), i) for i in problem.pieces)
        self.slots, self.poured, self.hints = [], defaultdict(list), defaultdict(list)
        for period, kind, melt in start:
            self.hints[period, kind, melt[0].grade].append(melt)
        last = SPARE_PERIODS + max(start[-1][0], *(ingot.due for ingot in problem.ingots))
        self.periods = range(problem.first_period, last + 1)
        for period in self.periods:
            self.light(period)
        self.pour_each_line()
        self.keep_limits()
        self.model.minimize(sum(self.terms))

    def light(self, period):
        shop, heats = self.problem.shop.in_period(period), defaultdict(list)
        for grade in dict.fromkeys(ingot.grade for ingot in self.problem.ingots):
            for kind in shop.kinds_for(grade):
                known = self.hints[period, kind, grade]
                lit = [
                    self.slot(period, kind, grade, known[n] if known[n:] else [])
                    for n in range(shop.heats[kind.furnace] // kind.heats)
                ]
                for earlier, later in pairwise(lit):
                    self.model.add_implication(later, earlier)
                heats[kind.furnace] += [kind.heats * each for each in lit]
        for furnace, used in heats.items():
            self.model.add(sum(used) <= shop.heats[furnace])

    def slot(self, period, kind, grade, hint):
        problem, model, counts = self.problem, self.model, {}
        lit, waste = model.new_bool_var(""), model.new_int_var(0, kind.least, "")
        for number, (first, *others) in enumerate(self.lines):
            if first.grade == grade and first.mass <= kind.most and problem.may_pour(first, period):
                most = min(1 + len(others), kind.most // first.mass)
                counts[number] = count = model.new_int_var(0, most, "")
                model.add_hint(count, sum(ingot.line == first.line for ingot in hint))
                self.poured[number, period].append(count)
                each = problem.period_cost(first, period) + problem.ingot_cost(first, grade)
                self.terms.append(each * count)
        load = sum(self.lines[number][0].mass * count for number, count in counts.items())
        model.add(load <= kind.most * lit)
        model.add(waste >= kind.least * lit - load)
        model.add_hint(lit, bool(hint))
        model.add_hint(waste, kind.wasted(total_mass(hint)) if hint else 0)
        self.terms += [kind.cost * lit, problem.waste_rate_of(grade) * waste]
        self.slots.append((period, kind.furnace, grade, counts))
        return lit

    def pour_each_line(self):
        for number, line in enumerate(self.lines):
            total = sum(count for period in self.periods for count in self.poured[number, period])
            self.model.add_linear_constraint(total, 0 if line[0].stock else len(line), len(line))

    def keep_limits(self):
        shop, held = self.problem.shop, defaultdict(list)
        caps = plate_caps(shop, self.problem.pieces)
        for (number, period), counts in self.poured.items():
            first = self.lines[number][0]
            for hold in shop.holds(first):
                for moment in range(period, period + hold.busy):
                    key = hold.group, moment, hold.most_ingots, hold.most_mass
                    held[key] += [(first.mass, count) for count in counts]
            for cap in (cap for cap in caps if cap.covers(first)):
                key = id(cap), period, cap.count, cap.mass or UNLIMITED
                held[key] += [(first.mass, count) for count in counts]
        for (*_, most_ingots, most_mass), pours in held.items():
            if most_ingots < UNLIMITED:
                self.model.add(sum(count for _, count in pours) <= most_ingots)
            if most_mass < UNLIMITED:
                self.model.add(sum(mass * count for mass, count in pours) <= most_mass)


def solve(problem, _, seconds):
    """Each melt as its period, furnace, grade and ids."""
    start = greedy(problem)
    built, solver = Slots(problem, start), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    if solver.solve(built.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return [(n, kind.furnace, m[0].grade, [i.id for i in m]) for n, kind, m in start]
    left = [[ingot.id for ingot in line] for line in built.lines]
    melts = (
        (*place, [left[n].pop() for n, count in counts.items() for _ in range(solver.value(count))])
        for *place, counts in built.slots
    )
    return [melt for melt in melts if melt[-1]]
