"""The columns that a cheaper plan could use, by reduced cost, and the best plan made of them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from cpmelt.horizon.column_generation.master import Solution
from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.arrays import Floats
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.integer.restricted_master import Choice, RestrictedMaster
from heuristics.problem import Budget, Week

_OVERSAMPLING = 3


@dataclass(frozen=True)
class Shortlist:
    """At most `most` columns. Each near copy ahead of one counts `variety` times the gap."""

    most: int
    variety: float

    def choose(
        self,
        relaxation: Relaxation,
        solution: Solution,
        known: Iterable[Week],
        ceiling: float,
        budget: Budget,
        seed: int,
    ) -> Choice:
        """The best plan under `ceiling` from the list, the solution's columns and `known` melts.

        Its bound holds for all columns: those left out are too dear to go below it.
        """
        if relaxation.bound >= ceiling or ceiling < 0:
            return Choice(None, ceiling, finished=True, complete=True)
        master, (listed, beyond) = relaxation.master, self._columns(relaxation, ceiling)
        used = master.columns[np.flatnonzero(solution.amounts > 1e-6)]
        columns = Columns.joined([relaxation.columns_of(known), used, listed])
        distinct = {key: index for index, key in enumerate(columns.keys())}
        columns = columns[np.array(list(distinct.values()), dtype=np.int64)]
        # Heat and subset cuts only tighten the LP, so those that do not bind can go.
        pairs = zip(master.rows.rows, solution.tolls, strict=True)
        rows = [r for r, toll in pairs if toll or not r.cut or (r.heats is None and not r.divisor)]
        choice = RestrictedMaster(relaxation.region, columns, rows, ceiling).solve(budget, seed)
        bound = min(choice.bound, ceiling)
        proven = max(relaxation.bound, min(bound, beyond))
        return replace(choice, bound=proven, complete=beyond >= bound - 1e-9)

    def _columns(self, relaxation: Relaxation, ceiling: float) -> tuple[Columns, float]:
        """The listed columns, and what a plan with any other must cost."""
        region, room, offers = relaxation.region, ceiling - relaxation.bound, []
        for pricer in relaxation.pricers:
            if relaxation.certificate is None or relaxation.budget.expired:
                return relaxation.master.columns[:0], 0.0
            share = min(1.0, 0.1 + 4 * len(pricer.lots) / len(region.lots))
            width, prices = int(_OVERSAMPLING * self.most * share), relaxation.certificate.prices
            offers.append(pricer.offer(prices, region.demands, room, width))
        costs = np.concatenate([offer.reduced_costs for offer in offers])
        crowding = np.concatenate([_crowding(offer.columns) for offer in offers])
        order = np.argsort(costs + self.variety * room * crowding, kind="stable")
        beyond = min(costs[order[self.most :]].min(initial=room), *(o.floor.min() for o in offers))
        columns = Columns.joined([offer.columns for offer in offers])
        return columns[order[: self.most]], relaxation.bound + max(0.0, float(beyond))


def _crowding(columns: Columns) -> Floats:
    """How many earlier columns already pour, in the same period, the column's rarest lot.

    Many columns tie at no reduced cost. Without this, near copies of a few would fill the list.
    """
    holds = columns.counts[:, columns.counts.any(axis=0)] > 0
    crowding = np.zeros(len(columns))
    for period in np.unique(columns.period):
        there = np.flatnonzero(columns.period == period)
        crowding[there] = np.where(holds[there], holds[there].cumsum(axis=0), np.inf).min(axis=1)
    return crowding - 1
