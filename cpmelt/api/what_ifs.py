"""Replanning, explaining and quoting."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import pandas as pd

from cpmelt.api.inputs import BookSource, PlanSource, load_with_plan, paths_among, read_ingots
from cpmelt.api.options import Options
from cpmelt.api.schedule import Schedule
from cpmelt.planner import explain as explaining
from cpmelt.planner import quote as quoting
from cpmelt.planner import replan as replanning
from cpmelt.planner.moves import Move
from cpmelt.reports.terminal import as_text
from cpmelt.reports.what_ifs import explanation_report, quote_report, replan_report
from heuristics.problem import Shop


@dataclass(frozen=True)
class Replanned:
    schedule: Schedule
    details: replanning.Replan

    @property
    def moved(self) -> pd.DataFrame:
        """A row per ingot of both plans whose week changed."""
        return _moves_frame(self.details.moved)

    def __str__(self) -> str:
        return as_text(replan_report(self.details, self.schedule.start))


def _moves_frame(moves: Iterable[Move]) -> pd.DataFrame:
    rows = [(move.ingot.id, move.before, move.after) for move in moves]
    return pd.DataFrame(rows, columns=["id", "before", "after"])


def replan(
    book: BookSource,
    plan: PlanSource,
    from_week: int,
    keep: int = 2,
    method: str = "horizon",
    **options: Any,
) -> Replanned:
    """Plan a changed book again: copy the weeks before `from_week`, and hold `keep` more."""
    inputs, saved = load_with_plan(book, plan, Options(**options))
    given = inputs.options
    details = replanning.replan(
        inputs.problem,
        saved.plan,
        from_week,
        keep,
        method,
        given,
        recorded=saved.recorded,
        budget=given.budget(replanning.REPLAN_SECONDS),
        on_progress=given.on_progress,
    )
    return Replanned(inputs.schedule(details.result), details)


@dataclass(frozen=True)
class Explained:
    details: explaining.Explanation
    shop: Shop
    start: date | None

    def __str__(self) -> str:
        return as_text(explanation_report(self.details, self.shop, self.start))


def explain(book: BookSource, plan: PlanSource, ingot: str, **options: Any) -> Explained:
    """Why the ingot is late or its melt wastes steel, and what pouring it on time would cost."""
    inputs, saved = load_with_plan(book, plan, Options(**options))
    budget = inputs.options.budget(explaining.EXPLAIN_SECONDS)
    details = explaining.explain(inputs.problem, saved.plan, ingot, inputs.options, budget=budget)
    return Explained(details, inputs.problem.shop, inputs.options.first_day)


@dataclass(frozen=True)
class Quoted:
    """`schedule` is a plan with the order in it that keeps the promise."""

    schedule: Schedule
    details: quoting.Quote

    @property
    def week(self) -> int:
        return self.details.week

    @property
    def weeks(self) -> pd.DataFrame:
        """The extra cost of each week around the promised one, and how many ingots it delays."""
        rows = [
            (
                each.week,
                None if each.extra_cost is None else float(each.extra_cost),
                len(each.made_later),
            )
            for each in self.details.around
        ]
        return pd.DataFrame(rows, columns=["week", "extra_cost", "made_later"])

    def __str__(self) -> str:
        return as_text(quote_report(self.details, self.schedule.start))


def quote(
    book: BookSource,
    plan: PlanSource,
    order: BookSource,
    from_week: int | None = None,
    **options: Any,
) -> Quoted:
    """The earliest week for `order`, a small book, that makes nothing else later."""
    inputs, saved = load_with_plan(book, plan, Options(**options))
    given = inputs.options
    if isinstance(order, pd.DataFrame) and "due" not in order:
        order = order.assign(due=1)
    ingots = read_ingots(order, inputs.problem.shop, replace(given, sheet=None, columns={}))
    budget = given.budget(quoting.QUOTE_SECONDS)
    details = quoting.quote(inputs.problem, saved.plan, ingots, from_week, given, budget=budget)
    schedule = Schedule(details.result, given.first_day, (*inputs.paths, *paths_among(order)))
    return Quoted(schedule, details)
