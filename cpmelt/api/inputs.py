"""Reading a call's book and shop into a problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from cpmelt.api.keywords import Keywords
from cpmelt.api.options import FilePath, Options
from cpmelt.api.public import public
from cpmelt.api.schedule import Schedule
from cpmelt.files import Book, read_book, read_shop
from cpmelt.files.book.remembered import read_as_before
from cpmelt.forecast.outlook import Outlook
from cpmelt.horizon.expecting import Expecting
from cpmelt.methods import default_seconds, solve_expecting
from cpmelt.orders.dossier import Dossier
from cpmelt.orders.lines import in_pour_order
from heuristics.problem import Ingot, InputError, Plan, Problem, Result, Shop, check, default_shop
from heuristics.problem.ingot import some_ids

BookSource = FilePath | pd.DataFrame | Sequence[Ingot]


@dataclass(frozen=True)
class Inputs:
    """`problem` is what lies after `history`. No output may replace the `paths` that were read.

    `listed` is the whole book, and `outlook` what is expected of the orders still to come.
    """

    problem: Problem
    options: Options
    paths: tuple[Path, ...]
    dossier: Dossier
    listed: tuple[Ingot, ...]
    history: Plan = field(default_factory=Plan)
    outlook: Outlook | None = None

    def solve(self, method: str) -> Result:
        return self._solved(method).result

    def _solved(self, method: str) -> Expecting:
        given = self.options
        budget = given.budget(default_seconds(method))
        return solve_expecting(
            self.problem, method, self.outlook, given, budget, on_progress=given.on_progress
        )

    def planned(self, method: str) -> Schedule:
        solved = self._solved(method)
        schedule = self.new_schedule(solved.result)
        waiting = solved.waiting(self.problem, schedule.result.plan.ahead)
        return replace(schedule, dossier=replace(schedule.dossier, waiting=waiting))

    def schedule(self, result: Result, dossier: Dossier | None = None) -> Schedule:
        return Schedule(result, self.options.first_day, self.paths, dossier or self.dossier)

    def new_schedule(self, result: Result) -> Schedule:
        """A plan that was made afresh, after the history, with each line's pieces counting up."""
        plan = in_pour_order(result.plan, {})
        weeks = self.history.weeks + plan.weeks
        plan = replace(plan, weeks=weeks, history_until=self.history.history_until)
        if plan != result.plan:
            result = replace(result, plan=plan, audit=check(result.problem, plan))
        return self.schedule(result, replace(self.dossier, changes=None))


def paths_among(*sources: object) -> tuple[Path, ...]:
    return tuple(Path(source) for source in sources if isinstance(source, str | PathLike))


def read_orders(
    book: BookSource, shop: Shop, options: Options, remembered: Mapping[str, Any] | None = None
) -> Book:
    """With a plan's `remembered` ways of reading, the book may also list what is history."""
    if isinstance(book, str | PathLike | pd.DataFrame):
        if remembered is None:
            read = read_book(book, shop, options.reading)
        else:
            read = read_as_before(book, shop, options.reading, remembered)
        for notice in read.notices:
            options.on_notice(notice)
        return read
    ingots = [i for i in book if isinstance(i, Ingot)] if isinstance(book, Sequence) else None
    if ingots is None or len(ingots) < len(book):
        raise InputError("a book is a file's path, a DataFrame or a list of Ingot objects")
    if options.ordered == "need" and (undated := [i for i in ingots if i.ordered is None]):
        raise InputError(f"the week in which it was ordered is missing for {some_ids(undated, 5)}")
    return Book(tuple(ingots))


def given_shop(options: Options) -> Shop | None:
    if isinstance(options.shop, Shop):
        return options.shop.starting(options.first_day)
    return read_shop(options.shop, options.first_day) if options.shop else None


def problem_of(
    book: Book, ingots: Sequence[Ingot], shop: Shop, options: Options, first_week: int = 1
) -> Problem:
    """The problem of pouring `ingots`, the book's open ones."""
    if refused := dict.fromkeys(book.refusals[i.line] for i in ingots if i.line in book.refusals):
        raise InputError(*refused)
    prices = options.costs, options.allowance, bool(options.consolidate)
    problem = Problem(tuple(ingots), shop, *prices, first_week, max_early=options.most_weeks_early)
    if book.ingots and (faults := problem.unmatched_limits()):
        where = "".join(f"{path}: " for path in paths_among(options.shop))
        raise InputError(*(where + fault for fault in faults))
    return problem


def load(book: BookSource, options: Options) -> Inputs:
    shop = given_shop(options) or default_shop()
    read = read_orders(book, shop, options)
    dossier = Dossier(
        options.first_day, read.reading, options.kind_of_book, intake=read.intake(shop)
    )
    problem = problem_of(read, read.ingots, shop, options)
    return Inputs(problem, options, paths_among(book, options.shop), dossier, read.ingots)


@public
def read_problem(book: BookSource, **options: Unpack[Keywords]) -> Problem:
    """The book, shop and costs as a `Problem`, for `search` and `solve`."""
    return load(book, Options.of(options)).problem
