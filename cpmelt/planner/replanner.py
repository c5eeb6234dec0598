"""Planning the weeks ahead again, around the kept ones."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from cpmelt.effort import Effort
from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon.expecting import Expecting, floored_expecting
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.methods import solve_expecting
from cpmelt.orders.lines import in_pour_order, plan_with_ingots
from cpmelt.planner.carry_over import ample, carried_start, familiar, open_again
from cpmelt.planner.kept_weeks import KeptWeeks
from cpmelt.planner.promise_room import is_at_risk, with_room
from cpmelt.planner.running_week import PouredMelts
from heuristics.problem import Budget, NoPlanError, Plan, Problem, Week
from heuristics.problem.remainder import after
from heuristics.problem.result import OnProgress

Filling = Literal["none", "fresh", "any"]
"""What may join a kept week. For `fresh` ingots, nothing in it changes its heats or plate."""

# Shares of the time: making room for promises, choosing what fills weeks that may not change their
# form, and giving weeks their old form back.
_PROMISES, _FILLING, _FORM = 0.2, 0.45, 0.1


@dataclass(frozen=True)
class Around:
    """All weeks ahead, the last solve that led to them, and why any kept week changed.

    That solve was free to change the weeks from `first_open` on.
    """

    plan: Plan
    solved: Expecting
    first_open: int
    broken: Mapping[int, tuple[str, ...]]


@dataclass(frozen=True)
class Replanner:
    """`old` has the weeks ahead as they were. `fresh` ingots are new or changed since then.

    In `problem`, the `pinned` ingots are frozen, and the `promises` are due weeks at a steep price.
    `outlook` takes the number of kept weeks, and whether orders to come may join them.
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

    def kept_weeks(self, keep: int, budget: Budget) -> KeptWeeks:
        """A week that has begun is always kept."""
        first_free = self.problem.first_week + max(keep, bool(self.poured.melts))
        none_yet = KeptWeeks(self.problem, first_free, self.poured)
        return none_yet.carried_from(self.old, self.pinned, self.promises, budget)

    def plan(
        self,
        kept: KeptWeeks,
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
            # A kept week can hold a substitution that is no longer asked for.
            with suppress(NoPlanError):
                kept, solved, first_open = self._filled(kept, filling, near, search, on_progress)
        rest = after(self.problem, kept.plan.weeks, kept.first_free)
        solved = solved or self._solve(
            rest, near, search, self.outlook(kept.count, False), on_progress
        )
        later = self._in_order(solved.result.plan.since(kept.first_free))
        before = Plan(tuple(open_again(rest, week) for week in self.old.weeks))
        later = familiar(rest, later, before, ample(budget), as_cheap=True)
        plan = replace(kept.plan, weeks=kept.plan.weeks + later.weeks)
        plan = self._floored(plan, solved) if self.method == "horizon" else plan
        return Around(plan, solved, first_open, kept.broken)

    def _filled(
        self,
        kept: KeptWeeks,
        filling: Filling,
        near: Plan,
        budget: Budget,
        on_progress: OnProgress | None,
    ) -> tuple[KeptWeeks, Expecting, int]:
        """One decision for all weeks. If the kept ones cannot take it all, the rest is mended."""
        is_strict, week_of = filling == "fresh", self.old.week_of()
        # Beside the fresh ingots, those that a kept week had to give up may always join.
        joiners = {
            id_
            for id_ in self.problem.by_id
            if not is_strict or id_ in self.fresh or week_of.get(id_, 0) < kept.first_free
        }
        solve = partial(
            self._solve, outlook=self.outlook(kept.count, True), on_progress=on_progress
        )
        may_be_mended = is_strict or self.poured.melts
        share = budget.at_most(_FILLING * budget.remaining) if may_be_mended else budget
        known = () if is_strict else kept.plan.weeks
        solved = solve(kept.open_to(joiners), kept.before(near), share, kept=known)
        chosen = self._in_order(solved.result.plan)
        kept = kept.joined(chosen, budget, is_strict=is_strict)
        wanted = {id_: week for id_, week in chosen.week_of().items() if week < kept.first_free}
        if is_strict or wanted != kept.plan.week_of():
            return kept, solve(kept.open_to(()), kept.before(chosen), budget), kept.first_free
        solved = replace(solved, result=replace(solved.result, plan=chosen))
        return kept, solved, self.problem.first_week

    def _solve(
        self,
        problem: Problem,
        near: Plan,
        budget: Budget,
        outlook: Outlook | None = None,
        on_progress: OnProgress | None = None,
        kept: Sequence[Week] = (),
    ) -> Expecting:
        problem = replace(problem, previous_weeks=problem.previous_weeks or self.old.week_of())
        start = None
        if self.method == "horizon" and near.weeks:
            start = carried_start(problem, near.weeks, budget.at_most(budget.remaining / 3))
        return solve_expecting(
            problem, self.method, outlook, self.effort, budget, start, on_progress, kept
        )

    def _best_plan(self, problem: Problem, near: Plan, budget: Budget) -> Plan:
        solved = replace(self, method="horizon")._solve(problem, near, budget)
        return self._in_order(solved.result.plan)

    def _in_order(self, plan: Plan) -> Plan:
        return in_pour_order(plan_with_ingots(plan, self.problem.by_id), self.old.week_of())

    def _floored(self, plan: Plan, solved: Expecting) -> Plan:
        """A week that has got its old form back may offer a step that the search's did not."""

        def spares_the_kept(before: Candidate, after: Candidate) -> bool:
            return min(before.replaced_by(after)) > plan.kept_until

        searched = solved.result.problem
        known = plan_with_ingots(plan.since(searched.first_week), searched.by_id)
        found = floored_expecting(
            searched, Candidate.of(searched, known.weeks), solved.outlook, spares_the_kept
        )
        free = plan_with_ingots(found.plan.since(plan.kept_until + 1), self.problem.by_id)
        kept = tuple(week for week in plan.weeks if week.number <= plan.kept_until)
        return replace(plan, weeks=kept + free.weeks)
