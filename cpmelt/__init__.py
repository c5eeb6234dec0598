"""A melt-shop scheduler: whole-book plans with a proven bound. docs/python.md is the guide."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cpmelt.api import (
        Budget,
        Costs,
        Effort,
        ExactLevel2,
        Furnace,
        Grade,
        Ingot,
        InputError,
        Level2,
        MixLimit,
        NoPlanError,
        Outage,
        Packer,
        Parts,
        PlateType,
        Problem,
        Result,
        Schedule,
        Shop,
        Week,
        WeekResult,
        WeekTask,
        check,
        columns,
        compare,
        default_shop,
        explain,
        frontier,
        generate,
        init,
        mark,
        move,
        pick,
        places,
        plan,
        quote,
        read_problem,
        redo,
        replan,
        search,
        simulate,
        solve,
        undo,
        update,
        week,
        week_frontier,
    )

__version__ = "0.1.0"
__all__ = [
    "Budget",
    "Costs",
    "Effort",
    "ExactLevel2",
    "Furnace",
    "Grade",
    "Ingot",
    "InputError",
    "Level2",
    "MixLimit",
    "NoPlanError",
    "Outage",
    "Packer",
    "Parts",
    "PlateType",
    "Problem",
    "Result",
    "Schedule",
    "Shop",
    "Week",
    "WeekResult",
    "WeekTask",
    "check",
    "columns",
    "compare",
    "default_shop",
    "explain",
    "frontier",
    "generate",
    "init",
    "mark",
    "move",
    "pick",
    "places",
    "plan",
    "quote",
    "read_problem",
    "redo",
    "replan",
    "search",
    "simulate",
    "solve",
    "undo",
    "update",
    "week",
    "week_frontier",
]


def __getattr__(name: str) -> object:
    """Load the solvers on first use, so that `cpmelt --help` need not wait for them."""
    if name not in __all__:
        raise AttributeError(f"module 'cpmelt' has no attribute {name!r}")
    return getattr(import_module("cpmelt.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
