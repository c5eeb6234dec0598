"""The options that a planner chose, checked and put in the solvers' terms."""

from collections import ChainMap
from copy import copy
from dataclasses import fields
from datetime import date
from decimal import Decimal
from typing import Any, Self

from cpmelt.effort import Effort
from cpmelt.options.declared import OPTIONS, READING
from cpmelt.options.option import NO_LIMIT
from heuristics.problem import Budget, Costs, Problem


class Options:
    """Each declared option is an attribute, which is None if it was not chosen."""

    given: dict[str, Any]
    start: date | None

    def __init__(self, **given: Any) -> None:
        checked = ((k, OPTIONS[k].checked(k, v)) for k, v in given.items() if v is not None)
        self.given = {name: value for name, value in checked if value is not None}

    def __getattr__(self, name: str) -> Any:
        if name not in OPTIONS:
            raise AttributeError(name)
        return self.given.get(name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Options) and self.given == other.given

    def __repr__(self) -> str:
        return f"Options(**{self.given})"

    def but(self, **changes: Any) -> Self:
        """A change to None takes the option back."""
        changed = copy(self)
        changed.given = Options(**{**self.given, **changes}).given
        return changed

    def over(self, *weaker: "Options") -> Self:
        """These options, and for what they leave open the first of the others that has it."""
        return self.but(**ChainMap(self.given, *(each.given for each in weaker)))

    def only(self, *names: str) -> "Options":
        return Options(**{name: self.given.get(name) for name in names})

    def tell(self, notice: str) -> None:
        if self.on_notice:
            self.on_notice(notice)

    @property
    def reading(self) -> dict[str, Any]:
        return self.only(*READING).given

    @property
    def effort(self) -> Effort:
        return Effort(**self.only(*(each.name for each in fields(Effort))).given)

    def budget(self, default_seconds: float | None) -> Budget:
        own = self.effort.budget(default_seconds)
        own.end_with(self.stop)
        return own

    @property
    def costs(self) -> Costs:
        prices = {price.name: self.given.get(f"{price.name}_cost") for price in fields(Costs)}
        return Costs(**{name: value for name, value in prices.items() if value is not None})

    @property
    def allowance(self) -> Decimal | None:
        return None if self.max_waste == NO_LIMIT else self.max_waste

    @property
    def most_periods_early(self) -> int | None:
        return None if self.max_early == NO_LIMIT else self.max_early

    @classmethod
    def of(cls, problem: Problem) -> "Options":
        """Those that give the problem its prices and limits."""
        prices = {f"{each.name}_cost": getattr(problem.costs, each.name) for each in fields(Costs)}
        limits = {"max_waste": problem.max_waste, "max_early": problem.max_early}
        return cls(**prices, **limits, consolidate=problem.consolidate)
