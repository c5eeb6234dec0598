"""How hard a search tries."""

import math
from dataclasses import dataclass, replace

from heuristics import SearchSettings
from heuristics.problem import Budget, InputError
from heuristics.problem.amounts import whole
from heuristics.problem.plain import settle_plain


@dataclass(frozen=True)
class Effort:
    """How hard to search. Without a `time_limit` in seconds, each job has its own default.

    `workers` defaults to the machine's cores. A `repeatable` search uses one, and counts its work
    instead of the clock. `iterations` to `cutoff` are the thesis's ITER, RATIO, X, Y and cutoff.
    """

    time_limit: float | None = None
    seed: int = 0
    workers: int | None = None
    repeatable: bool = False
    iterations: int | None = None
    ratio: float | None = None
    due_power: float | None = None
    weight_power: float | None = None
    cutoff: int | None = None

    def __post_init__(self) -> None:
        settle_plain(self)
        if self.time_limit is not None and not 0 <= self.time_limit < math.inf:
            raise InputError(f"the time limit must be 0 seconds or more, not {self.time_limit}")
        if self.workers is not None:
            whole(self.workers, "workers", 1, 1024)
        self.settings(SearchSettings())

    def budget(self, default_seconds: float | None) -> Budget:
        seconds = default_seconds if self.time_limit is None else self.time_limit
        return Budget(seconds, repeatable=self.repeatable)

    def settings(self, defaults: SearchSettings) -> SearchSettings:
        names = "seed", "iterations", "ratio", "due_power", "weight_power", "cutoff"
        given = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        return replace(defaults, **given)
