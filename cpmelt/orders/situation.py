"""A planner's situation. It is read once, and each operation takes it and gives the next."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from cpmelt.options import RECORDED, Options
from cpmelt.orders.book import Book
from cpmelt.orders.changes import Changes
from cpmelt.orders.facts import Facts
from cpmelt.orders.naming import Place
from cpmelt.orders.record import OrderRecord
from cpmelt.orders.shipping import Shipping
from cpmelt.orders.stock import still_wanted
from cpmelt.orders.waiting import Waiting
from cpmelt.words.spelling import Money
from heuristics.problem import Ingot, InputError, Melt, Plan, Problem, Result, Shop, default_shop
from heuristics.problem.calendar import Calendar, Unit
from heuristics.problem.limits import MAX_BUSY
from heuristics.problem.words import Words

CARRIED = "reading", "promises", "unlisted", "stock"
"""What a plan's file has under these names."""
WARNING = "Warning: "
_WITH_THE_ROWS = "plan", "facts", "scrap", "notes", "changes"


@dataclass(frozen=True)
class Proof:
    """What a search proved. The `fingerprint` binds it to its plan, book, shop and prices."""

    bound: Decimal
    unavoidable_waste: Decimal | None
    fingerprint: str = ""


@dataclass(frozen=True)
class Origin:
    """What a saved plan says of its own making, which may no longer hold."""

    shop: Shop | None = None
    method: str | None = None
    totals: Mapping[str, Decimal] = field(default_factory=dict)
    proof: Proof | None = None
    unit: Unit | None = None


