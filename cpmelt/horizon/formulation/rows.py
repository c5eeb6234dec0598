"""The inequalities that columns share: a period's limits, and cuts."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.kernel import Struct, library
from cpmelt.instance.arrays import BARRED, Flags, Floats, Ints

_ENTRY = np.dtype([("column", "i8"), ("row", "i8"), ("value", "f8")])


@dataclass(frozen=True, eq=False)
class Row:
    """The columns in `buckets` add up to at most `limit`.

    A column counts `piece_types` for each piece, but with `since` only from its type's bucket on.
    It counts its entry of `grades` times that of `kinds`, and one for each plate of the group
    `open_plate`. With a `divisor`, its sum is divided and rounded down.
    With `tardiness` it counts just that. A row `at_least` has its signs turned round.
    Rows with the same `chain` stand side by side, and each is much like the one before.
    """

    buckets: Flags
    limit: float
    piece_types: Floats | None = None
    grades: Floats | None = None
    kinds: Floats | None = None
    since: Ints | None = None
    open_plate: int | None = None
    divisor: int = 0
    tardiness: bool = False
    cut: bool = False
    at_least: bool = False
    chain: int | None = None


@dataclass(frozen=True)
class Prices:
    """What duals make each thing cost by bucket. `rounded_duals` price the rows that round down."""

    piece_types: Floats
    kinds: Floats
    open_plates: Floats
    rounded_piece_types: Floats
    divisors: Floats
    rounded_duals: Floats


class Rows:
    """Rows side by side in arrays. `limits` start as the rows' own, and may be changed."""

    def __init__(self, subproblem: Subproblem, rows: Sequence[Row]) -> None:
        self.subproblem = subproblem
        self.rows = list(rows)
        count = len(rows)
        self.piece_types = np.zeros((count, len(subproblem.piece_types)))
        self.since = np.zeros((count, len(subproblem.piece_types)), np.int32)
        self.grades = np.zeros((count, len(subproblem.grades)))
        self.kinds = np.zeros((count, len(subproblem.kinds)))
        self.buckets = np.zeros((count, len(subproblem.buckets)), dtype=bool)
        for index, row in enumerate(rows):
            self.buckets[index] = row.buckets
            for name in ("piece_types", "since", "grades", "kinds"):
                if (values := getattr(row, name)) is not None:
                    getattr(self, name)[index] = values
        self.open_plate = np.array(
            [-1 if r.open_plate is None else r.open_plate for r in rows], np.int64
        )
        self.limits = np.array([row.limit for row in rows], dtype=np.float64)
        self.divisors = np.array([row.divisor for row in rows], dtype=np.int64)
        chains = np.array([-1 if row.chain is None else row.chain for row in rows], np.int64)
        self.chained = chains >= 0
        self.has_next = self.chained & (np.diff(chains, append=-1) == 0)
        self.late = np.array([row.tardiness for row in rows], dtype=bool)

    def joined(self, other: "Rows") -> "Rows":
        both = copy(self)
        both.rows = self.rows + other.rows
        for name, array in vars(other).items():
            if isinstance(array, np.ndarray):
                setattr(both, name, np.concatenate([getattr(self, name), array]))
        return both

    def __len__(self) -> int:
        return len(self.rows)

    def entries(self, columns: Columns) -> tuple[Ints, Ints, Floats]:
        """The column, the row and the value of every coefficient that is not 0."""
        subproblem = self.subproblem
        rows = Struct(
            count=len(self),
            piece_type_count=len(subproblem.piece_types),
            grade_count=len(subproblem.grades),
            kind_count=len(subproblem.kinds),
            bucket_count=len(subproblem.buckets),
            piece_types=self.piece_types,
            grades=self.grades,
            kinds=self.kinds,
            since=self.since,
            buckets=self.buckets.T,
            open_plate=self.open_plate,
            divisors=self.divisors,
            counts_tardiness=self.late,
            tardiness=subproblem.tardiness,
        )
        melts = Struct(
            count=len(columns),
            most_picks=columns.picks.shape[1],
            group_count=columns.open_plates.shape[1],
            grade=columns.grade,
            bucket=columns.bucket,
            kind=columns.kind,
            picks=columns.picks,
            open_plates=columns.open_plates,
        )
        found = np.empty(self.buckets.sum(axis=0)[columns.bucket].sum(), _ENTRY)
        found = found[: library().row_entries(rows.address, melts.address, found.ctypes.data)]
        return found["column"].copy(), found["row"].copy(), found["value"].copy()

    def flow_entries(self, columns: Columns) -> tuple[Ints, Ints, Floats]:
        """From each row of a chain, the one before is taken away. With a slack for each row that is
        the same programme, but a piece counts only where it takes a resource and frees it."""
        column, row, value = self.entries(columns)
        if not (again := self.has_next[row]).any():
            return column, row, value
        cells = column * len(self) + row
        cells, which = np.unique(np.concatenate([cells, cells[again] + 1]), return_inverse=True)
        sums = np.bincount(which, np.concatenate([value, -value[again]])).astype(np.float64)
        left = np.abs(sums) > 1e-9
        return cells[left] // len(self), cells[left] % len(self), sums[left]

    def prices(self, demand_duals: Floats, row_duals: Floats) -> Prices:
        """`row_duals` is what one unit of each row costs, never negative."""
        linear = np.flatnonzero((row_duals > 0) & (self.divisors == 0))
        by_bucket = row_duals[linear, None] * self.buckets[linear]
        piece_types = (
            self.subproblem.period_costs
            - demand_duals[:, None]
            + self.piece_types[linear].T @ by_bucket
        )
        self._spare_earlier_buckets(piece_types, linear, row_duals)
        if self.late.any():
            piece_types += row_duals[self.late].sum() * self.subproblem.tardiness / 1000
        groups = np.arange(len(self.subproblem.open_plates.groups))
        rounded = np.flatnonzero((row_duals > 0) & (self.divisors > 0))
        return Prices(
            piece_types=piece_types,
            kinds=self._kind_prices(linear, by_bucket),
            open_plates=(groups[:, None] == self.open_plate[linear]) @ by_bucket,
            rounded_piece_types=self.piece_types[rounded],
            divisors=self.divisors[rounded].astype(np.float64),
            rounded_duals=row_duals[rounded],
        )

    def _spare_earlier_buckets(self, prices: Floats, rows: Ints, row_duals: Floats) -> None:
        """Take back the duals of a row's buckets that lie before a piece type's `since`."""
        row, piece_type = np.nonzero(self.since[rows])
        if len(row := rows[row]):
            steps = np.zeros((len(prices), prices.shape[1] + 1))
            dual = row_duals[row] * self.piece_types[row, piece_type]
            np.add.at(steps, (piece_type, self.buckets.argmax(axis=1)[row]), dual)
            np.add.at(steps, (piece_type, self.since[row, piece_type]), -dual)
            prices -= np.cumsum(steps, axis=1)[:, :-1] * self.subproblem.capacitated

    def _kind_prices(self, rows: Ints, by_bucket: Floats) -> Floats:
        own, costs = self.kinds[rows].any(axis=1), self.subproblem.kind_costs
        by_kind = by_bucket[own, :, None] * self.kinds[rows[own], None, :]
        row_duals = np.tensordot(self.grades[rows[own]].T, by_kind, 1)
        return np.where(costs < BARRED, costs + row_duals, BARRED)


