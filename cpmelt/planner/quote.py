"""The week that can be promised for a new order, and the price of the weeks around it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.methods import Effort
from cpmelt.planner.carry_over import completed, still_ordered
from cpmelt.planner.what_if import Outcome, WhatIf, made_later, priced, steep_priority
from heuristics.problem import (
    Budget,
    Costs,
    Ingot,
    InputError,
    NoPlanError,
    Plan,
    Problem,
    Progress,
    Result,
    check,
    measure,
)
from heuristics.problem.limits import MAX_WEEK

QUOTE_SECONDS = 20.0
_WEEKS_AROUND = 2


@dataclass(frozen=True)
class QuotedWeek:
    """The cheapest plan found that pours the order by `week`. `extra_cost` is None without one."""

    week: int
    extra_cost: Decimal | None
    made_later: tuple[Ingot, ...] = ()


@dataclass(frozen=True)
class Quote:
    """By `week` the order can be poured with no other ingot more weeks late than planned.

    `result` is a whole plan that does so, at `extra_cost` over the plan given. `proven` says that
    no earlier week can. The costs `around` are over the best plan found without the order.
    """

    order: tuple[Ingot, ...]
    week: int
    proven: bool
    extra_cost: Decimal
    result: Result
    around: tuple[QuotedWeek, ...]


def quote(
    problem: Problem,
    plan: Plan,
    order: Sequence[Ingot],
    from_week: int | None = None,
    effort: Effort | None = None,
    *,
    budget: Budget | None = None,
) -> Quote:
    """Quote `order`, whose due weeks are ignored, in the plan's weeks from `from_week` on."""
    effort = effort or Effort()
    budget = budget or effort.budget(QUOTE_SECONDS)
    if not order or plan.held:
        raise InputError("a quote needs an order and a plan of the whole book, with nothing held")
    search = _Search(WhatIf(problem, plan, from_week, effort), order)
    week, proven, found = search.earliest(budget.at_most(0.4 * budget.remaining))
    promised = search.cheapest_without_delay(week, found, budget.at_most(0.2 * budget.remaining))
    around = search.prices_around(week, promised, budget)
    dated = tuple(replace(ingot, due=week) for ingot in order)
    book = replace(problem, ingots=(*problem.ingots, *dated))
    settled = [w for w in plan.weeks if w.number < search.problem.first_week]
    weeks = (*settled, *(still_ordered(book, w) for w in promised.plan.weeks))
    kept_until = search.problem.first_week - 1
    result = Result.of(
        book, Plan(weeks, (), plan.history_until, kept_until), "quote", budget.elapsed
    )
    extra = result.objective - measure(problem, plan.weeks).cost
    return Quote(dated, week, proven, extra, result, around)


class _Search:
    def __init__(self, what_if: WhatIf, order: Sequence[Ingot]) -> None:
        self.what_if = what_if
        self.ids = {ingot.id for ingot in order}
        undated = (replace(ingot, due=MAX_WEEK, frozen=None) for ingot in order)
        self.problem = replace(what_if.problem, ingots=(*what_if.problem.ingots, *undated))
        self.first = max(self.problem.first_week, *(ingot.release for ingot in order))

    def _with_deadlines(self, week: int, costs: Costs, priority: Decimal) -> Problem:
        """Each ingot is due when it would become later than planned, and the order in `week`."""
        planned = self.what_if.plan.week_of()
        ingots = (
            replace(
                i, due=max(i.due, planned[i.id]) if i.id in planned else week, priority=priority
            )
            for i in self.problem.ingots
        )
        return replace(self.problem, ingots=tuple(ingots), costs=costs, previous_weeks=planned)

    def _try(self, week: int, near: Plan, budget: Budget) -> tuple[Plan | None, bool]:
        """A plan that keeps every deadline, or whether it is proven that none does."""

        def stop_when_hopeless(progress: Progress) -> None:
            if progress.bound:
                budget.cancel()

        only_lateness = Costs(Decimal(0), Decimal(1), Decimal(0), Decimal(0))
        problem = self._with_deadlines(week, only_lateness, Decimal(1))
        result = self.what_if.resolve(problem, near, budget, stop_when_hopeless)
        return None if result.objective else result.plan, bool(result.bound)

    def earliest(self, budget: Budget) -> tuple[int, bool, Plan]:
        """A search by halves: an order that can be poured by one week can be by any later one."""
        best = self._appended(budget)
        low, high, proven = self.first, self._last_pour(best), True
        while low < high:
            middle = (low + high) // 2
            share = budget.at_most(budget.remaining / (high - low).bit_length())
            plan, hopeless = self._try(middle, self.what_if.plan, share)
            if plan:
                best, high = plan, self._last_pour(plan)
            else:
                low, proven = middle + 1, hopeless
        return high, proven and low == high, best

    def _appended(self, budget: Budget) -> Plan:
        """The order after all else, which delays nothing unless it reopens the closing weeks."""
        plan = completed(self.problem, self.what_if.plan.weeks, budget)
        if check(self.problem, plan).ok:
            return plan
        found, _ = self._try(
            self._last_pour(plan), self.what_if.plan, budget.at_most(budget.remaining / 2)
        )
        if found is None:
            raise NoPlanError(
                "no week was found in which the order makes nothing else later: it can be poured "
                "within the allowance, and that puts off the closing weeks"
            )
        return found

    def _last_pour(self, plan: Plan) -> int:
        weeks = plan.week_of()
        return max(weeks[id_] for id_ in self.ids)

    def cheapest_without_delay(self, week: int, found: Plan, budget: Budget) -> Outcome:
        known = priced(self.problem, found, proven=False)
        costs = replace(self.problem.costs, late=self.problem.costs.late or Decimal(1))
        problem = self._with_deadlines(week, costs, steep_priority(self.problem, known.plan))
        result = self.what_if.resolve(problem, found, budget)
        return (
            known if result.figures.tardiness else priced(self.problem, result.plan, proven=False)
        )

    def prices_around(
        self, promised_week: int, promised: Outcome, budget: Budget
    ) -> tuple[QuotedWeek, ...]:
        weeks = range(
            max(self.first, promised_week - _WEEKS_AROUND), promised_week + _WEEKS_AROUND + 1
        )
        base = self.what_if.baseline(budget.at_most(budget.remaining / (len(weeks) + 1)))
        outcomes = [promised]
        for week in weeks:
            share = budget.at_most(budget.remaining / (weeks.stop - week))
            near = self._cheapest(outcomes, week) or base
            outcomes += filter(
                None, [self.what_if.poured_by(self.problem, self.ids, week, near.plan, share)]
            )
        return tuple(
            QuotedWeek(
                week,
                best.cost - base.cost,
                made_later(self.problem.ingots, self.what_if.plan, best.plan),
            )
            if (best := self._cheapest(outcomes, week))
            else QuotedWeek(week, None)
            for week in weeks
        )

    def _cheapest(self, outcomes: Sequence[Outcome], week: int) -> Outcome | None:
        in_time = (outcome for outcome in outcomes if self._last_pour(outcome.plan) <= week)
        return min(in_time, key=lambda outcome: outcome.cost, default=None)
