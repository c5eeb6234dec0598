"""From a call's arguments to the situation that it works on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from os import PathLike

import pandas as pd

from cpmelt.api.schedule import Schedule
from cpmelt.files.options import BookOptions
from cpmelt.files.plan.fingerprints import proof_of, with_proof
from cpmelt.files.plan.reader import PlanFile, open_plan
from cpmelt.files.situation import BookSource, with_plan, without_plan
from cpmelt.files.source import FilePath
from cpmelt.files.tables.dates import Dates
from cpmelt.folder.folder import Folder, is_folder
from cpmelt.options import Options
from cpmelt.options.option import WHOLE_NUMBER, whole_option
from cpmelt.orders.day import brought_up_to_date
from cpmelt.orders.matching import reconciled
from cpmelt.orders.situation import Origin, Situation
from cpmelt.planner.complete import completed, with_moves_pinned
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.limits import MAX_PERIOD

PlanSource = FilePath | Schedule | pd.DataFrame
PeriodOrDay = int | date | str


def plan_file(
    plan: PlanSource, given: Options, number: int | None = None, completing: bool = False
) -> PlanFile:
    """With a `number`, the plan is that option of a frontier."""
    if not isinstance(plan, Schedule):
        return open_plan(plan, given, number, completing=completing)
    result, saved = plan.result, plan.situation.as_saved()
    origin = Origin(saved.shop, result.method, proof=proof_of(result))
    saved = replace(saved, options=Options.of(result.problem).over(saved.options), origin=origin)
    return PlanFile("", saved, lambda today: today)


def as_saved(book: BookSource, plan: PlanFile | None, given: Options, now: int = 1) -> Situation:
    """Today's book beside the plan as it was saved. A folder stands for the book, or for both."""
    if folder := folder_at(book):
        return folder.situation(given, plan=plan, now=now)
    if plan is None:
        raise InputError("give a book and its plan, or a planner's folder for both")
    return with_plan(book, plan, dayless(given), now)


def dayless(given: Options) -> Options:
    if given.on:
        advice = " is for a planner's folder; a plan in a file takes " + option("from_week")
        raise InputError(option("on") + advice)
    return given


def opened(book: BookSource, plan: PlanSource | PlanFile | None, given: Options) -> Situation:
    """The book's open orders, and the plan, if there is one, audited for them."""
    if plan is None and not is_folder(book):
        return without_plan(book, dayless(given))
    saved = plan if isinstance(plan, PlanFile | None) else plan_file(plan, given)
    return ready(as_saved(book, saved, given), is_completed=plan is None)


def with_a_plan(book: BookSource, plan: PlanSource | None, given: Options) -> Situation:
    saved = None if plan is None else plan_file(plan, given)
    return ready(as_saved(book, saved, given), is_completed=plan is None)


def ready(saved: Situation, *, is_completed: bool) -> Situation:
    """Audited on its day. Rows that were moved in a workbook first get their heats and plates."""
    return audited(brought_up_to_date(saved), is_completed=is_completed)


def audited(saved: Situation, *, is_completed: bool) -> Situation:
    """With no time gone by. A workbook shows this, since its edits are told by the difference."""
    situation = reconciled(saved)
    if is_completed and situation.moved_by_hand:
        situation = completed(situation)
    return with_moves_pinned(proven(situation))


def folder_at(book: object) -> Folder | None:
    return Folder(book) if isinstance(book, str | PathLike) and is_folder(book) else None


@contextmanager
def folder_to_change(book: object) -> Iterator[Folder]:
    if not (folder := folder_at(book)):
        raise InputError("only a planner's folder can keep that; save the plan to a file instead")
    with Folder.changing(folder.path) as locked:
        yield locked


def proven(situation: Situation) -> Situation:
    return replace(situation, audited=with_proof(situation.result, situation.origin.proof))


def number_or_day(situation: Situation, name: str, when: PeriodOrDay) -> int | date:
    if not isinstance(when, str):
        return when
    if WHOLE_NUMBER.fullmatch(when):
        return int(when)
    if (day := Dates([when], BookOptions(**situation.options.given)).day(when)) is None:
        unit = situation.words.period
        raise InputError(option(name) + f" is a {unit}'s number or a date, not {when}")
    return day


def period_number(
    situation: Situation, name: str, when: PeriodOrDay, least: int = -MAX_PERIOD
) -> int:
    """`when` is a period's number, or a day in that period."""
    calendar, when = situation.calendar, number_or_day(situation, name, when)
    if not isinstance(when, date):
        return whole_option(name, when, least, MAX_PERIOD)
    if calendar.start is None:
        advice = f" is a date, so give {calendar.origin} with "
        raise InputError(option(name) + advice + option("start"))
    if (number := calendar.period_of(when)) < least:
        cause = f" is {when}, but {calendar.unit} 1 starts on {calendar.start}"
        raise InputError(option(name) + cause)
    return whole_option(name, number, least, MAX_PERIOD)
