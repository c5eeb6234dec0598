"""Reading a call's book, shop and plan into a problem."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from cpmelt.api.options import FilePath, Options
from cpmelt.api.schedule import Schedule
from cpmelt.files import SavedPlan, read_book, read_plan, read_shop
from cpmelt.methods import default_seconds, solve
from cpmelt.planner.carry_over import with_ingots
from heuristics.problem import Held, Ingot, InputError, Problem, Result, Shop, default_shop

BookSource = FilePath | pd.DataFrame | Sequence[Ingot]
PlanSource = FilePath | Schedule


@dataclass(frozen=True)
class Inputs:
    """`paths` are the files that were read, which no output may replace."""

    problem: Problem
    options: Options
    paths: tuple[Path, ...]

    def solve(self, method: str) -> Result:
        given = self.options
        budget = given.budget(default_seconds(method))
        return solve(self.problem, method, given, budget=budget, on_progress=given.on_progress)

    def schedule(self, result: Result) -> Schedule:
        return Schedule(result, self.options.first_day, self.paths)


def paths_among(*sources: object) -> tuple[Path, ...]:
    return tuple(Path(source) for source in sources if isinstance(source, str | PathLike))


def read_ingots(book: BookSource, shop: Shop, options: Options) -> tuple[Ingot, ...]:
    if isinstance(book, str | PathLike | pd.DataFrame):
        read = read_book(book, shop, options.reading)
        for notice in read.notices:
            options.on_notice(notice)
        return read.ingots
    ingots = (
        [item for item in book if isinstance(item, Ingot)] if isinstance(book, Sequence) else None
    )
    if ingots is None or len(ingots) < len(book):
        raise InputError("a book is a file's path, a DataFrame or a list of Ingot objects")
    return tuple(ingots)


def load(book: BookSource, options: Options) -> Inputs:
    given = options.shop or default_shop()
    shop = given if isinstance(given, Shop) else read_shop(given)
    costs, allowance = options.costs, options.allowance
    ingots, paths = read_ingots(book, shop, options), paths_among(book, options.shop)
    problem = Problem(ingots, shop, costs, allowance, bool(options.consolidate))
    if faults := problem.unmatched_limits():
        where = "".join(f"{path}: " for path in paths[-1:])
        raise InputError(*(where + fault for fault in faults))
    return Inputs(problem, options, paths)


def load_with_plan(
    book: BookSource, plan: PlanSource, options: Options, option: int | None = None
) -> tuple[Inputs, SavedPlan]:
    """The plan's recorded settings fill in for options not given, its start date included."""
    if isinstance(plan, Schedule):
        inputs = load(
            book,
            replace(options, shop=options.shop or plan.result.problem.shop).inheriting(
                _as_saved(plan)
            ),
        )
        return inputs, saved_plan(plan, inputs)
    inputs = load(book, options.inheriting(read_plan(plan, (), options.reading, option)))
    return replace(inputs, paths=(*inputs.paths, Path(plan))), saved_plan(plan, inputs, option)


def saved_plan(plan: PlanSource, inputs: Inputs, option: int | None = None) -> SavedPlan:
    """The plan with the book's ingots for its own, wherever the book has them."""
    problem, options = inputs.problem, inputs.options
    if not isinstance(plan, Schedule):
        saved = read_plan(plan, problem.ingots, options.reading, option)
        for notice in saved.notices:
            options.on_notice(notice)
        return saved
    saved = _as_saved(plan)
    known = {**saved.recorded, **problem.by_id}
    weeks = tuple(with_ingots(problem, week, known) for week in saved.plan.weeks)
    held = tuple(Held(known[held.ingot.id], held.reason) for held in saved.plan.held)
    return replace(saved, plan=replace(saved.plan, weeks=weeks, held=held))


def _as_saved(schedule: Schedule) -> SavedPlan:
    result, problem = schedule.result, schedule.result.problem
    recorded = {
        **{pour.ingot.id: pour.ingot for _, _, pour in result.plan.pours()},
        **problem.by_id,
    }
    return SavedPlan(
        result.plan,
        problem.costs,
        problem.max_waste,
        schedule.start,
        problem.consolidate,
        result.method,
        recorded=recorded,
    )


def read_problem(book: BookSource, **options: Any) -> Problem:
    """The book, shop and costs as a `Problem`, for `search` and `solve`."""
    return load(book, Options(**options)).problem
