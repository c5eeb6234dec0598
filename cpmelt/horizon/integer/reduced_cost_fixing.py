"""The columns that a cheaper plan could use, by reduced cost, and the best plan made of them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.master import LIFTED, Solution
from cpmelt.horizon.column_generation.relaxation import Relaxation
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.integer.restricted_master import Choice, RestrictedMaster
from cpmelt.instance.arrays import Floats
from heuristics.problem import Budget, Period


@dataclass(frozen=True)
class Enumeration:
    """At most `most` columns. Each near copy ahead of one counts `variety` times the gap.

    With `all_or_nothing`, it gives up at once if a cheaper plan could use more.
    """

    most: int
    variety: float
    all_or_nothing: bool = False

    def choose(
        self,
        relaxation: Relaxation,
        solution: Solution,
        known: Iterable[Period],
        cutoff: float,
        budget: Budget,
        seed: int,
    ) -> Choice:
        """The best plan under `cutoff` from the list, the solution's columns and `known` melts.

        Its bound holds for all columns: those left out are too dear to go below it.
        """
        if relaxation.bound >= cutoff or cutoff < 0:
            return Choice(None, cutoff, finished=True, complete=True)
        master, (listed, beyond) = relaxation.master, self._columns(relaxation, cutoff)
        if self.all_or_nothing and beyond < cutoff:
            return Choice(None, relaxation.bound, finished=False)
        columns = Columns.joined([relaxation.columns_of(known), master.used(solution), listed])
        choice = _best_among(columns.distinct(), relaxation, solution, cutoff, budget, seed)
        bound = min(choice.bound, cutoff)
        proven = max(relaxation.bound, min(bound, beyond))
        return replace(choice, bound=proven, complete=beyond >= bound - 1e-9)

    def _columns(self, relaxation: Relaxation, cutoff: float) -> tuple[Columns, float]:
        """The listed columns, and what a plan with any other must cost."""
        subproblem = relaxation.subproblem
        room = cutoff - relaxation.bound
        pricer = relaxation.pricer
        shares = np.minimum(1.0, 0.1 + 4 * pricer.sizes / len(subproblem.piece_types))
        widths = 1 + (tuning.ENUMERATION_OVERSAMPLING * self.most * shares).astype(np.int64)
        certificate = relaxation.certificate
        if not certificate or not (offer := pricer.all_below(certificate.prices, room, widths)):
            return relaxation.master.columns[:0], 0.0
        order = np.argsort(offer.reduced_costs, kind="stable")
        columns, costs = offer.columns[order], offer.reduced_costs[order]
        order = np.argsort(costs + self.variety * room * _crowding(columns), kind="stable")
        beyond = min(costs[order[self.most :]].min(initial=room), offer.unlisted.min())
        least = cutoff if beyond >= room else relaxation.bound + max(0.0, float(beyond))
        return columns[order[: self.most]], least


def _best_among(
    columns: Columns,
    relaxation: Relaxation,
    solution: Solution,
    cutoff: float,
    budget: Budget,
    seed: int,
) -> Choice:
    """Under the LP's rows. Heat and rounding cuts only tighten it, so those that do not bind go."""
    master = relaxation.master
    in_force = zip(master.rows.rows, master.rows.limits, solution.row_duals, strict=True)
    pairs = [(replace(row, limit=limit), dual) for row, limit, dual in in_force if limit < LIFTED]
    rows = [r for r, dual in pairs if dual or not r.cut or (r.kinds is None and not r.divisor)]
    rows = [row for row in rows if row.since is None]  # it states all limits itself
    return RestrictedMaster(relaxation.subproblem, columns, rows, cutoff).solve(budget, seed)


def _crowding(columns: Columns) -> Floats:
    """How many earlier columns already pour, in the same bucket, the column's rarest piece type.

    Many columns tie at no reduced cost. Without this, near copies of a few would fill the list.
    """
    column, piece_type, _ = columns.entries()
    cell = piece_type * (columns.bucket.max(initial=0) + 1) + columns.bucket[column]
    order = np.argsort(cell, kind="stable")
    earlier = np.arange(len(order)) - np.searchsorted(cell[order], cell[order])
    crowding = np.full(len(columns), np.inf)
    np.minimum.at(crowding, column[order], earlier)
    return crowding
