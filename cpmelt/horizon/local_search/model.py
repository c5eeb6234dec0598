"""Some periods of a plan in the kernel's tables, and back. kernel/annealing.h has their layout."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon import tuning
from cpmelt.horizon.kernel import Struct, table
from cpmelt.horizon.local_search.annealing_limits import RowHold, limit_tables
from cpmelt.horizon.plans.kept_melts import homes
from heuristics.problem import Ingot, Period, Problem
from heuristics.problem.amounts import millionths
from heuristics.problem.ingot import group_ingots
from heuristics.problem.mix import UNLIMITED
from heuristics.problem.plan import Charge
from heuristics.stock import spare_stock

_NONE = -1


def _bits(positions: Iterable[int]) -> int:
    return sum(1 << position for position in positions)


def _starts(counts: Sequence[int]) -> list[int]:
    return [0, *accumulate(counts)][:-1]


class KernelModel:
    """The ingots of `periods` may go to any of them. Costs are in units, not in millionths.

    The plan's `others` stay as they are, with their moulds and their stock. With `may_close`, these
    are the plan's last periods, so closing periods may be among them. With an `outlook`, costs are
    those expected once more orders have come. To leave a melt of the `kept` periods costs a move.
    """

    def __init__(
        self,
        problem: Problem,
        periods: Sequence[Period],
        may_close: bool,
        outlook: Outlook | None = None,
        kept: Sequence[Period] = (),
        others: Sequence[Period] = (),
    ) -> None:
        self.problem, self.periods, shop = problem, periods, problem.shop
        self.outlook, self._homes = outlook, homes(kept, periods)
        self.numbers = self._numbers(others)
        poured = [ingot for period in periods for ingot in period.ingots]
        ordered = sorted((i for i in poured if i.id not in problem.optional), key=lambda i: i.due)
        lots = self._stock_lots(poured, others)
        self.ingots = [*ordered, *(piece for lot in lots for piece in lot)]
        usable = [problem.grades_of(ingot) for ingot in self.ingots]
        self.grades = list(dict.fromkeys(grade for grades in usable for grade in grades))
        self._grade_number = {grade: number for number, grade in enumerate(self.grades)}
        self.labels = [kind.label(n + 1) for kind in shop.plates for n in range(kind.count)]
        heights = sorted({ingot.height for ingot in self.ingots if ingot.height})
        self._heights = {height: number for number, height in enumerate(heights, 1)}
        own = {period.number for period in periods}
        shops = [shop.in_period(number) for number in self.numbers]
        rows = [outlook.row(n - problem.first_period) if outlook else _NONE for n in self.numbers]
        holds, room = limit_tables(problem, self.ingots, self.numbers, others)
        grade_stock = self._grade_stock(lots)
        self.struct = Struct(
            ingot_count=len(self.ingots),
            ordered_count=len(ordered),
            period_count=len(self.numbers),
            furnace_count=len(shop.furnaces),
            type_count=len(shop.plates),
            limit_count=len(room),
            grade_count=len(self.grades),
            plates_a_period=len(self.labels),
            most_pieces=self._most_pieces(),
            height_count=len(self._heights) + 1,
            allowance=_NONE if problem.allowance is None else problem.allowance,
            may_close=may_close,
            outlook_rows=outlook.rows if outlook else 0,
            outlook_cells=outlook.cells if outlook else 0,
            cells_a_heat=outlook.cells_a_heat if outlook else 0,
            mean_heat=shop.mean_heat.most,
            move_cost=millionths(problem.costs.move) / 1e6,
            overload_cost=1e9 / shop.mean_heat.most,
            toll=float(outlook.toll) if outlook else 0.0,
            ingots=self._ingot_table(usable, holds, lots),
            periods=table(number=self.numbers, outlook_row=rows),
            furnaces=self._furnace_table(),
            types=self._type_table(),
            grade_table=self._grade_table(grade_stock),
            stock_lots=table(
                first=np.add(_starts(list(map(len, lots))), len(ordered)).astype(np.int64),
                count=np.array(list(map(len, lots)), np.int64),
            ),
            holds=table(
                **{
                    field: np.array([hold[n] for each in holds for hold in each], np.int64)
                    for n, field in enumerate(RowHold._fields)
                }
            ),
            room=room,
            grades=np.array([self._grade_number[g] for grades in usable for g in grades], np.int64),
            grade_stock=np.array([lot for each in grade_stock for lot in each], np.int64),
            by_mass=np.argsort([-ingot.mass for ingot in self.ingots], kind="stable"),
            heats=np.array([s.heats for s in shops], np.int64) * [[n in own] for n in self.numbers],
            plate_counts=np.array([[kind.count for kind in s.plates] for s in shops], np.int64),
            **self._outlook_tables(),
        )

    def _numbers(self, others: Sequence[Period]) -> list[int]:
        """With the later periods whose pours need moulds that these may still hold."""
        own, reach = [period.number for period in self.periods], self.problem.longest_busy
        later = (period.number for period in others if period.number > own[0])
        return sorted({*own, *(n for n in later if n < own[bisect_right(own, n) - 1] + reach)})

    def _stock_lots(self, poured: Sequence[Ingot], others: Sequence[Period]) -> list[list[Ingot]]:
        """What these periods pour, and then some of what no period does."""
        problem = self.problem
        if not problem.stock:
            return []
        own = {ingot.id for ingot in poured}
        pieces = [i for i in poured if i.id in problem.optional] + spare_stock(
            problem, poured, others
        )
        lots = group_ingots(((problem.likeness(i), i.release), i) for i in pieces)
        return [lot[: sum(i.id in own for i in lot) + tuning.MOST_SPARE_STOCK] for lot in lots]

    def _grade_stock(self, lots: Sequence[Sequence[Ingot]]) -> list[list[int]]:
        by_grade: list[list[int]] = [[] for _ in self.grades]
        for number, lot in enumerate(lots):
            for grade in self.problem.grades_of(lot[0]):
                by_grade[self._grade_number[grade]].append(number)
        return by_grade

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

    def _ingot_table(
        self,
        usable: Sequence[Sequence[str]],
        holds: Sequence[Sequence[RowHold]],
        lots: Sequence[Sequence[Ingot]],
    ) -> np.ndarray:
        problem, shop, ingots = self.problem, self.problem.shop, self.ingots
        melts = (melt for period in self.periods for melt in period.melts)
        over = {
            ingot for melt in melts if not problem.keeps_allowance(melt) for ingot in melt.ingots
        }
        on_time = [i.frozen or max(i.due, problem.release(i)) for i in ingots]
        lot_of = {piece.id: number for number, lot in enumerate(lots) for piece in lot}
        grade_counts, hold_counts = list(map(len, usable)), list(map(len, holds))
        hopes: Any = list(map(self.outlook.last_hope_period, ingots)) if self.outlook else 0
        return table(
            mass=[i.mass for i in ingots],
            due=[i.due for i in ingots],
            needed=[problem.needed(i) for i in ingots],
            first_period=[problem.release(i) for i in ingots],
            last_period=[i.frozen or UNLIMITED for i in ingots],
            previous_period=[problem.previous_periods.get(i.id, 0) for i in ingots],
            due_position=np.maximum(0, np.searchsorted(self.numbers, on_time, side="right") - 1),
            height=[self._heights[i.height] if i.height else 0 for i in ingots],
            first_grade=_starts(grade_counts),
            grade_count=grade_counts,
            first_hold=_starts(hold_counts),
            hold_count=hold_counts,
            may_breach=[bool(i.frozen) and i in over for i in ingots],
            is_stock=[i.stock for i in ingots],
            stock_lot=[lot_of.get(i.id, _NONE) for i in ingots],
            home=[self._homes.get(i.id, _NONE) for i in ingots],
            last_hope_period=hopes,
            plate_types=np.array([_bits(shop.plate_types_for(i)) for i in ingots], np.uint64),
            late_cost=[problem.late_rate(i) / 1e6 for i in ingots],
            early_cost=[problem.early_rate(i) / 1e6 for i in ingots],
            substitution_cost=[problem.grade_cost(i, "") / 1e6 for i in ingots],
            stock_cost=[problem.ingot_cost(i, i.grade) / 1e6 if i.stock else 0.0 for i in ingots],
        )

    def _furnace_table(self) -> np.ndarray:
        furnaces = self.problem.shop.furnaces
        return table(
            position=range(len(furnaces)),
            min_mass=[furnace.min_mass for furnace in furnaces],
            max_mass=[furnace.max_mass for furnace in furnaces],
            most_heats=[furnace.most_heats for furnace in furnaces],
            heat_cost=[float(furnace.heat_cost) for furnace in furnaces],
        )

    def _grade_table(self, stock: Sequence[Sequence[int]]) -> np.ndarray:
        problem, counts = self.problem, list(map(len, stock))
        able = ({kind.furnace for kind in problem.shop.kinds_for(grade)} for grade in self.grades)
        return table(
            furnaces=np.array(list(map(_bits, able)), np.uint64),
            first_stock=_starts(counts),
            stock_count=counts,
            waste_cost=[problem.waste_rate_of(grade) / 1e6 for grade in self.grades],
        )

    def _type_table(self) -> np.ndarray:
        kinds = self.problem.shop.plates
        counts = np.array([kind.count for kind in kinds], np.int64)
        return table(
            places=[kind.ingots for kind in kinds],
            max_mass=[kind.max_mass or UNLIMITED for kind in kinds],
            open_runners=[kind.open_runners for kind in kinds],
            first_plate=np.cumsum(counts) - counts,
            count=counts,
        )

    def pours(self) -> np.ndarray:
        """For each ingot its melt, period, furnace, grade and plate."""
        plates = {label: number for number, label in enumerate(self.labels)}
        positions = {number: position for position, number in enumerate(self.numbers)}
        furnaces, spare = self.problem.shop.furnace_positions, self.problem.optional
        melts = ((positions[each.number], melt) for each in self.periods for melt in each.melts)
        rows: dict[str, tuple[int, ...]] = {}
        for number, (position, melt) in enumerate(melts):
            place = number, position, furnaces[melt.furnace], self._grade_number[melt.grade]
            if not spare.issuperset(pour.ingot.id for pour in melt.pours):
                rows |= {p.ingot.id: (*place, plates.get(p.plate or "", _NONE)) for p in melt.pours}
        return np.array([rows.get(ingot.id, (_NONE,) * 5) for ingot in self.ingots], np.int64)

    def periods_of(self, pours: np.ndarray) -> dict[int, Period]:
        melts: dict[int, dict[tuple[int, int, int], list[Ingot]]] = {
            p.number: {} for p in self.periods
        }
        labels = {}
        for ingot, (melt, position, *kind, plate) in zip(self.ingots, pours.tolist(), strict=True):
            if melt != _NONE:
                melts[self.numbers[position]].setdefault((melt, *kind), []).append(ingot)
            if melt != _NONE and plate != _NONE:
                labels[ingot.id] = self.labels[plate]
        return {
            number: Period.of(
                number,
                self.problem.shop,
                (Charge(self.grades[grade], own, at) for (_, at, grade), own in charges.items()),
                labels,
            )
            for number, charges in melts.items()
        }
