"""The best whole choice among given columns, by CP-SAT."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import CpModel, CpSolver, LinearExpr

from cpmelt.horizon.column_generation.cuts import plate_cuts, poured_by_bucket, usual_plate_rows
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.placement import Placement
from cpmelt.horizon.formulation.rows import Row, Rows, resource_rows
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.integer.no_good_cuts import NoGood, clashes, reopening
from cpmelt.instance.arrays import Floats, Ints
from cpmelt.level2 import cp_sat
from heuristics.problem import Budget


@dataclass(frozen=True)
class Choice:
    """No choice of the columns costs under `bound`, or under the cutoff if that is lower.

    `finished` says that more time would not change the answer, and `complete` that more columns
    would not.
    """

    placement: Placement | None
    bound: float
    finished: bool
    complete: bool = False


def _by(keys: Ints, count: int, columns: Ints, values: Floats) -> Iterator[tuple[Ints, Floats]]:
    """The columns and values of each key from 0 to before `count`."""
    order = np.argsort(keys, kind="stable")
    ends = np.searchsorted(keys[order], np.arange(count + 1))
    return ((columns[order[start:end]], values[order[start:end]]) for start, end in pairwise(ends))


class RestrictedMaster:
    """The rows relax the plates, so each answer is tried on a placement, and barred if it fails."""

    def __init__(
        self, subproblem: Subproblem, columns: Columns, rows: Sequence[Row], cutoff: float
    ) -> None:
        self.subproblem, self.columns = subproblem, columns
        self.model = CpModel()
        column, piece_type, count = columns.entries()
        most = np.full(len(columns), np.inf)
        np.minimum.at(most, column, subproblem.demands[piece_type] // count)
        self.amounts = [self.model.new_int_var(0, int(n), "") for n in most]
        least = np.where(subproblem.optional, 0, subproblem.demands).tolist()
        for number, own in enumerate(_by(piece_type, len(subproblem.piece_types), column, count)):
            most_poured = int(subproblem.demands[number])
            self.model.add_linear_constraint(self._terms(*own), least[number], most_poured)
        capacities = resource_rows(
            subproblem, poured_by_bucket(subproblem, columns, most), subproblem.demands
        )
        self.plate_rows: set[int] = set()
        self._add_rows(
            [*rows, *capacities, *usual_plate_rows(subproblem, columns, self.plate_rows)]
        )
        # Costs too large to count in exact steps are rounded down, which keeps the bound true.
        self.unit = max(subproblem.step / subproblem.scale, cutoff / cp_sat.EXACT_IN_FLOATS)
        self.costs = np.floor(np.minimum(columns.cost, 2 * cutoff + 1) / self.unit + 0.01)
        self.model.minimize(self._sum(self.costs))
        self.most = math.floor(cutoff / self.unit)
        self.model.proto.objective.domain.extend([-1, self.most])
        self.placement: Placement | None = None
        self.refused: Ints | None = None

    def _sum(self, coefficients: Floats) -> LinearExpr:
        used = np.flatnonzero(coefficients)
        return self._terms(used, coefficients[used])

    def _terms(self, columns: Ints, coefficients: Floats) -> LinearExpr:
        terms = [self.amounts[index] for index in columns.tolist()]
        return LinearExpr.weighted_sum(terms, coefficients.astype(np.int64).tolist())

    def _add_rows(self, rows: Sequence[Row]) -> None:
        """Every row's numbers are whole thousandths. A chain has a variable for what is in use."""
        table = Rows(self.subproblem, rows)
        column, number, value = table.flow_entries(self.columns)
        entries = _by(number, len(rows), column, np.round(1000 * value))
        in_use: LinearExpr | int = 0
        for row, (own, values), has_next in zip(rows, entries, table.has_next, strict=True):
            sizes = (
                values
                if row.chain is None or row.piece_types is None
                else np.round(1000 * row.piece_types)
            )
            divisor = int(np.gcd.reduce(sizes.astype(np.int64))) or 1
            terms, most = self._terms(own, values / divisor), round(1000 * row.limit) // divisor
            if row.chain is None:
                self.model.add(terms <= most)
            else:
                self.model.add((now := self.model.new_int_var(0, most, "")) == in_use + terms)
                in_use = now if has_next else 0

    def _bar(self, parts: NoGood) -> None:
        short = [self.model.new_bool_var("") for _ in parts]
        for literal, (coefficients, amount) in zip(short, parts, strict=True):
            self.model.add(self._sum(coefficients) <= amount - 1).only_enforce_if(literal)
        self.model.add_bool_or(short)

    def solve(self, budget: Budget, seed: int) -> Choice:
        bound, watch = 0.0, True
        while not budget.expired:
            self.refused = None
            self.model.proto.objective.domain[1] = self.most
            outcome = cp_sat.run(
                self.model, self._solver(seed), budget, self._accept if watch else None
            )
            if not watch and outcome.values:
                self._accept(outcome.values)
            bound = max(bound, min(outcome.bound, self.most + 1) * self.unit)
            if self.refused is None:
                return Choice(self.placement, bound, outcome.finished)
            if not self._bar_faults(self.refused):
                if not watch:
                    return Choice(self.placement, bound, outcome.finished)
                # The fault is the buckets' or the plate search's, so only the bound can gain.
                watch = False
        return Choice(self.placement, bound, finished=False)

    def _accept(self, values: list[int]) -> bool:
        """Keep an answer that can be poured, and ask for a cheaper one from then on."""
        amounts = np.array(values[: len(self.amounts)])
        placement = Placement(self.subproblem)
        order = np.argsort(
            -self.subproblem.kinds.heats[self.columns.kind] * (amounts > 0), kind="stable"
        )
        if all(placement.place(self.columns, i) for i in np.repeat(order, amounts[order]).tolist()):
            self.placement, self.most = placement, min(self.most, round(self.costs @ amounts) - 1)
        else:
            self.refused = amounts
        return self.refused is None

    def _solver(self, seed: int) -> CpSolver:
        solver = cp_sat.lp_solver()
        parameters = solver.parameters
        parameters.random_seed = seed
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0
        return solver

    def _bar_faults(self, amounts: Ints) -> bool:
        """Bar what is proven unpourable in this answer. False if nothing is."""
        subproblem, used = self.subproblem, np.flatnonzero(amounts)
        columns, weights = self.columns[used], amounts[used].astype(np.float64)
        if rows := plate_cuts(subproblem, columns, weights):
            self._add_rows(rows + usual_plate_rows(subproblem, self.columns, self.plate_rows))
            return True
        faults = [
            *reopening(subproblem, self.columns, amounts),
            *clashes(subproblem, self.columns, amounts),
        ]
        for fault in faults:
            self._bar(fault)
        return bool(faults)