def shop_rows(subproblem: Subproblem) -> list[Row]:
    """Each single period's heats and open-runner plates, and the cap on tardiness."""
    rows, open_plates = [], subproblem.open_plates
    every_grade = np.ones(len(subproblem.grades))
    for bucket in np.flatnonzero(subproblem.capacitated).tolist():
        only, fixed = np.arange(len(subproblem.buckets)) == bucket, subproblem.fixed_period(bucket)
        rows += [
            Row(only, heats, grades=every_grade, kinds=subproblem.heats_of(furnace))
            for furnace, heats in enumerate(subproblem.free_heats[bucket])
        ]
        plates = open_plates.plates(subproblem.shops[bucket])
        plates -= sum(
            open_plates.needed(subproblem.instance.shapes_of(m.ingots)) for m in fixed.melts
        )
        rows += [Row(only, count, open_plate=group) for group, count in enumerate(plates)]
    if subproblem.most_tardiness is not None:
        always = np.ones(len(subproblem.buckets), dtype=bool)
        spare = subproblem.most_tardiness - subproblem.sunk_tardiness
        rows.append(Row(always, spare / 1000, tardiness=True))
    return rows


def resource_rows(
    subproblem: Subproblem, poured: Floats, most: Ints | None = None, *, only_chains: bool = False
) -> list[Row]:
    """Those that so much `poured` would break, as `Capacities.overfull` finds them.

    Sizes count in their common step, so that the LP is the same in any unit of weight. Large counts
    suit an LP better in thousands.
    """
    rows = []
    for resource, buckets, first, room in subproblem.capacities.overfull(poured, most, only_chains):
        step = int(np.gcd.reduce(resource.sizes))
        unit = 1000 if resource.sizes.max() > 1000 * step else 1
        sizes = np.zeros(len(subproblem.piece_types))
        since = np.zeros(len(subproblem.piece_types), np.int64)
        sizes[resource.piece_types] = resource.sizes / step / unit
        since[resource.piece_types] = np.where(first > buckets.argmax(), first, 0)
        chain = resource.number if resource.is_long else None
        rows.append(Row(buckets, room // step / unit, sizes, since=since, chain=chain))
    return rows


def resource_chains(subproblem: Subproblem) -> list[Row]:
    """All rows of the resources that are used for long. One by one, they would not converge."""
    everything = subproblem.open * subproblem.demands[:, None].astype(float)
    return resource_rows(subproblem, everything, subproblem.demands, only_chains=True)
