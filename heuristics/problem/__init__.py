"""The problem's types, the checker and the Level II protocol."""

from heuristics.problem.allowance import Breach
from heuristics.problem.budget import Budget
from heuristics.problem.checker import Audit, check
from heuristics.problem.costs import Costs
from heuristics.problem.equipment import PlateType
from heuristics.problem.errors import InputError, NoPlanError
from heuristics.problem.figures import Figures, measure, remaining_tardiness
from heuristics.problem.furnaces import Furnace, MeltKind
from heuristics.problem.grades import Grade
from heuristics.problem.ingot import Ingot
from heuristics.problem.level2 import Level2, PeriodResult, PeriodTask
from heuristics.problem.mix import MixLimit
from heuristics.problem.outages import Outage
from heuristics.problem.parts import Parts
from heuristics.problem.plan import Held, Melt, Period, Plan, Pour
from heuristics.problem.problem import Problem
from heuristics.problem.result import Progress, Result
from heuristics.problem.shop import Shop, default_shop
from heuristics.problem.violation import Rule, Violation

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
    "MeltKind",
    "MixLimit",
    "NoPlanError",
    "Outage",
    "Parts",
    "Period",
    "PeriodResult",
    "PeriodTask",
    "Plan",
    "PlateType",
    "Pour",
    "Problem",
    "Progress",
    "Result",
    "Rule",
    "Shop",
    "Violation",
    "check",
    "default_shop",
    "measure",
    "remaining_tardiness",
]
