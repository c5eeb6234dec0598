"""A planner's folder: made once, and updated with each export."""

from collections.abc import Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Unpack

from cpmelt.api.opening import audited
from cpmelt.api.public import public
from cpmelt.api.replanning import Names, Replanned
from cpmelt.api.reported import Reported
from cpmelt.api.schedule import Schedule
from cpmelt.files.situation import BookSource
from cpmelt.files.source import FilePath
from cpmelt.folder.folder import Folder, Undone, views_of
from cpmelt.folder.making import make_folder
from cpmelt.folder.proposal import Proposal, proposed_update
from cpmelt.options import Keywords, Options
from cpmelt.orders.day import brought_up_to_date
from cpmelt.orders.record import OrderRecord
from cpmelt.report_parts.days import about_the_day
from cpmelt.reports.folder import init_report, redo_report, undo_report, update_report
from cpmelt.reports.terminal import Report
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
    revision: int | None
    """None after a dry run."""
    proposal: Proposal = field(compare=False)

    def take(self) -> int:
        """Save a dry run as the next revision, unless the folder or the day has changed."""
        return self.proposal.take()

    def report(self) -> Report:
        return update_report(self.schedule.situation, self.folder, self.on, self.revision)


@public
def update(
    folder: FilePath,
    export: BookSource | None = None,
    *,
    poured: Names = (),
    scrapped: Names = (),
    not_poured: Names = (),
    renamed: Mapping[str, str] | None = None,
    drop_promise: Names = (),
    unpin: Names = (),
    yes: bool = False,
    dry_run: bool = False,
    keep: int | None = None,
    fill_kept: bool | None = None,
    forecast: bool | None = None,
    past_orders: BookSource | None = None,
    **options: Unpack[Keywords],
) -> Updated:
    """Take the day's export of open orders into the folder, and plan or replan.

    With `yes`, it goes on although the export cancels most of the book. With no export, it plans
    the last one again. A `dry_run` saves nothing until its `take` is called.
    """
    given = Options(**options, yes=yes, past_orders=past_orders)
    given = given.but(poured=poured, scrapped=scrapped, not_poured=not_poured, renamed=renamed)
    given = given.but(drop_promise=drop_promise, unpin=unpin)
    given = given.but(keep=keep, fill_kept=fill_kept, forecast=forecast)
    with nullcontext(Folder(folder)) if dry_run else Folder.changing(folder) as own:
        proposal, details = proposed_update(own, export, given)
        revision = None if dry_run else proposal.add_to(own)
    schedule, day = Schedule.of(details.situation), details.situation.facts.on or date.today()
    details = replace(details, situation=schedule.situation)
    return Updated(schedule, details, Path(folder), day, revision, proposal)


@dataclass(frozen=True, repr=False)
class TakenBack(Reported):
    details: Undone
    assumed: tuple[str, ...] = ()

    def report(self) -> Report:
        return undo_report(self.details.what, self.details.now, self.details.kept, self.assumed)


@public
def undo(folder: FilePath, *, on: date | str | None = None) -> TakenBack:
    """Take back the folder's last change. Your own edits of its shop file stay."""
    given = Options(on=on)
    with Folder.changing(folder) as own:
        undone = own.undo()
    show_latest(folder)
    return TakenBack(undone, _assumed(folder, given))


@dataclass(frozen=True, repr=False)
class Redone(Reported):
    what: str
    assumed: tuple[str, ...] = ()

    def report(self) -> Report:
        return redo_report(self.what, self.assumed)


@public
def redo(folder: FilePath, *, on: date | str | None = None) -> Redone:
    """Make the change again that was taken back last, if no other has been made since."""
    given = Options(on=on)
    with Folder.changing(folder) as own:
        what = own.redo()
    show_latest(folder)
    return Redone(what, _assumed(folder, given))


def _assumed(path: FilePath, given: Options) -> tuple[str, ...]:
    """What the plan that now stands takes for granted. A fault is for the next command to name."""
    with suppress(InputError):
        return tuple(about_the_day(brought_up_to_date(Folder(path).situation(given))))
    return ()


def show_latest(path: FilePath) -> None:
    """Write the page and the workbook of a revision that was saved without them."""
    if not (folder := Folder(path)).lacks_views or folder.has_edits:
        return
    views = views_of(audited(folder.situation(Options()), is_completed=False), folder.entry.id)
    with Folder.changing(path) as own:
        if own.state == folder.state:
            own.add_views(views)
