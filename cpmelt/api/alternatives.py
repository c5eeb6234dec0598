"""Families of plans: frontiers and comparisons."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath
from pathlib import Path
from typing import Unpack

import pandas as pd

from cpmelt import files
from cpmelt.api.opening import (
    PlanSource,
    as_saved,
    folder_to_change,
    opened,
    plan_file,
    proven,
    ready,
)
from cpmelt.api.public import public
from cpmelt.api.reported import Reported
from cpmelt.api.schedule import Schedule
from cpmelt.files.plan.records import format_of
from cpmelt.files.situation import BookSource
from cpmelt.files.source import FilePath
from cpmelt.files.tables.csv_text import frame_bytes
from cpmelt.folder.folder import is_folder
from cpmelt.methods import DEFAULT_SECONDS, METHODS, solve
from cpmelt.options import Keywords, Options
from cpmelt.options.option import periods
from cpmelt.orders.day import brought_up_to_date
from cpmelt.orders.matching import reconciled
from cpmelt.orders.situation import Situation
from cpmelt.planner import frontier as whole_plans
from cpmelt.planner import period_frontier as one_period
from cpmelt.planner.afresh import free_problem, planned, under_way, with_new_plan
from cpmelt.planner.around_kept import frontier_around, moves_since
from cpmelt.planner.compare import Comparison
from cpmelt.planner.what_if import require_valid
from cpmelt.reports.alternatives import comparison_report, frontier_report, options_table
from cpmelt.reports.plots import PLOT_FORMATS, frontier_plot
from cpmelt.reports.terminal import Report
from cpmelt.words import messages
from heuristics.problem import InputError, Result
from heuristics.problem.remainder import after

FRONTIER_FORMATS = (".json", ".csv", *PLOT_FORMATS)


@dataclass(frozen=True, repr=False)
class Frontier(Reported):
    """`options` go from least waste to least tardiness. For one week, `seen` has the details."""

    options: tuple[Schedule, ...]
    seen: tuple[one_period.PeriodOption, ...] = ()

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
                {
                    "format": format_of(self.options[0].situation),
                    "options": [o.to_dict() for o in self.options],
                }
            )
        if suffix == ".csv":
            return frame_bytes(self.table)
        return frontier_plot(self.table, self.options[0].situation.shop, suffix)

    def report(self) -> Report:
        return frontier_report(self._results, self.seen, self.options[0].situation)


@public
def frontier(
    book: BookSource,
    plan: PlanSource | None = None,
    *,
    keep: int | None = None,
    **options: Unpack[Keywords],
) -> Frontier:
    """Efficient whole plans. With a `plan`, they are for its shop and start after its history.

    With `keep`, so many of its open weeks stay, and so does all that is pinned or promised.
    """
    situation = opened(book, plan, given := Options(**options))
    budget = given.budget(whole_plans.FRONTIER_SECONDS)
    if keep is not None:
        if not situation.audited:
            raise InputError(messages.option("keep") + " needs a plan, or a planner's folder")
        require_valid(situation.problem, situation.plan)
        around = frontier_around(situation, periods("keep", keep), budget)
        return Frontier(tuple(map(Schedule.of, around)) or (Schedule.of(situation),))
    results = whole_plans.frontier(
        free_problem(situation), given.effort, budget=budget, on_progress=given.on_progress
    )
    return Frontier(tuple(Schedule.of(with_new_plan(situation, result)) for result in results))


@public
def week_frontier(
    book: BookSource, week: int, plan: PlanSource | None = None, **options: Unpack[Keywords]
) -> Frontier:
    """One week's efficient schedules, after the earlier weeks of `plan` or of the weekly method."""
    situation = replace(opened(book, plan, given := Options(**options)), changes=None)
    problem, earlier = situation.problem, situation.plan if situation.audited else None
    if earlier:
        require_valid(problem, earlier)
    budget = given.budget(one_period.PERIOD_FRONTIER_SECONDS)
    seen = one_period.period_frontier(problem, week, earlier, given.effort, budget=budget)
    efficient = (situation.with_result(each.result) for each in seen if each.number)
    return Frontier(tuple(map(Schedule.of, efficient)), seen)


