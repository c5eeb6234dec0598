"""Ways of planning a Monday. A policy keeps nothing itself, so it can run in any process."""

from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from typing import Literal

from cpmelt.effort import Effort
from cpmelt.forecast.outlook import Outlook, outlook_of
from cpmelt.methods import solve_expecting
from cpmelt.options import Options
from cpmelt.orders.ageing import with_recent_history
from cpmelt.orders.book import Book
from cpmelt.orders.record import OrderRecord, record_of_file
from cpmelt.orders.situation import Origin, Situation
from cpmelt.planner.replanner import Filling, Replanner
from cpmelt.planner.update import as_in_a_folder, update
from cpmelt.simulation.world import Decision, Monday
from heuristics.problem import Plan, Problem
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.ingot import order_period
from heuristics.problem.words import Words

PERIOD_SECONDS = 3.0
UPDATE = "update"
# The thesis's method hangs on its allowance, so it gets several: 5, 15 and 40 t in its own forge.
_THESIS_ALLOWANCES = Decimal("0.04"), Decimal("0.12"), Decimal("0.32")


def thesis_as_update(words: Words) -> str:
    return f"thesis with kept {words.periods}"


@dataclass(frozen=True, eq=False)
class Update:
    """A planner who runs `update` on a folder, with these `choices` in its shop file."""

    choices: Options
    name, allowance = UPDATE, None

    @property
    def keep(self) -> int:
        return int(as_in_a_folder(Situation(options=self.choices)).options.keep)

    def decide(self, monday: Monday, effort: Effort) -> Decision:
        problem, period = monday.problem, monday.problem.first_period
        seconds = PERIOD_SECONDS if effort.time_limit is None else effort.time_limit
        options = self.choices.but(**asdict(effort)).but(time_limit=seconds)
        last = monday.folder or Situation(
            problem.shop, stock=problem.stock, record=self._past(monday)
        )
        today = as_in_a_folder(replace(last, options=options, book=Book(problem.ingots)))
        after = with_recent_history(update(today, period).situation, 1, 0)
        origin = Origin(after.shop, after.result.method)
        return Decision(
            after.plan.ahead, replace(after.as_saved(), origin=origin, record=after.record)
        )

    def _past(self, monday: Monday) -> OrderRecord:
        past = [ingot for ingot in monday.ordered if order_period(ingot) < 1]
        return record_of_file(past, (), 1, monday.problem.shop.words)[0]


@dataclass(frozen=True)
class Policy:
    """A method, what it `expects` more orders from, and an `allowance` of its own, if any.

    Each Monday it keeps so many periods of its last plan, with this `filling`.
    """

    method: str
    expects: Literal["past orders", "the book's mix"] | None = None
    allowance: Decimal | None = None
    keep: int = 0
    filling: Filling = "none"
    words: Words = field(default_factory=Words)

    @property
    def name(self) -> str:
        if self.filling != "none":
            return thesis_as_update(self.words)
        return f"{self.method} with {self.expects}" if self.expects else self.method

    def decide(self, monday: Monday, effort: Effort) -> Decision:
        budget, problem, old = effort.budget(PERIOD_SECONDS), monday.problem, monday.previous
        if not problem.ingots:
            return Decision(Plan())
        if self.allowance is not None:
            problem = replace(problem, max_waste=self.allowance)
        outlook = self._outlook(monday)
        if old is None or not (self.keep or problem.costs.move):
            return Decision(
                solve_expecting(problem, self.method, outlook, effort, budget).result.plan
            )
        fresh = problem.by_id.keys() - old.period_of().keys()
        replanner = Replanner(problem, old, self.method, effort, lambda *_: outlook, fresh)
        kept = replanner.kept_periods(self.keep, budget)
        return Decision(replanner.plan(kept, self.filling, budget).plan)

    def _outlook(self, monday: Monday) -> Outlook | None:
        if self.expects is None or monday.is_closed:
            return None
        problem, period = monday.problem, monday.problem.first_period
        past = monday.ordered if self.expects == "past orders" else ()
        return outlook_of(problem, OrderRecord.of(past, period), period, self.keep)


def thesis_policies(problem: Problem, keep: int = 0, filling: Filling = "none") -> list[Policy]:
    """An allowance that the shop has set holds for every policy."""
    shares = _THESIS_ALLOWANCES if problem.max_waste is None else ()
    allowances = (
        round(share * from_thousandths(problem.shop.mean_heat.least), 3) for share in shares
    )
    words = problem.shop.words
    return [Policy("thesis", None, each, keep, filling, words) for each in (None, *allowances)]


def usual_policies(problem: Problem, keep: int, choices: Options) -> list[Update | Policy]:
    """In the order of the report. The thesis's method also plays with what `update` keeps."""
    own = Update(choices)
    rivals = thesis_policies(problem, own.keep, "fresh") if own.keep else []
    others = Policy("weekly"), Policy("horizon"), Policy("horizon", "past orders")
    return [own, *rivals, *thesis_policies(problem, keep), *(replace(p, keep=keep) for p in others)]
