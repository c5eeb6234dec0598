"""The earliest period by which a new order can be poured with nothing else made later."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.level2.nearest import filled, refilled
from cpmelt.orders.lines import plan_with_ingots
from cpmelt.planner.carry_over import carried_start, most_of
from cpmelt.planner.deadlines import periods_past, redated
from cpmelt.planner.what_if import WhatIf
from heuristics.frozen import check_frozen
from heuristics.problem import (
    Budget,
    Costs,
    Ingot,
    NoPlanError,
    Period,
    PeriodTask,
    Plan,
    Progress,
    check,
)
from heuristics.problem.limits import MAX_PERIOD

_Join = Callable[[PeriodTask, Period], Period]
_ONE_PERIODS_SHARE = 0.1


@dataclass(frozen=True)
class Earliest:
    """A plan was found that pours the order by `period`. None does by `ruled_out`, as is proven.

    `plan` is the least changed of those that pour it by then, or by the period that was asked for.
    """

    period: int
    plan: Plan
    ruled_out: int


class NewOrder:
    """`deadlines` are the last periods in which the plan's own ingots are no later than planned.

    The order's pieces are never late, and early only before period `needed`.
    """

    def __init__(self, what_if: WhatIf, order: Sequence[Ingot], needed: int = 1) -> None:
        self.what_if, self.needed, old = what_if, needed, what_if.problem
        self.pieces = [replace(ingot, due=MAX_PERIOD) for ingot in order]
        self.problem = replace(
            old, ingots=(*old.ingots, *self.pieces), needed_periods=self.by(needed)
        )
        check_frozen(self.problem)
        self.first = max(old.first_period, *(ingot.frozen or ingot.release for ingot in order))
        self.deadlines = {i.id: max(i.due, what_if.period_of[i.id]) for i in old.ingots}
        self.deadlines |= {
            i: min(period, self.deadlines[i]) for i, period in what_if.promises.items()
        }

    def by(self, period: int) -> dict[str, int]:
        return {piece.id: period for piece in self.pieces}

    def last_pour(self, plan: Plan) -> int:
        periods = plan.period_of()
        return max(periods[piece.id] for piece in self.pieces)

    def cost(self, plan: Plan) -> Decimal:
        """What the plan adds to the one without the order."""
        return self.what_if.cost(plan, self.problem) - self.what_if.cost(self.what_if.plan)

    def expected_cost(self, plan: Plan) -> Decimal:
        what_if = self.what_if
        return what_if.expected_cost(plan, self.problem) - what_if.expected_cost(what_if.plan)

    def is_met_by(self, plan: Plan) -> bool:
        """Whether the plan pours the order by when it is needed, and not too early."""
        periods = plan.period_of()
        return all(self.problem.release(p) <= periods[p.id] <= self.needed for p in self.pieces)

    def promised_for(self, period: int, known: Plan, budget: Budget) -> tuple["NewOrder", Plan]:
        """The order as needed in `period`, and a plan that meets it. `known` pours it by then.

        Where no plan is found that keeps the limit on earliness, early pieces are frozen instead.
        """
        dated = NewOrder(self.what_if, self.pieces, period)
        if dated.is_met_by(known):
            return dated, known
        plan = dated.slipped_in(min(map(dated.problem.release, self.pieces)), budget)
        if not (plan and dated.is_met_by(plan)):
            share = budget.at_most(budget.remaining / 2)
            plan = dated._squeezed_in(period, share) or dated._try(period, budget)[0]
        if plan:
            return dated, plan
        periods = known.period_of()
        pieces = [
            p if dated.problem.may_pour(p, periods[p.id]) else replace(p, frozen=periods[p.id])
            for p in self.pieces
        ]
        dated = NewOrder(self.what_if, pieces, period)
        return dated, plan_with_ingots(known, dated.problem.by_id)

    def earliest(self, asked: int | None, budget: Budget) -> Earliest:
        """A search by halves, which tries the period `asked` for first."""
        plans = [self._any_plan(budget.at_most(budget.remaining / 2))]
        if (high := self.last_pour(plans[0])) > self.first:
            share = budget.at_most(budget.remaining / 2)
            plans += filter(None, [self._squeezed_in(high - 1, share)])
        low, high, ruled_out = self.first, self.last_pour(plans[-1]), self.first - 1
        while low < high:
            middle = asked if asked is not None and low <= asked < high else (low + high) // 2
            share = budget.at_most(budget.remaining / (high - low).bit_length())
            plan, hopeless = self._try(middle, share)
            if plan:
                plans.append(plan)
                high = self.last_pour(plan)
            else:
                low, ruled_out = middle + 1, middle if hopeless else ruled_out
        in_time = (plan for plan in plans if self.last_pour(plan) <= max(high, asked or 0))
        return Earliest(high, next(in_time), ruled_out)

    def slipped_in(self, start: int, budget: Budget) -> Plan | None:
        """The order in the spare room of the periods from `start` on, with nothing else changed."""
        shop, wait = self.problem.shop, len(self.pieces) * self.problem.longest_wait
        last = max(self.what_if.plan.last_period, self.first, start, *shop.outage_periods) + wait
        return self._joining(range(start, last + 1), _in_spare_room, budget)

    def _squeezed_in(self, last: int, budget: Budget) -> Plan | None:
        """The order by period `last`, with other melts formed anew but all in their own periods."""
        return self._joining(range(self._start, last + 1), _with_other_melts, budget)

    @property
    def _start(self) -> int:
        return max(self.problem.first_period, min(i.frozen or i.release for i in self.pieces))

    def _joining(self, numbers: range, join: _Join, budget: Budget) -> Plan | None:
        """Each of these periods in turn takes what it can."""
        problem, plan, left = self.problem, self.what_if.plan, self.pieces
        periods = {period.number: period for period in plan.periods}
        for number in numbers:
            period, ready = (
                periods.get(number, Period(number)),
                [i for i in left if problem.may_pour(i, number)],
            )
            if ready and any(problem.shop.in_period(number).heats) and not budget.expired:
                task = most_of(problem.beside(periods.values()), number, ready, False, budget)
                periods[number] = join(task, period)
                left = [ingot for ingot in left if ingot not in periods[number].ingots]
        fuller = replace(
            plan, periods=tuple(periods[n] for n in sorted(periods) if periods[n].melts)
        )
        return fuller if not left and check(problem, fuller).ok else None

    def _any_plan(self, budget: Budget) -> Plan:
        """Poured last, the order delays nothing, unless it is frozen or puts off closing."""
        what_if = self.what_if
        if plan := self.slipped_in(self._start, budget.at_most(budget.remaining / 2)):
            return plan
        plan = carried_start(self.problem, what_if.plan.periods, budget)
        if plan and not periods_past(plan, self.deadlines):
            return what_if.restored(self.problem, plan)
        if found := self._try(MAX_PERIOD, budget)[0]:
            return found
        frozen, unit = any(piece.frozen for piece in self.pieces), self.problem.shop.period
        cause = (
            f"its frozen {unit} is too full"
            if frozen
            else f"it can be poured within the allowance, and that puts off the closing {unit}s"
        )
        raise NoPlanError(
            f"no way was found to pour the order and make nothing else later: {cause}"
        )

    def _try(self, period: int, budget: Budget) -> tuple[Plan | None, bool]:
        """A plan that keeps every deadline, or whether it is proven that none does."""

        def stop_when_hopeless(progress: Progress) -> None:
            if progress.bound:
                budget.cancel()

        deadlines = {**self.deadlines, **self.by(period)}
        ingots = (replace(i, due=deadlines[i.id], priority=Decimal(1)) for i in self.problem.ingots)
        only_lateness = Costs(Decimal(0), Decimal(1), Decimal(0), Decimal(0))
        problem = redated(self.problem, ingots).priced(only_lateness)
        result = self.what_if.resolve(problem, self.what_if.plan, budget, stop_when_hopeless)
        plan = None if result.objective else self.what_if.restored(self.problem, result.plan)
        return plan, bool(result.bound)


def _in_spare_room(task: PeriodTask, period: Period) -> Period:
    grades = {grade for ingot in task.candidates for grade in task.problem.grades_of(ingot)}
    has_room = period.free_heats(task.problem.shop) or any(m.grade in grades for m in period.melts)
    return filled(task, period) if has_room else period


def _with_other_melts(task: PeriodTask, period: Period) -> Period:
    """To prove that a period has no room can take long, and later ones may be easy."""
    period = _in_spare_room(task, period)
    if not (left := tuple(i for i in task.candidates if i not in period.ingots)):
        return period
    share = task.budget.at_most(_ONE_PERIODS_SHARE * task.budget.remaining)
    return refilled(replace(task, candidates=left, budget=share), period)
