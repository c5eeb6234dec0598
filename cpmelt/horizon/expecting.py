"""`horizon` with orders still to come: what to pour now, and what should wait for them.

Where orders may join kept periods, all periods in view are chosen by expected cost, since they bind
before they come. Otherwise only the first is, and the others are the best plan found if no order
comes. The bound is always for that case.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cpmelt.forecast.outlook import Outlook
from cpmelt.forecast.tuning import PERIODS_IN_VIEW
from cpmelt.forecast.waits import waiting_in, waiting_melts
from cpmelt.horizon import tuning
from cpmelt.horizon.local_search.annealing import Cooling, anneal, can_anneal, coolings
from cpmelt.horizon.local_search.descent import Allows, descended
from cpmelt.horizon.method import plan_horizon
from cpmelt.horizon.plans.candidate import Candidate, forced_breaches, identity, melts_by_identity
from cpmelt.horizon.plans.kept_melts import strays
from cpmelt.horizon.plans.tie_breaking import with_short_melts_last
from cpmelt.instance.tables import Instance
from cpmelt.mishaps import WrongAnswerError, solver_failed
from cpmelt.orders.lines import plan_with_ingots
from cpmelt.orders.waiting import Waiting
from heuristics import SearchSettings
from heuristics.problem import Budget, Period, Plan, Problem, Result
from heuristics.problem.remainder import after
from heuristics.problem.result import OnProgress


@dataclass(frozen=True)
class Expecting:
    """`closed` is the best plan found for the known orders alone."""

    result: Result
    closed: Plan
    outlook: Outlook | None = None

    def waiting(self, problem: Problem, plan: Plan) -> Waiting | None:
        """For the result's `plan` in its final form, at the true due periods and prices."""
        if self.outlook is None:
            return None
        closed = plan_with_ingots(self.closed, problem.by_id)
        return waiting_in(problem, self.outlook, plan, closed)


def plan_expecting(
    problem: Problem,
    outlook: Outlook | None,
    settings: SearchSettings,
    budget: Budget,
    workers: int | None = None,
    on_progress: OnProgress | None = None,
    start: Plan | None = None,
    kept: Sequence[Period] = (),
) -> Expecting:
    """`kept` has the periods whose melts the shop knows, which need no `outlook` to bind."""
    started, share = budget.elapsed, budget.at_most(tuning.CLOSED_SHARE * budget.remaining)
    closed = plan_horizon(problem, settings, share, workers, on_progress, start)
    first, best = problem.first_period, Candidate.of(problem, closed.plan.periods)
    search = _Search(problem, outlook, settings.seed, best, kept)
    if budget.cancelled or not search.is_possible:
        return Expecting(closed, closed.plan, None if budget.cancelled else outlook)
    share = search.share_of(budget)
    if outlook is None or outlook.is_binding:
        best = search.improved(best, first, share)
    elif chosen := search.with_another_first_period(share):
        rest = after(problem, [chosen.period(first)])
        later = Plan(tuple(period for period in chosen.periods.values() if period.number > first))
        later = _mended(rest, search.periods[1:], later, budget)
        later = plan_horizon(rest, settings, budget, workers, None, later).plan
        best = Candidate.of(problem, [chosen.period(first), *later.periods])
    if outlook:
        best = with_short_melts_last(problem, best, outlook, search.periods[-1])
    allows = search.spares_the_kept if kept else None
    best = descended_expecting(search.instance, best, outlook, allows)
    best = best.closed_up(problem, {period.number for period in kept if period.melts})
    result = Result.of(problem, best.plan, closed.method, budget.elapsed - started)
    proof = {name: getattr(closed, name) for name in ("bound", "unavoidable_waste", "trace")}
    if closed.bound is not None and closed.bound > result.objective:
        solver_failed("the proof", WrongAnswerError("its bound is above a plan"))
        proof = {}
    result = replace(result, interrupted=budget.cancelled, **proof)
    return Expecting(result, closed.plan, outlook)


def descended_expecting(
    instance: Instance, candidate: Candidate, outlook: Outlook | None, allows: Allows | None = None
) -> Candidate:
    """As `descended`, but a waiting melt trades with other periods only if that should pay."""
    if outlook is None:
        return descended(instance, candidate, allows)
    problem = instance.problem
    in_view = range(problem.first_period, problem.first_period + PERIODS_IN_VIEW)

    def spares_the_waiting(before: Candidate, after: Candidate) -> bool:
        if allows and not allows(before, after):
            return False
        changed = before.replaced_by(after)
        if len(changed) == 1:
            return True
        waiting = waiting_melts(problem, outlook, Plan(tuple(map(before.period, in_view))))
        if all(
            identity(hope.melt) in melts_by_identity(after.period(hope.period)) for hope in waiting
        ):
            return True
        was, now = (
            outlook.expected_cost(problem, map(each.period, {*in_view, *changed}))
            for each in (before, after)
        )
        return now <= was

    return descended(instance, candidate, spares_the_waiting)


