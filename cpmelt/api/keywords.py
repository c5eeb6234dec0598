"""The keywords that the API's functions share, as a type checker sees them."""

from collections.abc import Callable, Mapping
from datetime import date
from os import PathLike
from typing import Any, Literal, TypedDict

import numpy as np

from heuristics.problem import Budget, Shop
from heuristics.problem.amounts import Number
from heuristics.problem.result import OnProgress

Whole = int | np.integer[Any]
Real = float | np.number[Any]
Amount = Number | np.number[Any]
Truth = bool | np.bool_
Day = date | str | np.datetime64


class Keywords(TypedDict, total=False):
    """The keywords below are shared. Most are the command line's flags of the same name. One
    that is None takes a given plan's value, or else its default.

    shop: a `Shop`, or a shop file.
    waste_cost, late_cost, early_cost, substitution_cost, move_cost: the price of a wasted ton, a
        late week, a ton poured a week early, a substituted ton, and a moved ingot.
    max_waste, max_early: the most waste in a heat, and the most weeks early; "none" lifts one.
    consolidate: let ingots use their alt_grades.
    start: the first day of week 1.
    book_lists: "open" or "all" orders.
    columns: the book's header for a field, as in {"weight": "Gross"}.
    sheet, encoding, decimal, date_order, weeks, most_urgent: settle how a file is read.
    time_limit, seed, workers, repeatable: how long, and how, to search.
    iterations, ratio, due_power, weight_power, cutoff: the thesis's parameters.
    stop: a `Budget`; cancel it to end the search with its best plan.
    on_progress, on_notice: hear how the search goes, and what reading skipped or converted.
    """

    shop: Shop | str | PathLike[str] | None
    waste_cost: Amount | None
    late_cost: Amount | None
    early_cost: Amount | None
    substitution_cost: Amount | None
    move_cost: Amount | None
    max_waste: Amount | None
    max_early: Whole | str | None
    consolidate: Truth | None
    start: Day | None
    book_lists: Literal["open", "all"] | None
    columns: Mapping[str, str] | None
    sheet: str | None
    encoding: str | None
    decimal: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy"] | None
    weeks: Literal["plan", "calendar"] | None
    most_urgent: Literal["highest", "lowest"] | None
    time_limit: Real | None
    seed: Whole | None
    workers: Whole | None
    repeatable: Truth | None
    iterations: Whole | None
    ratio: Real | None
    due_power: Real | None
    weight_power: Real | None
    cutoff: Whole | None
    stop: Budget | None
    on_progress: OnProgress | None
    on_notice: Callable[[str], object] | None


KEYWORDS = tuple(Keywords.__annotations__)
