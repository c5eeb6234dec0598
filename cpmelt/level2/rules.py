"""The furnaces' rules, one method each. The plates' are in `plates.py`."""

from collections import defaultdict
from itertools import pairwise, permutations
from math import gcd

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from cpmelt.instance.resources import Use
from cpmelt.level2.variables import Slot, Variables
from heuristics.problem.mix import UNLIMITED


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
        self.resources()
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

    def resources(self) -> None:
        """No resource is overdrawn, now or for as long as this period's pieces use it."""
        task, takers = self.task, self.variables.takers
        users: dict[int, list[tuple[IntVar, Use]]] = defaultdict(list)
        for lot in self.variables.lots:
            for use in lot.shape.uses:
                users[use.resource] += [(count, use) for count in takers[lot]]
        if not users:
            return
        periods = task.number + np.arange(task.problem.longest_busy)
        room = self.variables.instance.resources.room(periods, task.problem.sure_pours(task.number))
        # The period's own uses only dwindle, so a later period can bind only if it has less room.
        for resource, later in np.argwhere(np.diff(room, prepend=UNLIMITED) < 0).tolist():
            if own := [(n, use.amount) for n, use in users[resource] if use.duration > later]:
                counts, amounts = zip(*own, strict=True)
                step = gcd(*amounts)
                used = LinearExpr.weighted_sum(counts, [amount // step for amount in amounts])
                self.model.add(used <= int(room[resource, later]) // step)

    def stock(self) -> None:
        """No heat is lit for stock alone."""
        for slot in self.slots:
            ordered = [count for lot, count in slot.takes.items() if not lot.shape.is_optional]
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