@public
def pick(
    book: BookSource,
    frontier: FilePath | Frontier,
    option: int,
    *,
    save: bool = False,
    **options: Unpack[Keywords],
) -> Schedule:
    """A frontier's option, counted from 1, as a whole plan: any weeks that it lacks are added.

    With `save`, it becomes the plan of the folder that stands for the book.
    """
    if not save:
        return Schedule.of(_picked(book, frontier, option, Options(**options)))
    with folder_to_change(book) as folder:
        situation = _picked(book, frontier, option, given := Options(**options))
        now = ready(folder.situation(given.but(on_notice=None)), is_completed=False)
        if _gone(now) != _gone(situation):
            raise InputError("the folder has moved on since this frontier was made; make it again")
        situation = replace(situation, changes=moves_since(now.plan, situation.plan))
        folder.add(situation, f"option {option} of the frontier")
    return Schedule.of(situation)


def _gone(situation: Situation) -> object:
    """All that a new plan has to leave as it is."""
    facts = situation.facts
    return situation.plan.history, under_way(situation), facts.begun, facts.missed, situation.scrap


def _picked(
    book: BookSource, frontier: FilePath | Frontier, option: int, given: Options
) -> Situation:
    if not isinstance(frontier, Frontier):
        situation = opened(book, plan_file(frontier, given, option), given)
    elif 1 <= option <= len(frontier.options):
        situation = opened(book, frontier.options[option - 1], given)
    else:
        raise InputError(f"there is no option {option} among the {len(frontier.options)}")
    problem, plan = situation.problem, situation.plan
    require_valid(problem, plan)
    if not plan.held:
        return situation
    left, budget = after(problem, plan.ahead.periods), given.budget(DEFAULT_SECONDS)
    rest = solve(left, "horizon", given.effort, budget=budget, on_progress=given.on_progress)
    whole = replace(plan, periods=(*plan.periods, *rest.plan.periods), held=())
    result = Result.of(problem, whole, "frontier, then horizon", rest.seconds)
    return situation.with_result(result)


@dataclass(frozen=True, repr=False)
class Compared(Reported):
    schedules: dict[str, Schedule]
    details: Comparison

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
        periods = {ingot.id: numbers for ingot, numbers in self.details.moved.items()}
        return pd.DataFrame.from_dict(periods, orient="index", columns=list(self.schedules))

    def report(self) -> Report:
        return comparison_report(self.details, next(iter(self.schedules.values())).situation)


@public
def compare(
    book: BookSource,
    plans: PlanSource | Sequence[PlanSource] = METHODS,
    **options: Unpack[Keywords],
) -> Compared:
    """Methods, by name, and saved plans side by side, all at this call's prices.

    They all start from the first week that is open in every saved plan.
    """
    given = Options(**options)
    plans = [plans] if isinstance(plans, str | PathLike | Schedule | pd.DataFrame) else plans
    sources = {n: p for n, p in enumerate(plans) if not (isinstance(p, str) and p in METHODS)}
    for source in sources.values():
        if isinstance(source, str) and not Path(source).suffix and not Path(source).exists():
            raise InputError(f"{source} is neither a plan file nor one of {', '.join(METHODS)}")
    latest, read = (
        _side_by_side(book, sources, given) if sources else (opened(book, None, given), {})
    )
    # A folder stands for its plan too.
    schedules = {"folder": Schedule.of(latest)} if latest.audited and not sources else {}
    for index, source in enumerate(plans or METHODS):
        name = fspath(source) if isinstance(source, str | PathLike) else read[index].result.method
        schedule = Schedule.of(read.get(index) or planned(latest, name))
        schedules[f"{name} ({index + 1})" if name in schedules else name] = schedule
    return Compared(schedules, Comparison({name: s.result for name, s in schedules.items()}))


def _side_by_side(
    book: BookSource, sources: dict[int, PlanSource], given: Options
) -> tuple[Situation, dict[int, Situation]]:
    """The first plan's prices hold for all, and the shop and history of the latest."""
    saved = {index: plan_file(source, given) for index, source in sources.items()}
    last = max(saved, key=lambda index: saved[index].heading.plan.history_until)
    first, latest = next(iter(saved.values())).heading, saved[last].heading
    recorded = first.options.over(latest.options)
    given = given if is_folder(book) else given.over(Options(shop=latest.origin.shop))
    until, situations = latest.plan.history_until, {}
    for index, each in saved.items():
        heading = replace(each.heading, options=recorded.over(each.heading.options))
        read = as_saved(book, replace(each, heading=heading), given, until + 1)
        aged = replace(read, plan=replace(read.plan, history_until=until))
        situations[index] = proven(reconciled(brought_up_to_date(aged)))
    return situations[last], situations
