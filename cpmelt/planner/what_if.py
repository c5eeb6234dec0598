"""Changing a planner's own plan to meet a wish, as little or as cheaply as can be."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.forecast.outlook import Outlook
from cpmelt.forecast.waits import estimate
from cpmelt.horizon.expecting import descended_expecting
from cpmelt.horizon.plans.candidate import Candidate
from cpmelt.instance.tables import Instance
from cpmelt.methods import solve
from cpmelt.orders.lines import in_pour_order, plan_with_ingots
from cpmelt.orders.situation import Situation
from cpmelt.planner.carry_over import carried_start, familiar
from cpmelt.planner.deadlines import fortune, periods_past, redated, with_deadlines
from heuristics.frozen import check_frozen
from heuristics.problem import Budget, Costs, NoPlanError, Plan, Problem, Result, check, measure
from heuristics.problem.limits import MAX_RATE
from heuristics.problem.pins import with_frozen
from heuristics.problem.remainder import after
from heuristics.problem.result import OnProgress
from heuristics.stock import Shelf, restocked

# A deadline is worth this many moves to the search, and a firm one this many wishes.
_MOVES_A_DEADLINE, _WISHES_A_PROMISE = 50, 100

Deadlines = Mapping[str, int]


@dataclass(frozen=True)
class Fewest:
    """A plan of the open periods that comes nearest to a wish, with the fewest moves found.

    `proven` says that none comes nearer or as near with fewer, and `impossible` that none meets it.
    """

    plan: Plan
    proven: bool
    impossible: bool


def require_valid(problem: Problem, plan: Plan) -> None:
    if faults := check(problem, plan).violations:
        raise NoPlanError("\n".join(["the plan breaks rules:", *map(str, faults)]))


class WhatIf:
    """The periods of an audited plan from `first_period` on, or after a period that has begun.

    Whatever is asked, its promises and pins hold, and so do the ingots of the periods `held`.
    """

    def __init__(
        self,
        situation: Situation,
        first_period: int,
        held: Container[int] = (),
        outlook: Outlook | None = None,
    ) -> None:
        problem, plan = situation.problem, situation.plan
        first = max(first_period, situation.first_free)
        self.settled = tuple(period for period in plan.periods if period.number < first)
        free = after(problem, replace(plan, periods=self.settled).ahead.periods, first)
        check_frozen(free)
        require_valid(problem, plan)
        open_plan = Plan(plan.since(first).periods)
        self.period_of, self.effort, self.outlook = (
            open_plan.period_of(),
            situation.options.effort,
            outlook,
        )
        fixed = {
            i: period for i, period in self.period_of.items() if period in held or i in plan.pinned
        }
        self.problem = with_frozen(free, fixed)
        self.plan = replace(
            plan_with_ingots(open_plan, self.problem.by_id), kept_until=plan.kept_until
        )
        self.promises = {
            id_: max(period, self.period_of[id_])
            for id_, period in situation.promises.items()
            if id_ in self.period_of
        }
        self._closed_until = 0 if situation.in_folder else plan.kept_until
        # A search knows no kept periods, so a melt that only they excuse is frozen for it.
        excused = (b for b in situation.result.audit.breaches if b.excuse == "kept week")
        self._frozen = {
            i.id: b.period
            for b in excused
            if b.period >= first
            for i in b.melt.ingots
            if i.id not in fixed
        }

    def cost(self, plan: Plan, problem: Problem | None = None) -> Decimal:
        """Of a plan for this book, or for a `problem` with more in it."""
        return measure(problem or self.problem, plan.periods).cost

    def expected_cost(self, plan: Plan, problem: Problem | None = None) -> Decimal:
        """With no orders expected, it is the cost."""
        if self.outlook is None:
            return self.cost(plan, problem)
        return estimate(self.outlook.expected_cost(problem or self.problem, plan.periods))

    def moves(self, plan: Plan) -> int:
        orders = ((w.number, p.ingot.id) for w, _, p in plan.pours() if not p.ingot.stock)
        return sum(self.period_of.get(id_, period) != period for period, id_ in orders)

    def _to_search(self, problem: Problem) -> Problem:
        return replace(with_frozen(problem, self._frozen), previous_periods=self.period_of)

    def descended(self, problem: Problem, plan: Plan, deadlines: Deadlines) -> Plan:
        """With no step left that saves more than its moves cost, and keeps the deadlines."""
        searched = self._to_search(problem)
        known = Candidate.of(searched, plan_with_ingots(plan, searched.by_id).periods)

        def allows(before: Candidate, after: Candidate) -> bool:
            periods = map(after.period, before.replaced_by(after))
            return all(
                period.number > self._closed_until
                and all(period.number <= deadlines[i.id] for i in period.ingots if not i.stock)
                for period in periods
            )

        found = descended_expecting(Instance(searched), known, self.outlook, allows)
        return plan if found.cost == known.cost else self.restored(problem, found.plan)

    def resolve(
        self,
        problem: Problem,
        near: Plan,
        budget: Budget,
        on_progress: OnProgress | None = None,
    ) -> Result:
        """An altered `problem`, solved from `near`. Each ingot that leaves its period is a move."""
        problem = self._to_search(problem)
        start = carried_start(problem, near.periods, budget)
        result = solve(
            problem, "horizon", self.effort, start=start, budget=budget, on_progress=on_progress
        )
        return replace(result, bound=None) if self._frozen else result

    def restored(self, problem: Problem, plan: Plan) -> Plan:
        """The book's ingots for altered ones, and the old form of each unchanged period."""
        own = in_pour_order(plan_with_ingots(plan, problem.by_id), self.period_of)
        if periods_past(own, self.promises) > periods_past(plan, self.promises):
            own = plan_with_ingots(plan, problem.by_id)
        if problem.stock:  # at altered prices, a search may have been careless with it
            filled = restocked(problem, own.periods, Shelf.beside(problem, own.periods))
            own = Plan(tuple(period for period in filled if period.melts))
        return familiar(
            problem, replace(own, kept_until=self.plan.kept_until), self.plan, Budget(0)
        )

    def cheapest(
        self, problem: Problem, wishes: Deadlines, near: Plan, budget: Budget
    ) -> Plan | None:
        """The cheapest plan found that meets the wishes. It moves nothing for a trifle."""
        deadlines = {**self.promises, **wishes}
        costs = replace(problem.costs, move=round(problem.costs.move / 10, 3))
        pressed = with_deadlines(replace(problem, costs=costs), deadlines, fortune(problem, near))
        plan = self.resolve(pressed, near, budget).plan
        return None if periods_past(plan, deadlines) else self.restored(problem, plan)

    def fewest_moves(
        self, problem: Problem, wishes: Deadlines, firm: Deadlines, near: Plan, budget: Budget
    ) -> Fewest:
        """`near` keeps the `firm` deadlines, and so does the answer.

        The search with all costs finds the better plans, and one with moves alone the proof.
        """

        def rank(plan: Plan) -> tuple[int, int, int, Decimal]:
            return (
                periods_past(plan, firm),
                periods_past(plan, wishes),
                self.moves(plan),
                self.expected_cost(plan, problem),
            )

        def better(best: Plan, result: Result) -> Plan:
            return min(best, self.restored(problem, result.plan), key=rank)

        move = min(Decimal(MAX_RATE), round(fortune(problem, near), 0))
        dear_moves = replace(problem, costs=replace(problem.costs, move=move))
        priced = with_deadlines(dear_moves, {**firm, **wishes}, _MOVES_A_DEADLINE * move)
        best = better(near, self.resolve(priced, near, budget.at_most(budget.remaining / 2)))
        must_move = sum(self.period_of.get(id_, period) > period for id_, period in wishes.items())
        if rank(best)[:3] == (0, 0, must_move):
            return Fewest(best, proven=True, impossible=False)
        counting = _counting_moves(problem, wishes, firm)
        counted = self.resolve(counting, best, budget.at_most(0.7 * budget.remaining))
        if rank(fewer := better(best, counted))[:3] < rank(best)[:3]:
            best = better(fewer, self.resolve(priced, fewer, budget))
        score = counting.costs.late * periods_past(best, wishes) + self.moves(best)
        bound = counted.bound or Decimal(0)
        return Fewest(best, proven=bound >= score, impossible=bound >= counting.costs.late)


def _counting_moves(problem: Problem, wishes: Deadlines, firm: Deadlines) -> Problem:
    """A move costs 1, and a period past a deadline more than moving everything."""
    ingots = (
        replace(i, due=wishes[i.id], priority=Decimal(1))
        if i.id in wishes
        else replace(
            i, due=firm.get(i.id, i.due), priority=Decimal(_WISHES_A_PROMISE * (i.id in firm))
        )
        for i in problem.ingots
    )
    costs = Costs(Decimal(0), Decimal(len(problem.ingots) + 1), Decimal(0), Decimal(1))
    return redated(problem, ingots).priced(costs)
