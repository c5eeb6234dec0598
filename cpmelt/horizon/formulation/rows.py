"""The inequalities that columns share: a week's limits, and cuts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cpmelt.horizon.formulation.arrays import Flags, Floats
from cpmelt.horizon.formulation.columns import Columns, OpenPlates
from cpmelt.horizon.formulation.region import Region
from heuristics.problem.amounts import thousandths


@dataclass(frozen=True, eq=False)
class Row:
    """The columns in `periods` add up to at most `limit`.

    A column counts `lots` for each of its ingots, `heats` for each heat of its grade, and one for
    each plate of the type `open_plate`. With a `divisor`, its sum is divided and rounded down.
    With `tardiness` it counts just that.
    """

    periods: Flags
    limit: float
    lots: Floats | None = None
    heats: Floats | None = None
    open_plate: int | None = None
    divisor: int = 0
    tardiness: bool = False
    cut: bool = False


@dataclass(frozen=True)
class Prices:
    """What duals make each thing cost by period. `penalties` price the rows that round down."""

    lots: Floats
    heats: Floats
    open_plates: Floats
    rounded_lots: Floats
    divisors: Floats
    penalties: Floats


class Rows:
    """Rows side by side in arrays."""

    def __init__(self, region: Region, rows: Sequence[Row]) -> None:
        self.region = region
        self.rows = list(rows)
        count = len(rows)
        self.lots = np.zeros((count, len(region.lots)))
        self.heats = np.zeros((count, len(region.grades)))
        self.open_plates = np.zeros((count, len(region.problem.shop.plates)))
        self.periods = np.zeros((count, len(region.periods)))
        for index, row in enumerate(rows):
            self.periods[index] = row.periods
            if row.lots is not None:
                self.lots[index] = row.lots
            if row.heats is not None:
                self.heats[index] = row.heats
            if row.open_plate is not None:
                self.open_plates[index, row.open_plate] = 1
        self.limits = np.array([row.limit for row in rows], dtype=np.float64)
        self.divisors = np.array([row.divisor for row in rows], dtype=np.float64)
        self.rounded = self.divisors > 0
        self.late = np.array([row.tardiness for row in rows], dtype=bool)

    def __len__(self) -> int:
        return len(self.rows)

    def coefficients(self, columns: Columns) -> Floats:
        """A line per column and an entry per row."""
        used = np.flatnonzero(columns.counts.any(axis=0))
        counts = columns.counts[:, used].astype(np.float64)
        sums: Floats = counts @ self.lots[:, used].T + columns.open_plates @ self.open_plates.T
        sums += self.heats.T[columns.grade] * columns.heats[:, None]
        sums[:, self.rounded] = np.floor(sums[:, self.rounded] / self.divisors[self.rounded])
        if self.late.any():
            lateness = self.region.tardiness[used].T[columns.period] / 1000
            sums[:, self.late] = (counts * lateness).sum(axis=1)[:, None]
        return sums * self.periods.T[columns.period]

    def prices(self, lot_duals: Floats, tolls: Floats) -> Prices:
        """`tolls` is what one unit of each row costs, never negative."""
        linear = np.flatnonzero((tolls > 0) & ~self.rounded)
        by_period = tolls[linear, None] * self.periods[linear]
        lots = self.region.week_costs - lot_duals[:, None] + self.lots[linear].T @ by_period
        if self.late.any():
            lots += tolls[self.late].sum() * self.region.tardiness / 1000
        rounded = np.flatnonzero((tolls > 0) & self.rounded)
        return Prices(
            lots=lots,
            heats=self.heats[linear].T @ by_period,
            open_plates=self.open_plates[linear].T @ by_period,
            rounded_lots=self.lots[rounded],
            divisors=self.divisors[rounded],
            penalties=tolls[rounded],
        )


def shop_rows(region: Region) -> list[Row]:
    """Each single week's heats, open-runner plates and mix limits, and the cap on tardiness."""
    shop, rows = region.problem.shop, []
    open_types = OpenPlates(shop, region.samples).captives
    groups = [np.array([x.covers(i) for i in region.samples], dtype=float) for x in shop.limits]
    for period in np.flatnonzero(region.limited).tolist():
        only, fixed = np.arange(len(region.periods)) == period, region.fixed_week(period)
        rows.append(Row(only, region.free_heats[period], heats=np.ones(len(region.grades))))
        for index in open_types:
            taken = sum(
                OpenPlates(shop, melt.ingots).needed(np.ones((1, len(melt.pours))))[0, index]
                for melt in fixed.melts
            )
            rows.append(
                Row(only, region.shops[period].plates[index].count - taken, open_plate=index)
            )
        for limit, group in zip(shop.limits, groups, strict=True):
            there = [ingot.mass for ingot in fixed.ingots if limit.covers(ingot)]
            if limit.max_ingots is not None:
                rows.append(Row(only, limit.max_ingots - len(there), group))
            if limit.max_tons is not None:
                room = thousandths(limit.max_tons) - sum(there)
                rows.append(Row(only, room / 1000, group * region.masses / 1000))
    if region.most_tardiness is not None:
        always = np.ones(len(region.periods), dtype=bool)
        spare = region.most_tardiness - region.sunk_tardiness
        rows.append(Row(always, spare / 1000, tardiness=True))
    return rows
