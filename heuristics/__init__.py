"""Doshi's bi-level search for melt scheduling (1996), and the problem that it solves.

The library needs nothing outside Python's own.
"""

from heuristics.bilevel import search
from heuristics.packer import Packer
from heuristics.problem import (
    Audit,
    Breach,
    Budget,
    Costs,
    Figures,
    Furnace,
    Grade,
    Held,
    Ingot,
    InputError,
    Level2,
    Melt,
    MixLimit,
    NoPlanError,
    Outage,
    Parts,
    Plan,
    PlateType,
    Pour,
    Problem,
    Progress,
    Result,
    Rule,
    Shop,
    Violation,
    check,
    default_shop,
)
from heuristics.released import Week, WeekResult, WeekTask, measure, remaining_tardiness
from heuristics.rewards import UrgencyRewards
from heuristics.settings import SearchSettings

__all__ = [
    "Audit",
    "Breach",
    "Budget",
    "Costs",
    "Figures",
    "Furnace",
    "Grade",
    "Held",
    "Ingot",
    "InputError",
    "Level2",
    "Melt",
    "MixLimit",
    "NoPlanError",
    "Outage",
    "Packer",
    "Parts",
    "Plan",
    "PlateType",
    "Pour",
    "Problem",
    "Progress",
    "Result",
    "Rule",
    "SearchSettings",
    "Shop",
    "UrgencyRewards",
    "Violation",
    "Week",
    "WeekResult",
    "WeekTask",
    "check",
    "default_shop",
    "measure",
    "remaining_tardiness",
    "search",
]
