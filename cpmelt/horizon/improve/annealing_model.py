"""Some periods of a plan in the kernel's tables, and back. kernel/annealing.h has their layout."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np

from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon.kernel import Struct, table
from cpmelt.horizon.plans.kept_melts import homes
from heuristics.problem import Ingot, Period, Problem
from heuristics.problem.amounts import millionths, thousandths

_NO_LIMIT = 2**60
MOST_LIMITS = 64


def _bits(positions: Iterable[int]) -> int:
    return sum(1 << position for position in positions)


class AnnealingModel:
    """The ingots of `periods` may go to any of them. Costs are in units, not in millionths.

    With `may_close`, these are the plan's last periods, so closing periods may be among them.
    With an `outlook`, costs are those expected once more orders have come. To leave a melt of
    the `kept` periods costs a move.
    """

    def __init__(
        self,
        problem: Problem,
        periods: Sequence[Period],
        may_close: bool,
        outlook: Outlook | None = None,
        kept: Sequence[Period] = (),
    ) -> None:
        self.problem, self.periods, shop = problem, periods, problem.shop
        self.outlook, self._homes = outlook, homes(kept, periods)
        self.numbers = [period.number for period in periods]
        self.ingots = sorted((i for period in periods for i in period.ingots), key=lambda i: i.due)
        usable = [problem.grades_of(ingot) for ingot in self.ingots]
        self.grades = list(dict.fromkeys(grade for grades in usable for grade in grades))
        self._grade_number = {grade: number for number, grade in enumerate(self.grades)}
        self.labels = [kind.label(n + 1) for kind in shop.plates for n in range(kind.count)]
        shops = [shop.in_period(number) for number in self.numbers]
        rows = [outlook.row(n - problem.first_period) if outlook else -1 for n in self.numbers]
        self.struct = Struct(
            ingot_count=len(self.ingots),
            period_count=len(periods),
            type_count=len(shop.plates),
            limit_count=len(shop.limits),
            grade_count=len(self.grades),
            plates_a_period=len(self.labels),
            min_mass=shop.min_mass,
            max_mass=shop.max_mass,
            most_heats=len(shop.melt_sizes),
            most_pieces=self._most_pieces(),
            allowance=-1 if problem.allowance is None else problem.allowance,
            may_close=may_close,
            outlook_rows=outlook.rows if outlook else 0,
            cells_a_heat=outlook.cells_a_heat if outlook else 0,
            move_cost=millionths(problem.costs.move) / 1e6,
            overload_cost=1e9 / shop.max_mass,
            toll=float(outlook.toll) if outlook else 0.0,
            ingots=self._ingot_table(usable),
            periods=table(
                number=self.numbers,
                heats=[each.heats_per_period for each in shops],
                outlook_row=rows,
            ),
            types=self._type_table(),
            limits=self._limit_table(),
            grades=np.array([self._grade_number[g] for grades in usable for g in grades], np.int64),
            plate_counts=np.array([[kind.count for kind in s.plates] for s in shops], np.int64),
            waste_costs=np.array([problem.waste_rate_of(grade) / 1e6 for grade in self.grades]),
            **self._outlook_tables(),
        )

    def _outlook_tables(self) -> dict[str, np.ndarray]:
        if self.outlook is None:
            return {"outlook": np.zeros(0), "least_expected": np.zeros(0)}
        added = np.array([self.outlook.table(grade) for grade in self.grades])
        waste = np.array([[self.outlook.waste_costs(grade)] for grade in self.grades])
        return {"outlook": added, "least_expected": (added + waste).min(axis=2, initial=0)}

    def _most_pieces(self) -> int:
        """A melt's worth of the lightest ingots, and a few more for a move that overloads one."""
        loads = list(accumulate(sorted(ingot.mass for ingot in self.ingots)))
        return bisect_right(loads, self.problem.shop.largest_melt) + 4

    def _ingot_table(self, usable: Sequence[Sequence[str]]) -> np.ndarray:
        problem, shop, ingots = self.problem, self.problem.shop, self.ingots
        melts = (melt for period in self.periods for melt in period.melts)
        over = {
            i for m in melts if not problem.within_allowance(m.mass, len(m.heats)) for i in m.ingots
        }
        on_time = [i.frozen or max(i.due, problem.release(i)) for i in ingots]
        counts = np.array([len(grades) for grades in usable])
        return table(
            mass=[i.mass for i in ingots],
            due=[i.due for i in ingots],
            needed=[problem.needed(i) for i in ingots],
            first_period=[problem.release(i) for i in ingots],
            last_period=[i.frozen or _NO_LIMIT for i in ingots],
            previous_period=[problem.previous_periods.get(i.id, 0) for i in ingots],
            due_position=np.maximum(0, np.searchsorted(self.numbers, on_time, side="right") - 1),
            height=[thousandths(i.height) if i.height else 0 for i in ingots],
            first_grade=np.cumsum(counts) - counts,
            grade_count=counts,
            may_breach=[bool(i.frozen) and i in over for i in ingots],
            home=[self._homes.get(i.id, -1) for i in ingots],
            last_hope_period=list(map(self.outlook.last_hope_period, ingots))
            if self.outlook
            else 0,
            plate_types=np.array([_bits(shop.plate_types_for(i)) for i in ingots], np.uint64),
            limits=np.array([_bits(shop.limits_on(i)) for i in ingots], np.uint64),
            late_cost=[problem.late_rate(i) / 1e6 for i in ingots],
            early_cost=[problem.early_rate(i) / 1e6 for i in ingots],
            substitution_cost=[problem.grade_cost(i, "") / 1e6 for i in ingots],
        )

    def _type_table(self) -> np.ndarray:
        kinds = self.problem.shop.plates
        counts = np.array([kind.count for kind in kinds], np.int64)
        return table(
            places=[kind.ingots for kind in kinds],
            max_mass=[kind.max_mass or _NO_LIMIT for kind in kinds],
            open_runners=[kind.open_runners for kind in kinds],
            first_plate=np.cumsum(counts) - counts,
            count=counts,
        )

    def _limit_table(self) -> np.ndarray:
        limits = self.problem.shop.limits
        return table(
            max_count=[_NO_LIMIT if x.max_ingots is None else x.max_ingots for x in limits],
            max_mass=[_NO_LIMIT if x.max_tons is None else thousandths(x.max_tons) for x in limits],
        )

    def pours(self) -> np.ndarray:
        """For each ingot its melt, period, grade and plate."""
        plates = {label: number for number, label in enumerate(self.labels)}
        melts = (
            (position, melt)
            for position, period in enumerate(self.periods)
            for melt in period.melts
        )
        rows = {
            p.ingot.id: (
                number,
                position,
                self._grade_number[melt.grade],
                plates.get(p.plate or "", -1),
            )
            for number, (position, melt) in enumerate(melts)
            for p in melt.pours
        }
        return np.array([rows[ingot.id] for ingot in self.ingots], np.int64)

    def periods_of(self, pours: np.ndarray) -> dict[int, Period]:
        charges: list[dict[int, tuple[str, list[Ingot]]]] = [{} for _ in self.numbers]
        labels = {}
        for ingot, (melt, position, grade, plate) in zip(self.ingots, pours.tolist(), strict=True):
            charges[position].setdefault(melt, (self.grades[grade], []))[1].append(ingot)
            if plate >= 0:
                labels[ingot.id] = self.labels[plate]
        return {
            number: Period.of(number, self.problem.shop, melts.values(), labels)
            for number, melts in zip(self.numbers, charges, strict=True)
        }
