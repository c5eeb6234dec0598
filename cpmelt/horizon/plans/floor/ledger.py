"""A plan's masses and costs in arrays, so that most steps are ruled out many at a time."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.floor.mould_table import MouldTable
from cpmelt.instance.arrays import Flags, Floats, Ints
from heuristics.problem import Melt, Problem
from heuristics.problem.amounts import millionths, thousandths
from heuristics.problem.caps import mix_caps, plate_caps

NEVER = np.iinfo(np.int64).max
_WAITS = 50


def may_gain(before: Floats | float, after: Floats | float) -> Flags:
    """Costs are whole millionths. Where floats round them, the doubt goes to the exact test."""
    return np.asarray(before * (1 + 1e-14) - after > 0.5)


def _numbered(keys: Iterable[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys])


class Ledger:
    """A parcel is what a step moves. The ingots have the first numbers, and the melts the rest.

    By parcel, `paid` is all that it costs but its `load`'s heats and waste, `least` a bound on
    that in any plan, and `sizes` what it takes of each cap. A melt `is_dear` if it costs more than
    that bound, and `changed` is the round that last changed it.
    """

    def __init__(self, problem: Problem, candidate: Candidate) -> None:
        self.problem, self.shop = problem, problem.shop
        self.ingots = [ingot for period in candidate.periods.values() for ingot in period.ingots]
        self.held: dict[int, Ints] = {}
        self.round = 0
        parcels = 2 * len(self.ingots) + 1
        self.mass, self.pieces, self.frozen, self.stock = np.zeros((4, parcels), np.int64)
        self.period, self.furnace, self.heats, self.changed = np.zeros((4, parcels), np.int64)
        self.paid, self.least, self.load, self.waste_rate = np.zeros((4, parcels))
        self.melt, self.is_dear = np.arange(parcels), np.zeros(parcels, bool)
        self._read_furnaces()
        self._read_ingots()
        self._read_grades()
        self._read_caps(parcels)
        self._read_calendar(candidate)
        self.moulds = MouldTable(problem, self.ingots, len(self.notable))

    def _read_furnaces(self) -> None:
        singles = [self.shop.kind(position, 1) for position in range(len(self.shop.furnaces))]
        self.min_mass = np.array([kind.least for kind in singles])
        self.max_mass = np.array([kind.most for kind in singles])
        self.heat_cost = np.array([kind.cost for kind in singles], float)
        self.most_heats = np.array([furnace.most_heats for furnace in self.shop.furnaces])

    def _read_ingots(self) -> None:
        problem, ingots, count = self.problem, self.ingots, len(self.ingots)
        self.mass[:count], self.pieces[:count] = [ingot.mass for ingot in ingots], 1
        self.frozen[:count] = [ingot.frozen is not None for ingot in ingots]
        self.first = np.array([max(problem.release(i), problem.first_period) for i in ingots])
        self.last = np.where(self.frozen[:count], self.first, NEVER)
        self.stock[:count] = [ingot.mass * ingot.stock for ingot in ingots]
        self.due = np.where(self.stock[:count], self.first, [ingot.due for ingot in ingots])
        self.needed = np.array([problem.needed(ingot) for ingot in ingots])
        self.previous = np.array([problem.previous_periods.get(i.id, 0) for i in ingots])
        self.late_rate = np.array([problem.late_rate(ingot) for ingot in ingots], float)
        self.early_rate = np.array([problem.early_rate(ingot) for ingot in ingots], float)
        self.move_cost = float(millionths(problem.costs.move)) * bool(problem.previous_periods)
        self.least[:count] = self.late_rate * np.maximum(0, self.first - self.due)

    def _read_grades(self) -> None:
        """A grade's `takers` may be melted in it. The lightest come first."""
        problem, takers = self.problem, defaultdict(list)
        for number in np.argsort(self.mass[: len(self.ingots)], kind="stable").tolist():
            for grade in problem.grades_of(self.ingots[number]):
                takers[grade].append(number)
        self.grades = {grade: number for number, grade in enumerate(takers)}
        self.takers = {grade: np.array(numbers) for grade, numbers in takers.items()}
        self.waste_rates = np.array([problem.waste_rate_of(grade) for grade in takers], float)
        self.grade = np.array([self.grades[ingot.grade] for ingot in self.ingots])
        price = float(thousandths(problem.costs.substitution))
        self.substitution = price * self.mass[: len(self.ingots)]

    def _read_caps(self, parcels: int) -> None:
        """Plates and mix limits tell ingots of one `kind` apart only by mass and height."""
        shop = self.shop
        kinds = ((shop.plate_types_for(i), shop.holds(i)) for i in self.ingots)
        self.kind = _numbered(kinds)
        self.height = _numbered(ingot.height for ingot in self.ingots)
        samples = [self.ingots[n] for n in np.unique(self.kind, return_index=True)[1]]
        shared = [number for number, limit in enumerate(shop.limits) if not limit.each]
        rows = [
            ([cap.covers(sample) for sample in samples], by_mass, most)
            for cap in mix_caps(shop, samples, shared) + plate_caps(shop, samples)
            for by_mass, most in enumerate((cap.count, cap.mass))
            if most is not None
        ]
        self.caps = np.array([most for _, _, most in rows], np.int64)
        self.sizes, count = np.zeros((parcels, len(rows)), np.int64), len(self.ingots)
        for cap, (covered, by_mass, _) in enumerate(rows):
            each = self.mass if by_mass else self.pieces
            self.sizes[:count, cap] = np.array(covered)[self.kind] * each[:count]

    def _read_calendar(self, candidate: Candidate) -> None:
        """By period. An idle one is `notable` if its costs or limits differ from a neighbour's.

        Costs are convex between those, so some notable period is as good as any other.
        """
        shop, outages, wait = self.shop, self.shop.outage_periods, self.problem.longest_wait
        turns = np.concatenate([self.first, self.due, self.needed, self.previous])
        periods = (
            max(int(turns.max()), *candidate.periods, *outages) + len(self.ingots) + _WAITS * wait
        )
        works = np.resize([shop.works_on(number) for number in range(7)], periods)
        self.free_heats = np.outer(works, shop.heats)
        self.used = np.zeros((periods, len(self.caps)), np.int64)
        self.period_changed, self.notable = np.zeros(periods, np.int64), np.zeros(periods, bool)
        for turn in np.unique(turns[turns > 0]).tolist():
            self.notable[max(0, turn - shop.days_off) : turn + wait] = True
        for period in outages:
            self.free_heats[period] = shop.in_period(period).heats
            self.notable[self._around(period)] = True

    def _around(self, period: int) -> slice:
        wait = self.problem.longest_wait
        return slice(max(0, period - wait), period + wait + 1)

    def ingots_of(self, parcel: int) -> Ints:
        return self.held[parcel] if parcel in self.held else np.array([parcel])

    def enter(self, melts: Mapping[int, tuple[int, Melt, Ints]]) -> None:
        """Record each melt under its number, with its period and its ingots."""
        numbers = np.array(list(melts))
        periods, records, parts = zip(*melts.values(), strict=True)
        self.held.update(zip(melts, parts, strict=True))
        held, counts = np.concatenate(parts), np.array([len(part) for part in parts])
        grades = np.array([self.grades[melt.grade] for melt in records])
        self.melt[held], self.period[numbers] = numbers.repeat(counts), periods
        self.paid[held] = self.costs(held, self.period[self.melt[held]], grades.repeat(counts))
        starts = counts.cumsum() - counts
        for column in (
            self.mass,
            self.pieces,
            self.frozen,
            self.stock,
            self.paid,
            self.least,
            self.sizes,
        ):
            column[numbers] = np.add.reduceat(column[held], starts)
        self.heats[numbers] = heats = np.array([len(melt.heats) for melt in records])
        self.waste_rate[numbers] = self.waste_rates[grades]
        self.furnace[numbers] = furnaces = np.array(
            [self.shop.furnace_positions[m.furnace] for m in records]
        )
        wasted = np.maximum(0, self.min_mass[furnaces] * heats - self.mass[numbers])
        self.load[numbers] = self.waste_rate[numbers] * wasted + self.heat_cost[furnaces] * heats
        self.changed[numbers] = self.round
        self.is_dear[numbers] = may_gain(
            self.paid[numbers] + self.load[numbers], self.least[numbers]
        )
        for number, period in zip(melts, periods, strict=True):
            self._book(number, period, 1)

    def strike(self, number: int) -> None:
        self._book(number, self.period[number], -1)
        self.pieces[number] = 0
        del self.held[number]

    def _book(self, number: int, period: int, sign: int) -> None:
        self.free_heats[period, self.furnace[number]] -= sign * self.heats[number]
        self.used[period] += sign * self.sizes[number]
        self.moulds.book(self.held[number], period, sign)
        around = self._around(period)
        self.period_changed[period] = self.round
        if self.problem.longest_busy > 1 or not self.notable[around].all():
            self.period_changed[around], self.notable[around] = self.round, True

    def keeps_caps(self, parcels: Ints, periods: Ints | int) -> Flags:
        now = self.period[self.melt[parcels]]
        fits = (self.sizes[parcels] + self.used[periods] <= self.caps).all(axis=1)
        return np.asarray(fits & self.moulds.may_take(parcels, now, periods) | (now == periods))

    def heats_for(self, masses: Ints, furnaces: Ints | int) -> Ints:
        heats: Ints = -(-masses // self.max_mass[furnaces])
        return heats

    def load_costs(self, masses: Ints, furnaces: Ints | int, rates: Floats | float) -> Floats:
        """The heats and the waste of melts of these masses, each in the fewest heats."""
        heats = self.heats_for(masses, furnaces)
        wasted = np.maximum(0, self.min_mass[furnaces] * heats - masses)
        costs: Floats = rates * wasted + self.heat_cost[furnaces] * heats
        return costs

    def largest_free_melt(self, periods: Ints | slice) -> Ints:
        heats = np.minimum(self.free_heats[periods], self.most_heats)
        largest: Ints = (heats * self.max_mass).max(axis=1)
        return largest

    def costs(self, ingots: Ints, periods: Ints | int, grades: Ints | int) -> Floats:
        """All that the ingots would cost there, but for heats, waste and stock."""
        costs: Floats = self.late_rate[ingots] * np.maximum(0, periods - self.due[ingots])
        if self.problem.costs.early:
            costs += self.early_rate[ingots] * np.maximum(0, self.needed[ingots] - periods)
        if self.move_cost:
            previous = self.previous[ingots]
            costs += self.move_cost * ((previous > 0) & (previous != periods))
        if self.problem.consolidate:
            costs += self.substitution[ingots] * (self.grade[ingots] != grades)
        return costs