def _mended(problem: Problem, periods: list[int], plan: Plan, budget: Budget) -> Plan:
    """The `periods` at their true cost again, which a search of a long plan would be slow to do."""
    known = Candidate.of(problem, plan.periods)
    if max(known.periods, default=0) <= periods[-1]:
        return plan
    share = budget.at_most(budget.remaining / 3)
    found = anneal(Instance(problem), known, periods, coolings(problem)[0], 0, share)
    return found.plan if found and _is_allowed(problem, found, known) else plan


def _is_allowed(problem: Problem, found: Candidate, known: Candidate) -> bool:
    forced = forced_breaches(problem, found.plan)
    return forced is not None and forced <= (forced_breaches(problem, known.plan) or 0)


class _Search:
    """Annealing of the near periods on their expected cost."""

    def __init__(
        self,
        problem: Problem,
        outlook: Outlook | None,
        seed: int,
        closed: Candidate,
        kept: Sequence[Period],
    ) -> None:
        self.problem, self.outlook, self.seed, self.closed = problem, outlook, seed, closed
        self.kept = kept
        self.periods = list(range(problem.first_period, problem.first_period + PERIODS_IN_VIEW))
        self.size = sum(len(closed.period(number).ingots) for number in self.periods)
        has_aim = (outlook and outlook.demand.orders) or self.cost_of_strays(closed)
        self.is_possible = bool(self.size and has_aim) and can_anneal(problem, len(self.periods))

    @cached_property
    def instance(self) -> Instance:
        return Instance(self.problem)

    def share_of(self, budget: Budget) -> Budget:
        """At the least a moment, which counts work, so that a busy machine cannot starve it."""
        self.cost(self.closed)  # makes the tables, which the time that is left must allow for
        seconds = min(self.size * tuning.OUTLOOK_SECONDS_AN_INGOT, budget.remaining / 2)
        if seconds > tuning.LEAST_OUTLOOK_SECONDS:
            return budget.at_most(seconds)
        return Budget(tuning.LEAST_OUTLOOK_SECONDS, repeatable=True)

    def cost(self, candidate: Candidate) -> float:
        problem, periods = self.problem, map(candidate.period, self.periods)
        own = self.outlook.expected_cost(problem, periods) if self.outlook else candidate.cost / 1e6
        return own + self.cost_of_strays(candidate)

    def cost_of_strays(self, candidate: Candidate) -> float:
        periods = [candidate.period(period.number) for period in self.kept]
        return float(self.problem.costs.move) * len(strays(self.kept, periods))

    def spares_the_kept(self, before: Candidate, after: Candidate) -> bool:
        more = self.cost_of_strays(after) - self.cost_of_strays(before)
        return more < (before.cost - after.cost) / 1e6

    def with_another_first_period(self, budget: Budget) -> Candidate | None:
        """If one is expected to beat the closed plan's, whatever is made of the later periods."""
        first = self.periods[0]
        as_closed = self.improved(self.closed, first + 1, budget.at_most(budget.remaining / 3))
        chosen = self.improved(as_closed, first, budget)
        pays = self.cost(as_closed) - self.cost(chosen) > tuning.LEAST_NET_SAVING
        new, old = (melts_by_identity(each.period(first)).keys() for each in (chosen, self.closed))
        return chosen if pays and new != old else None

    def improved(self, known: Candidate, first: int, budget: Budget) -> Candidate:
        """In the periods from `first` on."""
        periods, usual = self.periods[self.periods.index(first) :], coolings(self.problem)[0]
        for turn, (hot, cold) in enumerate(tuning.OUTLOOK_COOLINGS):
            share = budget.at_most(budget.remaining / (len(tuning.OUTLOOK_COOLINGS) - turn))
            cooling = Cooling(hot * usual.hot, cold * usual.cold)
            found = anneal(
                self.instance,
                known,
                periods,
                cooling,
                self.seed + turn,
                share,
                outlook=self.outlook,
                kept=self.kept,
            )
            if found and _is_allowed(self.problem, found, self.closed):
                known = min(known, found, key=self.cost)
        return known
