"""Column generation with cuts: the lower bound of a subproblem."""

import math
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.cuts import closing_cuts, plate_cuts, resource_cuts
from cpmelt.horizon.column_generation.heat_cuts import heat_cuts, whole_heats
from cpmelt.horizon.column_generation.master import Master, Solution
from cpmelt.horizon.column_generation.pricing import Offer, Pricer
from cpmelt.horizon.column_generation.rounding_cuts import rounding_cuts
from cpmelt.horizon.formulation.buckets import Bucket
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.rows import Prices, Row, resource_chains, shop_rows
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.instance.arrays import Flags, Floats
from heuristics.problem import Budget, Melt, Period

Separator = Callable[[Subproblem, Columns, Floats], list[Row]]

_ROUNDING = 1e-13
USUAL_CUTS: tuple[Separator, ...] = plate_cuts, heat_cuts, closing_cuts


@dataclass(frozen=True)
class Certificate:
    """Duals that prove `bound`. A plan with a column of reduced cost r costs at least r more."""

    bound: float
    prices: Prices


class Relaxation:
    """`on_bound` hears of each better bound. All values are in the subproblem's scaled costs."""

    def __init__(
        self,
        subproblem: Subproblem,
        budget: Budget,
        on_bound: Callable[[float], None] | None = None,
        rows: Sequence[Row] = (),
    ) -> None:
        self.subproblem, self.on_bound = subproblem, on_bound
        self.pricer = Pricer(subproblem, budget)
        self.master = Master(
            subproblem,
            rows or shop_rows(subproblem) + whole_heats(subproblem) + resource_chains(subproblem),
            budget,
        )
        self.certificate: Certificate | None = None
        budget.spend(2e-4 * len(subproblem.grades) + 5e-5 * len(subproblem.ingots))

    @property
    def budget(self) -> Budget:
        return self.master.budget

    def work_within(self, budget: Budget) -> None:
        self.master.budget = self.pricer.budget = budget

    @property
    def bound(self) -> float:
        return self.certificate.bound if self.certificate else 0.0

    def columns_of(self, periods: Iterable[Period]) -> Columns:
        """The melts of `periods`, all of the subproblem's pieces, as far as it allows them."""
        subproblem = self.subproblem
        melts: list[Melt] = []
        buckets: list[int] = []
        for period in periods:
            if (bucket := subproblem.bucket_of(period.number)) is not None:
                melts += period.melts
                buckets += [bucket] * len(period.melts)
        number = {grade: index for index, grade in enumerate(subproblem.grades)}
        grades = np.array([number[melt.grade] for melt in melts], dtype=np.int64)
        piece_types = [
            [subproblem.piece_type_of[pour.ingot.id] for pour in melt.pours] for melt in melts
        ]
        shop = subproblem.problem.shop
        kinds = [shop.kinds.index(melt.trimmed(shop).kind(shop)) for melt in melts]
        return self.pricer.melts.known(
            grades, np.array(buckets, np.int64), np.array(kinds, np.int64), piece_types
        )

    def add_lone_ingots(self, bucket: int) -> None:
        """A piece of each type in a melt of its own. That caps its dual far below a shortage."""
        subproblem = self.subproblem
        number = {grade: index for index, grade in enumerate(subproblem.grades)}
        shop = subproblem.problem.shop
        lone = [
            (number[shape.grades[0]], bucket, shop.kinds.index(kind), piece_type)
            for piece_type, shape in enumerate(subproblem.shapes)
            for kind in shop.kinds_for(shape.grades[0], shape.mass)
            if not subproblem.optional[piece_type]
        ]
        grades, buckets, kinds, piece_types = np.array(lone, np.int64).reshape(-1, 4).T
        self.master.add_columns(
            self.pricer.melts.known(grades, buckets, kinds, piece_types[:, None].tolist())
        )

    def tighten(self, cutoff: float, rounds: int) -> Solution | None:
        """Alternate columns and cuts until the bound stalls or reaches `cutoff`.

        Only a converged LP gives a good bound, so cutting stops while there is time to converge.
        """
        cutting, values = self.budget.at_most(0.5 * self.budget.remaining), []
        unhurried = self.budget.at_most(tuning.UNHURRIED_CUTS_SHARE * self.budget.remaining)
        for round_ in range(rounds):
            solution, converged = self.generate(cutoff, tuning.ROUNDS_BETWEEN_CUTS)
            if solution is None or self.bound >= cutoff:
                return solution
            values.append(solution.value)
            recent = values[-tuning.STALLED_ROUNDS :]
            is_flat = converged and abs(recent[-1] - recent[0]) <= 1e-4 * recent[-1]
            is_futile = unhurried.expired and self._is_futile(values, cutoff)
            if (is_flat and values != recent) or is_futile or cutting.expired:
                break
            if (round_ + 1) % tuning.ROUNDS_BETWEEN_TRIMS == 0 and not (
                solution := self.trim(solution)
            ):
                return None
            # Rounding cuts slow the pricing, so they wait until the others have done most.
            is_late = round_ >= tuning.ROUNDS_BEFORE_ROUNDING
            if self.cut(solution, USUAL_CUTS + (rounding_cuts,) * is_late) or not converged:
                continue
            is_brief = rounds <= tuning.ROUNDS_BEFORE_ROUNDING
            if is_late or is_brief or not self.cut(solution, [rounding_cuts]):
                return solution
        return self.generate(cutoff, 10**9)[0]

    def _is_futile(self, values: Sequence[float], cutoff: float) -> bool:
        """Every kind of cut has had its rounds, and the last few closed hardly any of the gap."""
        if len(values) < tuning.ROUNDS_BEFORE_ROUNDING + tuning.FUTILE_ROUNDS:
            return False
        swing = max(values[-tuning.FUTILE_ROUNDS :]) - min(
            self.bound, values[-tuning.FUTILE_ROUNDS]
        )
        return swing < tuning.FUTILE_SHARE * (cutoff - self.bound)

    def generate(self, cutoff: float, rounds: int) -> tuple[Solution | None, bool]:
        """Add columns for up to `rounds`, and say if that was enough. None if time runs out."""
        solution = self.master.solve()
        for _ in range(rounds):
            if solution is None or (offer := self.price(solution)) is None:
                return None, False
            if self.bound >= cutoff:
                return solution, True
            if len(self.master.columns) > 3 * self.usual_size:
                self.trim(solution)
                self.master.add_columns(offer.columns)
            elif not (self._grow(solution, offer) or self._try_harder(solution)):
                return solution, True
            solution = self.master.solve()
        return solution, False

    def _grow(self, solution: Solution, offer: Offer) -> int:
        rows = self.cut(solution, [resource_cuts]) if self.subproblem.capacities.resources else 0
        return rows + self.master.add_columns(offer.columns)

    def _try_harder(self, solution: Solution) -> bool:
        master = self.master
        return self.pricer.sharpen() or (
            solution.artificial > 1e-6
            and master.raise_artificial_costs(
                4 * master.shortage_cost, 1 + 20 * master.surplus_cost
            )
        )

    def price(self, solution: Solution) -> Offer | None:
        """The columns that the solution's duals ask for. They also prove a bound."""
        prices = self.master.rows.prices(solution.demand_duals, solution.row_duals)
        if offer := self.pricer.best(prices):
            bound = self._lagrangian_bound(solution, np.minimum(0, offer.least))
            if not self.certificate or bound >= self.certificate.bound:
                self.certificate = Certificate(bound, prices)
                if self.on_bound:
                    self.on_bound(bound)
        return offer

    def _lagrangian_bound(self, solution: Solution, least: Floats) -> float:
        """It holds for any duals, so a careless LP cannot spoil it."""
        subproblem = self.subproblem
        limits = np.where(solution.row_duals > 0, self.master.rows.limits, 0)
        base = solution.demand_duals @ subproblem.demands - solution.row_duals @ limits
        most_melts = np.array(
            [subproblem.demands[piece_types].sum() for piece_types in subproblem.grade_piece_types]
        )
        heats = subproblem.free_heats.sum(axis=1)
        by_period = least.min(axis=0)[subproblem.capacitated] @ heats[subproblem.capacitated]
        by_period += least[:, ~subproblem.capacitated].min(axis=1, initial=0) @ most_melts
        sizes = abs(solution.demand_duals) @ subproblem.demands + solution.row_duals @ abs(limits)
        return float(base + max(by_period, least.min(axis=1) @ most_melts) - _ROUNDING * sizes)

    def fork(self, budget: Budget) -> "Relaxation":
        """A copy whose programme can take rows that hold only in a tree."""
        other = copy(self)
        other.master = Master(self.subproblem, self.master.rows.rows, budget)
        other.pricer = copy(self.pricer)
        other.master.raise_artificial_costs(math.inf, math.inf)
        other.master.add_columns(self.master.columns)
        other.work_within(budget)
        other.on_bound = None
        return other

    def cut(self, solution: Solution, separators: Sequence[Separator]) -> int:
        """Add the cuts that the solution breaks, and say how many they are."""
        used = np.flatnonzero(solution.amounts > 1e-7)
        columns, amounts = self.master.columns[used], solution.amounts[used]
        rows = [
            row for separate in separators for row in separate(self.subproblem, columns, amounts)
        ]
        self.budget.spend(5e-5 * len(used))
        if rows:
            self.master.add_rows(rows)
        return len(rows)

    @property
    def usual_size(self) -> int:
        chained = tuning.KEPT_COLUMNS_A_CHAINED_ROW * int(self.master.rows.chained.sum())
        return 200 + tuning.KEPT_COLUMNS_A_PIECE_TYPE * len(self.subproblem.piece_types) + chained

    def worth_keeping(self, solution: Solution) -> tuple[Flags, Flags]:
        """All but the dearest columns, and all rows but the cuts that do not bind."""
        master = self.master
        keep = master.used_or_cheap(solution, self.usual_size)
        needed = np.array([not row.cut for row in master.rows.rows], bool) | (
            solution.row_duals > 1e-9
        )
        return keep, needed

    def trim(self, solution: Solution) -> Solution | None:
        self.master = self.master.trimmed(*self.worth_keeping(solution))
        return self.master.solve()


class Sketch(NamedTuple):
    """Enough of a solved root for another worker to solve it again at once."""

    buckets: Sequence[Bucket]
    rows: list[Row]
    columns: Columns


class Root(NamedTuple):
    """A relaxation with no branches, and its solution."""

    relaxation: Relaxation
    solution: Solution

    def sketch(self) -> Sketch:
        master = self.relaxation.master
        columns, rows = self.relaxation.worth_keeping(self.solution)
        kept = list(compress(master.rows.rows, rows))
        return Sketch(master.subproblem.buckets, kept, master.columns[columns])

    @classmethod
    def sketched(cls, subproblem: Subproblem, sketch: Sketch, budget: Budget) -> "Root | None":
        """None if time runs out."""
        relaxation = Relaxation(subproblem, budget, rows=sketch.rows)
        relaxation.master.add_columns(sketch.columns)
        solution = relaxation.master.solve()
        return cls(relaxation, solution) if solution else None
