"""The period's decisions: which melts are lit, and how many ingots of each lot they take."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from math import gcd

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr

from cpmelt.instance.piece_types import Shape
from cpmelt.instance.tables import Instance
from heuristics.problem import Ingot, Melt, MeltKind, PeriodTask
from heuristics.problem.ingot import group_ingots


@dataclass(eq=False)
class Lot:
    """Ingots that nothing in this period tells apart, so one integer counts them."""

    ingots: list[Ingot]
    shape: Shape
    size: int

    @property
    def sample(self) -> Ingot:
        return self.ingots[0]


@dataclass(eq=False)
class Slot:
    """A melt that may be lit: an optional interval of one furnace's heats.

    With an `origin` it is that melt of an earlier plan, in the same heats.
    """

    grade: str
    kind: MeltKind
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
        return self.grade, self.kind, self.origin and self.origin.heats


class Variables:
    """Loads and waste count in `unit`, the largest mass that divides every weight in play."""

    def __init__(self, model: CpModel, task: PeriodTask, may_breach: bool) -> None:
        self.model = model
        self.task = task
        self.may_breach = may_breach
        problem, shop = task.problem, task.shop
        ingots = [
            i
            for i in task.candidates
            if problem.may_pour(i, task.number) and not shop.refusal(i, problem.grades_of(i))
        ]
        self.instance = Instance(problem, ingots)
        self.unit = gcd(shop.mass_unit, *(ingot.mass for ingot in ingots))
        keyed = ((self._lot_key(ingot), ingot) for ingot in ingots)
        self.lots = [
            Lot(like, self.instance.type_of(like[0]).shape, like[0].mass // self.unit)
            for like in group_ingots(keyed)
        ]
        by_grade: dict[str, list[Lot]] = {}
        for lot in self.lots:
            for grade in lot.shape.grades:
                by_grade.setdefault(grade, []).append(lot)
        self.slots = self._slots(by_grade)
        self.takers: dict[Lot, list[IntVar]] = {lot: [] for lot in self.lots}
        for slot in self.slots:
            for lot, count in slot.takes.items():
                self.takers[lot].append(count)

    def _lot_key(self, ingot: Ingot) -> Hashable:
        return self.instance.type_of(ingot).shape, ingot.frozen, self.task.rewards[ingot.id]

    def _slots(self, by_grade: dict[str, list[Lot]]) -> list[Slot]:
        return [
            self._slot(grade, kind, lots)
            for grade, lots in by_grade.items()
            for kind in self._kinds(grade, lots)
        ]

    def _kinds(self, grade: str, lots: Sequence[Lot]) -> Iterator[MeltKind]:
        """The slots that a grade can need, the largest of each furnace first.

        Two melts that would fit one never beat that one. So only one is half the largest or less.
        """
        shop = self.task.shop
        for kind in sorted(shop.kinds_for(grade), key=lambda kind: (kind.furnace, -kind.heats)):
            furnace = shop.furnaces[kind.furnace]
            mass = sum(x.sample.mass * len(x.ingots) for x in lots if x.sample.mass <= kind.most)
            count = sum(len(lot.ingots) for lot in lots)
            most = min(furnace.heats // kind.heats, count, mass // kind.lightest)
            is_single = 2 * kind.heats <= furnace.most_heats or mass <= furnace.largest_melt
            unmerged = 1 if is_single else 2 * mass // (furnace.largest_melt + 1) + 1
            yield from [kind] * min(most, unmerged)

    def _slot(self, grade: str, kind: MeltKind, lots: Sequence[Lot]) -> Slot:
        model, shop = self.model, self.task.shop
        room, heats = kind.most // self.unit, kind.heats
        lit = model.new_bool_var("")
        first_heat = model.new_int_var(1, shop.heats[kind.furnace] - heats + 1, "")
        takes = {
            lot: model.new_int_var(0, min(len(lot.ingots), room // lot.size), "")
            for lot in lots
            if lot.size <= room
        }
        forced = self.may_breach and any(lot.sample.frozen for lot in takes)
        return Slot(
            grade=grade,
            kind=kind,
            lit=lit,
            first_heat=first_heat,
            interval=model.new_optional_fixed_size_interval_var(first_heat, heats, lit, ""),
            takes=takes,
            load=LinearExpr.weighted_sum(list(takes.values()), [lot.size for lot in takes]),
            waste=model.new_int_var(0, kind.least // self.unit, ""),
            breach=model.new_bool_var("") if forced else None,
        )
