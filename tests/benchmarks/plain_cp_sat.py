"""The peer: Level II's own slots for every week, in one CP-SAT model with 8 workers."""

import time
from dataclasses import replace
from decimal import Decimal

from ortools.sat.python import cp_model

from cpmelt.level2.plates import Plates
from cpmelt.level2.rules import Rules
from cpmelt.level2.variables import Variables
from heuristics import WeekTask


class Trace(cp_model.CpSolverSolutionCallback):
    def __init__(self, started):
        super().__init__()
        self.started, self.points, self.cost = started, [], None

    def on_solution_callback(self):
        self.cost = self.objective_value / 1e6
        self.on_bound(self.best_objective_bound)

    def on_bound(self, bound):
        self.points.append((time.monotonic() - self.started, self.cost, bound / 1e6))


def build(problem, weeks):
    model, costs, poured = cp_model.CpModel(), [], {}
    # Rewards only keep ingots of different due weeks in different lots.
    task = WeekTask(problem, 1, problem.ingots, {i.id: Decimal(i.due) for i in problem.ingots})
    for number in range(1, weeks + 1):
        variables = Variables(model, replace(task, number=number), may_breach=False)
        Rules(variables).add_all()
        Plates(variables).add_all()
        costs += [slot.waste * problem.waste_rate * variables.unit for slot in variables.slots]
        for lot, counts in variables.takers.items():
            poured.setdefault(tuple(lot.ingots), []).extend(counts)
            costs += [count * problem.week_cost(lot.sample, number) for count in counts]
    for ingots, counts in poured.items():
        model.add(sum(counts) == len(ingots))
    model.minimize(cp_model.LinearExpr.sum(costs))
    return model


def solve(problem, weeks, seconds):
    started = time.monotonic()
    model, solver, trace = build(problem, weeks), cp_model.CpSolver(), Trace(started)
    solver.parameters.num_workers = 8
    solver.parameters.max_time_in_seconds = max(0.01, seconds - (time.monotonic() - started))
    solver.best_bound_callback = trace.on_bound
    status = solver.solve(model, trace)
    trace.on_bound(solver.best_objective_bound)
    return {
        "cost": trace.cost,
        "bound": solver.best_objective_bound / 1e6,
        "optimal": status == cp_model.OPTIMAL,
        "seconds": time.monotonic() - started,
        "trace": trace.points,
    }
