"""The experiments: which runs they take, and the tables that they give."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from cpmelt.executors import Sweep, sweep
from cpmelt.research.experiments.runs import (
    PolicyRun,
    design_run,
    policy_run,
)
from cpmelt.research.generate import generate
from heuristics.problem import Problem

DESIGNS: dict[str, dict[str, tuple[float, ...]]] = {
    # Table 3.
    "screening": {
        "ITER": (20, 125),
        "RATIO": (0.2, 5),
        "X": (1, 3),
        "Y": (0, 2),
        "allowance": (0, 15),
    },
    # Table 5. ITER and RATIO are at their quickest. At Y = 0, no X could change the index's order.
    "factorial": {
        "ITER": (20,),
        "RATIO": (0.2,),
        "X": (0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5),
        "Y": (2,),
        "allowance": (0, 5, 10, 15),
    },
}
POLICIES = ("zero waste, frozen ingots", "zero waste", "low tardiness")
_REPLICATES, _POLICY_BOOKS = (1, 2), (1, 2, 3)
_PLOTTED_WEEKS = (2, 4)
_FROZEN_SHARE = 0.1


@dataclass(frozen=True)
class Findings:
    """A table of runs for each design, and the policies by book and name."""

    tables: dict[str, pd.DataFrame]
    policies: dict[tuple[int, str], PolicyRun]
    failed: dict[str, str]

    def is_complete(self, design: str) -> bool:
        return not any(name.startswith(design) for name in self.failed)


def varied_factors(design: str) -> list[str]:
    return [name for name, levels in DESIGNS[design].items() if len(levels) > 1]


def jobs(size: int, seed: int) -> dict[Hashable, Callable[[], object]]:
    """Every run by its key, the long ones first. Each kind of experiment has books of its own."""

    def book(number: int, **options: Any) -> Problem:
        return Problem(generate(size, seed=100 * seed + number, **options))

    found: dict[Hashable, Callable[[], object]] = {}
    for number in _POLICY_BOOKS:
        frozen = replace(book(10 + number, frozen=_FROZEN_SHARE), max_waste=Decimal(0))
        free = replace(book(10 + number), max_waste=Decimal(0))
        for name, problem in zip(POLICIES, (frozen, free, book(10 + number)), strict=True):
            found["policies", name, number] = partial(policy_run, problem, _PLOTTED_WEEKS, seed)
    for (design, factors), number in product(DESIGNS.items(), _REPLICATES):
        problem = book(number)
        for levels in product(*factors.values()):
            setting = dict(zip(factors, levels, strict=True))
            found[design, *levels, number] = partial(design_run, problem, setting, seed)
    return found


def run_experiments(
    executor: Executor,
    size: int = 150,
    seed: int = 0,
    on_each: Callable[[int, int], None] = lambda finished, total: None,
) -> Findings:
    """Run everything on synthetic books of `size` ingots."""
    todo = jobs(size, seed)
    outcome = sweep(todo, executor, lambda s: on_each(len(s.done) + len(s.failed), len(todo)))
    return findings(outcome)


def findings(outcome: Sweep) -> Findings:
    return Findings(
        tables={name: _table(outcome.done, name, [*factors]) for name, factors in DESIGNS.items()},
        policies={(k[2], k[1]): run for k, run in outcome.done.items() if k[0] == "policies"},
        failed={" ".join(map(str, key)): why for key, why in outcome.failed.items()},
    )


def _table(done: Mapping[Any, Any], name: str, columns: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame(
        {**dict(zip([*columns, "book"], key[1:], strict=True)), **values}
        for key, values in done.items()
        if key[0] == name
    )
