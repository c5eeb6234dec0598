"""Some periods of a plan in the kernel's tables, and back. kernel/annealing.h has their layout."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon import tuning
from cpmelt.horizon.kernel import Struct, library, table
from cpmelt.horizon.plans.kept_melts import homes
from cpmelt.instance.arrays import Ints
from cpmelt.instance.tables import Instance
from heuristics.problem import Ingot, Period
from heuristics.problem.amounts import millionths
from heuristics.problem.ingot import group_ingots
from heuristics.problem.mix import UNLIMITED
from heuristics.problem.plan import Charge
from heuristics.stock import spare_stock

_NONE = -1


def _starts(counts: Sequence[int] | Ints) -> Ints:
    return np.cumsum(counts, dtype=np.int64) - np.array(counts, np.int64)


class KernelModel:
    """The pieces of `periods` may go to any of them. Costs are in units, less what is `sunk`.

    The plan's `others` stay as they are, with their resources and their stock. The `excused` pieces
    may take a melt over the allowance. With an `outlook`, costs are those expected once more
    orders have come. To leave a melt of the `kept` periods costs a move.
    """

    def __init__(
        self,
        instance: Instance,
        periods: Sequence[Period],
        others: Sequence[Period] = (),
        excused: Collection[str] = (),
        outlook: Outlook | None = None,
        kept: Sequence[Period] = (),
    ) -> None:
        self.instance, self.periods, self.outlook = instance, periods, outlook
        self.problem, shop = (problem := instance.problem), problem.shop
        self.numbers = self._numbers(others)
        poured = [ingot for period in periods for ingot in period.ingots]
        ordered = sorted((i for i in poured if i.id not in problem.optional), key=lambda i: i.due)
        piece_types = self._stock_piece_types(poured, others)
        self.ingots = [*ordered, *(piece for piece_type in piece_types for piece in piece_type)]
        self._types = instance.types_of(self.ingots)
        self.labels = [kind.label(n + 1) for kind in shop.plates for n in range(kind.count)]

        takers, options = instance.grade_costs.of(self._types)
        grades, own_grades = np.unique(options.grade, return_inverse=True)
        self.grades: list[str] = np.array(list(instance.grades), object)[grades].tolist()
        self._grade_number = {grade: number for number, grade in enumerate(self.grades)}
        grade_stock = self._grade_stock(piece_types)

        staying = {period.number: period.ingots for period in others if shop.limits}
        room = instance.resources.room(np.array(self.numbers), staying)
        binds, (users, uses) = instance.can_bind(self._types, room), instance.uses.of(self._types)
        users, uses = users[binds[uses.resource]], uses[binds[uses.resource]]

        ingots = self._ingot_table(takers, users, piece_types, excused, homes(kept, periods))
        own = {period.number for period in periods}
        rows = [outlook.row(n - problem.first_period) if outlook else _NONE for n in self.numbers]
        self.struct = Struct(
            ingot_count=len(self.ingots),
            ordered_count=len(ordered),
            period_count=len(self.numbers),
            furnace_count=len(shop.furnaces),
            type_count=len(shop.plates),
            resource_count=int(binds.sum()),
            grade_count=len(self.grades),
            plates_a_period=len(self.labels),
            # A melt's worth of the lightest pieces, and a few more for a move that overloads one.
            most_pieces=int((np.sort(ingots["mass"]).cumsum() <= shop.largest_melt).sum()) + 4,
            height_count=int(ingots["height"].max()) + 1,
            allowance=_NONE if problem.allowance is None else problem.allowance,
            may_close=all(period.number < periods[-1].number for period in others),
            outlook_rows=outlook.rows if outlook else 0,
            outlook_cells=outlook.cells if outlook else 0,
            cells_a_heat=outlook.cells_a_heat if outlook else 0,
            mean_heat=shop.mean_heat.most,
            move_cost=millionths(problem.costs.move) / 1e6,
            overload_cost=1e9 / shop.mean_heat.most,
            toll=float(outlook.toll) if outlook else 0.0,
            ingots=ingots,
            periods=table(number=self.numbers, outlook_row=rows),
            furnaces=self._furnace_table(),
            types=self._type_table(),
            grade_table=self._grade_table(grades, list(map(len, grade_stock))),
            stock_piece_types=table(
                first=_starts(sizes := np.array(list(map(len, piece_types)), np.int64))
                + len(ordered),
                count=sizes,
            ),
            uses=table(
                row=binds.cumsum()[uses["resource"]] - 1,
                duration=uses["duration"],
                amount=uses["amount"],
            ),
            room=room[binds],
            grades=own_grades.astype(np.int64),
            grade_stock=np.array(
                [piece_type for each in grade_stock for piece_type in each], np.int64
            ),
            grade_costs=options.cost / 1e6,
            by_mass=np.argsort(-ingots["mass"], kind="stable"),
            heats=instance.resources.heats(self.numbers) * [[n in own] for n in self.numbers],
            plate_counts=instance.resources.plates(self.numbers),
            **self._outlook_tables(),
        )

    def _numbers(self, others: Sequence[Period]) -> list[int]:
        """With the later periods whose pours need resources that these may still use."""
        own, reach = [period.number for period in self.periods], self.problem.longest_busy
        later = (period.number for period in others if period.number > own[0])
        return sorted({*own, *(n for n in later if n < own[bisect_right(own, n) - 1] + reach)})

    def _stock_piece_types(
        self, poured: Sequence[Ingot], others: Sequence[Period]
    ) -> list[list[Ingot]]:
        """What these periods pour, and then some of what no period does."""
        if not (problem := self.problem).stock:
            return []
        own = [piece for piece in poured if piece.id in problem.optional]
        pieces, ids = own + spare_stock(problem, poured, others), {piece.id for piece in own}
        types = map(self.instance.type_of, pieces)
        piece_types = group_ingots(
            ((t.shape, t.timing.first), i) for t, i in zip(types, pieces, strict=True)
        )
        return [
            piece_type[: sum(i.id in ids for i in piece_type) + tuning.MOST_SPARE_STOCK]
            for piece_type in piece_types
        ]

    def _grade_stock(self, piece_types: Sequence[Sequence[Ingot]]) -> list[list[int]]:
        by_grade: list[list[int]] = [[] for _ in self.grades]
        for number, shape in enumerate(
            self.instance.shapes_of(piece_type[0] for piece_type in piece_types)
        ):
            for grade in shape.grades:
                by_grade[self._grade_number[grade]].append(number)
        return by_grade

    def _outlook_tables(self) -> dict[str, np.ndarray]:
        if self.outlook is None:
            return {"outlook": np.zeros(0), "least_expected": np.zeros(0)}
        added = np.array([self.outlook.table(grade) for grade in self.grades])
        waste = np.array([[self.outlook.waste_costs(grade)] for grade in self.grades])
        return {"outlook": added, "least_expected": (added + waste).min(axis=2, initial=0)}

    def _ingot_table(
        self,
        takers: Ints,
        users: Ints,
        piece_types: Sequence[Sequence[Ingot]],
        excused: Collection[str],
        home: dict[str, int],
    ) -> np.ndarray:
        """`takers` and `users` have a piece's position for each of its grades and of its uses."""
        ingots, shapes = self.ingots, self.instance.shapes[self._types]
        timings = self.instance.timings[self._types]
        due = np.maximum(timings["due"], timings["first"].clip(self.problem.first_period))
        late = zip(timings["late_rate"].tolist(), (due - timings["due"]).tolist(), strict=True)
        self.sunk: int = sum(rate * periods for rate, periods in late)
        on_time = np.minimum(due, timings["last"])
        grade_counts, use_counts = (np.bincount(x, minlength=len(ingots)) for x in (takers, users))
        piece_type_of = {
            piece.id: number
            for number, piece_type in enumerate(piece_types)
            for piece in piece_type
        }
        hopes: Any = list(map(self.outlook.last_hope_period, ingots)) if self.outlook else 0
        return table(
            mass=shapes["mass"],
            due=due,
            needed=timings["needed"],
            first_period=timings["first"],
            last_period=timings["last"],
            previous_period=timings["previous"],
            due_position=np.maximum(0, np.searchsorted(self.numbers, on_time, side="right") - 1),
            height=np.unique([0, *shapes["height"].tolist()], return_inverse=True)[1][1:],
            first_grade=_starts(grade_counts),
            grade_count=grade_counts,
            first_use=_starts(use_counts),
            use_count=use_counts,
            may_breach=[i.id in excused for i in ingots] if excused else 0,
            is_stock=shapes["is_stock"],
            stock_piece_type=[piece_type_of.get(i.id, _NONE) for i in ingots]
            if piece_types
            else _NONE,
            home=[home.get(i.id, _NONE) for i in ingots] if home else _NONE,
            last_hope_period=hopes,
            plate_types=shapes["plate_types"],
            late_cost=timings["late_rate"] / 1e6,
            early_cost=timings["early_rate"] / 1e6,
            move_cost=timings["move_cost"] / 1e6,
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

    def _grade_table(self, grades: Ints, stock_counts: Sequence[int]) -> np.ndarray:
        melted_in = self.instance.melted_in[grades]
        return table(
            furnaces=melted_in @ (1 << np.arange(melted_in.shape[1], dtype=np.int64)),
            first_stock=_starts(stock_counts),
            stock_count=stock_counts,
            waste_cost=self.instance.waste_rates[grades] / 1e6,
        )

    def _type_table(self) -> np.ndarray:
        kinds = self.problem.shop.plates
        counts = np.array([kind.count for kind in kinds], np.int64)
        return table(
            places=[kind.ingots for kind in kinds],
            max_mass=[kind.max_mass or UNLIMITED for kind in kinds],
            open_runners=[kind.open_runners for kind in kinds],
            first_plate=_starts(counts),
            count=counts,
        )

    def pours(self) -> Ints:
        """For each piece its melt, period, furnace, grade and plate."""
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

    @contextmanager
    def state(self, pours: Ints, seed: int) -> Iterator[int | None]:
        """The kernel's copy of that plan. None if the machine has not the memory."""
        melts = int(pours[:, 0].max()) + 1
        state = library().state_new(self.struct.address, pours.ctypes.data, melts, seed)
        try:
            yield state
        finally:
            if state:
                library().state_free(state)

    def periods_of(self, pours: Ints, before: Ints | None = None) -> dict[int, Period]:
        """All of them, or those that differ from the pours `before`."""
        numbers, which = [period.number for period in self.periods], np.arange(len(pours))
        if before is not None:
            differ = (pours != before).any(axis=1)
            positions = np.setdiff1d([pours[differ, 1], before[differ, 1]], [_NONE])
            numbers = [self.numbers[position] for position in positions.tolist()]
            which = which[np.isin(pours[:, 1], positions)]
        melts: dict[int, dict[tuple[int, int, int], list[Ingot]]] = {n: {} for n in numbers}
        labels = {}
        for index, row in zip(which.tolist(), pours[which].tolist(), strict=True):
            ingot, (melt, position, furnace, grade, plate) = self.ingots[index], row
            if melt != _NONE:
                melts[self.numbers[position]].setdefault((melt, furnace, grade), []).append(ingot)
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
