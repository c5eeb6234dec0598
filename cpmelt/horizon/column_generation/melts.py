"""Which melts a subproblem allows and what they cost: for the kernel's pricing, and as columns."""

from collections import Counter
from collections.abc import Sequence
from math import gcd

import numpy as np

from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.horizon.kernel import Struct, library, table
from cpmelt.instance.arrays import BARRED, Floats, Ints

_MOST_PLATE_CAPS = 8


class Melts:
    """By grade, `sizes` counts the piece types, and `pieces` the most that a melt can hold."""

    def __init__(self, subproblem: Subproblem) -> None:
        self.subproblem, shop = subproblem, subproblem.problem.shop
        by_mass = [
            piece_types[np.argsort(-subproblem.masses[piece_types], kind="stable")]
            for piece_types in subproblem.grade_piece_types
        ]
        self.sizes = np.array([len(piece_types) for piece_types in by_mass])
        self.pieces = np.array([self._most_pieces(piece_types) for piece_types in by_mass])
        self.most_picks = int(np.minimum(self.sizes, self.pieces).max())
        self._substitution = np.zeros((len(subproblem.grades), len(subproblem.piece_types)))
        for grade, (name, piece_types) in enumerate(zip(subproblem.grades, by_mass, strict=True)):
            costs = (
                subproblem.shapes[piece_type].cost_in(name) for piece_type in piece_types.tolist()
            )
            self._substitution[grade, piece_types] = np.fromiter(costs, float) / subproblem.scale
        self._waste_costs = np.array(subproblem.waste_rates) / subproblem.scale
        self._allowed = np.array([subproblem.problem.least_load(kind) for kind in shop.kinds])
        self._most = shop.largest_melt // subproblem.masses
        self._resources_of: dict[int, list[int]] = {}
        for number, resource in enumerate(subproblem.capacities.resources):
            self._most[resource.piece_types] = np.minimum(
                self._most[resource.piece_types], resource.room // resource.sizes
            )
            for piece_type in resource.piece_types.tolist():
                self._resources_of.setdefault(piece_type, []).append(number)
        self.struct = self._struct(by_mass)

    def _most_pieces(self, piece_types: Ints) -> int:
        masses = np.repeat(
            self.subproblem.masses[piece_types], self.subproblem.demands[piece_types]
        )[::-1]
        return int(
            np.searchsorted(np.cumsum(masses), self.subproblem.problem.shop.largest_melt, "right")
        )

    def _struct(self, by_mass: list[Ints]) -> Struct:
        subproblem = self.subproblem
        shop = self.subproblem.problem.shop
        members = np.concatenate(by_mass)
        sizes, room = zip(*map(self._caps, by_mass), strict=True)
        count = max(map(len, room))
        within, over = subproblem.phases()
        grades = np.repeat(np.arange(len(by_mass)), self.sizes)
        heat, kinds = gcd(*(kind.most for kind in shop.kinds)), subproblem.kinds
        return Struct(
            bucket_count=len(subproblem.buckets),
            grade_count=len(by_mass),
            kind_count=len(shop.kinds),
            group_count=len(subproblem.open_plates.groups),
            cap_count=count,
            most_picks=self.most_picks,
            has_allowance=subproblem.problem.allowance is not None,
            piece_types=table(
                mass=subproblem.masses,
                most=self._most,
                height=[shape.height for shape in subproblem.shapes],
                may_breach=subproblem.may_breach,
            ),
            members=table(
                piece_type=members, substitution_cost=self._substitution[grades, members]
            ),
            grades=table(
                first_member=np.cumsum(self.sizes) - self.sizes,
                member_count=self.sizes,
                unit=[
                    gcd(heat, *subproblem.masses[piece_types].tolist()) for piece_types in by_mass
                ],
                largest_melt=[
                    max((kind.most for kind in shop.kinds_for(grade)), default=heat)
                    for grade in subproblem.grades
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
            place_shares=subproblem.open_plates.place_shares,
            load_shares=subproblem.open_plates.load_shares,
            group_plates=subproblem.open_plates.plates(shop),
            cap_sizes=np.vstack([np.pad(s.T, ((0, 0), (0, count - len(s)))) for s in sizes]),
            cap_room=np.array([np.pad(r, (0, count - len(r))) for r in room]),
        )

    def _caps(self, piece_types: Ints) -> tuple[Floats, Floats]:
        """Limits of a usual period that one melt of these piece types could break all by itself."""
        subproblem, shop = self.subproblem, self.subproblem.problem.shop
        most = np.minimum(subproblem.demands[piece_types], self._most[piece_types])

        def tight(sizes: Floats, room: Floats, count: int) -> tuple[Floats, Floats]:
            by_mass = (sizes / subproblem.masses[piece_types]).max(axis=1) * shop.largest_melt
            rows = np.flatnonzero(np.minimum(sizes @ most, by_mass) > room)
            rows = rows[np.argsort(room[rows], kind="stable")[:count]]
            return sizes[rows], room[rows]

        plates = tight(
            subproblem.plate_sizes[:, piece_types],
            subproblem.instance.plate_inequalities.room(shop),
            _MOST_PLATE_CAPS,
        )
        own = {
            number
            for piece_type in piece_types.tolist()
            for number in self._resources_of.get(piece_type, ())
        }
        resources = [subproblem.capacities.resources[number] for number in sorted(own)]
        sizes = np.zeros((len(resources), len(subproblem.piece_types)))
        for row, resource in zip(sizes, resources, strict=True):
            row[resource.piece_types] = resource.sizes
        limits = tight(
            sizes[:, piece_types],
            np.array([resource.room for resource in resources], float),
            len(resources),
        )
        return np.vstack([plates[0], limits[0]]), np.concatenate([plates[1], limits[1]])

    def columns(self, grades: Ints, buckets: Ints, kinds: Ints, picks: np.ndarray) -> Columns:
        subproblem = self.subproblem
        order = np.argsort(
            np.where(picks[:, :, 1], picks[:, :, 0], len(subproblem.piece_types)), axis=1
        )
        picks = np.ascontiguousarray(np.take_along_axis(picks, order[:, :, None], axis=1))
        picks[picks[:, :, 1] == 0] = 0
        piece_types, amounts = picks[:, :, 0], picks[:, :, 1]
        masses = (amounts * subproblem.masses[piece_types]).sum(axis=1)
        cost = np.maximum(0, subproblem.kinds.least[kinds] - masses) * self._waste_costs[grades]
        cost += subproblem.kind_costs[grades, buckets, kinds]
        each = (
            subproblem.period_costs[piece_types, buckets[:, None]]
            + self._substitution[grades[:, None], piece_types]
        )
        plates = np.zeros((len(picks), len(subproblem.open_plates.groups)))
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
        """Of melts that can be poured, each a list of its pieces' types, those that are allowed."""
        picks = np.zeros((len(melts), self.most_picks, 2), np.int32)
        for own, melt in zip(picks, melts, strict=True):
            own[: len(set(melt))] = list(Counter(melt).items())
        subproblem, piece_types, counts = self.subproblem, picks[:, :, 0], picks[:, :, 1]
        columns = self.columns(grades, buckets, kinds, picks)
        takes_within, takes_over = subproblem.phases()
        is_within = (counts * subproblem.masses[piece_types]).sum(axis=1) >= self._allowed[kinds]
        is_excused = takes_over[buckets] | (counts * subproblem.may_breach[piece_types]).any(axis=1)
        in_phase = np.where(is_within, takes_within[buckets], is_excused)
        return columns[in_phase & (columns.cost < BARRED / 2)]
