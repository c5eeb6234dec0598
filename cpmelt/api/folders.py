"""A planner's folder: made once, and updated with each export."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Unpack

from cpmelt.api.public import public
from cpmelt.api.replanning import Names, Replanned
from cpmelt.api.reported import Reported
from cpmelt.api.schedule import Schedule
from cpmelt.files.situation import BookSource, paths_among, with_choices, with_forecast
from cpmelt.files.source import FilePath
from cpmelt.folder.folder import Folder, Undone
from cpmelt.folder.making import make_folder
from cpmelt.options import Keywords, Options
from cpmelt.orders.record import OrderRecord
from cpmelt.orders.situation import Situation
from cpmelt.planner import update as updating
from cpmelt.reports.folder import init_report, undo_report, update_report
from cpmelt.reports.terminal import Report
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.words import Words


@dataclass(frozen=True, repr=False)
class Made(Reported):
    folder: Path
    start: date | None
    record: OrderRecord | None
    words: Words

    def report(self) -> Report:
        return init_report(self.folder, self.start, self.record, self.words)


@public
def init(
    folder: FilePath, *, past_orders: BookSource | None = None, **options: Unpack[Keywords]
) -> Made:
    """Make a planner's folder, whose plans begin on `start`, with copies of `shop` and `stock`."""
    made = make_folder(Path(folder), Options(**options, past_orders=past_orders))
    return Made(Path(folder), made.start, made.record, made.words)


@dataclass(frozen=True, repr=False)
class Updated(Replanned):
    folder: Path
    on: date
    revision: int

    def report(self) -> Report:
        return update_report(self.schedule.situation, self.folder, self.on, self.revision)


@public
def update(
    folder: FilePath,
    export: BookSource,
    *,
    on: date | str | None = None,
    poured: Names = (),
    scrapped: Names = (),
    not_poured: Names = (),
    renamed: Mapping[str, str] | None = None,
    drop_promise: Names = (),
    unpin: Names = (),
    yes: bool = False,
    keep: int | None = None,
    fill_kept: bool | None = None,
    forecast: bool | None = None,
    past_orders: BookSource | None = None,
    **options: Unpack[Keywords],
) -> Updated:
    """Take the day's export of open orders into the folder, and plan or replan.

    With `yes`, it goes on although the export cancels most of the book.
    """
    given = Options(**options, on=on or date.today(), yes=yes, past_orders=past_orders)
    given = given.but(poured=poured, scrapped=scrapped, not_poured=not_poured, renamed=renamed)
    given = given.but(drop_promise=drop_promise, unpin=unpin)
    given = given.but(keep=keep, fill_kept=fill_kept, forecast=forecast)
    with Folder.changing(folder) as own:
        period, is_midweek = _running_period(own, given)
        situation = with_forecast(own.situation(given, export=export, now=period), period)
        details = updating.update(situation, period, is_midweek=is_midweek)
        name = next((path.name for path in paths_among(export)), "a table")
        revision = own.add(details.situation, f"the update of {given.on} with {name}", given)
    schedule = Schedule.of(details.situation)
    details = replace(details, situation=schedule.situation)
    return Updated(schedule, details, Path(folder), given.on, revision)


def _running_period(folder: Folder, given: Options) -> tuple[int, bool]:
    """And whether it is past its first day. Before period 1, that is the one to plan."""
    calendar = with_choices(Situation(), folder.choices(given).only("shop", "start")).calendar
    period, last = max(1, calendar.period_of(given.on)), folder.entry.on
    if last and period < calendar.period_of(last):
        raise InputError(
            f"{folder.path}: its last update is of {last}, a later {calendar.unit} than "
            f"{given.on}. Give the day with "
            + option("on")
            + ", or take that update back with cpmelt undo"
        )
    period = max(period, folder.plan_file.heading.plan.history_until + 1 if folder.plan_file else 1)
    return period, given.on > calendar.first_day(period)


@dataclass(frozen=True, repr=False)
class TakenBack(Reported):
    details: Undone

    def report(self) -> Report:
        return undo_report(self.details.what, self.details.now, self.details.kept)


@public
def undo(folder: FilePath) -> TakenBack:
    """Take back the folder's last change. Its shop file stays as it is."""
    with Folder.changing(folder) as own:
        return TakenBack(own.undo())
