"""Families of plans: frontiers and comparisons."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath
from pathlib import Path
from typing import Unpack

import pandas as pd

from cpmelt import files
from cpmelt.api.inputs import BookSource, Inputs, load
from cpmelt.api.keywords import Keywords
from cpmelt.api.options import FilePath, Options
from cpmelt.api.public import public
from cpmelt.api.saved import PlanSource, open_plan, recorded
from cpmelt.api.schedule import Schedule
from cpmelt.files.plan.records import FORMAT
from cpmelt.files.tables.csv_text import frame_bytes
from cpmelt.methods import METHODS
from cpmelt.orders.intake import Intake
from cpmelt.planner import frontier as whole_plans
from cpmelt.planner import week_frontier as one_week
from cpmelt.planner.compare import Comparison
from cpmelt.planner.what_if import require_valid
from cpmelt.reports.alternatives import comparison_report, frontier_report, options_table
from cpmelt.reports.plots import PLOT_FORMATS, frontier_plot
from cpmelt.reports.terminal import as_text
from heuristics.problem import InputError, Plan, Result
from heuristics.problem.remainder import after

FRONTIER_FORMATS = (".json", ".csv", *PLOT_FORMATS)


@dataclass(frozen=True)
class Frontier:
    """`options` go from least waste to least tardiness. For one week, `seen` has the details."""

    options: tuple[Schedule, ...]
    seen: tuple[one_week.WeekOption, ...] = ()

    @property
    def _results(self) -> list[Result]:
        return [option.result for option in self.options]

    @property
    def table(self) -> pd.DataFrame:
        """A row per option, and for one week also per schedule that the search found."""
        return options_table(self._results, self.seen)

    def save(self, *paths: FilePath) -> None:
        """Write all options as json, their table as csv, or their plot as png or svg."""
        files.save_all(paths, self.options[0].inputs, FRONTIER_FORMATS, self._bytes)

    def _bytes(self, suffix: str) -> bytes:
        if suffix == ".json":
            return files.json_bytes(
                {"format": FORMAT, "options": [o.to_dict() for o in self.options]}
            )
        if suffix == ".csv":
            return frame_bytes(self.table)
        return frontier_plot(self.table, self.options[0].result.problem.shop.weight_unit, suffix)

    def __str__(self) -> str:
        return as_text(frontier_report(self._results, self.seen, self.options[0].dossier.intake))


def _after(book: BookSource, plan: PlanSource | None, given: Options) -> tuple[Inputs, Plan | None]:
    return (load(book, given), None) if plan is None else open_plan(book, plan, given).matched()


@public
def frontier(
    book: BookSource, plan: PlanSource | None = None, **options: Unpack[Keywords]
) -> Frontier:
    """Efficient whole plans. With a `plan`, they are for its shop and start after its history."""
    inputs, _ = _after(book, plan, Options.of(options))
    given = inputs.options
    budget = given.budget(whole_plans.FRONTIER_SECONDS)
    results = whole_plans.frontier(
        inputs.problem, given, budget=budget, on_progress=given.on_progress
    )
    return Frontier(tuple(map(inputs.new_schedule, results)))


@public
def week_frontier(
    book: BookSource, week: int, plan: PlanSource | None = None, **options: Unpack[Keywords]
) -> Frontier:
    """One week's efficient schedules, after the earlier weeks of `plan` or of the weekly method."""
    inputs, earlier = _after(book, plan, Options.of(options))
    if earlier:
        require_valid(inputs.problem, earlier)
    budget = inputs.options.budget(one_week.WEEK_FRONTIER_SECONDS)
    seen = one_week.week_frontier(inputs.problem, week, earlier, inputs.options, budget=budget)
    dossier = replace(inputs.dossier, changes=None)
    return Frontier(tuple(inputs.schedule(o.result, dossier) for o in seen if o.number), seen)


