"""Ways of planning a Monday. A policy keeps nothing, so it can run in any process."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from cpmelt.effort import Effort
from cpmelt.forecast.outlook import Outlook, outlook_of
from cpmelt.methods import solve_expecting
from cpmelt.orders.record import OrderRecord
from cpmelt.planner.replanner import Replanner
from cpmelt.simulation.world import Monday
from heuristics.problem import Plan, Problem

WEEK_SECONDS = 3.0
# The thesis's method hangs on its allowance, so it gets several: 5, 15 and 40 t in its own forge.
_THESIS_ALLOWANCES = Decimal("0.04"), Decimal("0.12"), Decimal("0.32")


@dataclass(frozen=True)
class Policy:
    """A method, what it `expects` more orders from, and an `allowance` of its own, if any."""

    method: str
    expects: Literal["past orders", "the book's mix"] | None = None
    allowance: Decimal | None = None

    @property
    def name(self) -> str:
        return f"{self.method} with {self.expects}" if self.expects else self.method

    def plan(self, monday: Monday, effort: Effort) -> Plan:
        budget, problem, old = effort.budget(WEEK_SECONDS), monday.problem, monday.previous
        if not problem.ingots:
            return Plan()
        if self.allowance is not None:
            problem = replace(problem, max_waste=self.allowance)
        outlook = self._outlook(monday)
        if old is None or not (monday.keep or problem.costs.move):
            return solve_expecting(problem, self.method, outlook, effort, budget).result.plan
        replanner = Replanner(problem, old, self.method, effort, lambda *_: outlook)
        return replanner.plan(replanner.kept_weeks(monday.keep, budget), "none", budget).plan

    def _outlook(self, monday: Monday) -> Outlook | None:
        if self.expects is None or monday.is_closed:
            return None
        problem, week = monday.problem, monday.problem.first_week
        past = monday.ordered if self.expects == "past orders" else ()
        return outlook_of(problem, OrderRecord.of(past, week), week, monday.keep)


def thesis_policies(problem: Problem) -> list[Policy]:
    """An allowance that the shop has set holds for every policy."""
    shares = _THESIS_ALLOWANCES if problem.max_waste is None else ()
    allowances = (round(share * problem.shop.min_heat, 3) for share in shares)
    return [Policy("thesis", None, allowance) for allowance in (None, *allowances)]


def usual_policies(problem: Problem) -> list[Policy]:
    """The slow ones first, so that the others fill the cores beside them."""
    others = Policy("weekly"), Policy("horizon", "past orders"), Policy("horizon")
    return [*others, *thesis_policies(problem)]
