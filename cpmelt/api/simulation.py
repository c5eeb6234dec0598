"""Playing a book through the weeks in which its orders came."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Unpack

import pandas as pd

from cpmelt import files
from cpmelt.api.opening import dayless, folder_at
from cpmelt.api.public import public
from cpmelt.api.reported import Reported
from cpmelt.api.schedule import Schedule
from cpmelt.executors import InProcess
from cpmelt.files.plan.records import format_of
from cpmelt.files.situation import (
    BookSource,
    paths_among,
    with_choices,
    with_stock,
    without_plan,
)
from cpmelt.files.source import FilePath
from cpmelt.files.tables.csv_text import frame_bytes
from cpmelt.folder.folder import own_files
from cpmelt.options import RECORDED, Keywords, Options
from cpmelt.options.declared import RULES
from cpmelt.options.option import whole_option
from cpmelt.orders.book import Book
from cpmelt.orders.situation import Situation
from cpmelt.reports.plots import PLOT_FORMATS
from cpmelt.reports.simulation import (
    periods_table,
    simulation_plot,
    simulation_report,
    standings_table,
)
from cpmelt.reports.terminal import Report
from cpmelt.simulation.contest import Standings, contest
from cpmelt.simulation.world import MOST_PERIODS, World
from heuristics.problem import InputError
from heuristics.problem.ingot import order_period
from heuristics.problem.limits import MAX_PERIOD

SIMULATION_FORMATS = (".json", ".csv", *PLOT_FORMATS)


@dataclass(frozen=True, repr=False)
class Simulated(Reported):
    """`schedules` has what each policy poured."""

    schedules: dict[str, Schedule]
    details: Standings
    situation: Situation

    @property
    def table(self) -> pd.DataFrame:
        """A row per policy."""
        return standings_table(self.details)

    @property
    def periods(self) -> pd.DataFrame:
        """A row per policy and week in which it poured."""
        return periods_table(self.details)

    def save(self, *paths: FilePath) -> None:
        """Write every policy's plan as json, the table as csv, or the plot as png or svg."""
        files.save_all(paths, self.situation.sources, SIMULATION_FORMATS, self._bytes)

    def _bytes(self, suffix: str) -> bytes:
        if suffix == ".json":
            plans = {name: schedule.to_dict() for name, schedule in self.schedules.items()}
            return files.json_bytes({"format": format_of(self.situation), "policies": plans})
        return (
            frame_bytes(self.table) if suffix == ".csv" else simulation_plot(self.details, suffix)
        )

    def report(self) -> Report:
        return simulation_report(self.details, self.situation)


@public
def simulate(
    book: BookSource,
    keep: int | None = None,
    *,
    executor: Executor | None = None,
    **options: Unpack[Keywords],
) -> Simulated:
    """Play a book with the column `ordered` under each policy. `time_limit` is for one Monday.

    The policies plan side by side on the `executor`, or else one after another in this process.
    A folder stands for the orders that it has seen, or had seen by the day `on`.
    """
    situation = _played(book, Options(**options, keep=keep))
    given, listed = situation.options, situation.listed
    # A move is no loss to a policy that has nobody to tell of it.
    situation = replace(situation, options=given.over(Options(move_cost=0)))
    rules = situation.problem_of(ingot for ingot in listed if order_period(ingot) >= 1)
    try:
        world = World.of(rules, listed)
    except InputError as error:
        raise InputError(f"{next(iter(paths_among(book)), 'the book')}: {error}") from None
    effort = given.effort if executor is None else replace(given.effort, workers=1)
    kept = whole_option("keep", given.keep or 0, 0, MOST_PERIODS)
    choices = given.only(*RULES, "keep", "fill_kept", "forecast")
    standings = contest(world, kept, choices, effort, executor or InProcess(), given.on_progress)
    schedules = {n: Schedule.of(situation.with_result(r)) for n, r in standings.results.items()}
    return Simulated(schedules, standings, replace(situation, options=given.only(*RECORDED)))


def _played(book: BookSource, given: Options) -> Situation:
    if not (folder := folder_at(book)):
        return without_plan(book, dayless(given), is_played=True)
    situation = with_choices(Situation(), folder.with_its_stock(folder.choices(given)))
    last = situation.calendar.period_of(given.on) if given.on else MAX_PERIOD
    # Past orders have no diameters, and the first export has those that were still open.
    ingots = (
        i
        for i in folder.record.ingots()
        if order_period(i) <= last
        and (i.diameter or order_period(i) < 1 or not situation.shop.plates)
    )
    return with_stock(replace(situation, book=Book(tuple(ingots)), sources=own_files(folder.path)))
