"""Steps to a free heat: each ingot and melt goes to the period in which it gains most alone."""

from collections.abc import Iterator

import numpy as np

from cpmelt.horizon import tuning
from cpmelt.horizon.plans.floor.draft import Draft, Verdict
from cpmelt.horizon.plans.floor.ledger import NEVER, may_gain
from cpmelt.horizon.plans.floor.step import common_grades
from cpmelt.instance.arrays import Flags, Floats, Ints


def _most_between(rows: Ints, starts: Ints, ends: Ints) -> Ints:
    """Each column's maximum over each span of rows, or 0. Two spans of a power of 2 cover one."""
    most, width = np.zeros((len(starts), rows.shape[1]), np.int64), 1
    while (own := np.flatnonzero(ends - starts >= width)).size:
        own = own[(ends - starts)[own] < 2 * width]
        most[own] = np.maximum(rows[starts[own]], rows[ends[own] - width])
        rows, width = np.maximum(rows[:-width], rows[width:]), 2 * width
    return most


class FreeHeats:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.ledger, self.problem = draft, draft.ledger, draft.problem
        self._lightest_refused: dict[int, Ints] = {}
        self._furnaces = range(len(draft.problem.shop.furnaces))
        # Another grade or furnace may pay even in the same period.
        self._may_stay = self.problem.consolidate or len(self._furnaces) > 1

    def take_steps(self) -> None:
        ledger = self.ledger
        self._lightest_refused.clear()
        parcels = np.flatnonzero((ledger.pieces > 1) | (ledger.melt != np.arange(len(ledger.melt))))
        before, left = self._without_timing(parcels)
        rates = (
            ledger.waste_rates.min()
            if self.problem.consolidate
            else ledger.waste_rate[ledger.melt[parcels]]
        )
        alone = [ledger.load_costs(ledger.mass[parcels], n, rates) for n in self._furnaces]
        after = left + np.min(alone, axis=0)
        hopeful = may_gain(before, after + ledger.least[parcels])
        parcels, spare = parcels[hopeful], (before * (1 + 1e-14) - after)[hopeful]
        if not len(parcels):
            return
        (first, last), melts = self._windows(parcels, spare), ledger.melt[parcels]
        is_fresh = ledger.changed[melts] >= ledger.round - 1
        has_period = self._has_period(parcels, first, last, is_fresh)
        if self._may_stay:
            periods = ledger.period[melts]
            is_open = (first <= periods) & (periods <= last)
            has_period |= is_open & (
                is_fresh | (ledger.period_changed[periods] >= ledger.round - 1)
            )
        changed = set()
        order = self._order(spare[has_period], ledger.period[melts[has_period]])
        for n in np.flatnonzero(has_period)[order].tolist():
            window = slice(first[n], last[n] + 1)
            if melts[n] not in changed and self._move(int(parcels[n]), window, is_fresh[n]):
                changed.add(melts[n])

    def _order(self, gains: Floats, periods: Ints) -> Ints:
        """Those with most to gain go first, or a free heat would pass through every period.

        A queue for a mould would then move up by one a round. So if rounds keep coming, some go
        through the periods forwards, and some backwards.
        """
        round_ = self.ledger.round
        is_queue = self.problem.longest_busy > 1 and round_ > tuning.FLOOR_ROUNDS_BY_GAIN
        return np.argsort((-gains, periods, -periods)[round_ % 3 * is_queue], kind="stable")

    def _has_period(self, parcels: Ints, first: Ints, last: Ints, is_fresh: Flags) -> Flags:
        """Whether each of its needs, taken alone, is met by some period of its window."""
        ledger = self.ledger
        periods = np.flatnonzero(ledger.notable)
        periods = periods[ledger.largest_free_melt(periods) > 0]
        needs = np.column_stack([ledger.mass[parcels], ledger.sizes[parcels]])
        found = np.zeros(len(parcels), bool)
        news = periods[ledger.period_changed[periods] >= ledger.round - 1]
        for own, among in ((is_fresh, periods), (~is_fresh, news)):
            room = np.column_stack(
                [ledger.largest_free_melt(among), ledger.caps - ledger.used[among]]
            )
            starts, ends = among.searchsorted(first[own]), among.searchsorted(last[own], "right")
            found[own] = (needs[own] <= _most_between(room, starts, ends)).all(axis=1)
        return found

    def _without_timing(self, parcels: Ints) -> tuple[Floats, Floats]:
        """What the parcels and their melts' loads cost now, and the loads once they have left."""
        ledger, melts = self.ledger, self.ledger.melt[parcels]
        left = ledger.mass[melts] - ledger.mass[parcels]
        after = ledger.load_costs(left, ledger.furnace[melts], ledger.waste_rate[melts])
        return ledger.paid[parcels] + ledger.load[melts], after

    def _windows(self, parcels: Ints, spare: Floats) -> tuple[Ints, Ints]:
        """Outside these periods, one ingot of the parcel costs more than it has to `spare`."""
        ledger, end = self.ledger, len(self.ledger.notable) - 1
        ingots = np.concatenate([ledger.ingots_of(parcel) for parcel in parcels.tolist()])
        counts = ledger.pieces[parcels]
        each = spare.repeat(counts) - 0.5
        with np.errstate(divide="ignore"):
            first = ledger.needed[ingots] - np.floor(each / ledger.early_rate[ingots])
            last = ledger.due[ingots] + np.floor(each / ledger.late_rate[ingots])
        starts = counts.cumsum() - counts
        first = np.maximum.reduceat(np.maximum(first, ledger.first[ingots]), starts)
        last = np.minimum.reduceat(np.minimum(last, ledger.last[ingots]), starts)
        if self.draft.guard.can_rule_out:
            admitted, earliest, latest = self.draft.guard.may_admit(ledger, parcels)
            first, last = np.maximum(first, earliest), np.minimum(last, latest) * admitted
        return first.astype(np.int64), last.clip(0, end).astype(np.int64)

    def _move(self, parcel: int, window: slice, is_fresh: bool) -> bool:
        ledger, melt = self.ledger, self.ledger.melt[parcel]
        held, own = ledger.ingots_of(parcel), int(ledger.period[melt])
        periods = self._with_room(parcel, held, window, is_fresh)
        periods = periods[periods != own]
        periods = periods[ledger.keeps_caps(np.full(len(periods), parcel), periods)]
        if len(periods) and self.problem.longest_busy > 1:
            periods = ledger.moulds.free_for_the_stay(held, own, periods)
        if self._may_stay:
            periods = np.append(periods, own)
        for _, period, grade, furnace in sorted(self._gaining(parcel, held, periods)):
            verdict = self.draft.attempt(parcel, period, grade, furnace)
            if verdict is Verdict.TAKEN:
                for refused in self._lightest_refused.values():
                    refused[own] = NEVER
                return True
            if verdict is Verdict.NO_ROOM and period != own:
                self._learn(held, period)
        return False

    def _gaining(
        self, parcel: int, held: Ints, periods: Ints
    ) -> Iterator[tuple[float, int, str, int]]:
        """The cost, period, grade and furnace of each step. A furnace gets its cheapest grade."""
        if not len(periods):
            return
        ledger, problem, mass = self.ledger, self.problem, int(self.ledger.mass[parcel])
        ingots = [ledger.ingots[number] for number in held.tolist()]
        offers = (
            (
                problem.load_cost(kind, mass, grade)
                + sum(problem.grade_cost(i, grade) for i in ingots),
                grade,
                kind,
            )
            for grade in common_grades(problem, ingots)
            for kind in problem.shop.kinds_for(grade, mass)
        )
        cheapest = {kind.furnace: (grade, kind) for _, grade, kind in sorted(offers, reverse=True)}
        before, left = self._without_timing(np.array([parcel]))
        is_own = periods == ledger.period[ledger.melt[parcel]]
        for grade, kind in cheapest.values():
            free = periods[is_own | (ledger.free_heats[periods, kind.furnace] >= kind.heats)]
            timing = ledger.costs(held[:, None], free, ledger.grades[grade]).sum(axis=0)
            after = left + problem.load_cost(kind, mass, grade) + timing
            for n in np.flatnonzero(may_gain(before, after)).tolist():
                yield after[n], int(free[n]), grade, kind.furnace

    def _with_room(self, parcel: int, held: Ints, span: slice, is_fresh: bool) -> Ints:
        ledger, mass = self.ledger, self.ledger.mass[parcel]
        is_open = ledger.notable[span].copy()
        if not is_fresh:
            is_open &= ledger.period_changed[span] >= ledger.round - 1
        for ingot in held.tolist() if self._lightest_refused else ():
            if (refused := self._lightest_refused.get(ledger.kind[ingot])) is not None:
                is_open &= refused[span] > ledger.mass[ingot]
        periods: Ints = span.start + np.flatnonzero(is_open)
        periods = periods[ledger.largest_free_melt(periods) >= mass]
        return periods

    def _learn(self, held: Ints, period: int) -> None:
        """An ingot with no place alone keeps out each parcel with as heavy a one of its kind."""
        ledger, draft = self.ledger, self.draft
        by_mass = held[np.argsort(ledger.mass[held])].tolist()
        for kind, ingot in {ledger.kind[ingot]: ingot for ingot in by_mass}.items():
            if not draft.fitter.has_place(ledger.ingots[ingot], period, draft.periods[period]):
                if kind not in self._lightest_refused:
                    self._lightest_refused[kind] = np.full(len(ledger.notable), NEVER)
                self._lightest_refused[kind][period] = ledger.mass[ingot]
                return
