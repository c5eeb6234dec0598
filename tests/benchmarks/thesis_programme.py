"""The peer: the thesis's own programme (§2.3.2), mended as docs/model.md says, on HiGHS.

It runs in its own process and loads no OR-Tools, whose bundled HiGHS can clash with highspy's.
"""

import time
from itertools import combinations

import highspy


class Programme:
    """Constraints (2) to (17) over `weeks` weeks. With a `reward`, it is Figure 5's one week."""

    def __init__(self, problem, weeks, reward=None):
        self.highs = highspy.Highs()
        self.highs.silent()
        self.problem, self.shop = problem, problem.shop
        self.ingots = problem.ingots
        self.heats = range(self.shop.heats_per_week)
        self.plates = [kind for kind in self.shop.plates for _ in range(kind.count)]
        poured = [self._week(number, reward) for number in range(1, weeks + 1)]
        if reward is None:
            for ingot in self.ingots:
                self.highs.addConstr(self.highs.qsum(week[ingot] for week in poured) == 1)

    def _week(self, number, reward):
        highs, problem = self.highs, self.problem
        costs = {i: -reward if reward else problem.week_cost(i, number) / 1e6 for i in self.ingots}
        poured = {ingot: highs.addBinary(obj=costs[ingot]) for ingot in self.ingots}
        share = {(i, h): highs.addVariable(0, 1) for i in self.ingots for h in self.heats}
        uses = {key: highs.addBinary() for key in share}
        for ingot in self.ingots:
            highs.addConstr(highs.qsum(share[ingot, h] for h in self.heats) == poured[ingot])
            for heat in self.heats:
                highs.addConstr(share[ingot, heat] <= uses[ingot, heat])
        combined = self._ladle(uses)
        self._grades(uses, combined)
        self._loads(share, uses)
        self._plates(poured, uses, combined)
        return poured

    def _ladle(self, uses):
        """(9) and (10), mended: an ingot spans only a pair of heats, and pairs are disjoint."""
        highs = self.highs
        combined = [highs.addBinary() for _ in self.heats[1:]]
        for heat in self.heats[:-2]:
            highs.addConstr(combined[heat] + combined[heat + 1] <= 1)
        for ingot in self.ingots:
            highs.addConstr(highs.qsum(uses[ingot, heat] for heat in self.heats) <= 2)
            self._one_melt([uses[ingot, heat] for heat in self.heats], combined)
        return combined

    def _one_melt(self, in_heat, combined):
        for first, second in combinations(self.heats, 2):
            paired = combined[first] if second == first + 1 else 0
            self.highs.addConstr(in_heat[first] + in_heat[second] - paired <= 1)

    def _grades(self, uses, combined):
        """(13) with one indicator per grade, which is tighter than its pairs of ingots."""
        highs = self.highs
        grades = sorted({ingot.grade for ingot in self.ingots})
        melts = {(grade, heat): highs.addBinary() for grade in grades for heat in self.heats}
        for heat in self.heats:
            highs.addConstr(highs.qsum(melts[grade, heat] for grade in grades) <= 1)
            for ingot in self.ingots:
                highs.addConstr(uses[ingot, heat] <= melts[ingot.grade, heat])
        for heat, paired in enumerate(combined):
            for grade in grades:
                highs.addConstr(melts[grade, heat] - melts[grade, heat + 1] + paired <= 1)
                highs.addConstr(melts[grade, heat + 1] - melts[grade, heat] + paired <= 1)

    def _loads(self, share, uses):
        """(11), and (12) for lit heats only."""
        highs, shop = self.highs, self.shop
        for heat in self.heats:
            lit, waste = highs.addBinary(), highs.addVariable(obj=float(self.problem.costs.waste))
            load = highs.qsum(float(i.weight) * share[i, heat] for i in self.ingots)
            highs.addConstr(load <= float(shop.max_heat) * lit)
            highs.addConstr(waste + load >= float(shop.min_heat) * lit)
            for ingot in self.ingots:
                highs.addConstr(uses[ingot, heat] <= lit)

    def _plates(self, poured, uses, combined):
        """(8) and (15) to (17), and (14) as one melt to a plate with open runners."""
        highs = self.highs
        stands = [{i: highs.addBinary() for i in self.ingots if k.takes(i)} for k in self.plates]
        for ingot in self.ingots:
            highs.addConstr(highs.qsum(on[ingot] for on in stands if ingot in on) == poured[ingot])
        for kind, on in zip(self.plates, stands, strict=True):
            if not on:
                continue
            highs.addConstr(highs.qsum(on.values()) <= kind.ingots)
            if kind.max_load is not None:
                load = highs.qsum(float(ingot.weight) * z for ingot, z in on.items())
                highs.addConstr(load <= float(kind.max_load))
            if kind.open_runners:
                fed_by = [highs.addBinary() for _ in self.heats]
                self._one_melt(fed_by, combined)
                for ingot, z in on.items():
                    for heat in self.heats:
                        highs.addConstr(z + uses[ingot, heat] - fed_by[heat] <= 1)


def solve(problem, weeks, seconds, reward=None):
    """The cost, bound, proof and time of one run, and the cost and bound over time."""
    started = time.monotonic()
    highs = Programme(problem, weeks, reward).highs
    trace = []

    def note(event):
        out = event.data_out
        trace.append((time.monotonic() - started, out.mip_primal_bound, out.mip_dual_bound))

    def note_now_and_then(event):
        if not trace or time.monotonic() - started > trace[-1][0] + 0.25:
            note(event)

    highs.cbMipImprovingSolution.subscribe(note)
    if reward is None:
        highs.cbMipInterrupt.subscribe(note_now_and_then)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", max(0.01, seconds - (time.monotonic() - started)))
    highs.run()
    info, elapsed = highs.getInfo(), time.monotonic() - started
    solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    cost = info.objective_function_value if solved else None
    return {
        "cost": cost,
        "bound": info.mip_dual_bound,
        "optimal": highs.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        "seconds": elapsed,
        "trace": [*trace, (elapsed, cost, info.mip_dual_bound)],
    }
