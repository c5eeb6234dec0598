"""Turning columns into real periods, with every rule checked as each melt is added."""

from collections.abc import Iterator

import numpy as np

from cpmelt.horizon.formulation.columns import Columns
from cpmelt.horizon.formulation.subproblem import Subproblem
from heuristics.problem import Period
from heuristics.problem.allowance import is_known_to_be_closing
from heuristics.problem.ingot import total_mass
from heuristics.problem.plan import Charge
from heuristics.problem.plates import with_charge


class Placement:
    """The fixed melts and the columns placed so far. `left` counts each piece type's rest."""

    def __init__(self, subproblem: Subproblem, *, patient: bool = True) -> None:
        self.subproblem, self._patient = subproblem, patient
        self.periods = dict(subproblem.fixed)
        self.left = subproblem.demands.copy()
        self._moulds = subproblem.problem.moulds(subproblem.fixed.values())
        self._first_with_room = [bucket.periods[0] for bucket in subproblem.buckets]

    def charge(self, columns: Columns, index: int) -> Charge:
        """The column's melt, made of ingots that are still left."""
        ingots = []
        for piece_type, count in columns.picks[index].tolist():
            ingots += self.subproblem.piece_types[piece_type][
                self.left[piece_type] - count : self.left[piece_type]
            ]
        furnace = int(self.subproblem.kinds.furnace[columns.kind[index]])
        return Charge(self.subproblem.grades[columns.grade[index]], ingots, furnace)

    def place(self, columns: Columns, index: int) -> bool:
        """Pour the column in the first period of its bucket that can take it, if there is one."""
        _, piece_types, counts = columns[index : index + 1].entries()
        if (counts > self.left[piece_types]).any():
            return False
        charge, problem = self.charge(columns, index), self.subproblem.problem
        if not problem.shop.allows_mix(charge.ingots):
            return False
        for number in self._periods_for(columns.bucket[index], charge):
            if not self._moulds.takes(charge.ingots, number):
                continue
            there, shop = self.periods.get(number, Period(number)), problem.shop.in_period(number)
            if period := with_charge(shop, there, charge, patient=self._patient):
                if self._reopens(number, charge):
                    return False
                self.periods[number] = period
                self._moulds.add(charge.ingots, number)
                self.left[piece_types] -= counts.astype(np.int64)
                return True
            if not there.melts and shop is problem.shop:
                break
        return False

    def _periods_for(self, bucket: int, charge: Charge) -> Iterator[int]:
        subproblem, shop = self.subproblem, self.subproblem.problem.shop
        start, stop = self._first_with_room[bucket], subproblem.buckets[bucket].periods.stop
        while start in self.periods and start < stop and not self.periods[start].free_heats(shop):
            start += 1
        self._first_with_room[bucket] = start
        if subproblem.closing is not None:
            ingots, least = charge.ingots, subproblem.problem.least_load(charge.kind(shop))
            if total_mass(ingot for ingot in ingots if not ingot.stock) >= max(1, least):
                stop = min(stop, subproblem.closing)
            elif total_mass(ingots) < least and not any(ingot.frozen for ingot in ingots):
                start = max(start, subproblem.closing)
        return iter(range(start, stop))

    def _reopens(self, number: int, charge: Charge) -> bool:
        """Whether the closing periods might then hold ingots that can keep the allowance."""
        closing, problem = self.subproblem.closing, self.subproblem.problem
        if closing is None or number < closing:
            return False
        grades = {grade for ingot in charge.ingots for grade in problem.grades_of(ingot)}
        late = (
            i for period in self.periods.values() if period.number >= closing for i in period.ingots
        )
        related = [ingot for ingot in late if grades.intersection(problem.grades_of(ingot))]
        return not is_known_to_be_closing(problem, [*related, *charge.ingots])
