"""The compact model: heats and plates by grade and period, without the split into melts.

Where pieces are small for a heat the split is easy, and these counts are all that is hard. Every
plan keeps every row, and CP-SAT's arithmetic is exact, so it gives a bound.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from cpmelt.horizon.formulation.subproblem import Subproblem
from cpmelt.instance.tables import Instance
from cpmelt.level2 import cp_sat
from heuristics.problem import Budget, Furnace, Ingot
from heuristics.problem.limits import MAX_COMBINED

Terms = dict[int, int]
"""A coefficient for each variable."""
NO_PLATE = -1
_Key = TypeVar("_Key")


class Pieces(NamedTuple):
    """A variable: a type's pieces that a bucket melts in a grade, and pours on a plate type."""

    piece_type: int
    grade: str
    bucket: int
    kind: int


def variables_a_period(instance: Instance, ingots: Iterable[Ingot]) -> int:
    types = {instance.type_of(ingot) for ingot in ingots}
    return sum(len(shape.grades) * max(1, len(shape.plate_types)) for shape, _ in types)


class CompactModel:
    """Variables run from 0 to `most`. Costs are in millionths, less the subproblem's offset.

    A piece type's `demands` terms add up to its size, or for stock to no more.
    Those of each of `rows` add up to at most its limit.
    """

    def __init__(self, subproblem: Subproblem) -> None:
        self.subproblem = subproblem
        self.problem = subproblem.problem
        shop = subproblem.problem.shop
        self.unit = math.gcd(shop.mass_unit, *subproblem.masses.tolist())
        self.sizes = (subproblem.masses // self.unit).tolist()
        self.most: list[int] = []
        self.costs: list[int] = []
        self.rows: list[tuple[Terms, int]] = []
        self.demands: list[Terms] = [{} for _ in subproblem.piece_types]
        self.pieces: dict[Pieces, int] = {}
        self._at_once = subproblem.demands.copy()
        for resource in subproblem.capacities.resources:
            self._at_once[resource.piece_types] = np.minimum(
                self._at_once[resource.piece_types], resource.room // resource.sizes
            )
        self._of_any_height = {
            grade
            for shape in subproblem.shapes
            if not shape.height and any(shop.plates[t].open_runners for t in shape.plate_types)
            for grade in shape.grades
        }
        for bucket in range(len(subproblem.buckets)):
            pieces = self._add_pieces(bucket)
            self._light_heats(bucket, pieces)
            if subproblem.capacitated[bucket]:
                self._set_up_plates(bucket, pieces)
        self._keep_capacities()

    def _variable(self, most: int, cost: int = 0) -> int:
        self.most.append(most)
        self.costs.append(cost)
        return len(self.most) - 1

    def _load(self, pieces: Iterable[Pieces], sign: int = 1) -> Terms:
        return {self.pieces[each]: sign * self.sizes[each.piece_type] for each in pieces}

    def _count(self, pieces: Iterable[Pieces]) -> Terms:
        return {self.pieces[each]: 1 for each in pieces}

    def _add_pieces(self, bucket: int) -> list[Pieces]:
        subproblem, added = self.subproblem, []
        for piece_type in np.flatnonzero(subproblem.open[:, bucket]).tolist():
            shape, size = subproblem.shapes[piece_type], len(subproblem.piece_types[piece_type])
            kinds = shape.plate_types if subproblem.capacitated[bucket] else ()
            for grade in shape.grades:
                cost = int(subproblem.period_millionths[piece_type, bucket]) + shape.cost_in(grade)
                for kind in kinds or (NO_PLATE,):
                    added.append(each := Pieces(piece_type, grade, bucket, kind))
                    self.pieces[each] = variable = self._variable(size, cost)
                    self.demands[piece_type][variable] = 1
        return added

    def _light_heats(self, bucket: int, pieces: list[Pieces]) -> None:
        """A grade's heats hold its load, and waste what it lacks. A furnace has only so many."""
        subproblem = self.subproblem
        shop = self.problem.shop
        capacitated = self.subproblem.capacitated[bucket]
        plenty = [MAX_COMBINED * len(subproblem.ingots)] * len(shop.furnaces)
        free = subproblem.free_heats[bucket].tolist() if capacitated else plenty
        lit: list[Terms] = [{} for _ in free]
        for grade, own in _grouped((each.grade, each) for each in pieces).items():
            heats = {}
            for kind in (kind for kind in shop.kinds_for(grade) if kind.heats == 1):
                variable = self._variable(free[kind.furnace], kind.cost)
                heats[variable], lit[kind.furnace][variable] = shop.furnaces[kind.furnace], 1
            least = {variable: f.min_mass // self.unit for variable, f in heats.items()}
            most_waste = sum(self.most[variable] * size for variable, size in least.items())
            waste = self._variable(most_waste, self.problem.waste_rate_of(grade) * self.unit)
            self.rows.append((self._load(own, -1) | least | {waste: -1}, 0))
            self._hold(own, heats, capacitated)
        self.rows += zip(lit, free, strict=True) if capacitated else ()

    def _hold(self, pieces: list[Pieces], heats: dict[int, Furnace], capacitated: bool) -> None:
        """The pieces that are too heavy for some furnaces fit the heats of the others."""
        masses = self.subproblem.masses
        for too_small in {0, *(furnace.largest_melt for furnace in heats.values())}:
            if heavy := [each for each in pieces if masses[each.piece_type] > too_small]:
                room = {
                    n: -f.max_mass // self.unit
                    for n, f in heats.items()
                    if f.largest_melt > too_small
                }
                self.rows.append((self._load(heavy) | room, 0))
        # Without these, a sliver of a heat would do for a small piece type.
        for piece_type, same in _grouped((each.piece_type, each) for each in pieces).items():
            size = int(
                self._at_once[piece_type] if capacitated else self.subproblem.demands[piece_type]
            )
            mass = masses[piece_type]
            able = {n: f for n, f in heats.items() if f.largest_melt >= mass}
            if any(size * mass < furnace.max_mass for furnace in able.values()):
                each = {n: -min(size, -(-f.max_mass // int(mass))) for n, f in able.items()}
                self.rows.append((self._count(same) | each, 0))

    def _plates_for(self, pieces: Pieces) -> Hashable:
        """A key shared by the pieces that may share a plate with open runners."""
        piece_type, grade, *_ = pieces
        return grade, None if grade in self._of_any_height else self.subproblem.shapes[
            piece_type
        ].height

    def _set_up_plates(self, bucket: int, pieces: list[Pieces]) -> None:
        """Plates hold their pieces and their load. One with open runners serves a single grade."""
        by_kind = _grouped((each.kind, each) for each in pieces)
        for number, kind in enumerate(self.subproblem.shops[bucket].plates):
            there, load = by_kind.get(number, []), (kind.max_mass or 0) // self.unit
            if not kind.open_runners:
                self.rows.append((self._count(there), kind.ingots * kind.count))
                self.rows += [(self._load(there), load * kind.count)] * bool(kind.max_mass)
                continue
            used = {}
            for own in _grouped((self._plates_for(each), each) for each in there).values():
                count = self._variable(kind.count)
                used[count] = 1
                self.rows.append((self._count(own) | {count: -kind.ingots}, 0))
                if (
                    kind.max_mass
                    and max(self.sizes[each.piece_type] for each in own) * kind.ingots > load
                ):
                    self.rows.append((self._load(own) | {count: -load}, 0))
            self.rows.append((used, kind.count))

    def _keep_capacities(self) -> None:
        subproblem = self.subproblem
        by_cell = _grouped(((each.piece_type, each.bucket), each) for each in self.pieces)
        for resource, buckets, since, room in subproblem.capacities.overfull(
            subproblem.open * subproblem.demands[:, None].astype(float), subproblem.demands
        ):
            terms: Terms = {}
            for piece_type, size, first in zip(
                *(x.tolist() for x in (resource.piece_types, resource.sizes, since)), strict=True
            ):
                for bucket in (first + np.flatnonzero(buckets[first:])).tolist():
                    terms |= {
                        self.pieces[each]: size for each in by_cell.get((piece_type, bucket), ())
                    }
            self.rows.append((terms, room))

    @property
    def demand_ranges(self) -> Iterator[tuple[Terms, int, int]]:
        sizes = self.subproblem.demands
        least = np.where(self.subproblem.optional, 0, sizes)
        return zip(self.demands, least.tolist(), sizes.tolist(), strict=True)


def _grouped(pairs: Iterable[tuple[_Key, Pieces]]) -> dict[_Key, list[Pieces]]:
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups


def compact_bound(
    compact: CompactModel, cost: int, budget: Budget, *, lowest_first: bool
) -> tuple[int, bool]:
    """A bound on the subproblem's plans up to `cost`, and whether more time would leave it so."""
    model, offset = CpModel(), compact.subproblem.offset
    variables = [model.new_int_var(0, most, "") for most in compact.most]

    def total(terms: Terms) -> LinearExpr:
        return LinearExpr.weighted_sum([variables[n] for n in terms], list(terms.values()))

    for terms, least, most in compact.demand_ranges:
        model.add_linear_constraint(total(terms), least, most)
    for terms, limit in compact.rows:
        model.add(total(terms) <= limit)
    # Costs too large to count in exact steps are rounded down, which keeps the bound true.
    room = cost - offset
    unit = max(math.gcd(*compact.costs), room // cp_sat.EXACT_IN_FLOATS, 1)
    model.minimize(total({n: min(c, room) // unit for n, c in enumerate(compact.costs) if c}))
    model.proto.objective.domain.extend([-1, (room - 1) // unit])
    solver = cp_sat.lp_solver()
    solver.parameters.optimize_with_lb_tree_search = lowest_first
    outcome = cp_sat.run(model, solver, budget)
    if outcome.bound == math.inf:
        return cost, True
    return min(cost, offset + unit * max(0, math.floor(outcome.bound))), outcome.finished
