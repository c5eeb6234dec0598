"""Planning the weeks ahead again, around the kept ones."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal

from cpmelt.effort import Effort
from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon.expecting import Expecting, floored_expecting
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.methods import solve_expecting
from cpmelt.orders.lines import in_pour_order, plan_with_ingots, with_ingots
from cpmelt.planner.carry_over import ample, carried_start, familiar, open_again
from cpmelt.planner.deadlines import redated, weeks_past
from cpmelt.planner.kept_weeks import KeptWeeks
from cpmelt.planner.running_week import PouredMelts
from heuristics.problem import Budget, Costs, NoPlanError, Plan, Problem
from heuristics.problem.pins import with_frozen
from heuristics.problem.remainder import after
from heuristics.problem.result import OnProgress
from heuristics.problem.week_rules import check_week

Filling = Literal["none", "fresh", "any"]
"""What may join a kept week. For `fresh` ingots, nothing in it changes its heats or plate."""

# Shares of the time: making room for promises, choosing what fills weeks that may not change their
# form, and giving weeks their old form back.
_PROMISES, _FILLING, _FORM = 0.2, 0.45, 0.1


@dataclass(frozen=True)
class Around:
    """All weeks ahead, the last solve that led to them, and why any kept week changed."""

    plan: Plan
    solved: Expecting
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
        keep, near = kept.first_free - self.problem.first_week, near or self.old
        if keep and self._has_a_promise_at_risk(kept):
            kept, near = self._making_room(kept, near, budget.at_most(_PROMISES * budget.remaining))
        search, solved = budget.at_most((1 - _FORM) * budget.remaining), None
        if keep and filling != "none":
            kept, solved = self._filled(kept, filling, near, search, on_progress)
        rest = after(self.problem, kept.plan.weeks, kept.first_free)
        solved = solved or self._solve(rest, near, search, self.outlook(keep, False), on_progress)
        free = tuple(week for week in solved.result.plan.weeks if week.number >= kept.first_free)
        later = in_pour_order(plan_with_ingots(Plan(free), rest.by_id), self.old.week_of())
        before = Plan(tuple(open_again(rest, week) for week in self.old.weeks))
        later = familiar(rest, later, before, ample(budget), as_cheap=True)
        weeks = (*kept.plan.weeks, *(week for week in later.weeks if week.melts))
        plan = replace(kept.plan, weeks=weeks)
        plan = self._floored(plan, solved) if self.method == "horizon" else plan
        return Around(plan, solved, kept.broken)

    def _floored(self, plan: Plan, solved: Expecting) -> Plan:
        """A week that has got its old form back may offer a step that the search's did not."""
        searched = solved.result.problem
        weeks = (
            w
            for w in plan_with_ingots(plan, searched.by_id).weeks
            if w.number >= searched.first_week
        )

        def spares_the_kept(before: Candidate, after: Candidate) -> bool:
            return min(before.replaced_by(after)) > plan.kept_until

        found = floored_expecting(
            searched, Candidate.of(searched, weeks), solved.outlook, spares_the_kept
        )
        kept = (week for week in plan.weeks if week.number <= plan.kept_until)
        free = (
            with_ingots(week, self.problem.by_id)
            for n, week in found.weeks.items()
            if n > plan.kept_until
        )
        return replace(plan, weeks=(*kept, *free))

    def _solve(
        self,
        problem: Problem,
        near: Plan,
        budget: Budget,
        outlook: Outlook | None = None,
        on_progress: OnProgress | None = None,
    ) -> Expecting:
        problem = replace(problem, previous_weeks=problem.previous_weeks or self.old.week_of())
        start = None
        if self.method == "horizon" and near.weeks:
            start = carried_start(problem, near.weeks, budget.at_most(budget.remaining / 3))
        return solve_expecting(
            problem, self.method, outlook, self.effort, budget, start, on_progress
        )

    def _around(
        self, kept: KeptWeeks, joiners: Collection[str], frozen: Collection[str] | None = None
    ) -> Problem:
        """The whole problem, in which what is kept is frozen, and only `joiners` may join it."""
        week_of = kept.plan.week_of()
        held = week_of if frozen is None else {id_: week_of[id_] for id_ in frozen}
        ingots = (
            i
            if i.frozen or i.id in joiners or i.id in week_of
            else replace(i, release=max(i.release, kept.first_free))
            for i in self.problem.ingots
        )
        return with_frozen(replace(self.problem, ingots=tuple(ingots)), held)

    def _filled(
        self,
        kept: KeptWeeks,
        filling: Filling,
        near: Plan,
        budget: Budget,
        on_progress: OnProgress | None,
    ) -> tuple[KeptWeeks, Expecting | None]:
        """One decision for all weeks. If the kept ones cannot take it all, the rest is mended."""
        outlook, week_of = (
            self.outlook(kept.first_free - self.problem.first_week, True),
            self.old.week_of(),
        )
        is_strict, joiners = filling == "fresh", set(self.problem.by_id)
        if is_strict:  # beside the fresh ones, those that a kept week had to give up
            joiners = {i for i in joiners if i in self.fresh or week_of.get(i, 0) < kept.first_free}
        may_be_mended = is_strict or self.poured.melts
        share = budget.at_most(_FILLING * budget.remaining) if may_be_mended else budget
        try:
            solved = self._solve(
                self._around(kept, joiners), _with(kept, near), share, outlook, on_progress
            )
            chosen = self._in_order(solved.result.plan)
            kept = kept.joined(chosen, budget, is_strict=is_strict)
            wanted = {i: week for i, week in chosen.week_of().items() if week < kept.first_free}
            if is_strict or wanted != kept.plan.week_of():
                solved = self._solve(
                    self._around(kept, ()), _with(kept, chosen), budget, outlook, on_progress
                )
            else:
                solved = replace(solved, result=replace(solved.result, plan=chosen))
        except NoPlanError:  # a kept week can hold a substitution that is no longer asked for
            return kept, None
        return kept, solved

    def _in_order(self, plan: Plan) -> Plan:
        return in_pour_order(plan_with_ingots(plan, self.problem.by_id), self.old.week_of())

    def _has_a_promise_at_risk(self, kept: KeptWeeks) -> bool:
        """Unless its old week can still pour it in time."""
        if not self.promises:
            return False
        free = (week for week in self.old.weeks if week.number >= kept.first_free)
        sound = (
            w
            for w in (open_again(self.problem, w) for w in free)
            if not check_week(self.problem, w)
        )
        week_of = Plan((*kept.plan.weeks, *sound)).week_of()
        # An ingot that is newly frozen to a free week may push others out of it.
        pushed = {i.frozen for i in self.problem.ingots if i.frozen and i.id not in week_of}
        return any(
            id_ not in week_of
            or week_of[id_] in pushed
            or week_of[id_] > max(last, self.problem.first_week)
            for id_, last in self.promises.items()
        )

    def _making_room(self, kept: KeptWeeks, near: Plan, budget: Budget) -> tuple[KeptWeeks, Plan]:
        """Promised ingots take spare room in the kept weeks, and as few others leave as can be."""
        was, promises = kept.plan.week_of(), self.promises
        open_ = self._around(kept, promises, frozen=())
        ingots = (replace(i, priority=Decimal(i.id in promises)) for i in open_.ingots)
        prices = Costs(Decimal(0), Decimal(len(was) + 1), Decimal(0), Decimal(1))
        counting = replace(redated(open_, ingots).priced(prices), previous_weeks=was)
        exact = replace(self, method="horizon")
        try:
            least = exact._solve(
                counting, _with(kept, near), ample(budget.at_most(budget.remaining / 2))
            )
            fewest = least.result.plan
            moved = {id_ for id_, week in fewest.week_of().items() if was.get(id_, week) != week}
            roomy = kept.without(moved, "a promise needs the room")
            cheapest = exact._solve(self._around(roomy, {*promises, *moved}), fewest, ample(budget))
        except NoPlanError:
            return kept, near
        chosen = self._in_order(cheapest.result.plan)
        if weeks_past(chosen, promises) > weeks_past(fewest, promises):
            chosen = self._in_order(fewest)
        return roomy.joined(chosen, budget, is_strict=False), chosen


def _with(kept: KeptWeeks, near: Plan) -> Plan:
    """The kept weeks, then what `near` has after them."""
    there = kept.plan.week_of()
    free = (week for week in near.weeks if week.number >= kept.first_free)
    rest = {i.id: i for week in near.weeks for i in week.ingots if i.id not in there}
    return Plan((*kept.plan.weeks, *(week.restricted(kept.problem.shop, rest) for week in free)))