@public
def pick(
    book: BookSource, frontier: FilePath | Frontier, option: int, **options: Unpack[Keywords]
) -> Schedule:
    """A frontier's option, counted from 1, as a whole plan: any weeks that it lacks are added."""
    if not isinstance(frontier, Frontier):
        opened = open_plan(book, frontier, Options.of(options), option)
    elif 1 <= option <= len(frontier.options):
        opened = open_plan(book, frontier.options[option - 1], Options.of(options))
    else:
        raise InputError(f"there is no option {option} among the {len(frontier.options)}")
    inputs, plan = opened.matched()
    problem = inputs.problem
    require_valid(problem, plan)
    if not plan.held:
        return inputs.schedule(opened.audited(inputs, plan))
    rest = replace(inputs, problem=after(problem, plan.ahead.weeks)).solve("horizon")
    whole = replace(plan, weeks=(*plan.weeks, *rest.plan.weeks), held=())
    return inputs.schedule(Result.of(problem, whole, "frontier, then horizon", rest.seconds))


@dataclass(frozen=True)
class Compared:
    schedules: dict[str, Schedule]
    details: Comparison
    intake: Intake | None = None

    @property
    def table(self) -> pd.DataFrame:
        """A row per plan."""
        names = "cost", "waste", "tardiness", "bound", "status"
        rows = {
            key: {name: getattr(s, name) for name in names} for key, s in self.schedules.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index")

    @property
    def moved(self) -> pd.DataFrame:
        """The week in each plan, by the id of every ingot whose weeks differ."""
        weeks = {ingot.id: numbers for ingot, numbers in self.details.moved.items()}
        return pd.DataFrame.from_dict(weeks, orient="index", columns=list(self.schedules))

    def __str__(self) -> str:
        return as_text(comparison_report(self.details, self.intake))


@public
def compare(
    book: BookSource,
    plans: PlanSource | Sequence[PlanSource] = METHODS,
    **options: Unpack[Keywords],
) -> Compared:
    """Methods, by name, and saved plans side by side, all at this call's prices.

    They all start from the first week that is open in every saved plan.
    """
    given = Options.of(options)
    plans = [plans] if isinstance(plans, str | PathLike | Schedule | pd.DataFrame) else plans
    sources = {n: p for n, p in enumerate(plans) if not (isinstance(p, str) and p in METHODS)}
    for source in sources.values():
        if isinstance(source, str) and not Path(source).suffix and not Path(source).exists():
            raise InputError(f"{source} is neither a plan file nor one of {', '.join(METHODS)}")
    inputs, read = _saved_side_by_side(book, sources, given) if sources else (load(book, given), {})
    schedules: dict[str, Schedule] = {}
    for index, source in enumerate(plans or METHODS):
        name = fspath(source) if isinstance(source, str | PathLike) else read[index].result.method
        schedule = read.get(index) or inputs.planned(name)
        schedules[f"{name} ({index + 1})" if name in schedules else name] = schedule
    results = {name: schedule.result for name, schedule in schedules.items()}
    return Compared(schedules, Comparison(results), inputs.dossier.intake)


def _saved_side_by_side(
    book: BookSource, sources: dict[int, PlanSource], given: Options
) -> tuple[Inputs, dict[int, Schedule]]:
    """The first plan's prices hold for all, and the shop and history of the latest."""
    saved = {index: recorded(source, given) for index, source in sources.items()}
    latest = max(saved, key=lambda index: saved[index].plan.history_until)
    given = given.inheriting(next(iter(saved.values()))).inheriting(saved[latest])
    given = replace(given, shop=given.shop or saved[latest].shop)
    until, inputs, schedules = saved[latest].plan.history_until, {}, {}
    for index, source in sources.items():
        opened = open_plan(book, source, given, history_until=until)
        aged = replace(opened.saved, plan=replace(opened.saved.plan, history_until=until))
        inputs[index], plan = replace(opened, saved=aged).matched()
        schedules[index] = inputs[index].schedule(opened.audited(inputs[index], plan))
    return inputs[latest], schedules
