"""A change that has been worked out for a folder, and may be taken or left."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from cpmelt.files.situation import BookSource, paths_among, with_choices, with_forecast
from cpmelt.files.source import Loaded
from cpmelt.folder.folder import Folder
from cpmelt.folder.lists import other_parts
from cpmelt.options import Options
from cpmelt.orders.day import day_of, on_its_day, period_now
from cpmelt.orders.exports import digest_of
from cpmelt.orders.facts import Export
from cpmelt.orders.lines import piece_names
from cpmelt.orders.situation import Situation
from cpmelt.planner import by_hand
from cpmelt.planner.replan import Replan
from cpmelt.planner.update import update
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.calendar import Calendar


class OutdatedError(InputError):
    def __init__(self, folder: Path, cause: str = "it has changed since") -> None:
        super().__init__(f"{folder}: {cause}. Nothing has been changed; try again")


@dataclass(frozen=True)
class Proposal:
    """For the folder in its `state`. It may bring the options of an update, and a new `shop`."""

    folder: Path
    state: str
    situation: Situation
    what: str
    given: Options | None = None
    shop: bytes | None = None
    made: date = field(default_factory=date.today)
    """By the next day, part of what it plans may have gone."""

    def add_to(self, folder: Folder, *, with_views: bool = True) -> int:
        if folder.state != self.state:
            raise OutdatedError(self.folder)
        if self.made != date.today():
            raise OutdatedError(self.folder, f"this was worked out on {self.made}, not today")
        return folder.add(self.situation, self.what, self.given, self.shop, with_views=with_views)

    def take(self, *, with_views: bool = True) -> int:
        """The number of the new revision."""
        with Folder.changing(self.folder) as folder:
            return self.add_to(folder, with_views=with_views)


def proposed_update(
    folder: Folder, export: BookSource | Loaded | None, given: Options
) -> tuple[Proposal, Replan]:
    """With no `export`, the last one is planned again."""
    state, day = folder.state, None
    if export is None:
        situation = on_its_day(folder.situation(given, export=folder.last_export))
        what = "the new plan" if given.shop is None else "the new plan with another shop"
    else:
        heading = _heading(folder, given)
        day = day_of(heading, is_export=True)
        _require_no_step_back(folder, heading.calendar, day)
        now = max(1, heading.calendar.period_of(day))
        situation = on_its_day(folder.situation(given, export=export, now=now), is_export=True)
        names = (
            [export.name] if isinstance(export, Loaded) else (p.name for p in paths_among(export))
        )
        what = f"the update of {day} with {next(iter(names), 'a table')}"
    situation, period = situation.noting(*other_parts(folder.path, given)), period_now(situation)
    details = update(
        with_forecast(_knowing_the_last_export(folder, situation), period), period, day
    )
    shop = given.shop.data if isinstance(given.shop, Loaded) else None
    given = given.but(on=day or folder.entry.on)
    return Proposal(folder.path, state, details.situation, what, given, shop), details


def proposed_pours(folder: Folder, given: Options) -> Proposal | None:
    """For word of pours that went as planned. None if that calls for a new plan."""
    if given.scrapped or given.not_poured:
        return None
    state, situation = folder.state, on_its_day(folder.situation(given))
    if not (said := by_hand.poured(situation, period_now(situation))):
        return None
    known = (situation.settled - situation.facts.assumed) | said.facts.assumed
    names = piece_names(i for i in said.plan.ingots if i.id in said.settled - known)
    return Proposal(folder.path, state, said, f"the pour of {names[:200] or 'nothing new'}")


def _heading(folder: Folder, given: Options) -> Situation:
    """All that tells the day, without reading a book."""
    saved = folder.plan_file.heading if folder.plan_file else Situation()
    return with_choices(saved, folder.choices(given).only("shop", "start", "on"))


def _require_no_step_back(folder: Folder, calendar: Calendar, day: date) -> None:
    if (last := folder.entry.on) and max(1, calendar.period_of(day)) < calendar.period_of(last):
        raise InputError(
            f"{folder.path}: its last update is of {last}, a later {calendar.unit} than "
            f"{day}. Give the day with "
            + option("on")
            + ", or take that update back with cpmelt undo"
        )


def _knowing_the_last_export(folder: Folder, situation: Situation) -> Situation:
    """A plan of an earlier release does not record it, but its revision does."""
    exports = situation.facts.exports
    if not exports or exports[-1].digest:
        return situation
    last = Export(folder.entry.on or exports[-1].day, digest_of(folder.book))
    return situation.knowing(exports=(last,))
