"""Quoting a week for a new order."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Unpack

import pandas as pd

from cpmelt.api.opening import (
    PeriodOrDay,
    PlanSource,
    folder_to_change,
    number_or_day,
    period_number,
    ready,
    with_a_plan,
)
from cpmelt.api.public import public
from cpmelt.api.reported import Reported
from cpmelt.api.schedule import Schedule
from cpmelt.files.situation import BookSource, paths_among, read_new_order, with_forecast
from cpmelt.files.tables.table import OneOrder
from cpmelt.folder.folder import is_folder
from cpmelt.options import Keywords, Options
from cpmelt.orders.lines import piece_names
from cpmelt.orders.promises import provisional_id
from cpmelt.orders.situation import Situation
from cpmelt.planner import quote as quoting
from cpmelt.reports.quote import quote_report
from cpmelt.reports.terminal import Report
from heuristics.problem import InputError

Order = BookSource | Mapping[str, object]


@dataclass(frozen=True, repr=False)
class Quoted(Reported):
    """`schedule` is a plan with the order in it that keeps the promise, and remembers it."""

    schedule: Schedule
    details: quoting.Quote
    is_saved: bool = False

    @property
    def period(self) -> int:
        return self.details.period

    @property
    def ships(self) -> date | None:
        """The day to promise for shipping, in a shop that gives its days of finishing."""
        return self.details.ships

    @property
    def cheapest_period(self) -> int:
        """The first week found in which a promise costs least. Give it as `due` to promise it."""
        return self.details.cheapest.period

    @property
    def in_time(self) -> bool:
        """Whether the promise meets `due`, if that was given."""
        return self.details.asked in (None, self.period)

    @property
    def periods(self) -> pd.DataFrame:
        """The extra cost of each week around the promised one, and how many ingots it delays."""
        rows = [
            (w.period, None if w.extra_cost is None else float(w.extra_cost), len(w.made_later))
            for w in self.details.around
        ]
        frame = pd.DataFrame(
            rows, columns=[self.schedule.situation.shop.period, "extra_cost", "made_later"]
        )
        if self.details.expected_cost is not None:
            frame["expected_cost"] = pd.Series(
                [w.expected_cost for w in self.details.around], dtype=float
            )
        return frame

    def _in_short(self) -> str:
        unit = self.schedule.situation.shop.period
        return f"{unit} {self.period}, extra cost {self.details.extra_cost}"

    def report(self) -> Report:
        return quote_report(self.details, self.is_saved)


@public
def quote(
    book: BookSource,
    plan: PlanSource | None = None,
    order: Order | None = None,
    from_week: PeriodOrDay | None = None,
    *,
    keep: int | None = None,
    due: PeriodOrDay | None = None,
    promise: bool = False,
    past_orders: BookSource | None = None,
    expect_more: bool = False,
    **options: Unpack[Keywords],
) -> Quoted:
    """The week to promise for `order`, a small book or one line's fields, with nothing made later.

    The weeks before `from_week`, and `keep` more, by default none, stay as they are. With `due`,
    the promise is for that week if it can be met. In a shop with finishing, a date is the day to
    ship by. A line of a parts list needs only its `part` and `quantity`.

    A folder stands for the book and the plan. Its kept weeks stay, and `promise` saves the result.
    """
    given = Options(**options, keep=keep, past_orders=past_orders, expect_more=expect_more)
    if order is None and not isinstance(plan, Schedule) and is_folder(book):
        plan, order = None, plan
    if order is None:
        raise InputError("give the order to quote")
    if not promise:
        return quoted(with_a_plan(book, plan, given), order, from_week, due)
    with folder_to_change(book if plan is None else None) as folder:
        situation = ready(folder.situation(given), is_completed=True)
        done = quoted(situation, order, from_week, due)
        folder.add(done.details.situation, describe_promise(done.details))
    return replace(done, is_saved=True)


def describe_promise(quote: quoting.Quote) -> str:
    when = f"{quote.situation.words.period} {quote.period}"
    return f"the promise of {when} for {piece_names(quote.order)}"


def quoted(
    situation: Situation, order: Order, from_week: PeriodOrDay | None, due: PeriodOrDay | None
) -> Quoted:
    now = situation.problem.first_period
    if from_week is not None:
        now = max(now, period_number(situation, "from_week", from_week))
    asked = None if due is None else period_number(situation, "due", due)
    situation = with_forecast(situation, now)
    new = read_new_order(situation, _as_a_book(order, situation))
    day = None if due is None else number_or_day(situation, "due", due)
    finishing = max((i.finishing for i in new.ingots if i.finishing is not None), default=None)
    ship_by = day if isinstance(day, date) and finishing is not None else None
    asked = situation.shipping.melt_by(ship_by, finishing or 0) if ship_by else asked
    situation = replace(situation, sources=(*situation.sources, *paths_among(order)))
    details = quoting.quote(situation.noting(*new.notices), new.ingots, now, asked)
    schedule = Schedule.of(details.situation)
    return Quoted(schedule, replace(details, situation=schedule.situation, ship_by=ship_by))


def _as_a_book(order: Order, situation: Situation) -> BookSource | OneOrder:
    """An order needs no due week, and a single line no id."""
    name = provisional_id({ingot.line for ingot in (*situation.plan.ingots, *situation.listed)})
    if isinstance(order, Mapping):
        # A limit may read the part under the book's own header.
        known = (i for i in situation.listed[:1] if order.get("part"))
        part = {
            header: order["part"] for i in known for header, x in i.extra.items() if x == i.part
        }
        return OneOrder(
            {"diameter": None, "due": 1, **order, **part, "id": order.get("id") or name}
        )
    if not isinstance(order, pd.DataFrame):
        return order
    is_nameless = "id" in order and len(order) == 1 and order["id"].isna().all()
    order = order.assign(id=name) if is_nameless else order
    return order if "due" in order else order.assign(due=1)
