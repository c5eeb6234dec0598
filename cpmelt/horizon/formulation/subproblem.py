"""A part of the problem, or all of it, as arrays over piece types and buckets."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cpmelt.horizon.formulation.buckets import Bucket
from cpmelt.horizon.formulation.capacities import Capacities
from cpmelt.horizon.formulation.open_plates import OpenPlates
from cpmelt.instance.arrays import BARRED, Flags, Floats, Ints
from cpmelt.instance.tables import Instance
from heuristics.problem import Ingot, Period, Shop
from heuristics.problem.groups import linked
from heuristics.problem.ingot import group_ingots


def _margin(value: float) -> float:
    return 1e-8 + 1e-12 * abs(value)


@dataclass
class Subproblem:
    """`ingots` to pour in `buckets`, beside the melts of `fixed`, which stay where they are.
    The piece types that are `optional` may stay unpoured.

    With an allowance, the closing periods start at period `closing`; None leaves the order of melts
    within and over the allowance open. `most_tardiness` caps priority × tardiness, in thousandths.
    The frozen ingots in `excused`, by default all, may force a breach.

    Solvers see costs divided by `scale`, and less the `offset` that no choice can avoid.
    """

    instance: Instance
    ingots: Sequence[Ingot]
    buckets: Sequence[Bucket]
    fixed: Mapping[int, Period] = field(default_factory=dict)
    closing: int | None = None
    most_tardiness: int | None = None
    excused: Collection[str] | None = None
    step: int = field(init=False)
    stride: int = field(init=False)
    residue: int = field(init=False)

    def __post_init__(self) -> None:
        instance, ends = self.instance, (self.buckets[0].periods[0], self.buckets[-1].periods[-1])
        self.problem, self.kinds = instance.problem, instance.kinds
        own = zip(map(instance.type_of, self.ingots), self.ingots, strict=True)
        self.piece_types = group_ingots(
            ((shape, when.within(*ends)), i) for (shape, when), i in own
        )
        self.type_numbers = instance.types_of(piece_type[0] for piece_type in self.piece_types)
        self.shapes = instance.shapes_of(piece_type[0] for piece_type in self.piece_types)
        self.demands = np.array(
            [len(piece_type) for piece_type in self.piece_types], dtype=np.int64
        )
        self.masses = instance.shapes.mass[self.type_numbers]
        self.optional: Flags = instance.shapes.is_optional[self.type_numbers] > 0
        members: dict[str, list[int]] = {}
        for index, shape in enumerate(self.shapes):
            for grade in shape.grades:
                members.setdefault(grade, []).append(index)
        self.grades = list(members)
        self._grade_numbers = [instance.grades[grade] for grade in self.grades]
        self.waste_rates: list[int] = instance.waste_rates[self._grade_numbers].tolist()
        self.grade_piece_types = [
            np.array(piece_types, dtype=np.int64) for piece_types in members.values()
        ]
        self.piece_type_of = {
            ingot.id: index
            for index, piece_type in enumerate(self.piece_types)
            for ingot in piece_type
        }
        self.may_breach = np.array(
            [any(map(self._is_excused, piece_type)) for piece_type in self.piece_types]
        )
        self.capacitated = np.array([not bucket.uncapacitated for bucket in self.buckets])
        self.first_periods = np.array([bucket.periods.start for bucket in self.buckets])
        self.last_periods = np.array([bucket.periods[-1] for bucket in self.buckets])
        self.shops = [self._shop_of(bucket) for bucket in self.buckets]
        self._price_periods()
        self._find_steps()

    def _is_excused(self, ingot: Ingot) -> bool:
        return ingot.frozen is not None and (self.excused is None or ingot.id in self.excused)

    def bucket_of(self, period: int) -> int | None:
        bucket = int(np.searchsorted(self.first_periods, period, side="right")) - 1
        return bucket if bucket >= 0 and period in self.buckets[bucket].periods else None

    def _shop_of(self, bucket: Bucket) -> Shop:
        return (
            self.problem.shop
            if bucket.uncapacitated
            else self.problem.shop.in_period(bucket.periods[0])
        )

    def _price_periods(self) -> None:
        """By piece type and bucket: lateness from its first chance on, earliness and moves."""
        instance, periods = self.instance, self.first_periods
        own = instance.timings[self.type_numbers, None].view(np.recarray)
        self.open: Flags = (own.first <= periods) & (periods <= own.last)
        late, self.period_millionths = instance.period_costs(
            self.type_numbers, periods, self.last_periods
        )
        self.tardiness: Floats = late * self.open * own.priority
        timings = (instance.type_of(ingot).timing for ingot in self.ingots)
        sunk = [(t, max(0, t.first - t.due, int(periods[0]) - t.due)) for t in timings]
        self.offset = sum(timing.late_rate * late for timing, late in sunk)
        self.sunk_tardiness = sum(timing.priority * late for timing, late in sunk)
        singles = self.kinds[self.kinds["heats"] == 1]
        heat = (float(max(self.waste_rates, default=0)) * singles["least"] + singles["cost"]).max()
        rates = (each.max(initial=0) for each in (5 * own.move_cost, own.early_rate, own.late_rate))
        self.scale = float(max(100, heat, *rates) / 100)
        self.period_costs: Floats = np.where(self.open, self.period_millionths / self.scale, BARRED)

    def _find_steps(self) -> None:
        """Every column costs a multiple of `step`, and every plan `residue` plus one of `stride`.

        The stride is the larger where a heat has just one size, so that waste comes in whole heats.
        """
        shop, own = self.problem.shop, self.instance.timings[self.type_numbers].view(np.recarray)
        rates = own.late_rate * self.tardiness.any(axis=1), own.early_rate, own.move_cost
        grade_costs = (cost for shape in self.shapes for cost in shape.grade_costs)
        others = math.gcd(*self.kinds.cost.tolist(), *np.concatenate(rates).tolist(), *grade_costs)
        rate = math.gcd(*self.waste_rates)
        waste = rate * math.gcd(*self.kinds.least.tolist(), *self.masses.tolist())
        self.step = self.stride = math.gcd(others, waste) or 1
        self.residue = 0
        if (self.kinds.least == self.kinds.most).all() and not self.optional.any():
            # What each piece saves by filling a heat, in each grade that it may have.
            rate_of = dict(zip(self.grades, self.waste_rates, strict=True))
            filled = [[rate_of[grade] * s.mass for grade in s.grades] for s in self.shapes]
            changes = (other - first for first, *alternatives in filled for other in alternatives)
            self.stride = math.gcd(others, rate * shop.mass_unit, *changes) or 1
            saved = zip(filled, self.demands.tolist(), strict=True)
            self.residue = -sum(each[0] * count for each, count in saved) % self.stride

    def _next_possible(self, cost: int) -> int:
        return cost + (self.offset + self.residue - cost) % self.stride

    def cutoff(self, cost: int) -> float:
        """The scaled cost that every plan cheaper than `cost` stays under."""
        dearest = self.scaled(self._next_possible(cost) - self.stride)
        return dearest + 2 * _margin(dearest)

    def scaled(self, cost: int) -> float:
        return float((cost - self.offset) / self.scale)

    def proven(self, bound: float) -> int:
        """A solver's bound in millionths: less a rounding margin, then up to a possible cost."""
        bound = min(max(0.0, bound), BARRED)
        return self._next_possible(
            self.offset + max(0, math.ceil((bound - _margin(bound)) * self.scale))
        )

    @cached_property
    def families(self) -> list[tuple[Flags, Ints]]:
        """Sets of grades, each with the piece types that must be melted in one of them.

        Without consolidation these are the single grades. With it, there are also the grades of
        each piece type, and those that alternatives link.
        """
        usable = [shape.grades for shape in self.shapes]
        sets = [frozenset([grade]) for grade in self.grades]
        sets += [frozenset(grades) for grades in (*usable, *linked(usable)) if len(grades) > 1]
        index = {grade: number for number, grade in enumerate(self.grades)}
        found = []
        for grades in dict.fromkeys(sets):
            flags = np.zeros(len(self.grades), dtype=bool)
            flags[[index[grade] for grade in grades]] = True
            piece_types = np.unique(
                np.concatenate([self.grade_piece_types[index[grade]] for grade in grades])
            )
            if own := [
                n
                for n in piece_types[~self.optional[piece_types]].tolist()
                if grades.issuperset(usable[n])
            ]:
                found.append((flags, np.array(own)))
        return found

    def fixed_period(self, bucket: int) -> Period:
        number = self.buckets[bucket].periods[0]
        known = None if self.buckets[bucket].uncapacitated else self.fixed.get(number)
        return known or Period(number)

    @cached_property
    def free_heats(self) -> Ints:
        """By bucket and furnace, the heats that are left; for a stretch, those of one period."""
        shop = self.problem.shop
        return np.array(
            [
                shop.heats if bucket.uncapacitated else self.fixed_period(number).spare_heats(shop)
                for number, bucket in enumerate(self.buckets)
            ]
        )

    def heats_of(self, furnace: int) -> Floats:
        """By kind of melt, the heats that it takes of the furnace."""
        return np.where(self.kinds.furnace == furnace, self.kinds.heats, 0.0)

    @cached_property
    def kind_costs(self) -> Floats:
        """Of the heats, by grade, bucket and kind, where it can be lit."""
        kinds, melts = self.kinds, self.instance.melted_in[self._grade_numbers]
        is_free = self.free_heats[:, kinds.furnace] >= kinds.heats
        return np.where(melts[:, None, kinds.furnace] & is_free, kinds.cost / self.scale, BARRED)

    @cached_property
    def open_plates(self) -> OpenPlates:
        return OpenPlates(self.problem.shop, self.shapes)

    @cached_property
    def capacities(self) -> Capacities:
        fixed = self.fixed if self.problem.shop.limits else {}
        staying = {number: period.ingots for number, period in fixed.items()}
        own = self.type_numbers, self.demands, self.first_periods, self.capacitated
        return Capacities(self.instance, *own, staying)

    @cached_property
    def plate_sizes(self) -> Floats:
        return self.instance.plate_inequalities.of(self.shapes)

    @cached_property
    def plate_room(self) -> Floats:
        """What the fixed melts leave of each plate inequality, by bucket."""
        inequalities, shapes_of = self.instance.plate_inequalities, self.instance.shapes_of
        rooms = [
            inequalities.room(shop)
            - inequalities.of(shapes_of(self.fixed_period(p).ingots)).sum(axis=1)
            for p, shop in enumerate(self.shops)
        ]
        return np.array(rooms).T

    def phases(self) -> tuple[Flags, Flags]:
        """The buckets that may hold melts within the allowance, and those that may hold others."""
        if self.closing is None or self.problem.allowance is None:
            return (np.ones(len(self.buckets), dtype=bool),) * 2
        # With stock, a melt of the closing periods may keep the allowance too.
        has_stock = any(shape.is_stock for shape in self.shapes)
        return ~self.closing_buckets | has_stock, self.last_periods >= self.closing

    @property
    def closing_buckets(self) -> Flags:
        """Those that lie wholly in the closing periods."""
        if self.closing is None or self.problem.allowance is None:
            return np.zeros(len(self.buckets), dtype=bool)
        return np.asarray(self.first_periods >= self.closing + ~self.capacitated)

    @cached_property
    def fixed_in_closing(self) -> list[Ingot]:
        closing = math.inf if self.closing is None else self.closing
        return [
            i for period in self.fixed.values() if period.number >= closing for i in period.ingots
        ]
