"""The furnaces' rules, one method each. The plates' are in `plates.py`."""

from collections import defaultdict
from itertools import pairwise, permutations

from ortools.sat.python.cp_model import LinearExpr

from cpmelt.level2.variables import Lot, Slot, Variables
from heuristics.problem.mix import UNLIMITED, Group, Hold


class Rules:
    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.model = variables.model
        self.task = variables.task
        self.shop = variables.task.shop
        self.slots = variables.slots
        self.unit = variables.unit
        self.by_furnace: dict[int, list[Slot]] = defaultdict(list)
        for slot in self.slots:
            self.by_furnace[slot.kind.furnace].append(slot)

    def add_all(self) -> None:
        self.heats()
        self.ladle()
        self.load()
        self.waste()
        self.allowance()
        self.time()
        self.mix()
        self.stock()
        self.slots_in_order()

    def heats(self) -> None:
        """A furnace has only so many heats. The ladle rule implies it, but this guides the LP."""
        for furnace, slots in self.by_furnace.items():
            lit = LinearExpr.weighted_sum([s.lit for s in slots], [s.kind.heats for s in slots])
            self.model.add(lit <= self.shop.heats[furnace])

    def ladle(self) -> None:
        """No heat of a furnace belongs to two melts, so combined ones are disjoint."""
        for slots in self.by_furnace.values():
            self.model.add_no_overlap(slot.interval for slot in slots)

    def rank(self) -> None:
        """A furnace melts its grades in rising rank. Only heats that keep their numbers need it."""
        for slots in self.by_furnace.values():
            for first, then in permutations(slots, 2):
                if self.shop.rank_of(first.grade) < self.shop.rank_of(then.grade):
                    in_order = self.model.add(first.first_heat < then.first_heat)
                    in_order.only_enforce_if(first.lit, then.lit)

    def load(self) -> None:
        """A lit melt holds up to its heats' capacity, and too much for one heat fewer."""
        for slot in self.slots:
            room = slot.kind.most // self.unit
            self.model.add(slot.load <= room * slot.lit)
            self.model.add(
                slot.load >= (slot.kind.lightest - 1 + self.unit) // self.unit * slot.lit
            )
            for lot, count in slot.takes.items():
                if len(lot.ingots) * lot.size < room:
                    self.model.add(count <= len(lot.ingots) * slot.lit)

    def waste(self) -> None:
        """A lit melt wastes what its load lacks of the minimum."""
        for slot in self.slots:
            self.model.add(slot.waste + slot.load >= slot.kind.least // self.unit * slot.lit)

    def allowance(self) -> None:
        """A melt keeps the allowance, unless it holds a frozen ingot and pays for a breach."""
        if self.task.problem.allowance is None or self.task.closing:
            return
        for slot in self.slots:
            if slot.origin and self.task.is_breach(slot.origin):
                continue  # it was over before, and had its excuse
            least = -(-self.task.problem.least_load(slot.kind) // self.unit)
            if slot.breach is None:
                self.model.add(slot.load >= least * slot.lit)
            else:
                frozen = [count for lot, count in slot.takes.items() if lot.sample.frozen]
                self.model.add(slot.load >= least * (slot.lit - slot.breach))
                self.model.add(slot.breach <= LinearExpr.sum(frozen))

    def time(self) -> None:
        """An ingot is poured at most once, and a frozen one is poured now."""
        for lot, counts in self.variables.takers.items():
            size = len(lot.ingots)
            if lot.sample.frozen or len(counts) > 1:
                least = size if lot.sample.frozen else 0
                self.model.add_linear_constraint(LinearExpr.sum(counts), least, size)

    def mix(self) -> None:
        """No group of ingots is over its limit, now or while they keep their moulds."""
        members: dict[Group, list[tuple[Lot, Hold]]] = defaultdict(list)
        for lot in self.variables.lots:
            for hold in self.shop.holds(lot.sample):
                members[hold.group].append((lot, hold))
        for group, own in members.items():
            before = None
            for moment in range(max(hold.busy for _, hold in own)):
                # The period's own pours only dwindle, so only more from others can bind.
                taken = self.shop.taken.get((group, moment), (0, 0))
                if before is None or taken[0] > before[0] or taken[1] > before[1]:
                    self._cap([lot for lot, hold in own if hold.busy > moment], own[0][1], *taken)
                before = taken

    def _cap(self, lots: list[Lot], hold: Hold, count: int, mass: int) -> None:
        group = [(lot, n) for lot in lots for n in self.variables.takers[lot]]
        counts, sizes = [n for _, n in group], [lot.size for lot, _ in group]
        if hold.most_ingots < UNLIMITED:
            self.model.add(LinearExpr.sum(counts) <= max(0, hold.most_ingots - count))
        if hold.most_mass < UNLIMITED:
            most = max(0, hold.most_mass - mass) // self.unit
            self.model.add(LinearExpr.weighted_sum(counts, sizes) <= most)

    def stock(self) -> None:
        """No heat is lit for stock alone."""
        spare = self.task.problem.optional
        for slot in self.slots if spare else ():
            ordered = [count for lot, count in slot.takes.items() if lot.sample.id not in spare]
            if len(ordered) < len(slot.takes) and not slot.origin:
                self.model.add(LinearExpr.sum(ordered) >= slot.lit)

    def slots_in_order(self) -> None:
        """Like slots are interchangeable, so the heavier comes first."""
        for slot, following in pairwise(self.slots):
            if slot.likeness == following.likeness:
                self.model.add_implication(following.lit, slot.lit)
                self.model.add(slot.load >= following.load)

    def something_is_poured(self) -> None:
        self.model.add_bool_or(slot.lit for slot in self.slots)
