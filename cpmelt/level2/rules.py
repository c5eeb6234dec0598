"""The furnace's rules, one method each. The plates' are in `plates.py`."""

from itertools import pairwise

from ortools.sat.python.cp_model import LinearExpr

from cpmelt.level2.variables import Variables
from heuristics.problem.amounts import thousandths


class Rules:
    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.model = variables.model
        self.task = variables.task
        self.shop = variables.task.shop
        self.slots = variables.slots
        self.unit = variables.unit

    def add_all(self) -> None:
        self.heats()
        self.ladle()
        self.load()
        self.waste()
        self.allowance()
        self.time()
        self.mix()
        self.slots_in_order()

    def heats(self) -> None:
        """The period has only so many heats. The ladle rule implies it, but this guides the LP."""
        lit = LinearExpr.weighted_sum([s.lit for s in self.slots], [s.heats for s in self.slots])
        self.model.add(lit <= self.shop.heats_per_period)

    def ladle(self) -> None:
        """No heat belongs to two melts, so combined pairs are disjoint."""
        self.model.add_no_overlap(slot.interval for slot in self.slots)

    def load(self) -> None:
        """A lit melt holds up to its heats' capacity, and too much for one heat fewer."""
        heat = self.shop.max_mass // self.unit
        for slot in self.slots:
            self.model.add(slot.load <= heat * slot.heats * slot.lit)
            self.model.add(slot.load >= (heat * (slot.heats - 1) + 1) * slot.lit)
            for lot, count in slot.takes.items():
                if len(lot.ingots) * lot.size < heat * slot.heats:
                    self.model.add(count <= len(lot.ingots) * slot.lit)

    def waste(self) -> None:
        """A lit melt wastes what its load lacks of the minimum."""
        least = self.shop.min_mass // self.unit
        for slot in self.slots:
            self.model.add(slot.waste + slot.load >= least * slot.heats * slot.lit)

    def allowance(self) -> None:
        """A melt keeps the allowance, unless it holds a frozen ingot and pays for a breach."""
        allowed = self.task.problem.allowance
        if allowed is None or self.task.closing:
            return
        for slot in self.slots:
            if slot.origin and not self.task.allows(slot.origin.mass, slot.heats):
                continue  # it was over before, and had its excuse
            least = -((allowed - self.shop.min_mass) * slot.heats // self.unit)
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
        """No group of ingots is over its limit."""
        takers = self.variables.takers
        for limit in self.shop.limits:
            group = [(lot, n) for lot in takers if limit.covers(lot.sample) for n in takers[lot]]
            counts, sizes = [n for _, n in group], [lot.size for lot, _ in group]
            if limit.max_ingots is not None:
                self.model.add(LinearExpr.sum(counts) <= limit.max_ingots)
            if limit.max_tons is not None:
                most = thousandths(limit.max_tons) // self.unit
                self.model.add(LinearExpr.weighted_sum(counts, sizes) <= most)

    def slots_in_order(self) -> None:
        """Like slots are interchangeable, so the heavier comes first."""
        for slot, following in pairwise(self.slots):
            if slot.likeness == following.likeness:
                self.model.add_implication(following.lit, slot.lit)
                self.model.add(slot.load >= following.load)

    def something_is_poured(self) -> None:
        self.model.add_bool_or(slot.lit for slot in self.slots)
