"""The Python API: files and DataFrames in, schedules out. `cpmelt` re-exports all of it."""

from cpmelt.api import released  # noqa: F401 - it adds the names
from cpmelt.api.alternatives import compare, frontier, pick, week_frontier
from cpmelt.api.by_hand import mark, move, places
from cpmelt.api.explaining import explain
from cpmelt.api.folders import init, redo, undo, update
from cpmelt.api.planning import check, generate, plan, read_problem, week
from cpmelt.api.quoting import quote
from cpmelt.api.reading import columns
from cpmelt.api.replanning import replan
from cpmelt.api.schedule import Schedule
from cpmelt.api.simulation import simulate
from cpmelt.effort import Effort
from cpmelt.level2 import ExactLevel2
from cpmelt.methods import solve
from heuristics import (
    Budget,
    Costs,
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
    Shop,
    Week,
    WeekResult,
    WeekTask,
    default_shop,
    search,
)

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
