"""A change that has been worked out for a folder, and may be taken or left."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from cpmelt.files.situation import BookSource, paths_among, with_choices, with_forecast
from cpmelt.files.source import Loaded
from cpmelt.folder.folder import Folder
from cpmelt.options import Options
from cpmelt.orders.lines import piece_names
from cpmelt.orders.naming import Names
from cpmelt.orders.scrap import in_boxes
from cpmelt.orders.situation import Situation
from cpmelt.planner import by_hand
from cpmelt.planner.replan import Replan
from cpmelt.planner.update import update
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.calendar import Calendar


class OutdatedError(InputError):
    def __init__(self, folder: Path) -> None:
        super().__init__(f"{folder}: it has changed since. Nothing has been changed; try again")


@dataclass(frozen=True)
class Proposal:
    """For the folder in its `state`. It may bring the options of an update, and a new `shop`."""

    folder: Path
    state: str
    situation: Situation
    what: str
    given: Options | None = None
    shop: bytes | None = None

    def add_to(self, folder: Folder, *, with_views: bool = True) -> int:
        if folder.state != self.state:
            raise OutdatedError(self.folder)
        return folder.add(self.situation, self.what, self.given, self.shop, with_views=with_views)

    def take(self, *, with_views: bool = True) -> int:
        """The number of the new revision."""
        with Folder.changing(self.folder) as folder:
            return self.add_to(folder, with_views=with_views)


def proposed_update(
    folder: Folder, export: BookSource | Loaded | None, given: Options
) -> tuple[Proposal, Replan]:
    """With no `export`, the last one is planned again, and time goes on only as far as is said."""
    state, given = folder.state, given.over(Options(on=date.today()))
    if export is None:
        situation, period = _as_said(folder, given)
        given, is_midweek = given.but(on=folder.entry.on), True
        what = "the new plan" if given.shop is None else "the new plan with another shop"
    else:
        period, is_midweek = _running_period(folder, given)
        situation = folder.situation(given, export=export, now=period)
        names = (
            [export.name] if isinstance(export, Loaded) else (p.name for p in paths_among(export))
        )
        what = f"the update of {given.on} with {next(iter(names), 'a table')}"
    details = update(with_forecast(situation, period), period, is_midweek=is_midweek)
    shop = given.shop.data if isinstance(given.shop, Loaded) else None
    return Proposal(folder.path, state, details.situation, what, given, shop), details


def proposed_pours(folder: Folder, given: Options) -> Proposal | None:
    """For word of pours that went as planned. None if that calls for a new plan."""
    state, given = folder.state, given.over(Options(on=date.today()))
    situation, period = _as_said(folder, given, is_update=False)
    if given.scrapped or given.not_poured or not (said := by_hand.poured(situation, period)):
        return None
    names = piece_names(i for i in said.plan.ingots if i.id in said.settled - situation.settled)
    return Proposal(folder.path, state, said, f"the pour of {names[:200] or 'nothing new'}")


def _calendar(folder: Folder, given: Options) -> Calendar:
    return with_choices(Situation(), folder.choices(given).only("shop", "start")).calendar


def _as_said(folder: Folder, given: Options, *, is_update: bool = True) -> tuple[Situation, int]:
    """And the running period. Word of a later one, if it has come, ends those before it."""
    situation = folder.situation(given, export=folder.last_export if is_update else None)
    plan, first = situation.plan, situation.plan.history_until + 1
    today = max(first, situation.calendar.period_of(given.on))
    names = Names(plan, today, situation.facts.returned, situation.shop, situation.calendar)
    lost, whole = in_boxes(situation, given.scrapped or (), today)
    said = (*whole, *lost, *(given.poured or ()), *(given.not_poured or ()))
    named = {id_ for name in said for id_ in names.all_of(name)}
    period_of = plan.ahead.period_of()
    now = max([first, *(period_of[i] for i in named if period_of.get(i, today + 1) <= today)])
    passed = [i for i, n in period_of.items() if n < now and i not in named | situation.settled]
    scrapped = (*whole, *(f"{id_}={castings}" for id_, castings in lost.items()))
    options = situation.options.but(poured=(*passed, *(given.poured or ())), scrapped=scrapped)
    return replace(situation, options=options), now


def _running_period(folder: Folder, given: Options) -> tuple[int, bool]:
    """And whether it is past its first day. Before period 1, that is the one to plan."""
    calendar, last = _calendar(folder, given), folder.entry.on
    period = max(1, calendar.period_of(given.on))
    if last and period < calendar.period_of(last):
        raise InputError(
            f"{folder.path}: its last update is of {last}, a later {calendar.unit} than "
            f"{given.on}. Give the day with "
            + option("on")
            + ", or take that update back with cpmelt undo"
        )
    period = max(period, folder.plan_file.heading.plan.history_until + 1 if folder.plan_file else 1)
    return period, given.on > calendar.first_day(period)
