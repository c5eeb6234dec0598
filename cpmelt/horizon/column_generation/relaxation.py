"""Column generation with cuts: the lower bound of a region."""

import math
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from cpmelt.horizon.column_generation.cuts import closing_cuts, plate_cuts, subset_cuts
from cpmelt.horizon.column_generation.heat_cuts import heat_cuts, whole_heats
from cpmelt.horizon.column_generation.master import Master, Solution
from cpmelt.horizon.column_generation.pricing import GradePricer, Offer
from cpmelt.horizon.column_generation.stabilisation import Stabilisation
from cpmelt.horizon.formulation.arrays import Floats, Ints
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.region import Region
from cpmelt.horizon.formulation.rows import Prices, Row, shop_rows
from heuristics.problem import Budget, Melt, Week

Separator = Callable[[Region, Columns, Floats], list[Row]]
_TOLERANCE = 1e-7
_COLUMNS_PER_LOT = 5
_ROUNDS_BETWEEN_CUTS = 2
_ROUNDS_BETWEEN_TRIMS = 10
_ROUNDS_FOR_SUBSET_CUTS = 10
_STALLED_ROUNDS = 10


@dataclass(frozen=True)
class Certificate:
    """Duals that prove `bound`. A plan with a column of reduced cost r costs at least r more."""

    bound: float
    prices: Prices


