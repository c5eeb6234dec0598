"""A plan that takes one step at a time. Here each is judged exactly."""

from collections import defaultdict
from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.floor.allowance import AllowanceGuard
from cpmelt.horizon.plans.floor.fitting import Fitter, Melts
from cpmelt.horizon.plans.floor.ledger import Ledger
from cpmelt.horizon.plans.floor.step import Placed, Step
from cpmelt.instance.arrays import Ints
from heuristics.problem import Melt, Period, Problem

Allows = Callable[[Candidate, Candidate], bool]


class Verdict(Enum):
    TAKEN = auto()
    NO_ROOM = auto()
    REFUSED = auto()


class Draft:
    """`periods` holds each period's melts under their numbers in the ledger."""

    def __init__(
        self, problem: Problem, start: Candidate, guard: AllowanceGuard, allows: Allows | None
    ) -> None:
        self.problem, self.guard, self.allows = problem, guard, allows
        self.ledger, self.fitter = Ledger(problem, start), Fitter(problem.shop)
        self.cost, self._candidate = start.cost, start
        self.periods: dict[int, Melts] = defaultdict(dict)
        self._touched: set[int] = set()
        self._moulds = problem.moulds(start.periods.values())
        count, first = len(self.ledger.ingots), 0
        self._spare_numbers = list(range(2 * count, count - 1, -1))
        entries = {}
        for period in start.periods.values():
            for melt in period.melts:
                number = self._spare_numbers.pop()
                self.periods[period.number][number] = melt
                entries[number] = period.number, melt, np.arange(first, first + len(melt.pours))
                first += len(melt.pours)
        self.ledger.enter(entries)
        self._outline_moved = False

    def start_round(self) -> None:
        """A round looks at what the last one changed, or at all if the closing periods moved."""
        if self._outline_moved:
            self._outline_moved = False
            self.ledger.changed[:] = self.ledger.period_changed[:] = self.ledger.round
        self.ledger.round += 1

    def melt(self, number: int) -> Melt:
        return self.periods[int(self.ledger.period[number])][number]

    def candidate(self) -> Candidate:
        touched = {number: _period(number, self.periods[number]) for number in self._touched}
        self._candidate, self._touched = self._candidate.changed(self.problem, touched), set()
        return self._candidate

    def attempt(
        self, parcel: int, period: int, grade: str, furnace: int, target: int | None = None
    ) -> Verdict:
        """Take the parcel into melt `target`, or else to a free heat, if that gains and may be."""
        ledger = self.ledger
        source, moved = int(ledger.melt[parcel]), ledger.ingots_of(parcel)
        step = Step(
            self.problem,
            [ledger.ingots[number] for number in moved.tolist()],
            self.placed(source),
            None if target is None else self.placed(target),
            period,
            grade,
            furnace,
        )
        if step.gain <= 0:
            return Verdict.REFUSED
        if not self.guard.admits(step):
            return self._put_off(source)
        if not self._has_moulds(step):
            return Verdict.REFUSED
        number = self._spare_numbers[-1] if target is None else target
        if (periods := self.fitter.periods_after(step, self.periods, number)) is None:
            return Verdict.NO_ROOM
        if not self.guard.stays_closing(step) or not self._is_allowed(periods):
            self.fitter.forget(*periods)
            return self._put_off(source)
        self._take(step, periods, moved, number)
        return Verdict.TAKEN

    def _has_moulds(self, step: Step) -> bool:
        if not self.problem.shop.limits or step.period == step.source.period:
            return True
        self._moulds.remove(step.ingots, step.source.period)
        has_moulds = self._moulds.takes(step.ingots, step.period)
        self._moulds.add(step.ingots, step.source.period)
        return has_moulds

    def placed(self, number: int) -> Placed:
        ledger, melt = self.ledger, self.melt(number)
        amounts = (
            int(x[number]) for x in (ledger.period, ledger.mass, ledger.frozen, ledger.stock)
        )
        period, mass, frozen, stock = amounts
        return Placed(number, melt, period, mass, frozen, stock, melt.kind(self.problem.shop))

    def _put_off(self, source: int) -> Verdict:
        """The refusal hangs on the rest of the plan, so the next round asks again."""
        self.ledger.changed[source] = self.ledger.round
        return Verdict.REFUSED

    def _is_allowed(self, periods: dict[int, Melts]) -> bool:
        if self.allows is None:
            return True
        before = self.candidate()
        after = before.changed(self.problem, {n: _period(n, melts) for n, melts in periods.items()})
        return self.allows(before, after)

    def _take(self, step: Step, periods: dict[int, Melts], moved: Ints, number: int) -> None:
        ledger, source, held = self.ledger, step.source, moved
        if step.target:
            held = np.concatenate([ledger.held[number], moved])
            ledger.strike(number)
        else:
            self._spare_numbers.pop()
        entries = {number: (step.period, periods[step.period][number], held)}
        if step.mass_left:
            left = ledger.held[source.number]
            melt = periods[source.period][source.number]
            entries[source.number] = source.period, melt, left[left != moved[0]]
        else:
            self._spare_numbers.append(source.number)
        ledger.strike(source.number)
        ledger.enter(entries)
        outline = self.guard.outline
        self.guard.record(step)
        self._outline_moved |= self.guard.outline != outline
        self.periods |= periods
        self._moulds.remove(step.ingots, source.period)
        self._moulds.add(step.ingots, step.period)
        self._touched |= periods.keys()
        self.cost -= step.gain


def _period(number: int, melts: Melts) -> Period:
    return Period(number, tuple(sorted(melts.values(), key=lambda melt: melt.place)))
