"""Planning the weeks ahead again, around those that the shop has already been given."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from cpmelt.effort import Effort
from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon.expecting import Expecting
from cpmelt.level2.nearest import filled, nearest
from cpmelt.methods import solve_expecting
from cpmelt.orders.lines import in_pour_order
from cpmelt.planner.carry_over import (
    carried_start,
    familiar,
    mended,
    most_of,
    newly_frozen,
    open_again,
    still_ordered,
)
from heuristics.problem import Budget, Ingot, NoPlanError, Plan, Problem, Week, WeekTask
from heuristics.problem.amounts import from_millionths
from heuristics.problem.remainder import after
from heuristics.problem.result import OnProgress
from heuristics.problem.week_rules import check_week

# Shares of the time: choosing what fills the kept weeks, and giving weeks their old form back.
_FILLING, _FORM = 0.45, 0.1
_LEAST_SECONDS = 0.5


@dataclass(frozen=True)
class Around:
    """All weeks ahead, the solve of those after the kept ones, and why any of these changed."""

    plan: Plan
    solved: Expecting
    broken: Mapping[int, tuple[str, ...]]


@dataclass(frozen=True)
class Replanner:
    """`old` has the weeks ahead as they were. `fresh` ingots are new or changed since then.

    The `promised` ones take spare room in a kept week whether or not that is asked for.
    """

    problem: Problem
    old: Plan
    fresh: Collection[str]
    promised: Collection[str]
    method: str
    effort: Effort
    outlook: Outlook | None = None

    def plan(
        self,
        keep: int,
        fill: bool,
        budget: Budget,
        near: Plan | None = None,
        on_progress: OnProgress | None = None,
    ) -> Around:
        """The search starts from `near`, by default from the old plan."""
        problem, first_free, near = self.problem, self.problem.first_week + keep, near or self.old
        kept, broken = self._kept(first_free, budget)
        if keep and fill:
            guide = self._guide(kept, first_free, near, budget.at_most(_FILLING * budget.remaining))
            kept, near = self._filled(kept, first_free, guide, budget), guide or near
        kept = self._filled_for_promises(kept, first_free, budget)
        rest = after(problem, list(kept.values()), first_free)
        solved = self._solve(
            rest, near, budget.at_most((1 - _FORM) * budget.remaining), self.outlook, on_progress
        )
        before = Plan(tuple(open_again(rest, week) for week in self.old.weeks))
        later = in_pour_order(solved.result.plan, self.old.week_of())
        later = familiar(rest, later, before, _ample(budget), as_cheap=True)
        weeks = (*(kept[number] for number in sorted(kept)), *later.weeks)
        return Around(
            Plan(tuple(w for w in weeks if w.melts), kept_until=first_free - 1), solved, broken
        )

    def _solve(
        self,
        problem: Problem,
        near: Plan,
        budget: Budget,
        outlook: Outlook | None = None,
        on_progress: OnProgress | None = None,
    ) -> Expecting:
        problem = replace(problem, previous_weeks=self.old.week_of())
        start = carried_start(problem, near.weeks, budget) if self.method == "horizon" else None
        return solve_expecting(
            problem, self.method, outlook, self.effort, budget, start, on_progress
        )

    def _kept(
        self, first_free: int, budget: Budget
    ) -> tuple[dict[int, Week], dict[int, tuple[str, ...]]]:
        problem, old = self.problem, {week.number: week for week in self.old.weeks}
        frozen = {ingot.frozen for ingot in problem.ingots if ingot.frozen}
        kept, broken = {}, {}
        for number in sorted(n for n in {*old, *frozen} if problem.first_week <= n < first_free):
            kept[number] = week = still_ordered(problem, old.get(number, Week(number)))
            faults = [f"{fault.rule}: {fault.message}" for fault in check_week(problem, week)]
            faults += [f"ingot {i.id} is now frozen to it" for i in newly_frozen(problem, week)]
            if faults:
                broken[number], ample = tuple(faults), _ample(budget)
                kept[number] = nearest(problem, week, mended(problem, week, ample), ample)
        return kept, broken

    def _waiting(self, kept: Mapping[int, Week], first_free: int) -> list[Ingot]:
        """What may take spare room: the fresh ingots, and those that a kept week had to give up."""
        placed = {ingot.id for week in kept.values() for ingot in week.ingots}
        week_of = self.old.week_of()
        return [
            i
            for i in self.problem.ingots
            if i.id not in placed
            and not i.frozen
            and (i.id in self.fresh or week_of.get(i.id, 0) < first_free)
        ]

    def _guide(
        self, kept: Mapping[int, Week], first_free: int, near: Plan, budget: Budget
    ) -> Plan | None:
        """The best use of the spare room, were the kept weeks free to change heats and plates."""
        if not (waiting := set(self._waiting(kept, first_free))):
            return None
        week_of = Plan(tuple(kept.values())).week_of()
        ingots = (
            replace(i, frozen=week_of[i.id])
            if i.id in week_of
            else i
            if i in waiting or i.frozen
            else replace(i, release=max(i.release, first_free))
            for i in self.problem.ingots
        )
        start = Plan((*kept.values(), *(week for week in near.weeks if week.number >= first_free)))
        try:
            return self._solve(
                replace(self.problem, ingots=tuple(ingots)), start, budget
            ).result.plan
        except NoPlanError:  # a kept week can hold a substitution that is no longer asked for
            return None

    def _filled(
        self, kept: Mapping[int, Week], first_free: int, guide: Plan | None, budget: Budget
    ) -> dict[int, Week]:
        weeks, chosen = dict(kept), guide.week_of() if guide else {}
        for number in sorted({week for week in chosen.values() if week < first_free}):
            waiting = [i for i in self._waiting(weeks, first_free) if chosen[i.id] <= number]
            self._fill(weeks, most_of(self.problem, number, waiting, False, _ample(budget)))
        return weeks

    def _filled_for_promises(
        self, kept: Mapping[int, Week], first_free: int, budget: Budget
    ) -> dict[int, Week]:
        weeks, problem = dict(kept), self.problem

        def pressing() -> Sequence[Ingot]:
            waiting = self._waiting(weeks, first_free)
            return [i for i in waiting if i.id in self.promised and i.due < first_free]

        for number in range(problem.first_week, min(first_free, self.old.last_week + 2)):
            rewards = {i.id: from_millionths(problem.late_rate(i)) for i in pressing()}
            self._fill(
                weeks, WeekTask(problem, number, (*pressing(),), rewards, budget=_ample(budget))
            )
        return weeks

    def _fill(self, weeks: dict[int, Week], task: WeekTask) -> None:
        if task.candidates:
            weeks[task.number] = filled(task, weeks.get(task.number, Week(task.number)))


def _ample(budget: Budget) -> Budget:
    """The rest of the budget, or a moment more: a week that changes in vain is worse than that."""
    if budget.remaining >= _LEAST_SECONDS:
        return budget
    return Budget(_LEAST_SECONDS, repeatable=budget.repeatable)
