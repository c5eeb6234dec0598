"""Replanning, explaining and quoting."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Unpack

import pandas as pd

from cpmelt.api.forecasts import Expectation
from cpmelt.api.inputs import BookSource, paths_among, read_orders
from cpmelt.api.keywords import Keywords
from cpmelt.api.options import Options
from cpmelt.api.public import public
from cpmelt.api.saved import Opened, PlanSource, open_plan, recorded
from cpmelt.api.schedule import Schedule
from cpmelt.orders.changes import Changes
from cpmelt.orders.history import closed, on_record
from cpmelt.orders.intake import Intake
from cpmelt.orders.matching import match
from cpmelt.orders.promises import dropped, provisional_id
from cpmelt.planner import explain as explaining
from cpmelt.planner import quote as quoting
from cpmelt.planner import replan as replanning
from cpmelt.report_parts.replan import replan_remarks
from cpmelt.reports.explanation import explanation_report
from cpmelt.reports.quote import quote_report
from cpmelt.reports.replan import replan_report
from cpmelt.reports.terminal import as_text
from heuristics.problem import Ingot, InputError, Shop
from heuristics.problem.amounts import whole
from heuristics.problem.limits import MAX_WEEK

WeekOrDay = int | date | str
Names = str | Iterable[str]


def _names(given: Names) -> list[str]:
    return [given] if isinstance(given, str) else [str(name) for name in given]


@dataclass(frozen=True)
class Replanned:
    schedule: Schedule
    details: replanning.Replan

    @property
    def moved(self) -> pd.DataFrame:
        """A row per ingot of both plans whose week changed."""
        rows = [(move.ingot.id, move.before, move.after) for move in self.details.moved]
        return pd.DataFrame(rows, columns=["id", "before", "after"])

    @property
    def balance(self) -> pd.DataFrame:
        """Pieces and weight, from what was open before to what is planned now."""
        rows = {e.name.lower(): (e.pieces, float(e.weight)) for e in self.details.balance}
        return pd.DataFrame.from_dict(rows, orient="index", columns=["pieces", "weight"])

    def __str__(self) -> str:
        return as_text(replan_report(self.details))


@public
def replan(
    book: BookSource,
    plan: PlanSource,
    from_week: WeekOrDay,
    keep: int = 2,
    method: str = "horizon",
    *,
    scrapped: Names = (),
    not_poured: Names = (),
    fill_kept: bool = False,
    drop_promise: Names = (),
    past_orders: BookSource | None = None,
    expect_more: bool = False,
    **options: Unpack[Keywords],
) -> Replanned:
    """Plan a changed book again: the weeks before `from_week` are history, and `keep` more stay."""
    expectation = Expectation(past_orders, expect_more)
    given = expectation.applied_to(Options.of(options))
    first = given.inheriting(recorded(plan, given)).week_number(from_week, "--from-week", least=1)
    opened = open_plan(book, plan, given, history_until=first - 1)
    saved, given = opened.saved, opened.options
    old = closed(
        saved.plan, first, {"scrapped": _names(scrapped), "not poured": _names(not_poured)}
    )
    dossier = dropped(saved.dossier, old, _names(drop_promise))
    found = match(opened.book.ingots, old, dossier, saved.plan.history_until)
    kept = whole(keep, "--keep", 0, MAX_WEEK - first)
    inputs = expectation.added_to(opened.inputs(found), first, 0 if fill_kept else kept)
    history = on_record(inputs.history, saved.shop or opened.shop, {i.id for i in found.returned})
    budget = given.budget(replanning.REPLAN_SECONDS)
    details = replanning.replan(
        inputs.problem,
        found,
        history,
        kept,
        fill_kept,
        method,
        given,
        budget,
        inputs.outlook,
        given.on_progress,
    )
    changes = replace(details.dossier.changes or Changes(), remarks=tuple(replan_remarks(details)))
    details = replace(details, dossier=replace(details.dossier, changes=changes))
    return Replanned(inputs.schedule(details.result, details.dossier), details)


@dataclass(frozen=True)
class Explained:
    details: explaining.Explanation
    shop: Shop
    start: date | None
    intake: Intake | None = None

    def __str__(self) -> str:
        return as_text(explanation_report(self.details, self.shop, self.start, self.intake))


@public
def explain(
    book: BookSource, plan: PlanSource, ingot: str, **options: Unpack[Keywords]
) -> Explained:
    """Why an order line, or the ingot's, is late or wastes steel, and what being on time takes."""
    inputs, own = open_plan(book, plan, Options.of(options)).matched()
    given, promises = inputs.options, inputs.dossier.promises
    budget = given.budget(explaining.EXPLAIN_SECONDS)
    details = explaining.explain(inputs.problem, own, promises, ingot, given, budget)
    return Explained(details, inputs.problem.shop, given.first_day, inputs.dossier.intake)


