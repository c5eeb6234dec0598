"""The final descent: nothing is left that a planner would better at a glance.

kernel/descent.c finds and takes the steps.
"""

from collections.abc import Callable, Iterator
from itertools import chain

from cpmelt.horizon import tuning
from cpmelt.horizon.kernel import library
from cpmelt.horizon.local_search.model import KernelModel
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.arrays import Ints
from cpmelt.instance.tables import Instance
from cpmelt.level2.renumbering import renumbered
from heuristics.problem import Ingot, Melt, Period, Problem
from heuristics.problem.allowance import breaches, holds_off_closing, is_plainly_closing

Allows = Callable[[Candidate, Candidate], bool]
_Breaches = set[frozenset[Ingot]]
_IN_DOUBT = 2


def descended(instance: Instance, candidate: Candidate, allows: Allows | None = None) -> Candidate:
    """The plan once no step makes it cheaper. It reads no clock.

    A step takes one piece or a whole melt into another melt, or to a free heat, in any period. Or
    it adds a piece of stock to a melt, or takes one away. It keeps every rule, and takes no more
    melts with frozen pieces over the allowance. A breach that has no excuse, such as one in a kept
    period, may stay as it is. `allows` sees the plan before and after each step, and may refuse it.

    Periods that no step touches are the very same. Other melts of a touched period keep their heats
    and plates, unless the step has no room otherwise.
    """
    problem = instance.problem
    candidate = _without_melts_of_stock(problem, candidate)
    standing = _unexcused(problem, candidate)

    def checker_allows(before: Candidate, after: Candidate) -> bool:
        return _unexcused(problem, after) <= standing and (not allows or allows(before, after))

    # The kernel has only some of the periods, melts and stock, and a new plan may call for more.
    while candidate.periods:
        found = _Descent(instance, candidate, standing, allows).run()
        if found is not candidate and not _unexcused(problem, found) <= standing:
            # The checker's search for a melt within the allowance gave up where ours did not.
            found = _Descent(instance, candidate, standing, checker_allows).run()
        if found is candidate:
            break
        candidate = found
    return candidate


def _without_melts_of_stock(problem: Problem, candidate: Candidate) -> Candidate:
    """No heat is lit for stock alone, and the kernel knows no such melt."""
    changed = {}
    for number, period in candidate.periods.items() if problem.stock else ():
        melts = [m for m in period.melts if any(i.id not in problem.optional for i in m.ingots)]
        if len(melts) < len(period.melts):
            changed[number] = Period(number, tuple(melts))
    return candidate.changed(problem, changed) if changed else candidate


def _unexcused(problem: Problem, candidate: Candidate) -> _Breaches:
    over = () if problem.allowance is None else breaches(problem, candidate.plan)
    return {frozenset(breach.melt.ingots) for breach in over if breach.excuse is None}


def _notable_periods(instance: Instance, candidate: Candidate) -> list[int]:
    """Costs are convex between these, and the shop the same, so no other period is better."""
    problem, timings, wait = instance.problem, instance.timings, instance.problem.longest_wait
    own = timings[instance.shapes.is_stock == 0]
    turns = [timings["first"], own["needed"], own["previous"], problem.shop.outage_periods]
    marks = {problem.first_period, *candidate.periods, *problem.elsewhere}
    marks.update(map(int, chain.from_iterable(turns)))
    if problem.costs.early:
        marks.update(own["due"].tolist())
    near = {number for mark in marks for number in range(mark - wait, mark + wait + 1)}
    return sorted(n for n in near if n >= problem.first_period and problem.shop.in_period(n).kinds)


class _Descent:
    def __init__(
        self, instance: Instance, start: Candidate, standing: _Breaches, allows: Allows | None
    ) -> None:
        self.problem, self.standing, self.allows = instance.problem, standing, allows
        numbers = sorted({*_notable_periods(instance, start), *start.periods})
        frozen = (ingot for ingot in self.problem.ingots if ingot.frozen)
        excused = {ingot.id for ingot in chain(frozen, *standing)}
        self.model = KernelModel(instance, list(map(start.period, numbers)), excused=excused)
        self.candidate, self.pours = start, self.model.pours()

    def run(self) -> Candidate:
        kernel, asks = library(), bool(self.allows or self.standing)
        with self.model.state(self.pours, 0) as state:
            doubts = tuning.PIECES_SEARCHED_IN_DOUBT // len(self.pours)
            if not (state and kernel.descent_start(state, doubts)):
                return self.candidate
            while outcome := kernel.descent_run(state, asks):
                is_in_doubt = outcome == _IN_DOUBT or bool(self.standing)
                after, pours = self._read(state)
                if (not is_in_doubt or self._keeps_allowance(after)) and (
                    not self.allows or self.allows(self.candidate, after)
                ):
                    kernel.descent_keep(state)
                    self.candidate, self.pours = after, pours
                else:
                    kernel.descent_take_back(state)
            return self._read(state)[0]

    def _read(self, state: int) -> tuple[Candidate, Ints]:
        pours, known = self.pours.copy(), self.candidate
        library().state_read(state, pours.ctypes.data)
        periods = self.model.periods_of(pours, self.pours).items()
        familiar = {n: renumbered(self.problem.shop, new, known.period(n)) for n, new in periods}
        return (known.changed(self.problem, familiar) if familiar else known), pours

    def _keeps_allowance(self, candidate: Candidate) -> bool:
        """The melts that are over it are in closing periods, by a quick search."""
        problem = self.problem

        def melts_from(first: int) -> Iterator[tuple[int, Melt]]:
            periods = candidate.periods.items()
            return ((n, melt) for n, period in periods if n >= first for melt in period.melts)

        over = (
            number
            for number, melt in melts_from(0)
            if not problem.keeps_allowance(melt)
            and not any(ingot.frozen for ingot in melt.ingots)
            and frozenset(melt.ingots) not in self.standing
        )
        if (first := next(over, None)) is None:
            return True
        closing = [melt for _, melt in melts_from(first)]
        if any(holds_off_closing(problem, melt) for melt in closing):
            return False
        return is_plainly_closing(problem, [ingot for melt in closing for ingot in melt.ingots])
