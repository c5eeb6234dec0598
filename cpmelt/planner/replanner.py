"""Planning the periods ahead again, around the kept ones."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from cpmelt.effort import Effort
from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon.expecting import Expecting, descended_expecting
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from cpmelt.methods import solve_expecting
from cpmelt.orders.lines import in_pour_order, plan_with_ingots
from cpmelt.planner.carry_over import ample, carried_start, familiar, open_again
from cpmelt.planner.kept_periods import KeptPeriods
from cpmelt.planner.promise_room import is_at_risk, with_room
from cpmelt.planner.running_period import PouredMelts
from heuristics.problem import Budget, NoPlanError, Period, Plan, Problem
from heuristics.problem.remainder import after
from heuristics.problem.result import OnProgress

Filling = Literal["none", "fresh", "any"]
"""What may join a kept period. For `fresh` ingots, nothing in it changes its heats or plate."""

# Shares of the time: making room for promises, choosing what fills periods that may not change
# their form, and giving periods their old form back.
_PROMISES, _FILLING, _FORM = 0.2, 0.45, 0.1


@dataclass(frozen=True)
class Around:
    """All periods ahead, the last solve that led to them, and why any kept period changed.

    That solve was free to change the periods from `first_open` on.
    """

    plan: Plan
    solved: Expecting
    first_open: int
    broken: Mapping[int, tuple[str, ...]]


@dataclass(frozen=True)
class Replanner:
    """`old` has the periods ahead as they were. `fresh` ingots are new or changed since then.

    In `problem`, the `pinned` ingots are frozen, and the `promises` are due periods at a steep
    price.
    `outlook` takes the number of kept periods, and whether orders to come may join them.
    """

    problem: Problem
    old: Plan
    method: str
    effort: Effort
    outlook: Callable[[int, bool], Outlook | None] = lambda keep, filled: None
    fresh: Collection[str] = ()
    promises: Mapping[str, int] = field(default_factory=dict)
    pinned: Collection[str] = ()
    poured: PouredMelts = field(default_factory=PouredMelts)

    def kept_periods(self, keep: int, budget: Budget) -> KeptPeriods:
        """A period that has begun is always kept."""
        first_free = self.problem.first_period + max(keep, bool(self.poured.melts))
        none_yet = KeptPeriods(self.problem, first_free, self.poured)
        return none_yet.carried_from(self.old, self.pinned, self.promises, budget)

    def plan(
        self,
        kept: KeptPeriods,
        filling: Filling,
        budget: Budget,
        near: Plan | None = None,
        on_progress: OnProgress | None = None,
    ) -> Around:
        """The search starts from `near`, by default from the old plan."""
        near = near or self.old
        if kept.count and is_at_risk(kept, self.old, self.promises):
            share = budget.at_most(_PROMISES * budget.remaining)
            kept, near = with_room(kept, near, self.promises, self._best_plan, share)
        search, solved = budget.at_most((1 - _FORM) * budget.remaining), None
        first_open = kept.first_free
        if kept.count and filling != "none":
            # A kept period can hold a substitution that is no longer asked for.
            with suppress(NoPlanError):
                kept, solved, first_open = self._filled(kept, filling, near, search, on_progress)
        rest = after(self.problem, kept.plan.periods, kept.first_free)
        solved = solved or self._solve(
            rest, near, search, self.outlook(kept.count, False), on_progress
        )
        later = self._in_order(solved.result.plan.since(kept.first_free))
        before = Plan(tuple(open_again(rest, period) for period in self.old.periods))
        later = familiar(rest, later, before, ample(budget), as_cheap=True)
        plan = replace(kept.plan, periods=kept.plan.periods + later.periods)
        plan = self._descended(plan, solved) if self.method == "horizon" else plan
        return Around(plan, solved, first_open, kept.broken)

    def _filled(
        self,
        kept: KeptPeriods,
        filling: Filling,
        near: Plan,
        budget: Budget,
        on_progress: OnProgress | None,
    ) -> tuple[KeptPeriods, Expecting, int]:
        """One decision for all periods. If the kept ones cannot take it all, the rest is mended."""
        is_strict, period_of = filling == "fresh", self.old.period_of()
        # Beside the fresh ingots, those that a kept period had to give up may always join.
        joiners = {
            id_
            for id_ in self.problem.by_id
            if not is_strict or id_ in self.fresh or period_of.get(id_, 0) < kept.first_free
        }
        solve = partial(
            self._solve, outlook=self.outlook(kept.count, True), on_progress=on_progress
        )
        may_be_mended = is_strict or self.poured.melts
        share = budget.at_most(_FILLING * budget.remaining) if may_be_mended else budget
        known = () if is_strict else kept.plan.periods
        solved = solve(kept.open_to(joiners), kept.before(near), share, kept=known)
        chosen = self._in_order(solved.result.plan, kept)
        kept = kept.joined(chosen, budget, is_strict=is_strict)
        wanted = {
            id_: period for id_, period in chosen.period_of().items() if period < kept.first_free
        }
        if is_strict or wanted != kept.plan.period_of():
            return kept, solve(kept.open_to(()), kept.before(chosen), budget), kept.first_free
        solved = replace(solved, result=replace(solved.result, plan=chosen))
        return kept, solved, self.problem.first_period

    def _solve(
        self,
        problem: Problem,
        near: Plan,
        budget: Budget,
        outlook: Outlook | None = None,
        on_progress: OnProgress | None = None,
        kept: Sequence[Period] = (),
    ) -> Expecting:
        problem = replace(
            problem, previous_periods=problem.previous_periods or self.old.period_of()
        )
        start = None
        if self.method == "horizon" and near.periods:
            start = carried_start(problem, near.periods, budget.at_most(budget.remaining / 3))
        return solve_expecting(
            problem, self.method, outlook, self.effort, budget, start, on_progress, kept
        )

    def _best_plan(self, problem: Problem, near: Plan, budget: Budget) -> Plan:
        solved = replace(self, method="horizon")._solve(problem, near, budget)
        return self._in_order(solved.result.plan)

    def _in_order(self, plan: Plan, kept: KeptPeriods | None = None) -> Plan:
        """A piece that a `kept` period had to give up does not take the place of one that stays."""
        was = self.old.period_of()
        if kept:
            was = {id_: n for id_, n in was.items() if n >= kept.first_free} | kept.plan.period_of()
        return in_pour_order(plan_with_ingots(plan, self.problem.by_id), was)

    def _descended(self, plan: Plan, solved: Expecting) -> Plan:
        """A period that has got its old form back may offer a step that the search's did not."""

        def spares_the_kept(before: Candidate, after: Candidate) -> bool:
            return min(before.replaced_by(after)) > plan.kept_until

        searched = solved.result.problem
        known = plan_with_ingots(plan.since(searched.first_period), searched.by_id)
        start = Candidate.of(searched, known.periods)
        found = descended_expecting(Instance(searched), start, solved.outlook, spares_the_kept)
        found = found.closed_up(searched, {period.number for period in self.old.periods})
        free = plan_with_ingots(found.plan.since(plan.kept_until + 1), self.problem.by_id)
        kept = tuple(period for period in plan.periods if period.number <= plan.kept_until)
        return replace(plan, periods=kept + free.periods)
