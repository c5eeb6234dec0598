"""Level II's model around a period that already exists, whose heats and plates have names."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from cpmelt.level2.objective import Objective
from cpmelt.level2.packing import Numbered, Packing
from cpmelt.level2.plates import Plates
from cpmelt.level2.rules import Rules
from cpmelt.level2.variables import Lot, Slot, Variables
from heuristics.problem import Ingot, Melt, Period, PeriodTask, PlateType, Pour
from heuristics.problem.amounts import millionths


class _Variables(Variables):
    """A slot for each old melt that the period's heats allow, and the usual ones for change."""

    def __init__(self, model: CpModel, task: PeriodTask, old: Period, pinned: bool) -> None:
        self.old, self.pinned = old, pinned
        self.homes = {
            pour.ingot.id: (melt, pour)
            for melt in old.melts
            for pour in melt.pours
            if melt.grade in task.problem.grades_of(pour.ingot)
            or (pour.substituted and melt.grade in pour.ingot.alt_grades)
        }
        super().__init__(model, task, may_breach=not pinned)

    def home(self, lot: Lot) -> Melt | None:
        return self.homes[lot.sample.id][0] if lot.sample.id in self.homes else None

    def _lot_key(self, ingot: Ingot) -> Hashable:
        melt, pour = self.homes.get(ingot.id, (None, None))
        return super()._lot_key(ingot), id(melt), pour and pour.plate

    def _slots(self, by_grade: dict[str, list[Lot]]) -> list[Slot]:
        shop, slots, spare = self.task.shop, [], self.old.spare_heats(self.task.shop)
        free = {
            grade: [lot for lot in lots if not (self.pinned and self.home(lot))]
            for grade, lots in by_grade.items()
        }
        for melt in filter(self._has_its_heats, self.old.melts):
            own = [lot for lot in self.lots if self.home(lot) is melt]
            lots = list(dict.fromkeys([*own, *free.get(melt.grade, ())]))
            slots.append(self._slot(melt.grade, melt.kind(shop), lots))
            slots[-1].origin = melt
            self.model.add(slots[-1].first_heat == min(melt.heats))
        for grade, lots in free.items():
            # The heats that are free may not lie side by side, so newcomers may need more singles.
            newcomers = sum(len(lot.ingots) for lot in lots if not self.home(lot))
            singles = (kind for kind in shop.kinds_for(grade) if kind.heats == 1)
            more = [k for k in singles for _ in range(min(newcomers, spare[k.furnace]) - 1)]
            kinds = sorted([*self._kinds(grade, lots), *more], key=lambda k: (k.furnace, -k.heats))
            slots += [self._slot(grade, kind, lots) for kind in kinds]
        return slots

    def _has_its_heats(self, melt: Melt) -> bool:
        shop, heats = self.task.shop, sorted(melt.heats)
        return (
            melt.kind(shop) in shop.kinds_for(melt.grade)
            and heats == list(range(heats[0], heats[0] + len(heats)))
            and 1 <= heats[0] <= heats[-1] <= shop.heats[melt.kind(shop).furnace]
        )


class _Plates(Plates):
    def _packing(self, kind: PlateType, sums: dict[Lot, LinearExprT], most_mass: int) -> Packing:
        return Numbered(self.model, kind, sums)

    def numbered(self) -> Iterator[tuple[str, Slot | None, IntVar, dict[Lot, IntVar]]]:
        """Each plate's name, the slot that would fill it, whether it does, and what is on it."""
        for bay in self.bays:
            assert isinstance(bay.packing, Numbered)
            for index, stands in enumerate(bay.packing.stands):
                yield bay.packing.kind.label(index + 1), bay.slot, bay.packing.in_use[index], stands

    def open_runners(self) -> None:
        """Each plate serves at most one of the melts."""
        uses = defaultdict(list)
        for label, _, in_use, _ in self.numbered():
            uses[label].append(in_use)
        for rivals in uses.values():
            self.model.add_at_most_one(rivals)