class Relaxation:
    """`on_bound` hears of each better bound. All values here are in the region's scaled costs."""

    def __init__(
        self, region: Region, budget: Budget, on_bound: Callable[[float], None] | None = None
    ) -> None:
        self.region, self.budget, self.on_bound = region, budget, on_bound
        self.pricers = [GradePricer(region, grade, budget) for grade in range(len(region.grades))]
        self.master = Master(region, shop_rows(region) + whole_heats(region), budget)
        self.certificate: Certificate | None = None
        self._stabilisation = Stabilisation(len(region.lots))
        budget.spend(4e-4 * len(self.pricers) + 5e-5 * len(region.ingots))

    @property
    def bound(self) -> float:
        return self.certificate.bound if self.certificate else 0.0

    def columns_of(self, weeks: Iterable[Week]) -> Columns:
        """The melts of `weeks`, all of the region's ingots, as far as the region allows them."""
        region = self.region
        found: dict[str, list[tuple[Melt, int]]] = {}
        for week in weeks:
            period = int(np.searchsorted(region.first_weeks, week.number, side="right")) - 1
            for melt in week.melts if week.number in region.periods[period].weeks else ():
                found.setdefault(melt.grade, []).append((melt, period))
        parts = [self.master.columns[:0]]
        for grade, placed in found.items():
            melts, periods = zip(*placed, strict=True)
            pricer = self.pricers[region.grades.index(grade)]
            parts.append(pricer.checked_columns(region.counts_of(melts), np.array(periods)))
        return Columns.joined(parts)

    def tighten(self, ceiling: float, rounds: int) -> Solution | None:
        """Alternate columns and cuts until the bound stalls or reaches `ceiling`.

        Only a converged LP gives a good bound, so cutting stops while there is time to converge.
        """
        cutting, values = self.budget.at_most(0.5 * self.budget.remaining), []
        for round_ in range(rounds):
            solution, converged = self.generate(ceiling, _ROUNDS_BETWEEN_CUTS)
            if solution is None or self.bound >= ceiling:
                return solution
            values.append(solution.value)
            stalled = (
                converged
                and len(values) > _STALLED_ROUNDS
                and abs(values[-1] - values[-_STALLED_ROUNDS]) < 1e-4 * values[-1]
            )
            if stalled or cutting.expired:
                break
            if (round_ + 1) % _ROUNDS_BETWEEN_TRIMS == 0 and not (solution := self._trim(solution)):
                return None
            if self.cut(solution, [plate_cuts, heat_cuts, closing_cuts]) or not converged:
                continue
            # Subset-row cuts slow the pricing, so they wait until the others have done their part.
            if rounds < _ROUNDS_FOR_SUBSET_CUTS or not self.cut(solution, [subset_cuts]):
                return solution
        return self.generate(ceiling, 10**9)[0]

    def generate(self, ceiling: float, rounds: int) -> tuple[Solution | None, bool]:
        """Add columns for up to `rounds`, and say if that was enough. None if time runs out."""
        solution = self.master.solve()
        for _ in range(rounds):
            if solution is None:
                break
            steadied = self._stabilisation.steadied(solution, self.master.rows.rows, self.bound)
            prices = self.master.rows.prices(steadied.lot_duals, steadied.tolls)
            if (offers := self._offers(prices, self.region.demands)) is None:
                return None, False
            self._certify(steadied, prices, offers)
            if self.bound >= ceiling:
                return solution, True
            if len(self.master.columns) > 3 * self._usual_size:
                self._trim(solution)
                self._take(offers)
            elif self._take(offers):
                self._stabilisation.misses = 0
            elif steadied is not solution:
                self._stabilisation.misses += 1
            elif not self._sharpen(offers) and not self._insist(solution):
                return solution, True
            solution = self.master.solve()
        return solution, False

    def _insist(self, solution: Solution) -> bool:
        return solution.unpoured > 1e-6 and self.master.raise_penalty(4 * self.master.penalty)

    def _sharpen(self, offers: Sequence[Offer]) -> int:
        """Search harder in the grades where a full beam may have passed over a column that pays."""
        pairs = zip(self.pricers, offers, strict=True)
        return sum(pricer.sharpen() for pricer, offer in pairs if offer.floor.min() < -1e-4)

    def reprice(self, left: Ints, rounds: int) -> Solution | None:
        """Add columns of the ingots `left`. It is for dives, and proves nothing."""
        solution = self.master.solve()
        for _ in range(rounds):
            if solution is None:
                break
            prices = self.master.rows.prices(solution.lot_duals, solution.tolls)
            if not self._take(self._offers(prices, left) or []):
                break
            solution = self.master.solve()
        return solution

    def _offers(self, prices: Prices, left: Ints) -> list[Offer] | None:
        offers = []
        for pricer in self.pricers:
            if self.budget.expired:
                return None
            if left[pricer.lots].any():
                offers.append(pricer.offer(prices, left, -_TOLERANCE, 4 + len(pricer.lots)))
        return offers

    def _take(self, offers: Sequence[Offer]) -> int:
        return self.master.add_columns(Columns.joined([o.columns for o in offers])) if offers else 0

    def _certify(self, solution: Solution, prices: Prices, offers: Sequence[Offer]) -> None:
        """The Lagrangian bound. It holds for any duals, so a careless LP cannot spoil it."""
        region = self.region
        base = solution.lot_duals @ region.demands - solution.tolls @ self.master.rows.limits
        least = np.array([offer.floor for offer in offers])
        for grade, offer in enumerate(offers):
            np.minimum.at(least[grade], offer.columns.period, offer.reduced_costs)
        most_melts = np.array([region.demands[lots].sum() for lots in region.grade_lots])
        by_week = least.min(axis=0)[region.limited] @ region.free_heats[region.limited]
        by_week += least[:, ~region.limited].min(axis=1, initial=0) @ most_melts
        bound = float(base + max(by_week, least.min(axis=1) @ most_melts))
        if not self.certificate or bound >= self.certificate.bound:
            self.certificate = Certificate(bound, prices)
            if bound >= 0:
                self._stabilisation.move_to(solution, self.master.rows.rows)
            if self.on_bound:
                self.on_bound(bound)

    def fork(self, budget: Budget) -> "Relaxation":
        """A copy whose programme can take bounds and cuts that hold only in a dive."""
        other = copy(self)
        other.budget = budget
        other.master = Master(self.region, self.master.rows.rows, budget, math.inf)
        other.master.add_columns(self.master.columns)
        return other

    def cut(
        self, solution: Solution, separators: Sequence[Separator], others: Sequence[Row] = ()
    ) -> int:
        """Add `others` and the cuts that the solution breaks, and say how many they are."""
        used = np.flatnonzero(solution.amounts > 1e-7)
        columns, amounts = self.master.columns[used], solution.amounts[used]
        rows = [row for separate in separators for row in separate(self.region, columns, amounts)]
        rows += others
        self.budget.spend(5e-5 * len(used))
        if rows:
            self.master.add_rows(rows)
        return len(rows)

    @property
    def _usual_size(self) -> int:
        return 200 + _COLUMNS_PER_LOT * len(self.region.lots)

    def _trim(self, solution: Solution) -> Solution | None:
        """Drop the dearest columns and the cuts that no longer bind."""
        master = self.master
        reduced = master.columns.cost - master.columns.counts @ solution.lot_duals
        reduced += master.rows.coefficients(master.columns) @ solution.tolls
        keep = solution.amounts > 1e-9
        keep[np.argsort(reduced, kind="stable")[: self._usual_size]] = True
        needed = np.array(
            [
                not row.cut or self._stabilisation.tolls.get(row, 0) > 1e-3
                for row in master.rows.rows
            ],
            dtype=bool,
        )
        self.master = master.trimmed(keep, needed | (solution.tolls > 1e-9))
        return self.master.solve()
