"""Planning a changed book again."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Unpack

import pandas as pd

from cpmelt.api.opening import (
    PeriodOrDay,
    PlanSource,
    as_saved,
    folder_at,
    period_number,
    plan_file,
)
from cpmelt.api.public import public
from cpmelt.api.reported import Reported
from cpmelt.api.schedule import Schedule
from cpmelt.files.plan.reader import PlanFile
from cpmelt.files.situation import BookSource, with_choices, with_forecast
from cpmelt.options import Keywords, Options
from cpmelt.orders.day import brought_up_to_date
from cpmelt.orders.situation import Situation
from cpmelt.planner import replan as replanning
from cpmelt.reports.replan import replan_report
from cpmelt.reports.terminal import Report
from cpmelt.words.messages import option
from heuristics.problem import InputError

Names = str | Iterable[str]


@dataclass(frozen=True, repr=False)
class Replanned(Reported):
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
        frame = pd.DataFrame.from_dict(rows, orient="index", columns=["pieces", "weight"])
        if self.details.balance[0].castings is not None:
            frame["castings"] = [entry.castings for entry in self.details.balance]
            frame["spares"] = [entry.spares for entry in self.details.balance]
        return frame

    def report(self) -> Report:
        return replan_report(self.details)

    def _in_short(self) -> str:
        return f"{self.schedule._in_short()}, {len(self.details.moved)} moved"

    def _repr_html_(self) -> str:
        return self.schedule._repr_html_()


@public
def replan(
    book: BookSource,
    plan: PlanSource | None = None,
    from_week: PeriodOrDay | None = None,
    keep: int | None = None,
    method: str = "horizon",
    *,
    scrapped: Names = (),
    poured: Names = (),
    renamed: Mapping[str, str] | None = None,
    unpin: Names = (),
    not_poured: Names = (),
    fill_kept: bool | None = None,
    drop_promise: Names = (),
    past_orders: BookSource | None = None,
    expect_more: bool = False,
    **options: Unpack[Keywords],
) -> Replanned:
    """Plan a changed book again: the weeks before `from_week` are history.

    `keep` more stay, by default 2 and with nothing added, unless the shop file says otherwise.
    A folder stands for the book and the plan, and is not changed.
    """
    said = {"scrapped": scrapped, "not_poured": not_poured, "drop_promise": drop_promise}
    given = Options(**options, **said, keep=keep, fill_kept=fill_kept, method=method)
    given = given.but(poured=poured, renamed=renamed, unpin=unpin)
    given = given.but(past_orders=past_orders, expect_more=expect_more)
    saved = None if plan is None else plan_file(plan, given)
    first = _first_period(book, saved, given, from_week)
    situation = brought_up_to_date(as_saved(book, saved, given, first))
    first = situation.running if from_week is None else first
    details = replanning.replan(with_forecast(situation, first), first)
    schedule = Schedule.of(details.situation)
    return Replanned(schedule, replace(details, situation=schedule.situation))


def _first_period(
    book: BookSource, saved: PlanFile | None, given: Options, from_week: PeriodOrDay | None
) -> int:
    folder = folder_at(book)
    saved = saved or (folder.plan_file if folder else None)
    heading = saved.heading if saved else Situation()
    if from_week is not None:
        chosen = (folder.choices(given) if folder else given).but(on_notice=None)
        return period_number(
            with_choices(heading, chosen, saved.name if saved else ""),
            "from_week",
            from_week,
            least=1,
        )
    if folder is None:
        raise InputError(
            f"give the first {heading.words.period} to plan with " + option("from_week")
        )
    return heading.plan.history_until + 1
