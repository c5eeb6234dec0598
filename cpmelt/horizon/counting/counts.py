"""Good counts, by SCIP. They only guide a plan, so its rounding can do no harm."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.simplex import solve_within
from cpmelt.horizon.counting.model import CountingModel
from cpmelt.instance.arrays import Flags, Floats
from cpmelt.mishaps import WrongAnswerError, solver_failed
from heuristics.problem import Budget

# Few cuts, little strong branching and many heuristics: it has a second or two.
_SETTINGS = """
misc/catchctrlc = FALSE
timing/clocktype = 2
separating/maxroundsroot = 5
separating/maxrounds = 0
presolving/maxrestarts = 0
branching/relpscost/maxreliable = 1
branching/relpscost/inititer = 20
heuristics/rins/freq = 5
heuristics/rins/nwaitingnodes = 10
heuristics/alns/freq = 5
"""
_SECONDS_A_VARIABLE, _SECONDS_A_NODE_AND_VARIABLE = 2e-4, 5e-6
_TOLERANCE = 1e-4


def better_counts(
    model: CountingModel, known: Sequence[int], held: Collection[str], seed: int, budget: Budget
) -> list[int] | None:
    """Counts that cost less than `known`, in which the grades `held` keep their heats.

    Heats and plates come first, as if pieces could be cut. Then whole pieces are found near
    those, or else rounded down.
    """
    least, most = np.zeros(len(known)), np.array(model.most, float)
    fixed = [variable for (grade, *_), variable in model.heats.items() if grade in held]
    least[fixed] = most[fixed] = np.array(known)[fixed]
    is_count, is_piece = np.zeros((2, len(known)), bool)
    is_count[[*model.heats.values(), *model.plates.values()]] = True
    is_piece[list(model.pieces.values())] = True
    share = budget.at_most(tuning.ROUGH_COUNTS_SHARE * budget.remaining)
    rough = _solve(_program(model, (least, most), is_count), known, seed, share)
    if (
        rough is None
        or (np.array(known) - rough) @ np.array(model.costs, float) < model.region.step
    ):
        return None
    counts = np.floor(rough + 1e-6)
    near = np.maximum(0, counts - 1) * is_piece + counts * is_count
    ranges = near, np.where(is_count, np.minimum(most, counts + 1), most)
    exact = _solve(_program(model, ranges, is_count | is_piece), (), seed, budget)
    return [round(value) for value in (counts if exact is None else exact)]


def _program(
    model: CountingModel, ranges: tuple[Floats, Floats], is_whole: Flags
) -> linear_solver_pb2.MPModelProto:
    program = linear_solver_pb2.MPModelProto()
    for low, high, whole, cost in zip(*ranges, is_whole.tolist(), model.costs, strict=True):
        price = cost / model.region.scale
        program.variable.add(
            lower_bound=low, upper_bound=high, is_integer=whole, objective_coefficient=price
        )
    for terms, least, most in model.demand_ranges:
        program.constraint.add(
            var_index=terms, coefficient=terms.values(), lower_bound=least, upper_bound=most
        )
    for terms, limit in model.rows:
        program.constraint.add(var_index=terms, coefficient=terms.values(), upper_bound=limit)
    return program


def _solve(
    program: linear_solver_pb2.MPModelProto, hint: Sequence[int], seed: int, budget: Budget
) -> Floats | None:
    if budget.expired:
        return None
    try:
        values = _by_scip(program, hint, seed, budget)
        if values is not None and not _solves(program, values):
            raise WrongAnswerError("its solution breaks the model")
    except Exception as error:
        solver_failed("SCIP", error)
        return None
    return values


def _solves(program: linear_solver_pb2.MPModelProto, values: Floats) -> bool:
    def holds(part: Any, terms: Floats) -> bool:
        slack = _TOLERANCE * (1 + abs(terms).sum())
        return bool(part.lower_bound - slack <= terms.sum() <= part.upper_bound + slack)

    rows = program.constraint
    return all(map(holds, program.variable, values[:, None])) and all(
        holds(row, values[list(row.var_index)] * list(row.coefficient)) for row in rows
    )


def _by_scip(
    program: linear_solver_pb2.MPModelProto, hint: Sequence[int], seed: int, budget: Budget
) -> Floats | None:
    solver, size = pywraplp.Solver.CreateSolver("SCIP"), len(program.variable)
    solver.LoadModelFromProto(program)
    if hint:
        solver.SetHint(solver.variables(), [float(value) for value in hint])
    settings = f"{_SETTINGS}randomization/randomseedshift = {seed}\n"
    if budget.repeatable:
        nodes = 1 + int(budget.remaining / _SECONDS_A_NODE_AND_VARIABLE / size)
        settings += f"limits/totalnodes = {nodes}\n"
    solver.SetSolverSpecificParametersAsString(settings)
    status = solve_within(solver, budget)
    budget.spend(size * (_SECONDS_A_VARIABLE + _SECONDS_A_NODE_AND_VARIABLE * solver.nodes()))
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return None
    return np.array([variable.solution_value() for variable in solver.variables()])
