"""Which melts a region allows and what they cost: for the kernel's pricing, and as columns."""

from collections import Counter
from collections.abc import Sequence
from math import gcd

import numpy as np

from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.subproblem import Region
from cpmelt.horizon.kernel import Struct, library, table
from cpmelt.instance.arrays import BARRED, Floats, Ints

_MOST_PLATE_CAPS = 8


class Melts:
    """By grade, `sizes` counts the lots, and `pieces` the most ingots that a melt can hold."""

    def __init__(self, region: Region) -> None:
        self.region, shop = region, region.problem.shop
        by_mass = [
            lots[np.argsort(-region.masses[lots], kind="stable")] for lots in region.grade_lots
        ]
        self.sizes = np.array([len(lots) for lots in by_mass])
        self.pieces = np.array([self._most_pieces(lots) for lots in by_mass])
        self.most_picks = int(np.minimum(self.sizes, self.pieces).max())
        self._substitution = np.zeros((len(region.grades), len(region.lots)))
        for grade, (name, lots) in enumerate(zip(region.grades, by_mass, strict=True)):
            costs = (region.shapes[lot].cost_in(name) for lot in lots.tolist())
            self._substitution[grade, lots] = np.fromiter(costs, float) / region.scale
        self._waste_costs = np.array(region.waste_rates) / region.scale
        self._allowed = np.array([region.problem.least_load(kind) for kind in shop.kinds])
        self._most = shop.largest_melt // region.masses
        self._caps_on: dict[int, list[int]] = {}
        for number, cap in enumerate(region.moulds.caps):
            self._most[cap.lots] = np.minimum(self._most[cap.lots], cap.room // cap.sizes)
            for lot in cap.lots.tolist():
                self._caps_on.setdefault(lot, []).append(number)
        self.struct = self._struct(by_mass)

    def _most_pieces(self, lots: Ints) -> int:
        masses = np.repeat(self.region.masses[lots], self.region.demands[lots])[::-1]
        return int(
            np.searchsorted(np.cumsum(masses), self.region.problem.shop.largest_melt, "right")
        )

    def _struct(self, by_mass: list[Ints]) -> Struct:
        region, shop, members = self.region, self.region.problem.shop, np.concatenate(by_mass)
        sizes, room = zip(*map(self._caps, by_mass), strict=True)
        count = max(map(len, room))
        within, over = region.phases()
        grades = np.repeat(np.arange(len(by_mass)), self.sizes)
        heat, kinds = gcd(*(kind.most for kind in shop.kinds)), region.kinds
        return Struct(
            bucket_count=len(region.buckets),
            grade_count=len(by_mass),
            kind_count=len(shop.kinds),
            group_count=len(region.open_plates.groups),
            cap_count=count,
            most_picks=self.most_picks,
            has_allowance=region.problem.allowance is not None,
            lots=table(
                mass=region.masses,
                most=self._most,
                height=[shape.height for shape in region.shapes],
                may_breach=region.may_breach,
            ),
            members=table(lot=members, substitution_cost=self._substitution[grades, members]),
            grades=table(
                first_member=np.cumsum(self.sizes) - self.sizes,
                member_count=self.sizes,
                unit=[gcd(heat, *region.masses[lots].tolist()) for lots in by_mass],
                largest_melt=[
                    max((kind.most for kind in shop.kinds_for(grade)), default=heat)
                    for grade in region.grades
                ],
                waste_cost=self._waste_costs,
            ),
            buckets=table(takes_within=within, takes_over=over),
            kinds=table(
                heats=kinds.heats,
                lightest=kinds.lightest,
                least=kinds.least,
                most=kinds.most,
                allowed=self._allowed,
            ),
            place_shares=region.open_plates.place_shares,
            load_shares=region.open_plates.load_shares,
            group_plates=region.open_plates.plates(shop),
            cap_sizes=np.vstack([np.pad(s.T, ((0, 0), (0, count - len(s)))) for s in sizes]),
            cap_room=np.array([np.pad(r, (0, count - len(r))) for r in room]),
        )

    def _caps(self, lots: Ints) -> tuple[Floats, Floats]:
        """Limits of a usual period that one melt of these lots could break all by itself."""
        region, shop = self.region, self.region.problem.shop
        most = np.minimum(region.demands[lots], self._most[lots])

        def tight(sizes: Floats, room: Floats, count: int) -> tuple[Floats, Floats]:
            by_mass = (sizes / region.masses[lots]).max(axis=1) * shop.largest_melt
            rows = np.flatnonzero(np.minimum(sizes @ most, by_mass) > room)
            rows = rows[np.argsort(room[rows], kind="stable")[:count]]
            return sizes[rows], room[rows]

        plates = tight(
            region.plate_sizes[:, lots],
            region.instance.plate_inequalities.room(shop),
            _MOST_PLATE_CAPS,
        )
        own = {number for lot in lots.tolist() for number in self._caps_on.get(lot, ())}
        caps = [region.moulds.caps[number] for number in sorted(own)]
        sizes = np.zeros((len(caps), len(region.lots)))
        for row, cap in zip(sizes, caps, strict=True):
            row[cap.lots] = cap.sizes
        mix = tight(sizes[:, lots], np.array([cap.room for cap in caps], float), len(caps))
        return np.vstack([plates[0], mix[0]]), np.concatenate([plates[1], mix[1]])

    def columns(self, grades: Ints, buckets: Ints, kinds: Ints, picks: np.ndarray) -> Columns:
        region = self.region
        order = np.argsort(np.where(picks[:, :, 1], picks[:, :, 0], len(region.lots)), axis=1)
        picks = np.ascontiguousarray(np.take_along_axis(picks, order[:, :, None], axis=1))
        picks[picks[:, :, 1] == 0] = 0
        lots, amounts = picks[:, :, 0], picks[:, :, 1]
        masses = (amounts * region.masses[lots]).sum(axis=1)
        cost = np.maximum(0, region.kinds.least[kinds] - masses) * self._waste_costs[grades]
        cost += region.kind_costs[grades, buckets, kinds]
        each = (
            region.period_costs[lots, buckets[:, None]] + self._substitution[grades[:, None], lots]
        )
        plates = np.zeros((len(picks), len(region.open_plates.groups)))
        library().count_plates(
            self.struct.address, picks.ctypes.data, len(picks), plates.ctypes.data
        )
        return Columns(
            grades.copy(),
            buckets.copy(),
            picks,
            kinds.copy(),
            cost + (amounts * each).sum(axis=1),
            plates,
        )

    def known(
        self, grades: Ints, buckets: Ints, kinds: Ints, melts: Sequence[Sequence[int]]
    ) -> Columns:
        """Of melts that can be poured, each a list of its ingots' lots, those that are allowed."""
        picks = np.zeros((len(melts), self.most_picks, 2), np.int32)
        for own, melt in zip(picks, melts, strict=True):
            own[: len(set(melt))] = list(Counter(melt).items())
        region, lots, counts = self.region, picks[:, :, 0], picks[:, :, 1]
        columns = self.columns(grades, buckets, kinds, picks)
        takes_within, takes_over = region.phases()
        is_within = (counts * region.masses[lots]).sum(axis=1) >= self._allowed[kinds]
        is_excused = takes_over[buckets] | (counts * region.may_breach[lots]).any(axis=1)
        in_phase = np.where(is_within, takes_within[buckets], is_excused)
        return columns[in_phase & (columns.cost < BARRED / 2)]