@dataclass(frozen=True)
class Situation:
    """The shop, the book, the plan and the planner's choices.

    The `plan` is as it was saved until it has been `audited` for the book's open orders.
    """

    shop: Shop = field(default_factory=default_shop)
    options: Options = field(default_factory=Options)
    book: Book | None = None
    plan: Plan = field(default_factory=Plan)
    audited: Result | None = None
    origin: Origin = field(default_factory=Origin)
    in_folder: bool = False
    """In a planner's folder, anything may join a kept period."""
    revision: str = ""
    """A folder's workbook says which revision it shows."""

    # What goes on from plan to plan

    reading: Mapping[str, Any] = field(default_factory=dict)
    """The options that its books are read with."""
    stock: tuple[Ingot, ...] = ()
    """The whole stock list, poured or not."""
    promises: Mapping[str, int] = field(default_factory=dict)
    """Periods by ingot id."""
    unlisted: frozenset[str] = frozenset()
    """The lines that are planned although the book does not have them yet."""
    facts: Facts = field(default_factory=Facts)
    scrap: Mapping[str, int] = field(default_factory=dict)
    """The castings that are scrapped, by the id of each box that has good ones left."""
    notes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """The planner's own cells, by ingot id and header."""
    record: OrderRecord | None = None
    """The orders that have come. Without one, no more are expected."""

    # What the last operation has to say

    moved_by_hand: Mapping[str, int] = field(default_factory=dict)
    """The period in which each was saved, for the rows whose period the planner has changed."""
    changes: Changes | None = None
    out_of_turn: Mapping[str, int] = field(default_factory=dict)
    """The planned period of each piece that was just said to be poured, though that is to come."""
    waiting: Waiting | None = None
    notices: tuple[str, ...] = ()
    alerts: tuple[str, ...] = ()
    """What no report may leave out, and no later operation repeats."""
    sources: tuple[Path, ...] = ()
    """The files that were read, which no output may replace."""

    @property
    def start(self) -> date | None:
        return self.options.start

    @property
    def calendar(self) -> Calendar:
        return self.shop.calendar(self.start)

    @cached_property
    def shipping(self) -> Shipping:
        return Shipping(self.shop, self.start)

    @property
    def words(self) -> Words:
        return self.shop.words

    @property
    def book_lists(self) -> str | None:
        kind: str | None = self.options.book_lists
        return kind

    @property
    def money(self) -> Money:
        return Money(self.options.currency)

    @property
    def listed(self) -> tuple[Ingot, ...]:
        return self.book.ingots if self.book else ()

    @property
    def inactive(self) -> Mapping[str, str]:
        return self.book.inactive if self.book else {}

    @property
    def begun(self) -> frozenset[str]:
        return self.facts.begun

    @property
    def written_off(self) -> frozenset[str]:
        return self.facts.written_off

    @property
    def settled(self) -> frozenset[str]:
        """The pieces that have happened."""
        return self.begun.union(ingot.id for ingot in self.plan.history.ingots)

    @property
    def running(self) -> int:
        """The first period that is not history."""
        return self.plan.history_until + 1

    @property
    def missed_now(self) -> list[Place]:
        return [place for place in self.facts.missed if place.period == self.running]

    def with_running_shut(self) -> "Situation":
        """No search gives the running period new work."""
        return self.knowing(missed=self.facts.missed | {Place(self.running)})

    @property
    def is_past_first_day(self) -> bool:
        day = self.facts.on if self.in_folder else None
        return day is not None and day > self.calendar.first_day(self.running)

    @property
    def melts_in_the_dark(self) -> list[Melt]:
        """Those of a week under way that may be poured, unknown to any export."""
        if not (self.is_past_first_day and self.facts.exports):
            return []
        is_told = self.book_lists == "open" and self.facts.exports[-1].day == self.facts.on
        periods = (period for period in self.plan.periods if period.number == self.running)
        melts = (melt for period in periods for melt in period.melts if not melt.is_poured)
        return [m for m in melts if not is_told or self.unlisted & {i.line for i in m.ingots}]

    @property
    def first_free(self) -> int:
        """The first period of which nothing has gone."""
        return self.running + bool(self.begun or self.missed_now or self.is_past_first_day)

    @property
    def export_period(self) -> int:
        """The book can tell what the periods before it have poured."""
        if not (self.facts.exports and self.start):
            return self.running
        return max(1, self.calendar.period_of(self.facts.exports[-1].day))

    @cached_property
    def unseen(self) -> frozenset[str]:
        """The assumed pours that are too late for the book to know of."""
        later = self.plan.history.since(self.export_period) if self.facts.assumed else Plan()
        return self.facts.assumed.intersection(later.period_of())

    @property
    def shop_of_the_plan(self) -> Shop:
        return self.origin.shop or self.shop

    def expected(self, method: str = "horizon") -> OrderRecord | None:
        """The record to plan by. A folder always has one, but only `horizon` can use it."""
        is_off = self.in_folder and (self.options.forecast is False or method != "horizon")
        return None if is_off else self.record

    @property
    def result(self) -> Result:
        assert self.audited is not None
        return self.audited

    @cached_property
    def problem(self) -> Problem:
        """What is still to pour. Before there is a plan, that is the whole book."""
        return self.audited.problem if self.audited else self.problem_of(self.listed)

    def problem_of(self, ingots: Iterable[Ingot]) -> Problem:
        """Pouring `ingots`, the book's open ones, after the plan's history."""
        ingots, options = tuple(ingots), self.options
        refusals = self.book.refusals if self.book else {}
        if refused := dict.fromkeys(refusals[i.line] for i in ingots if i.line in refusals):
            raise InputError(*refused)
        rules = options.costs, options.allowance, bool(options.consolidate)
        first_period, max_early = self.plan.history_until + 1, options.most_periods_early
        past = self._past({ingot.id for ingot in ingots})
        problem = Problem(
            ingots,
            self.shop,
            *rules,
            first_period,
            max_early=max_early,
            stock=still_wanted(self.stock, chain(ingots, *past.values())),
            elsewhere={n: past[n] for n in past if n > first_period - MAX_BUSY},
        )
        if self.listed and (faults := problem.unmatched_limits()):
            where = "" if isinstance(options.shop, Shop | None) else f"{options.shop}: "
            raise InputError(*(where + fault for fault in faults))
        return problem

    def _past(self, still_open: Collection[str]) -> dict[int, tuple[Ingot, ...]]:
        """What history has poured, where that can bear on what is to come."""
        if not (self.stock or any(limit.lasts for limit in self.shop.limits)):
            return {}
        moulded = self.plan.history.moulded.items()
        return {n: tuple(i for i in ingots if i.id not in still_open) for n, ingots in moulded}

    def as_saved(self) -> "Situation":
        """What a plan's file would keep of it."""
        carried = {name: getattr(self, name) for name in (*CARRIED, *_WITH_THE_ROWS)}
        return Situation(self.shop, self.options.only(*RECORDED), **carried)

    def knowing(self, **facts: Any) -> "Situation":
        return replace(self, facts=replace(self.facts, **facts))

    def with_result(self, result: Result) -> "Situation":
        return replace(self, plan=result.plan, audited=result)

    def saying(self, alert: str) -> "Situation":
        return replace(self, alerts=(*dict.fromkeys((*self.alerts, alert)),))

    def warning(self, text: str, *, aloud: bool = True) -> "Situation":
        """`aloud`, it is also told at once, to a caller who may never look at a report."""
        if aloud:
            self.options.tell(text)
        return self.saying(WARNING + text)

    def noting(self, *notices: str) -> "Situation":
        """Tell the planner, and keep the notices for the reports."""
        new = [notice for notice in dict.fromkeys(notices) if notice not in self.notices]
        for notice in new:
            self.options.tell(notice)
        return replace(self, notices=(*self.notices, *new)) if new else self
