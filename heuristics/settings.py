"""The parameters of the bi-level search."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from heuristics.problem import Ingot, InputError, Problem
from heuristics.problem.plain import settle_plain
from heuristics.rewards import UrgencyRewards

Rewards = Callable[[Problem, int, Sequence[Ingot], Sequence[Ingot]], Mapping[str, Decimal]]
"""From the problem, the period, its pool and all unpoured ingots to a reward by id for the pool."""


@dataclass(frozen=True)
class SearchSettings:
    """The defaults are the thesis's method at 20 × 5 iterations.

    `iterations` (ITER) is split between the levels in the proportion `ratio` (RATIO) to 1.
    `due_power` (X) and `weight_power` (Y) shape the knapsack's index. Only ingots due within
    `cutoff` periods compete. Problem-space search moves due dates by up to `perturbation` periods.

    The knapsack starts at `capacity` times the furnace's, its caps are `breadth` times the shop's,
    and it is adapted at most `adaptations` times a round. The best period has the most `tonnage`,
    or the least Level II `objective` under `rewards`.
    """

    iterations: int = 100
    ratio: float = 4.0
    due_power: float = 1.0
    weight_power: float = 0.0
    cutoff: int = 10
    seed: int = 0
    perturbation: float = 2.0
    capacity: float = 0.8
    breadth: float = 1.0
    adaptations: int = 50
    judge: Literal["tonnage", "objective"] = "tonnage"
    rewards: Rewards = UrgencyRewards()  # noqa: RUF009 - frozen, so safe to share

    def __post_init__(self) -> None:
        settle_plain(self)
        for name in ("iterations", "ratio", "cutoff", "capacity", "breadth"):
            if not 0 < getattr(self, name) < math.inf:
                raise InputError(f"{name} must be above 0, not {getattr(self, name)}")
        for name in ("due_power", "weight_power"):
            if not -10 <= getattr(self, name) <= 10:
                raise InputError(f"{name} must be from -10 to 10, not {getattr(self, name)}")

    @property
    def rounds(self) -> int:
        """The Level I iterations a period."""
        return min(self.iterations, max(1, round(math.sqrt(self.iterations * self.ratio))))

    @property
    def passes(self) -> int:
        """The packer's iterations for each selection."""
        return max(1, round(self.iterations / self.rounds))
