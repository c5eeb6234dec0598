"""The earliest period by which a new order can be poured with nothing else made later."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.level2.nearest import filled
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
    Plan,
    Progress,
    check,
)
from heuristics.problem.limits import MAX_PERIOD


@dataclass(frozen=True)
class Earliest:
    """`plan` pours the order by `period`. No plan does so by `ruled_out`, which is proven."""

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
        if plan := plan if plan and dated.is_met_by(plan) else dated._try(period, budget)[0]:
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
        best = self._any_plan(budget.at_most(budget.remaining / 2))
        low, high, ruled_out = self.first, self.last_pour(best), self.first - 1
        while low < high:
            middle = asked if asked is not None and low <= asked < high else (low + high) // 2
            share = budget.at_most(budget.remaining / (high - low).bit_length())
            plan, hopeless = self._try(middle, share)
            if plan:
                best, high = plan, self.last_pour(plan)
            else:
                low, ruled_out = middle + 1, middle if hopeless else ruled_out
        return Earliest(high, best, ruled_out)

    def slipped_in(self, start: int, budget: Budget) -> Plan | None:
        """The order in the spare room of the periods from `start` on, with nothing else changed."""
        problem, plan, left = self.problem, self.what_if.plan, self.pieces
        periods = {period.number: period for period in plan.periods}
        last = (
            max(plan.last_period, self.first, start, *problem.shop.outage_periods)
            + len(left) * problem.longest_wait
        )
        for number in range(start, last + 1):
            period, ready = (
                periods.get(number, Period(number)),
                [i for i in left if problem.may_pour(i, number)],
            )
            grades = {grade for ingot in ready for grade in problem.grades_of(ingot)}
            has_room = period.free_heats(problem.shop) or any(
                m.grade in grades for m in period.melts
            )
            if ready and has_room and not budget.expired:
                periods[number] = filled(
                    most_of(problem.beside(periods.values()), number, ready, False, budget), period
                )
                left = [ingot for ingot in left if ingot not in periods[number].ingots]
        fuller = replace(
            plan, periods=tuple(periods[n] for n in sorted(periods) if periods[n].melts)
        )
        return fuller if not left and check(problem, fuller).ok else None

    def _any_plan(self, budget: Budget) -> Plan:
        """Poured last, the order delays nothing, unless it is frozen or puts off closing."""
        what_if = self.what_if
        start = max(self.problem.first_period, min(i.frozen or i.release for i in self.pieces))
        if plan := self.slipped_in(start, budget.at_most(budget.remaining / 2)):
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