class AnchoredModel:
    """`changes` counts the heats and the plates that ingots of `old` lose. `pinned` allows none."""

    def __init__(self, task: PeriodTask, old: Period, pinned: bool) -> None:
        self.task, self.model = task, CpModel()
        self.variables = _Variables(self.model, task, old, pinned)
        (rules := Rules(self.variables)).add_all()
        rules.rank()
        self.plates = _Plates(self.variables)
        self.plates.add_all()
        self._objective = Objective(self.variables)
        self.cost = self._objective.sum
        staying = list(self._staying())
        places = len(old.ingots) + sum(bool(p.plate) for melt in old.melts for p in melt.pours)
        self.changes = places - LinearExpr.sum([count for count, _ in staying])
        for count, lot in staying:
            self.model.add_hint(count, min(len(lot.ingots), max(count.proto.domain)))
        if pinned:
            self.model.add(self.changes == 0)

    def _staying(self) -> Iterator[tuple[IntVar, Lot]]:
        variables = self.variables
        for slot in variables.slots:
            for lot, count in slot.takes.items():
                if slot.origin and variables.home(lot) is slot.origin:
                    yield count, lot
        for label, _, _, stands in self.plates.numbered():
            for lot, count in stands.items():
                if variables.home(lot) and variables.homes[lot.sample.id][1].plate == label:
                    yield count, lot

    def poured(self, ingots: Sequence[Ingot]) -> LinearExpr:
        """How many of them are. They must share no lot with other candidates."""
        ids, takers = {ingot.id for ingot in ingots}, self.variables.takers
        return LinearExpr.sum([n for lot in takers if lot.sample.id in ids for n in takers[lot]])

    def allow_breaches(self, most: int) -> None:
        breaches = [slot.breach for slot in self.variables.slots if slot.breach is not None]
        self.model.add(LinearExpr.sum(breaches) <= most)

    def allow_cost(self, most: Decimal, breaches: int) -> None:
        objective = self._objective
        self.model.add(
            self.cost <= millionths(most) // objective.step + objective.penalty * breaches
        )

    def period(self, values: Sequence[int]) -> Period:
        waiting = {lot: iter(lot.ingots) for lot in self.variables.lots}
        melted = {
            slot: {
                lot: [next(waiting[lot]) for _ in range(values[count.index])]
                for lot, count in slot.takes.items()
            }
            for slot in self.variables.slots
            if values[slot.lit.index]
        }
        labels = self._labels(melted, values)
        position = {ingot.id: n for n, ingot in enumerate(self.variables.old.ingots)}
        melts = []
        for slot, lots in melted.items():
            ingots = [ingot for alike in lots.values() for ingot in alike]
            ingots.sort(key=lambda ingot: position.get(ingot.id, len(position)))
            pours = tuple(Pour(i, labels.get(i.id), i.grade != slot.grade) for i in ingots)
            first = values[slot.first_heat.index]
            heats, furnace = (
                range(first, first + slot.kind.heats),
                self.task.shop.furnaces[slot.kind.furnace],
            )
            melts.append(Melt(tuple(heats), slot.grade, pours, furnace=furnace.name))
        return Period(self.task.number, tuple(sorted(melts, key=lambda melt: melt.place)))

    def _labels(
        self, melted: dict[Slot, dict[Lot, list[Ingot]]], values: Sequence[int]
    ) -> dict[str, str]:
        """Plates with open runners choose first, since they need ingots of their own melt."""
        labels: dict[str, str] = {}
        for label, slot, _, stands in sorted(self.plates.numbered(), key=lambda p: p[1] is None):
            sources = list(melted.values()) if slot is None else [melted.get(slot, {})]
            for lot, count in (+Counter({x: values[n.index] for x, n in stands.items()})).items():
                free = [i.id for lots in sources for i in lots.get(lot, ()) if i.id not in labels]
                labels.update(dict.fromkeys(free[:count], label))
        return labels
