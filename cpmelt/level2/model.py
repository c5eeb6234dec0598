"""One period's CP-SAT model, and the period that a solution of it stands for."""

from collections import Counter
from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel

from cpmelt.level2.hints import add_hint
from cpmelt.level2.objective import Objective
from cpmelt.level2.plates import Plates
from cpmelt.level2.rules import Rules
from cpmelt.level2.variables import Slot, Variables
from heuristics.problem import Ingot, Period, PeriodTask
from heuristics.problem.plan import Charge


class PeriodModel:
    """`known` is a period that keeps the rules; it shows whether a breach can be needed at all."""

    def __init__(self, task: PeriodTask, known: Period | None) -> None:
        self.task = task
        self.model = CpModel()
        limited = task.problem.allowance is not None and not task.closing
        may_breach = limited and (known is None or task.breaches(known) > 0)
        self.variables = Variables(self.model, task, may_breach)
        rules = Rules(self.variables)
        rules.add_all()
        if task.must_pour and known and known.melts:
            rules.something_is_poured()
        self.plates = Plates(self.variables)
        self.plates.add_all()
        self.objective = Objective(self.variables)

    def hint(self, period: Period) -> None:
        add_hint(self.variables, self.plates, period)

    def period(self, values: Sequence[int]) -> Period:
        """The melts by rank and then by their heats, closed up so that unlit heats come last."""
        waiting = {lot: iter(lot.ingots) for lot in self.variables.lots}
        lit = [slot for slot in self.variables.slots if values[slot.lit.index]]
        melts = {
            slot: [
                next(waiting[lot]) for lot, n in slot.takes.items() for _ in range(values[n.index])
            ]
            for slot in sorted(lit, key=lambda slot: values[slot.first_heat.index])
        }
        charges = [Charge(slot.grade, ingots, slot.kind.furnace) for slot, ingots in melts.items()]
        return Period.of(self.task.number, self.task.shop, charges, self._labels(melts, values))

    def _labels(self, melts: dict[Slot, list[Ingot]], values: Sequence[int]) -> dict[str, str]:
        """Plates with open runners choose first, since they need ingots of their own melt."""
        labels: dict[str, str] = {}
        numbers: Counter[int] = Counter()
        everything = [ingot for ingots in melts.values() for ingot in ingots]
        for bay in sorted(self.plates.bays, key=lambda bay: bay.slot is None):
            source = everything if bay.slot is None else melts.get(bay.slot, [])
            counts = Counter(
                {lot: sum(values[n.index] for n in v) for lot, v in bay.counts.items()}
            )
            if not counts.total():
                continue
            for loading in bay.packing.loadings(self.task.shop, +counts, values):
                numbers[bay.type_index] += 1
                label = bay.packing.kind.label(numbers[bay.type_index])
                for lot, count in loading.items():
                    ids = {ingot.id for ingot in lot.ingots}
                    free = [i.id for i in source if i.id in ids and i.id not in labels]
                    labels.update(dict.fromkeys(free[:count], label))
        return labels
