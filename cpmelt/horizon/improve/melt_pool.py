"""The melts of several plans and of the LP, from which a better plan may be made."""

from collections.abc import Iterable
from random import Random

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.column_generation.relaxation import Root
from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.plans.candidate import Candidate


class MeltPool:
    """Each is also offered in the buckets nearby. They rank by the LP, and by how often seen."""

    def __init__(self, root: Root, plans: Iterable[Candidate], random: Random) -> None:
        (relaxation, solution), self._random = root, random
        self._region, master = relaxation.region, relaxation.master
        planned = relaxation.columns_of(each for plan in plans for each in plan.periods.values())
        seen, times = Columns.joined([planned, master.used(solution)]).distinct()
        shifted = [relaxation.pricer.melts.shifted(seen, by) for by in tuning.POOL_SHIFTS]
        columns = Columns.joined([seen, *shifted]).distinct()[0]
        costs = master.reduced_costs(solution, columns)
        rank = costs + [random.random() for _ in costs]
        rank[: len(seen)] -= tuning.POOL_TRUST * (1 + np.log(times))
        order = np.argsort(rank, kind="stable")
        self._columns, self._least = columns[order], solution.value + costs[order]

    def beside(self, own: Columns, free: int, most: int, ceiling: float) -> Columns:
        """A plan's `own` melts, and the `most` that could best stand in for `free` ones in a row.

        The melts of rare grades lie far apart, so they are always free.
        """
        region, buckets = self._region, np.sort(own.bucket)
        start = np.clip(self._random.randrange(len(own)) - free // 2, 0, len(own) - free)
        is_free = (buckets[start] <= own.bucket) & (own.bucket <= buckets[start + free - 1])
        is_free |= np.bincount(own.grade)[own.grade] <= tuning.MELTS_OF_A_RARE_GRADE
        fixed = own.poured(1.0 * ~is_free, len(region.lots), len(region.buckets)).sum(axis=1)
        lots, counts = self._columns.picks[:, :, 0], self._columns.picks[:, :, 1]
        fits = (counts <= (region.demands - fixed)[lots]).all(axis=1) & (self._least < ceiling)
        return Columns.joined([own, self._columns[fits][:most]]).distinct()[0]
