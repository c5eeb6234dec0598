"""What the orders still to come are expected to make of a melt that is left for a later period."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from cpmelt.forecast import tuning
from cpmelt.forecast.demand import Demand, book_demand, learnt_demand
from cpmelt.forecast.rates import Floats
from cpmelt.forecast.waiting_values import Arrivals
from cpmelt.orders.record import OrderRecord
from heuristics.problem import Ingot, Melt, Period, Problem
from heuristics.problem.figures import total_cost
from heuristics.problem.grades import grade_key


@dataclass
class Hope:
    """A melt of `period` counts on the orders of so many `periods`, and expects this `saving`."""

    period: int
    melt: Melt
    periods: int = 0
    saving: float = 0.0


class Outlook:
    """At the shop and prices of `problem`, in units of cost.

    The planner keeps `kept` periods. If orders to come may join those, they are `filled`.

    A later melt saves some of its waste, and pays a `toll` for each mean heat that it takes from
    the orders to come. Tables are by periods ahead, from 1, and by cell of the load.
    """

    def __init__(
        self, problem: Problem, demand: Demand, kept: int = 0, filled: bool = False
    ) -> None:
        self.problem, self.demand = problem, demand
        self._closed_periods = 0 if filled else kept
        self.is_binding = bool(kept and filled)
        """Whether a period's melts are fixed before it comes, and can then only be added to."""
        self.rows, self.cells_a_heat = tuning.PERIODS, tuning.CELLS_A_HEAT
        self._heat = problem.shop.mean_heat
        self.cells = -(-self.cells_a_heat * problem.shop.largest_melt // self._heat.most)
        cells = np.arange(self.cells + 1)
        self._cell_mass = self._heat.most / self.cells_a_heat
        self._loads = np.maximum(0, cells - 0.5) * self._cell_mass
        self._heats = np.ceil(cells / self.cells_a_heat)
        self._tables: dict[str, Floats] = {}
        self.toll = self._toll() if demand.orders and problem.ingots else 0.0

    def _toll(self) -> float:
        problem, shop, orders = self.problem, self.problem.shop, self.demand.orders
        load = min(1.0, self.demand.mass_a_period / shop.mean_capacity)
        urgency = sum(o.priority * o.pieces for o in orders) / sum(o.mass for o in orders)
        late_heat = float(problem.costs.late) * urgency * self._heat.most
        least = tuning.LEAST_TOLL * problem.waste_rates[0] * self._heat.least / 1e6
        return max(least, tuning.HEAT_TOLL * late_heat * load**tuning.TOLL_POWER)

    def waste_costs(self, grade: str) -> Floats:
        return self._load_costs(grade, 0)

    def _load_costs(self, grade: str, share_of_heats: int) -> Floats:
        """Each in the furnace that suits it best."""
        furnaces, loads = self.problem.shop.furnaces, self._loads[1:]
        rate, costs = self.problem.waste_rate_of(grade) / 1e6, []
        able = [f for f in furnaces if f.heats and f.melts(grade)] or furnaces
        for furnace in able:
            heats = np.ceil(loads / furnace.max_mass)
            cost = rate * np.maximum(0, heats * furnace.min_mass - loads)
            cost += share_of_heats * float(furnace.heat_cost) * heats
            is_largest = furnace.largest_melt == max(f.largest_melt for f in able)
            costs.append(np.where(is_largest | (heats <= furnace.most_heats), cost, np.inf))
        least: Floats = np.min(costs, axis=0)
        return least

    def table(self, grade: str) -> Floats:
        """What is expected to be added to a melt's cost."""
        if grade not in self._tables:
            self._tables[grade] = self.toll * self._heats[1:] - self._saved(grade)
        return self._tables[grade]

    def _saved(self, grade: str) -> Floats:
        key, cells = grade_key(grade), len(self._loads) - 1
        if (rate := self.demand.rates.get(key, 0.0)) <= 0:
            return np.zeros((self.rows, cells))
        orders = self.demand.sample(key)
        pouring = np.append(0, self._load_costs(grade, 1)) + self.toll * self._heats
        piece_mass = sum(o.mass for o in orders) / sum(o.pieces for o in orders)
        late_piece = float(self.problem.costs.late) * fmean(o.priority for o in orders)
        arrivals = Arrivals(orders, rate, self._cell_mass, cells, self._closed_periods)
        late_period = late_piece * np.maximum(1, self._loads / piece_mass)
        # A kept melt cannot be put off when its period comes.
        overdue_periods = 0 if self.is_binding else tuning.OVERDUE_PERIODS
        values = arrivals.waiting_values(pouring, late_period, overdue_periods)
        # At best a load wastes nothing, and pays for its own share of the heats.
        cheapest = min(kind.cost / 1e6 / kind.most for kind in self.problem.shop.kinds)
        least = (self.toll / self._heat.most + cheapest) * self._loads
        saved: Floats = (pouring - np.maximum(values[1:], least))[:, 1:]
        return saved

    def row(self, periods_ahead: int) -> int:
        """It is -1 for the first open period, which no order still to come can join."""
        return min(periods_ahead, self.rows) - 1

    def last_hope_period(self, ingot: Ingot) -> int:
        return ingot.due + tuning.MOST_PERIODS_LATE

    def saved_by(self, melt: Melt, periods: int) -> float:
        """What the orders of so many periods should save a melt that has them to itself."""
        if periods <= 0:
            return 0.0
        cell = (melt.mass * self.cells_a_heat - 1) // self._heat.most
        added = float(self.table(melt.grade)[self.row(periods), cell])
        return self.toll * self._heats_of(melt) - added

    def _heats_of(self, melt: Melt) -> int:
        return -(-melt.mass // self._heat.most)

    def saving(self, melt: Melt, period: int, first_period: int) -> float:
        """What a melt with no rival is expected to be spared of its cost in heats and waste."""
        return spared(self.problem, melt, self.saved_by(melt, period - first_period))

    def hopes(self, periods: Iterable[Period], first_period: int) -> list[Hope]:
        """The melts that count on orders to come. No two count on those of the same period."""
        by_grade: dict[str, list[Hope]] = {}
        for period in sorted(periods, key=lambda period: period.number):
            for melt in (
                period.melts if period.number < first_period + tuning.PERIODS_IN_VIEW else ()
            ):
                may_hope = period.number <= min(map(self.last_hope_period, melt.ingots))
                if may_hope and self.saved_by(melt, period.number - first_period) > 0:
                    by_grade.setdefault(melt.grade, []).append(Hope(period.number, melt))
        for rivals in by_grade.values():
            self._share_out(rivals, first_period)
        return [hope for rivals in by_grade.values() for hope in rivals if hope.saving > 0]

    def _share_out(self, rivals: list[Hope], first_period: int) -> None:
        """Each period's orders, from the last, go to the open melt that gains most by them."""

        def gain(hope: Hope) -> float:
            return self.saved_by(hope.melt, hope.periods + 1) - hope.saving

        for period in range(rivals[-1].period, first_period, -1):
            best = max((hope for hope in rivals if hope.period >= period), key=gain)
            if gain(best) > 0:
                best.saving, best.periods = best.saving + gain(best), best.periods + 1

    def expected_cost(self, problem: Problem, periods: Iterable[Period]) -> float:
        """Of some periods of a plan for `problem`, whose first period is the first open one."""
        periods, first = list(periods), problem.first_period
        later_heats = sum(
            self._heats_of(m) for period in periods if period.number > first for m in period.melts
        )
        saving = sum(hope.saving for hope in self.hopes(periods, first))
        return total_cost(problem, periods) / 1e6 + self.toll * later_heats - saving


def spared(problem: Problem, melt: Melt, saving: float) -> float:
    """The part of a saving that the melt's own heats and waste account for."""
    return min(saving, problem.load_cost(melt.kind(problem.shop), melt.mass, melt.grade) / 1e6)


def outlook_of(
    problem: Problem, record: OrderRecord | None, now: int, kept: int = 0, filled: bool = False
) -> Outlook | None:
    """As seen in period `now`. An empty record leaves the book's own mix to go by."""
    if record is None:
        return None
    return Outlook(problem, learnt_demand(record, book_demand(problem, now)), kept, filled)
