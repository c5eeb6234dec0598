"""Whether a step keeps the allowable waste, without an audit of the whole plan."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Literal

import numpy as np

from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.horizon.plans.floor.ledger import Ledger
from cpmelt.horizon.plans.floor.step import Placed, Step
from cpmelt.instance.arrays import Flags, Ints
from heuristics.problem import Ingot, MeltKind, Problem
from heuristics.problem.allowance import breaches, is_plainly_closing
from heuristics.problem.ingot import total_mass

_Standing = Literal["within", "stocked", "forced", "closing"]
_Mark = tuple[_Standing, int]
_NEVER = 10**9


class AllowanceGuard:
    """A melt is within the allowance, forced over it by a frozen ingot, or of the closing periods.
    One that is within it only with stock is `stocked`, and may come in any period.

    A breach of the start that has no excuse, such as one in a kept period, may stay as it is.
    With `keeps_closing_ingots`, no ingot enters or leaves the closing periods.
    """

    def __init__(
        self, problem: Problem, start: Candidate, *, keeps_closing_ingots: bool = False
    ) -> None:
        self.problem, self.keeps_closing_ingots = problem, keeps_closing_ingots
        self.is_idle = problem.allowance is None
        has_stock = any(ingot.stock for ingot in problem.pieces)
        self.can_rule_out = not (self.is_idle or has_stock or problem.shop.furnaces[1:])
        """Whether a mass alone tells a melt's standing, as `may_admit` needs."""
        self._unexcused = self._unexcused_in(start)
        self._periods: dict[_Standing, list[int]] = defaultdict(list)
        self._ingots: dict[int, set[Ingot]] = defaultdict(set)
        self._takers: dict[str, dict[Ingot, int]] = defaultdict(dict)
        for number, period in () if self.is_idle else start.periods.items():
            self._enter(period.ingots, number)
            for melt in period.melts:
                frozen = sum(ingot.frozen is not None for ingot in melt.ingots)
                stock = total_mass(ingot for ingot in melt.ingots if ingot.stock)
                for standing, _ in self._old_marks(
                    [Placed(0, melt, number, melt.mass, frozen, stock, melt.kind(problem.shop))]
                ):
                    self._periods[standing].append(number)

    def _unexcused_in(self, candidate: Candidate) -> set[frozenset[Ingot]]:
        over = () if self.is_idle else breaches(self.problem, candidate.plan)
        return {frozenset(breach.melt.ingots) for breach in over if breach.excuse is None}

    def is_confirmed_by_checker(self, found: Candidate) -> bool:
        """Its search for a melt within the allowance may give up where ours did not."""
        return self._unexcused_in(found) <= self._unexcused

    @property
    def outline(self) -> tuple[int, int]:
        """A step changes two melts.

        So up to the first of these periods it can make no closing melt,
        and from the second on none within the allowance."""
        within, closing = self._periods["within"], self._periods["closing"]
        return within[-3] if within[2:] else 0, closing[2] if closing[2:] else _NEVER

    def _periods_for(self, masses: Ints, frozen: Ints) -> tuple[Ints, Ints]:
        """The first and the last period in which a step may make such melts."""
        opening, closing = self.outline
        is_over = self._is_over(masses)
        first = np.where(is_over & (frozen == 0), opening + 1, 0)
        return first, np.where(is_over | (masses == 0), _NEVER, closing - 1)

    def _is_over(self, masses: Ints) -> Flags:
        heat = self.problem.shop.kind(0, 1)
        return masses < self.problem.least_load(heat) * -(-masses // heat.most)

    def may_admit(
        self, ledger: Ledger, parcels: Ints, targets: Ints | None = None
    ) -> tuple[Flags, Ints, Ints]:
        """False where no such step can be admitted, and the periods that its new melt may have."""
        melts, made, held = ledger.melt[parcels], ledger.mass[parcels], ledger.frozen[parcels]
        left, staying = ledger.mass[melts] - made, ledger.frozen[melts] - held
        spare = self._is_forced(ledger, melts) * 1
        if targets is not None:
            made, held = made + ledger.mass[targets], held + ledger.frozen[targets]
            spare += self._is_forced(ledger, targets)
        spare -= self._is_over(left) & (staying > 0)
        spare -= self._is_over(made) & (held > 0)
        (first, last), periods = self._periods_for(left, staying), ledger.period[melts]
        return (spare >= 0) & (first <= periods) & (periods <= last), *self._periods_for(made, held)

    def _is_forced(self, ledger: Ledger, melts: Ints) -> Flags:
        least = self.problem.least_load(self.problem.shop.kind(0, 1))
        return np.asarray(
            (ledger.mass[melts] < least * ledger.heats[melts]) & (ledger.frozen[melts] > 0)
        )

    def admits(self, step: Step) -> bool:
        """No more melts are forced, and the closing ones come after all that are within."""
        if self.is_idle:
            return True
        forced = len(self._after(step, "forced", self._periods["forced"]))
        within = self._after(step, "within", self._periods["within"][-3:])
        return forced <= len(self._periods["forced"]) and (
            max(within, default=0) < self._first_closing(step)
        )

    def stays_closing(self, step: Step) -> bool:
        """What the step adds to the closing periods must make no melt within the allowance."""
        if self.is_idle:
            return True
        before, after = min(self._periods["closing"][:1], default=_NEVER), self._first_closing(step)
        enters, leaves = step.source.period < before, step.period < after
        if self.keeps_closing_ingots:
            return before == after and enters == leaves
        periods = (
            [period for period in self._ingots if after <= period < before]
            if after < before
            else []
        )
        added = {ingot for period in periods for ingot in self._ingots[period]} - {*step.ingots}
        added |= {*step.ingots} if enters and not leaves else set()
        moved = dict.fromkeys(step.ingots, step.period)
        grades = sorted({grade for ingot in added for grade in self.problem.grades_of(ingot)})
        for grade in grades:
            left = [i for i, period in self._takers[grade].items() if moved.get(i, period) >= after]
            if not is_plainly_closing(self.problem, left, only=grade):
                return False
        return True

    def record(self, step: Step) -> None:
        if self.is_idle:
            return
        for standing, period in self._old_marks((step.source, step.target)):
            del self._periods[standing][bisect_left(self._periods[standing], period)]
        for standing, period in self._new_marks(step):
            insort(self._periods[standing], period)
        self._ingots[step.source.period].difference_update(step.ingots)
        self._enter(step.ingots, step.period)

    def _enter(self, ingots: Collection[Ingot], period: int) -> None:
        self._ingots[period].update(ingots)
        for ingot in ingots:
            for grade in self.problem.grades_of(ingot):
                self._takers[grade][ingot] = period

    def _first_closing(self, step: Step) -> int:
        return min(self._after(step, "closing", self._periods["closing"][:3]), default=_NEVER)

    def _after(self, step: Step, standing: _Standing, some_periods: list[int]) -> list[int]:
        periods = list(some_periods)
        for its, period in self._old_marks((step.source, step.target)):
            if its == standing and period in periods:
                periods.remove(period)
        return periods + [period for its, period in self._new_marks(step) if its == standing]

    def _old_marks(self, melts: Iterable[Placed | None]) -> list[_Mark]:
        return [
            (self._standing(each.kind, each.mass, each.frozen, each.stock), each.period)
            for each in melts
            if each and not (self._unexcused and frozenset(each.melt.ingots) in self._unexcused)
        ]

    def _new_marks(self, step: Step) -> list[_Mark]:
        frozen = sum(ingot.frozen is not None for ingot in step.ingots)
        stock, source, target = (
            total_mass(i for i in step.ingots if i.stock),
            step.source,
            step.target,
        )
        left = step.left, step.mass_left, source.frozen - frozen, source.stock - stock
        there = (target.frozen, target.stock) if target else (0, 0)
        made = self._standing(step.made, step.mass_made, frozen + there[0], stock + there[1])
        return [(self._standing(*left), source.period)] * bool(step.mass_left) + [
            (made, step.period)
        ]

    def _standing(self, kind: MeltKind, mass: int, frozen: int, stock: int) -> _Standing:
        if mass >= (least := self.problem.least_load(kind)):
            return "within" if mass - stock >= max(1, least) else "stocked"
        return "forced" if frozen else "closing"
