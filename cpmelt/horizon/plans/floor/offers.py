"""The parcels that may gain in some melts, worked out for all of them at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpmelt.horizon.plans.floor.draft import Draft
from cpmelt.horizon.plans.floor.ledger import may_gain
from cpmelt.instance.arrays import Flags, Floats, Ints


class Opening(NamedTuple):
    """Melt `target` in a grade that it may have, with `room` for some of `takers`."""

    target: int
    grade: str
    room: int
    takers: Ints


class Offers:
    """Pairs of an opening and a parcel. Each rule drops those that it can rule out."""

    def __init__(self, draft: Draft, openings: Sequence[Opening]) -> None:
        self.ledger = ledger = draft.ledger
        self.guard = draft.guard
        self.targets = np.array([opening.target for opening in openings])
        self.grades = np.array([ledger.grades[opening.grade] for opening in openings])
        self.rooms, self.periods = np.array([x.room for x in openings]), ledger.period[self.targets]
        self.opening = np.arange(len(openings)).repeat([len(x.takers) for x in openings])
        self.parcels = np.concatenate([opening.takers for opening in openings])
        self.gains: Floats = np.zeros(len(self.parcels))
        for rule in (self._timely, self._gaining, self._fitting):
            if len(self.parcels):
                kept = np.flatnonzero(rule())
                self.opening, self.parcels = self.opening[kept], self.parcels[kept]
                self.gains = self.gains[kept]

    def best_first(self, opening: int) -> Ints:
        own = np.flatnonzero(self.opening == opening)
        return self.parcels[own[np.argsort(-self.gains[own], kind="stable")]]

    def _timely(self) -> Flags:
        """The period may pour the ingot, and one of the two melts costs more than it must."""
        ledger, ingots, periods = self.ledger, self.parcels, self.periods[self.opening]
        melts, targets = ledger.melt[ingots], self.targets[self.opening]
        is_open = (ledger.first[ingots] <= periods) & (periods <= ledger.last[ingots])
        return np.asarray(
            is_open & (melts != targets) & (ledger.is_dear[melts] | ledger.is_dear[targets])
        )

    def _gaining(self) -> Flags:
        ledger = self.ledger
        after = ledger.costs(self.parcels, self.periods[self.opening], self.grades[self.opening])
        after = np.concatenate([after, self._add_whole_melts(after)])
        after += self._costs_of_targets()[self.opening]
        melts, targets = ledger.melt[self.parcels], self.targets[self.opening]
        masses, rates = ledger.mass[self.parcels], ledger.waste_rates[self.grades[self.opening]]
        left, made = ledger.mass[melts] - masses, ledger.mass[targets] + masses
        after += ledger.load_costs(left, ledger.furnace[melts], ledger.waste_rate[melts])
        after += ledger.load_costs(made, ledger.furnace[targets], rates)
        before = (ledger.paid[self.targets] + ledger.load[self.targets])[self.opening]
        before += ledger.paid[self.parcels] + ledger.load[melts]
        self.gains = before - after
        return may_gain(before, after)

    def _add_whole_melts(self, costs: Floats) -> Floats:
        """A melt is on offer where all of its ingots are. Returns what each costs there."""
        ledger, melts = self.ledger, self.ledger.melt[self.parcels]
        is_light = (ledger.mass[melts] <= self.rooms[self.opening]) & (ledger.pieces[melts] > 1)
        if not is_light.any():
            return costs[:0]
        pairs = (self.opening * len(ledger.melt) + melts)[is_light]
        pairs, which, counts = np.unique(pairs, return_inverse=True, return_counts=True)
        opening, melts = np.divmod(pairs, len(ledger.melt))
        is_whole = counts == ledger.pieces[melts]
        self.opening = np.concatenate([self.opening, opening[is_whole]])
        self.parcels = np.concatenate([self.parcels, melts[is_whole]])
        return np.asarray(np.bincount(which, costs[is_light])[is_whole], float)

    def _costs_of_targets(self) -> Floats:
        ledger, counts = self.ledger, self.ledger.pieces[self.targets]
        if not ledger.problem.consolidate:
            return np.asarray(ledger.paid[self.targets])
        held = np.concatenate([ledger.held[target] for target in self.targets.tolist()])
        costs = ledger.costs(held, self.periods.repeat(counts), self.grades.repeat(counts))
        return np.add.reduceat(costs, counts.cumsum() - counts)

    def _fitting(self) -> Flags:
        """The period has the heats and keeps its caps, and the allowance may be kept."""
        ledger, guard, parcels = self.ledger, self.guard, self.parcels
        melts, targets = ledger.melt[parcels], self.targets[self.opening]
        periods, masses = ledger.period[targets], ledger.mass[parcels]
        left, made = ledger.mass[melts] - masses, ledger.mass[targets] + masses
        furnaces = ledger.furnace[targets]
        is_beside = (ledger.period[melts] == periods) & (ledger.furnace[melts] == furnaces)
        freed = is_beside * (ledger.heats[melts] - ledger.heats_for(left, furnaces))
        heats = ledger.heats[targets] + ledger.free_heats[periods, furnaces] + freed
        fits = ledger.heats_for(made, furnaces) <= heats
        if guard.can_rule_out:
            admitted, first, last = guard.may_admit(ledger, parcels, targets)
            fits &= admitted & (first <= periods) & (periods <= last)
        return np.asarray(fits & ledger.keeps_caps(parcels, periods))
