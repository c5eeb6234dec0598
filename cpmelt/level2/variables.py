"""The period's decisions: which melts are lit, and how many ingots of each lot they take."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from math import gcd

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr

from heuristics.problem import Ingot, Melt, PeriodTask
from heuristics.problem.ingot import group_ingots


@dataclass(eq=False)
class Lot:
    """Ingots that nothing in this period tells apart, so one integer counts them."""

    ingots: list[Ingot]
    size: int

    @property
    def sample(self) -> Ingot:
        return self.ingots[0]


@dataclass(eq=False)
class Slot:
    """A melt that may be lit: an optional interval of one or two of the period's heats.

    With an `origin` it is that melt of an earlier plan, in the same heats.
    """

    grade: str
    heats: int
    lit: IntVar
    first_heat: IntVar
    interval: IntervalVar
    takes: dict[Lot, IntVar]
    load: LinearExpr
    waste: IntVar
    breach: IntVar | None
    origin: Melt | None = None

    @property
    def likeness(self) -> Hashable:
        """A key shared by slots that are interchangeable."""
        return self.grade, self.heats, self.origin and self.origin.heats


class Variables:
    """Loads and waste count in `unit`, the largest mass that divides every weight in play."""

    def __init__(self, model: CpModel, task: PeriodTask, may_breach: bool) -> None:
        self.model = model
        self.task = task
        self.may_breach = may_breach
        problem, shop = task.problem, task.shop
        ingots = [
            i for i in task.candidates if problem.may_pour(i, task.number) and not shop.refusal(i)
        ]
        self.unit = gcd(shop.min_mass, shop.max_mass, *(ingot.mass for ingot in ingots))
        keyed = ((self._lot_key(ingot), ingot) for ingot in ingots)
        self.lots = [Lot(like, like[0].mass // self.unit) for like in group_ingots(keyed)]
        by_grade: dict[str, list[Lot]] = {}
        for lot in self.lots:
            for grade in problem.grades_of(lot.sample):
                by_grade.setdefault(grade, []).append(lot)
        self.slots = self._slots(by_grade)
        self.takers: dict[Lot, list[IntVar]] = {lot: [] for lot in self.lots}
        for slot in self.slots:
            for lot, count in slot.takes.items():
                self.takers[lot].append(count)

    def _lot_key(self, ingot: Ingot) -> Hashable:
        return self.task.problem.likeness(ingot), ingot.frozen, self.task.rewards[ingot.id]

    def _slots(self, by_grade: dict[str, list[Lot]]) -> list[Slot]:
        return [
            self._slot(grade, heats, lots)
            for grade, lots in by_grade.items()
            for heats in self._melt_sizes(lots)
        ]

    def _melt_sizes(self, lots: Sequence[Lot]) -> list[int]:
        """The slots that a grade can need.

        Two single heats of a grade never beat the combined melt of the same ingots, so one single
        is enough where heats combine. Two melts that would fit one never beat that one.
        """
        shop = self.task.shop
        mass = sum(lot.sample.mass * len(lot.ingots) for lot in lots)
        count = sum(len(lot.ingots) for lot in lots)
        if 2 not in shop.melt_sizes:
            return [1] * min(shop.heats_per_period, count, 2 * mass // (shop.max_mass + 1) + 1)
        pairs = min(shop.heats_per_period // 2, count, mass // (shop.max_mass + 1))
        if mass <= shop.largest_melt:
            pairs = min(pairs, 1)
        return [2] * pairs + [1] * any(lot.sample.mass <= shop.max_mass for lot in lots)

    def _slot(self, grade: str, heats: int, lots: Sequence[Lot]) -> Slot:
        model, shop = self.model, self.task.shop
        room = shop.max_mass * heats // self.unit
        lit = model.new_bool_var("")
        first_heat = model.new_int_var(1, shop.heats_per_period - heats + 1, "")
        takes = {
            lot: model.new_int_var(0, min(len(lot.ingots), room // lot.size), "")
            for lot in lots
            if lot.size <= room
        }
        forced = self.may_breach and any(lot.sample.frozen for lot in takes)
        return Slot(
            grade=grade,
            heats=heats,
            lit=lit,
            first_heat=first_heat,
            interval=model.new_optional_fixed_size_interval_var(first_heat, heats, lit, ""),
            takes=takes,
            load=LinearExpr.weighted_sum(list(takes.values()), [lot.size for lot in takes]),
            waste=model.new_int_var(0, shop.min_mass * heats // self.unit, ""),
            breach=model.new_bool_var("") if forced else None,
        )
