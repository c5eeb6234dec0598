"""The released names that say week, or that take a shop to have one furnace."""

import inspect
from collections.abc import Callable, Iterable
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


def _on(kind: Any) -> Callable[[type], None]:
    """The decorated class only holds members, which go to `kind`."""

    def add(members: type) -> None:
        for name, member in vars(members).items():
            if not name.startswith("_"):
                setattr(kind, name, member)

    return add


@_on(problem.Shop)
class _Shop:
    min_mass = property(lambda shop: shop.furnaces[0].min_mass)
    max_mass = property(lambda shop: shop.furnaces[0].max_mass)
    melt_sizes = property(lambda shop: tuple(range(1, shop.furnaces[0].most_heats + 1)))

    def heats_for(self: Any, mass: int) -> Any:
        return self.furnaces[0].heats_for(mass)

    def wasted_mass(self: Any, mass: int, heats: int) -> Any:
        return self.kind(0, heats).wasted(mass)

    def limits_on(self: Any, ingot: problem.Ingot) -> Any:
        return tuple(hold.group[0] for hold in self.holds(ingot))


@_on(problem.Problem)
class _Problem:
    def within_allowance(self: Any, mass: int, heats: int) -> Any:
        return mass >= self.least_load(self.shop.kind(0, heats))

    def waste_cost(self: Any, mass: int, heats: int, grade: str = "") -> Any:
        return self.waste_rate_of(grade) * self.shop.kind(0, heats).wasted(mass)


@_on(problem.PeriodTask)
class _Task:
    def allows(self: Any, mass: int, heats: int) -> Any:
        return self.admits(self.shop.kind(0, heats), mass)


@_on(problem.Period)
class _Period:
    charges = property(lambda period: [(melt.grade, melt.ingots) for melt in period.melts])


@_on(problem.MixLimit)
class _MixLimit:
    def allows(self: Any, ingots: Iterable[problem.Ingot]) -> Any:
        group = list(filter(self.covers, ingots))
        return self.holds(len(group), sum(ingot.mass for ingot in group))

    def holds(self: Any, count: int, mass: int) -> Any:
        is_light = self.max_tons is None or mass <= 1000 * self.max_tons
        return is_light and (self.max_ingots is None or count <= self.max_ingots)


Week, WeekResult, WeekTask = problem.Period, problem.PeriodResult, problem.PeriodTask
measure = with_week_keywords(problem.measure)
remaining_tardiness = with_week_keywords(problem.remaining_tardiness)

for _kind in (
    *(problem.Ingot, problem.Outage, problem.Problem, problem.Plan, problem.Breach),
    *(problem.Violation, WeekResult, WeekTask, UrgencyRewards),
):
    keep_week_names(_kind)
keep_week_names(problem.Shop, unless="period")
