"""A part of the problem, or all of it, as arrays over lots and buckets."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cpmelt.horizon.formulation.buckets import Bucket
from cpmelt.horizon.formulation.moulds import Moulds
from cpmelt.horizon.formulation.open_plates import OpenPlates
from cpmelt.instance.arrays import BARRED, Flags, Floats, Ints
from cpmelt.instance.plate_inequalities import PlateInequalities
from heuristics.problem import Ingot, MeltKind, Period, Problem, Shop
from heuristics.problem.amounts import millionths, thousandths
from heuristics.problem.groups import linked
from heuristics.problem.ingot import group_ingots


def _margin(value: float) -> float:
    return 1e-8 + 1e-12 * abs(value)


_KIND = np.dtype([(name, np.int64) for name in MeltKind._fields])


@dataclass
class Region:
    """`ingots` to pour in `buckets`, beside the melts of `fixed`, which stay where they are.
    The lots that are `optional` may stay unpoured.

    With an allowance, the closing periods start at period `closing`; None leaves the order of melts
    within and over the allowance open. `most_tardiness` caps priority × tardiness, in thousandths.
    The frozen ingots in `excused`, by default all, may force a breach.

    Solvers see costs divided by `scale`, and less the `offset` that no choice can avoid.
    """

    problem: Problem
    inequalities: PlateInequalities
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
        problem = self.problem
        self.lots = group_ingots((self._lot_key(ingot), ingot) for ingot in self.ingots)
        self.samples = [lot[0] for lot in self.lots]
        self.demands = np.array([len(lot) for lot in self.lots], dtype=np.int64)
        self.masses = np.array([ingot.mass for ingot in self.samples], dtype=np.int64)
        self.optional = np.array([ingot.id in problem.optional for ingot in self.samples], bool)
        self.kinds = np.rec.fromrecords(list(problem.shop.kinds), _KIND)
        members: dict[str, list[int]] = {}
        for index, ingot in enumerate(self.samples):
            for grade in problem.grades_of(ingot):
                members.setdefault(grade, []).append(index)
        self.grades = list(members)
        self.waste_rates = [problem.waste_rate_of(grade) for grade in self.grades]
        self.grade_lots = [np.array(lots, dtype=np.int64) for lots in members.values()]
        self.lot_of = {ingot.id: index for index, lot in enumerate(self.lots) for ingot in lot}
        self.may_breach = np.array([any(map(self._is_excused, lot)) for lot in self.lots])
        self.limited = np.array([not bucket.spacious for bucket in self.buckets])
        self.first_periods = np.array([bucket.periods.start for bucket in self.buckets])
        self.last_periods = np.array([bucket.periods[-1] for bucket in self.buckets])
        self.shops = [self._shop_of(bucket) for bucket in self.buckets]
        self._price_periods()
        self._find_steps()

    def _lot_key(self, ingot: Ingot) -> tuple[object, ...]:
        problem, first, last = (
            self.problem,
            self.buckets[0].periods[0],
            self.buckets[-1].periods[-1],
        )
        # Overdue ingots differ only by a constant, and ingots due after the last period not at all.
        due = min(max(ingot.due, first), last)
        needed = max(problem.needed(ingot), first) if problem.costs.early else None
        release, before = max(problem.release(ingot), first), problem.previous_periods.get(ingot.id)
        timing = due, needed, release, ingot.frozen, before
        return problem.likeness(ingot), ingot.priority, timing, ingot.id in problem.optional

    def _is_excused(self, ingot: Ingot) -> bool:
        return ingot.frozen is not None and (self.excused is None or ingot.id in self.excused)

    def bucket_of(self, period: int) -> int | None:
        bucket = int(np.searchsorted(self.first_periods, period, side="right")) - 1
        return bucket if bucket >= 0 and period in self.buckets[bucket].periods else None

    def _shop_of(self, bucket: Bucket) -> Shop:
        return (
            self.problem.shop if bucket.spacious else self.problem.shop.in_period(bucket.periods[0])
        )

    def _price_periods(self) -> None:
        """The lots' costs by bucket: lateness from their first chance on, earliness and moves."""
        problem, periods = self.problem, self.first_periods[None, :]

        def column(values: Sequence[float]) -> Floats:
            return np.array(values, dtype=np.float64)[:, None]

        release = column([problem.release(ingot) for ingot in self.samples])
        frozen = np.array([ingot.frozen is not None for ingot in self.samples], dtype=bool)
        self.open: Flags = np.where(frozen[:, None], periods == release, periods >= release)
        first = [max(problem.release(i), self.buckets[0].periods[0]) for i in self.ingots]
        sunk = [(i, i.tardiness(period)) for i, period in zip(self.ingots, first, strict=True)]
        self.offset = sum(problem.late_rate(ingot) * late for ingot, late in sunk)
        self.sunk_tardiness = sum(thousandths(ingot.priority) * late for ingot, late in sunk)
        on_time = np.maximum(
            column([i.due for i in self.samples]), np.maximum(release, periods[0, 0])
        )
        late = np.maximum(0, periods - on_time) * self.open
        self.tardiness = late * column([thousandths(ingot.priority) for ingot in self.samples])
        before = column([problem.previous_periods.get(ingot.id, 0) for ingot in self.samples])
        moves = ((before > 0) & (before != periods)) * float(millionths(problem.costs.move))
        self.period_millionths: Floats = self.tardiness * thousandths(problem.costs.late) + moves
        early_rates = column([problem.early_rate(ingot) for ingot in self.samples])
        early = np.maximum(0, column([problem.needed(i) for i in self.samples]) - self.last_periods)
        self.period_millionths += early * early_rates
        singles = [kind for kind in problem.shop.kinds if kind.heats == 1]
        rates = [
            max(max(self.waste_rates, default=0) * k.least + k.cost for k in singles) / 100,
            moves.max(initial=0) / 20,
        ]
        rates.append(early_rates.max(initial=0) / 100)
        self.scale = max(1.0, *rates, *(problem.late_rate(i) / 100 for i in self.samples))
        self.period_costs: Floats = np.where(self.open, self.period_millionths / self.scale, BARRED)

    def _find_steps(self) -> None:
        """Every column costs a multiple of `step`, and every plan `residue` plus one of `stride`.

        The stride is the larger where a heat has just one size, so that waste comes in whole heats.
        """
        problem, shop = self.problem, self.problem.shop
        others = math.gcd(*(kind.cost for kind in shop.kinds))
        for ingot, may_be_late in zip(self.samples, self.tardiness.any(axis=1), strict=True):
            grades = (problem.ingot_cost(ingot, grade) for grade in problem.grades_of(ingot))
            rates = problem.late_rate(ingot) if may_be_late else 0, problem.early_rate(ingot)
            others = math.gcd(others, *rates, problem.move_cost(ingot, 0), *grades)
        rate = math.gcd(*self.waste_rates)
        waste = rate * math.gcd(*(kind.least for kind in shop.kinds), *self.masses.tolist())
        self.step = self.stride = math.gcd(others, waste) or 1
        self.residue = 0
        if all(kind.least == kind.most for kind in shop.kinds) and not self.optional.any():
            # What each ingot saves by filling a heat, in each grade that it may have.
            filled = [
                [problem.waste_rate_of(grade) * i.mass for grade in problem.grades_of(i)]
                for i in self.ingots
            ]
            changes = (other - own for own, *alternatives in filled for other in alternatives)
            self.stride = math.gcd(others, rate * shop.mass_unit, *changes) or 1
            self.residue = -sum(own for own, *_ in filled) % self.stride

    def _next_possible(self, cost: int) -> int:
        return cost + (self.offset + self.residue - cost) % self.stride

    def ceiling(self, cost: int) -> float:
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
        """Sets of grades, each with the lots that must be melted in one of them.

        Without consolidation these are the single grades. With it, there are also the grades of
        each lot, and those that alternatives link.
        """
        usable = [self.problem.grades_of(ingot) for ingot in self.samples]
        sets = [frozenset([grade]) for grade in self.grades]
        sets += [frozenset(grades) for grades in (*usable, *linked(usable)) if len(grades) > 1]
        index = {grade: number for number, grade in enumerate(self.grades)}
        found = []
        for grades in dict.fromkeys(sets):
            flags = np.zeros(len(self.grades), dtype=bool)
            flags[[index[grade] for grade in grades]] = True
            lots = np.unique(np.concatenate([self.grade_lots[index[grade]] for grade in grades]))
            if own := [
                n for n in lots[~self.optional[lots]].tolist() if grades.issuperset(usable[n])
            ]:
                found.append((flags, np.array(own)))
        return found

    def fixed_period(self, bucket: int) -> Period:
        number = self.buckets[bucket].periods[0]
        known = None if self.buckets[bucket].spacious else self.fixed.get(number)
        return known or Period(number)

    @cached_property
    def free_heats(self) -> Ints:
        """By bucket and furnace, the heats that are left; for a stretch, those of one period."""
        shop = self.problem.shop
        return np.array(
            [
                shop.heats if bucket.spacious else self.fixed_period(number).spare_heats(shop)
                for number, bucket in enumerate(self.buckets)
            ]
        )

    def heats_of(self, furnace: int) -> Floats:
        """By kind of melt, the heats that it takes of the furnace."""
        return np.where(self.kinds.furnace == furnace, self.kinds.heats, 0.0)

    @cached_property
    def kind_costs(self) -> Floats:
        """Of the heats, by grade, bucket and kind, where it can be lit."""
        shop, kinds = self.problem.shop, self.kinds
        melts = np.array([[f.melts(grade) for f in shop.furnaces] for grade in self.grades])
        is_free = self.free_heats[:, kinds.furnace] >= kinds.heats
        return np.where(melts[:, None, kinds.furnace] & is_free, kinds.cost / self.scale, BARRED)

    @cached_property
    def open_plates(self) -> OpenPlates:
        return OpenPlates(self.problem.shop, self.samples)

    @cached_property
    def moulds(self) -> Moulds:
        fixed = self.fixed if self.problem.shop.limits else {}
        staying = {**self.problem.elsewhere, **{n: each.ingots for n, each in fixed.items()}}
        return Moulds(self.problem, self.lots, self.first_periods, self.limited, staying)

    @cached_property
    def plate_sizes(self) -> Floats:
        return self.inequalities.of(self.samples)

    @cached_property
    def plate_room(self) -> Floats:
        """What the fixed melts leave of each plate inequality, by bucket."""
        rooms = [
            self.inequalities.room(shop)
            - self.inequalities.of(self.fixed_period(p).ingots).sum(axis=1)
            for p, shop in enumerate(self.shops)
        ]
        return np.array(rooms).T

    def phases(self) -> tuple[Flags, Flags]:
        """The buckets that may hold melts within the allowance, and those that may hold others."""
        if self.closing is None or self.problem.allowance is None:
            return (np.ones(len(self.buckets), dtype=bool),) * 2
        # With stock, a melt of the closing periods may keep the allowance too.
        has_stock = any(ingot.stock for ingot in self.samples)
        return ~self.closing_buckets | has_stock, self.last_periods >= self.closing

    @property
    def closing_buckets(self) -> Flags:
        """Those that lie wholly in the closing periods."""
        if self.closing is None or self.problem.allowance is None:
            return np.zeros(len(self.buckets), dtype=bool)
        return np.asarray(self.first_periods >= self.closing + ~self.limited)

    @cached_property
    def fixed_in_closing(self) -> list[Ingot]:
        closing = math.inf if self.closing is None else self.closing
        return [
            i for period in self.fixed.values() if period.number >= closing for i in period.ingots
        ]
