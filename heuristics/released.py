"""The released names that say week. Each forwards to the one that says period."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar, cast

from heuristics import problem
from heuristics.rewards import UrgencyRewards

Function = TypeVar("Function", bound=Callable[..., Any])


def _released(name: str) -> str:
    return name.replace("period", "week")


def with_week_keywords(function: Function, *, unless: str = "") -> Function:
    """It also takes `first_week` for `first_period`, and so on, and shows those names."""
    signature = inspect.signature(function)
    names = {_released(n): n for n in signature.parameters if "period" in n and n != unless}
    if not names:
        return function

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        # `dataclasses.replace` gives both names, and then the released one has the change.
        for old in names.keys() & keywords.keys() if keywords else ():
            keywords[names[old]] = keywords.pop(old)
        return function(*arguments, **keywords)

    shown = {new: old for old, new in names.items()}
    parameters = [p.replace(name=shown.get(p.name, p.name)) for p in signature.parameters.values()]
    vars(call)["__signature__"] = signature.replace(parameters=parameters)
    return cast(Function, call)


def keep_week_names(kind: Any, *, unless: str = "") -> None:
    """For a dataclass: its fields, properties and methods, and their keywords."""
    for name in {*vars(kind), *(each.name for each in fields(kind))}:
        member, old = vars(kind).get(name), _released(name)
        if name == unless or (name.startswith("_") and name not in ("__init__", "__call__")):
            continue
        if inspect.isfunction(member):
            setattr(kind, old, with_week_keywords(member, unless=unless))
        elif not hasattr(kind, old) and old not in kind.__annotations__:
            setattr(kind, old, property(attrgetter(name)))


Week, WeekResult, WeekTask = problem.Period, problem.PeriodResult, problem.PeriodTask
measure = with_week_keywords(problem.measure)
remaining_tardiness = with_week_keywords(problem.remaining_tardiness)

for _kind in (
    *(problem.Ingot, problem.Outage, problem.Problem, problem.Plan, problem.Breach),
    *(problem.Violation, WeekResult, WeekTask, UrgencyRewards),
):
    keep_week_names(_kind)
keep_week_names(problem.Shop, unless="period")
