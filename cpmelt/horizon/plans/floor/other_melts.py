"""Steps into another melt: each melt takes in the ingots and melts that gain most there."""

from collections.abc import Iterator, Sequence

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.plans.floor.draft import Draft, Verdict
from cpmelt.horizon.plans.floor.offers import Offers, Opening
from cpmelt.horizon.plans.floor.step import common_grades
from cpmelt.instance.arrays import Flags, Ints


class OtherMelts:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.ledger, self.problem = draft, draft.ledger, draft.problem

    def take_steps(self) -> None:
        openings, size = [], 0
        for opening in self._openings():
            openings.append(opening)
            if (size := size + len(opening.takers)) >= tuning.OFFERS_AT_ONCE:
                self._fill_all(openings)
                openings, size = [], 0
        if openings:
            self._fill_all(openings)

    def _openings(self) -> Iterator[Opening]:
        """From the first period on. An unchanged period is offered only what has changed."""
        ledger = self.ledger
        is_new = ledger.changed[ledger.melt] >= ledger.round - 1
        fresh = {grade: takers[is_new[takers]] for grade, takers in ledger.takers.items()}
        for target in sorted(ledger.held, key=lambda number: ledger.period[number]):
            cost = self.draft.cost
            for grade in self._grades_of(target):
                if self.draft.cost != cost and grade not in self._grades_of(target):
                    continue
                is_fresh = ledger.period_changed[ledger.period[target]] >= ledger.round - 1
                takers = ledger.takers[grade] if is_fresh else fresh[grade]
                if len(takers) and (room := self._room(target)) >= ledger.mass[takers[0]]:
                    yield Opening(target, grade, room, takers[ledger.mass[takers] <= room])

    def _grades_of(self, target: int) -> list[str]:
        """Those that the melt may have. There are none once it has joined another."""
        if target not in self.ledger.held:
            return []
        melt = self.draft.melt(target)
        return (
            common_grades(self.problem, melt.ingots) if self.problem.consolidate else [melt.grade]
        )

    def _fill_all(self, openings: Sequence[Opening]) -> None:
        offers, cost = Offers(self.draft, openings), self.draft.cost
        for number in np.unique(offers.opening).tolist():
            opening = openings[number]
            if self.draft.cost == cost:
                self._fill(opening, offers.best_first(number))
            elif opening.grade in self._grades_of(opening.target):
                opening = opening._replace(room=self._room(opening.target))
                takers = opening.takers[self.ledger.mass[opening.takers] <= opening.room]
                self._fill(
                    opening, Offers(self.draft, [opening._replace(takers=takers)]).best_first(0)
                )

    def _fill(self, opening: Opening, parcels: Ints) -> None:
        """After one step the others' gains are stale, but the draft judges each exactly."""
        ledger, target = self.ledger, opening.target
        period, furnace = int(ledger.period[target]), int(ledger.furnace[target])
        while len(parcels):
            parcel, parcels = int(parcels[0]), parcels[1:]
            verdict = self.draft.attempt(parcel, period, opening.grade, furnace, target)
            if verdict is Verdict.TAKEN and len(parcels):
                parcels = parcels[ledger.mass[parcels] <= self._room(target)]
                parcels = parcels[(ledger.melt[parcels] != target) & (ledger.pieces[parcels] > 0)]
                parcels = parcels[ledger.keeps_caps(parcels, period)]
            elif verdict is Verdict.NO_ROOM and ledger.period[ledger.melt[parcel]] != period:
                parcels = parcels[~self._no_easier(parcels, parcel, period)]

    def _no_easier(self, parcels: Ints, refused: int, period: int) -> Flags:
        """Where an ingot has no room, a heavier one of its kind has none."""
        ledger, count = self.ledger, len(self.ledger.ingots)
        if refused >= count:
            return np.zeros(len(parcels), bool)
        ingots = np.minimum(parcels, count - 1)
        alike = (parcels < count) & (ledger.kind[ingots] == ledger.kind[refused])
        alike &= ledger.height[ingots] == ledger.height[refused]
        alike &= ledger.period[ledger.melt[parcels]] != period
        return np.asarray(alike & (ledger.mass[parcels] >= ledger.mass[refused]))

    def _room(self, target: int) -> int:
        """The melt may grow by a heat that is free, or that a parcel of its own period frees."""
        ledger, period, furnace = (
            self.ledger,
            int(self.ledger.period[target]),
            self.ledger.furnace[target],
        )
        heats, most = ledger.heats[target], ledger.most_heats[furnace]
        if heats < most:
            may_be_freed = self.problem.consolidate or self._has_kin(target, period)
            heats = most if may_be_freed else min(most, heats + ledger.free_heats[period, furnace])
        return int(ledger.max_mass[furnace] * heats - ledger.mass[target])

    def _has_kin(self, target: int, period: int) -> bool:
        """Whether the period has another melt of its grade, and one has heats or waste to save."""
        melts, load = self.draft.periods[period], self.ledger.load
        kin = [number for number, melt in melts.items() if melt.grade == melts[target].grade]
        return len(kin) > 1 and any(load[number] for number in kin)
