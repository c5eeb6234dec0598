"""Playing a book through the weeks in which its orders came."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Unpack

import pandas as pd

from cpmelt import files
from cpmelt.api.inputs import BookSource, given_shop, paths_among, problem_of, read_orders
from cpmelt.api.keywords import Keywords
from cpmelt.api.options import FilePath, Options
from cpmelt.api.public import public
from cpmelt.api.schedule import Schedule
from cpmelt.executors import InProcess
from cpmelt.files.plan.records import FORMAT
from cpmelt.files.tables.csv_text import frame_bytes
from cpmelt.orders.intake import Intake
from cpmelt.reports.plots import PLOT_FORMATS
from cpmelt.reports.simulation import (
    simulation_plot,
    simulation_report,
    standings_table,
    weeks_table,
)
from cpmelt.reports.terminal import as_text
from cpmelt.simulation.contest import Standings, contest
from cpmelt.simulation.world import MOST_WEEKS, World
from heuristics.problem import InputError, default_shop
from heuristics.problem.amounts import whole
from heuristics.problem.ingot import order_week

SIMULATION_FORMATS = (".json", ".csv", *PLOT_FORMATS)


@dataclass(frozen=True)
class Simulated:
    """`schedules` has what each policy poured."""

    schedules: dict[str, Schedule]
    details: Standings
    intake: Intake | None = None

    @property
    def table(self) -> pd.DataFrame:
        """A row per policy."""
        return standings_table(self.details)

    @property
    def weeks(self) -> pd.DataFrame:
        """A row per policy and week in which it poured."""
        return weeks_table(self.details)

    def save(self, *paths: FilePath) -> None:
        """Write every policy's plan as json, the table as csv, or the plot as png or svg."""
        inputs = next(iter(self.schedules.values())).inputs
        files.save_all(paths, inputs, SIMULATION_FORMATS, self._bytes)

    def _bytes(self, suffix: str) -> bytes:
        if suffix == ".json":
            plans = {name: schedule.to_dict() for name, schedule in self.schedules.items()}
            return files.json_bytes({"format": FORMAT, "policies": plans})
        return (
            frame_bytes(self.table) if suffix == ".csv" else simulation_plot(self.details, suffix)
        )

    def __str__(self) -> str:
        return as_text(simulation_report(self.details, self.intake))


@public
def simulate(
    book: BookSource,
    keep: int = 0,
    *,
    executor: Executor | None = None,
    **options: Unpack[Keywords],
) -> Simulated:
    """Play a book with the column `ordered` under each policy. `time_limit` is for one Monday.

    The policies plan side by side on the `executor`, or else one after another in this process.
    """
    given = replace(Options.of({"move_cost": 0, **options}), ordered="need")
    shop, paths = given_shop(given) or default_shop(), paths_among(book, given.shop)
    read = read_orders(book, shop, given, {})  # the shop need not be able to pour a past order
    rules = problem_of(read, [i for i in read.ingots if order_week(i) >= 1], shop, given)
    try:
        world = World.of(rules, read.ingots)
    except InputError as error:
        raise InputError(
            *(f"{path}: {error}" for path in paths_among(book) or ["the book"])
        ) from None
    effort = given.effort if executor is None else replace(given.effort, workers=1)
    kept = whole(keep, "--keep", 0, MOST_WEEKS)
    standings = contest(world, kept, effort, executor or InProcess(), given.on_progress)
    schedules = {name: Schedule(r, given.first_day, paths) for name, r in standings.results.items()}
    return Simulated(schedules, standings, read.intake(shop))
