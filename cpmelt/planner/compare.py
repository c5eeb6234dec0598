"""Several plans of one book, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass

from heuristics.problem import Ingot, Result


@dataclass(frozen=True)
class Comparison:
    """Audited results by name. A saved plan may break rules; its audit says so."""

    results: Mapping[str, Result]

    @property
    def moved(self) -> dict[Ingot, tuple[int | None, ...]]:
        """The period in each plan, for every ingot that is not in the same period in all."""
        periods = [result.plan.ahead.period_of() for result in self.results.values()]
        ingots = next(iter(self.results.values())).problem.ingots
        placed = {
            ingot: tuple(period_of.get(ingot.id) for period_of in periods) for ingot in ingots
        }
        return {ingot: numbers for ingot, numbers in placed.items() if len(set(numbers)) > 1}
