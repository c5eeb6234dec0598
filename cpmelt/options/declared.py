"""Every option. `--help` loads this, so it imports nothing heavy."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypedDict

from cpmelt.options.option import (
    Option,
    allowance,
    currency,
    day,
    names,
    periods,
    periods_or_none,
    price,
)
from heuristics.problem import Budget, Ingot, Shop
from heuristics.problem.amounts import Number
from heuristics.problem.result import OnProgress

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    Whole = int | np.integer[Any]
    Real = float | np.number[Any]
    Amount = Number | np.number[Any]
    Truth = bool | np.bool_
    Day = date | str | np.datetime64
else:
    Whole, Real, Amount, Truth, Day = int, float, Number, bool, date | str


def _price(key: str, of: str) -> Option:
    return Option(f"cost of {of}", "C", price, key=f"prices.{key}")


def _one_of(meaning: str, *choices: str) -> Option:
    return Option(meaning, choices=choices)


class Keywords(TypedDict, total=False):
    """The options that all functions of the API share."""

    shop: Annotated[
        Shop | str | PathLike[str] | None,
        Option("a shop file; see: cpmelt example shop", "FILE", from_text=Path),
    ]
    stock: Annotated[
        "str | PathLike[str] | pd.DataFrame | Sequence[Ingot] | None",
        Option("what may be poured for stock: a book without due dates", "FILE", from_text=Path),
    ]
    parts: Annotated[
        "str | PathLike[str] | pd.DataFrame | None",
        Option("a row for each part, with what the book's lines lack", "FILE", from_text=Path),
    ]
    waste_cost: Annotated[Amount | None, _price("waste", "a wasted ton (default 1)")]
    late_cost: Annotated[
        Amount | None, _price("late", "a late week or day at priority 1 (default 10)")
    ]
    early_cost: Annotated[Amount | None, _price("early", "a ton, a week or day early (default 0)")]
    substitution_cost: Annotated[
        Amount | None, _price("substitution", "a substituted ton (default 0.1)")
    ]
    stock_cost: Annotated[
        Amount | None, _price("stock", "a ton poured for stock (default a quarter of waste's)")
    ]
    move_cost: Annotated[Amount | None, _price("move", "moving an ingot to another week or day")]
    currency: Annotated[
        str | None, Option("what the costs are in", "NAME", currency, key="prices.currency")
    ]
    max_waste: Annotated[
        Amount | None,
        Option("most waste in a heat, or none (default)", "T", allowance, key="planning.max_waste"),
    ]
    max_early: Annotated[
        Whole | str | None,
        Option(
            "most weeks or days early, or none (default)",
            "W",
            periods_or_none,
            key="planning.max_early",
        ),
    ]
    consolidate: Annotated[
        Truth | None,
        Option("let ingots use their alt_grades", kind="toggle", key="planning.consolidate"),
    ]

    start: Annotated[
        Day | None, Option("the date on which the plan starts, such as 2027-01-04", "DATE", day)
    ]
    on: Annotated[
        Day | None, Option("in a folder, the day that it is (default today)", "DATE", day)
    ]
    book_lists: Annotated[
        Literal["open", "unshipped", "all"] | None,
        _one_of(
            "whether the book has what is still to pour, still to ship, or all that was ordered",
            *("open", "unshipped", "all"),
        ),
    ]
    columns: Annotated[
        Mapping[str, str] | None,
        Option("the book's header for a field; an id may be A+B", "FIELD=HEADER", kind="pairs"),
    ]
    roles: Annotated[
        Mapping[str, str] | None,
        Option("what a column of the book means; see: cpmelt columns", "HEADER=ROLE", kind="pairs"),
    ]
    statuses: Annotated[
        Mapping[str, str] | None,
        Option("what a status means: open, closed, cancelled or held", "WORD=MEANS", kind="pairs"),
    ]
    units: Annotated[
        "Mapping[str, str | int] | None",
        Option("how many pieces a unit such as set stands for", "WORD=PIECES", kind="pairs"),
    ]
    sheet: Annotated[str | None, Option("the workbook's sheet", "NAME")]
    encoding: Annotated[str | None, Option("the file's code page, such as cp1252", "NAME")]
    decimal: Annotated[
        Literal["point", "comma"] | None, _one_of("the decimal mark", "point", "comma")
    ]
    date_order: Annotated[
        Literal["dmy", "mdy"] | None, _one_of("whether day or month comes first", "dmy", "mdy")
    ]
    weeks: Annotated[
        Literal["plan", "calendar"] | None,
        _one_of("what a bare number such as 12 or W12 counts", "plan", "calendar"),
    ]
    most_urgent: Annotated[
        Literal["highest", "lowest"] | None,
        _one_of("which priority (default highest)", "highest", "lowest"),
    ]

    time_limit: Annotated[Real | None, Option("how long to search", "SECONDS", from_text=float)]
    seed: Annotated[Whole | None, Option("of the search (default 0)", "N", from_text=int)]
    workers: Annotated[
        Whole | None, Option("processes (default: the machine's cores)", "N", from_text=int)
    ]
    repeatable: Annotated[
        Truth | None,
        Option("one seed gives one plan: one worker counts work, not the clock", kind="switch"),
    ]
    iterations: Annotated[
        Whole | None, Option("the thesis's ITER (default 100, else 1)", "ITER", from_text=int)
    ]
    ratio: Annotated[
        Real | None,
        Option("Level I iterations to Level II's (default 4)", "RATIO", from_text=float),
    ]
    due_power: Annotated[Real | None, Option("the thesis's X (default 1)", "X", from_text=float)]
    weight_power: Annotated[Real | None, Option("the thesis's Y (default 0)", "Y", from_text=float)]
    cutoff: Annotated[
        Whole | None, Option("how far ahead Level I looks (default 10)", "WEEKS", from_text=int)
    ]

    stop: Annotated[
        Budget | None, Option("cancel it to end the search with its best plan", kind="no flag")
    ]
    on_progress: Annotated[OnProgress | None, Option("hears how the search goes", kind="no flag")]
    on_notice: Annotated[
        Callable[[str], object] | None,
        Option("hears what reading skipped or converted", kind="no flag"),
    ]


def _said(meaning: str, metavar: str = "ID") -> Option:
    return Option(meaning, metavar, names, kind="repeated")


_OF_SOME_OPERATIONS = {
    "method": Option(
        "horizon (default) optimises across weeks and proves a bound; weekly solves each week "
        "exactly; thesis is the 1996 heuristic",
        choices=("horizon", "weekly", "thesis"),
    ),
    "past_orders": Option(
        "earlier orders, with the column ordered; short melts may wait for more like them",
        "FILE",
        from_text=Path,
    ),
    "expect_more": Option("expect more orders in the book's own mix", kind="switch"),
    "complete": Option("find heats and plates for rows that changed week", kind="switch"),
    "from_week": Option("a number or date: the first week or day that may change", "WHEN"),
    "due": Option("a number or date: can the order be poured by then?", "WHEN"),
    "keep": Option(
        "open weeks or days that stay", "K", periods, from_text=int, key="planning.keep"
    ),
    "fill_kept": Option(
        "let ingots take spare room in the kept weeks", kind="toggle", key="planning.fill_kept"
    ),
    "forecast": Option(
        "let short melts wait for orders like those that the folder has seen",
        kind="toggle",
        key="planning.forecast",
    ),
    "poured": _said("it was poured, though the book still lists it or its week has not come"),
    "unpin": _said("a pinned piece may move again; also a line, or all"),
    "renamed": Option(
        "the plan's line OLD is the book's NEW; with no NEW, it is none of them",
        "OLD=NEW",
        kind="pairs",
    ),
    "yes": Option(
        "go on although an export cancels most of the book, or a heat is poured out of turn",
        kind="switch",
    ),
    "dry_run": Option("show what would change, and save nothing", kind="switch"),
    "save": Option("make it the folder's plan", kind="switch"),
    "to": Option("a number or date: where to; without it, list the places", "WHEN"),
    "furnace": Option("into a new melt of this furnace, or into its --heat", "NAME"),
    "heat": Option("into the melt that has this heat", "N", from_text=int),
    "pin": _said("it keeps its week or day; also a line"),
    "promise": Option("save the promise in the folder", kind="switch"),
    "scrapped": _said("it was poured and lost; ID=3 counts castings of a box or a line"),
    "not_poured": _said('it is planned again; also "week 3 heat 2" or "day 3 EAF"'),
    "drop_promise": _said("a quote came to nothing, or its week no longer binds", "ORDER"),
}

KEYWORDS = tuple(Keywords.__annotations__)
OPTIONS: dict[str, Option] = {
    **{name: hint.__metadata__[0] for name, hint in Keywords.__annotations__.items()},
    **_OF_SOME_OPERATIONS,
}

READING = (
    *("sheet", "columns", "roles", "statuses", "units", "encoding"),
    *("decimal", "date_order", "weeks", "most_urgent"),
)
"""These settle how a book is read."""
RULES = (
    *("waste_cost", "late_cost", "early_cost", "substitution_cost", "stock_cost", "move_cost"),
    *("currency", "max_waste", "max_early", "consolidate"),
)
"""These say which plans are allowed and what they cost."""
RECORDED = (*RULES, "start", "book_lists")
"""A saved plan has these, and they hold for its next use unless others are given."""