@dataclass(frozen=True)
class Quoted:
    """`schedule` is a plan with the order in it that keeps the promise, and remembers it."""

    schedule: Schedule
    details: quoting.Quote

    @property
    def week(self) -> int:
        return self.details.week

    @property
    def in_time(self) -> bool:
        """Whether the promise meets `due`, if that was given."""
        return self.details.asked in (None, self.week)

    @property
    def weeks(self) -> pd.DataFrame:
        """The extra cost of each week around the promised one, and how many ingots it delays."""
        rows = [
            (w.week, None if w.extra_cost is None else float(w.extra_cost), len(w.made_later))
            for w in self.details.around
        ]
        frame = pd.DataFrame(rows, columns=["week", "extra_cost", "made_later"])
        if self.details.expected_cost is not None:
            frame["expected_cost"] = pd.Series(
                [w.expected_cost for w in self.details.around], dtype=float
            )
        return frame

    def __str__(self) -> str:
        return as_text(quote_report(self.details))


@public
def quote(
    book: BookSource,
    plan: PlanSource,
    order: BookSource,
    from_week: WeekOrDay | None = None,
    *,
    keep: int = 0,
    due: WeekOrDay | None = None,
    past_orders: BookSource | None = None,
    expect_more: bool = False,
    **options: Unpack[Keywords],
) -> Quoted:
    """The week to promise for `order`, a small book, so that nothing else is later.

    The weeks before `from_week`, and `keep` more, stay as they are. With `due`, the promise is
    for that week if it can be met.
    """
    expectation = Expectation(past_orders, expect_more)
    opened = open_plan(book, plan, expectation.applied_to(Options.of(options)))
    inputs, own = opened.matched()
    given, first = inputs.options, inputs.problem.first_week
    if from_week is not None:
        first = max(first, given.week_number(from_week, "--from-week"))
    kept = whole(keep, "--keep", 0, MAX_WEEK - first)
    inputs = expectation.added_to(inputs, first, kept)
    asked = None if due is None else given.week_number(due, "--due")
    ingots, budget = _order(order, opened), given.budget(quoting.QUOTE_SECONDS)
    details = quoting.quote(
        inputs.problem,
        own,
        inputs.dossier,
        ingots,
        first + kept,
        asked,
        given,
        budget,
        inputs.outlook,
    )
    inputs = replace(inputs, paths=(*inputs.paths, *paths_among(order)))
    return Quoted(inputs.schedule(details.result, details.dossier), details)


def _order(order: BookSource, opened: Opened) -> tuple[Ingot, ...]:
    """A file may be an export like the book's, so it is read the same way if that fits."""
    usual = {name: how for name, how in opened.book.reading.items() if name != "sheet"}
    if isinstance(order, pd.DataFrame):
        lines = {ingot.line for ingot in (*opened.saved.plan.ingots, *opened.book.ingots)}
        usual, order = {}, order if "due" in order else order.assign(due=1)
        if "id" in order and len(order) == 1 and order["id"].isna().all():
            order = order.assign(id=provisional_id(lines))
    read = read_orders(order, opened.shop, replace(opened.options, sheet=None, columns={}), usual)
    if read.refusals:
        raise InputError(*read.refusals.values())
    return read.ingots
