"""The protocol between the bi-level search and whatever forms one period's heats."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Protocol

from heuristics.problem.amounts import from_millionths, millionths
from heuristics.problem.budget import Budget
from heuristics.problem.furnaces import MeltKind
from heuristics.problem.ingot import Ingot
from heuristics.problem.period_rules import check_period
from heuristics.problem.plan import Melt, Period
from heuristics.problem.problem import Problem
from heuristics.problem.result import Status
from heuristics.problem.shop import Shop
from heuristics.problem.violation import Rule, Violation


@dataclass(frozen=True)
class PeriodTask:
    """Pour some of `candidates`, most urgent first, in period `number`; the frozen ones must go.

    `rewards` gives, by id, what pouring an ingot now is worth. In a `closing` period the allowance
    does not apply. With `must_pour`, an empty period is the answer only if nothing can be poured.
    Stock comes last among the candidates, and may fill a melt of ordered ones.
    """

    problem: Problem
    number: int
    candidates: tuple[Ingot, ...]
    rewards: Mapping[str, Decimal]
    closing: bool = False
    must_pour: bool = False
    seed: int = 0
    budget: Budget = field(default_factory=Budget)

    @property
    def shop(self) -> Shop:
        """The shop as it is this period."""
        return self.problem.shop_in(self.number)

    @property
    def orders(self) -> Sequence[Ingot]:
        """The candidates that are worth a heat."""
        spare = self.problem.optional
        return [i for i in self.candidates if i.id not in spare] if spare else self.candidates

    @property
    def frozen(self) -> list[Ingot]:
        return [ingot for ingot in self.candidates if ingot.frozen == self.number]

    def admits(self, kind: MeltKind, mass: int) -> bool:
        """Whether a melt keeps the allowance. One with a frozen ingot may be forced over it."""
        return self.closing or mass >= self.problem.least_load(kind)

    def is_breach(self, melt: Melt) -> bool:
        return not (self.closing or self.problem.keeps_allowance(melt))

    def breaches(self, period: Period) -> int:
        return sum(map(self.is_breach, period.melts))

    def objective(self, period: Period) -> Decimal:
        """The cost of the period's melts but for timing, less the rewards of its ingots."""
        problem, total = self.problem, 0
        for melt in period.melts:
            total += problem.load_cost(melt.kind(problem.shop), melt.mass, melt.grade)
            for ingot in melt.ingots:
                total += problem.ingot_cost(ingot, melt.grade) - millionths(self.rewards[ingot.id])
        return from_millionths(total)

    def violations(self, period: Period) -> list[Violation]:
        """Why `period` is no answer to this task; nothing if it is one."""
        poured = Counter(ingot.id for ingot in period.ingots)
        offered = set(self.candidates)
        faults = {
            "poured twice": [id_ for id_ in poured if poured[id_] > 1],
            "not a candidate": [ingot.id for ingot in period.ingots if ingot not in offered],
            "frozen but not poured": [i.id for i in self.frozen if i.id not in poured],
        }
        found = check_period(self.problem, period)
        found += [
            Violation(Rule.TIME, why, self.number, (), (*ids,))
            for why, ids in faults.items()
            if ids
        ]
        if period.number != self.number:
            found.append(
                Violation(
                    Rule.TIME, f"{self.shop.period} {self.number} was asked for", period.number
                )
            )
        return found + [
            Violation(Rule.ALLOWANCE, "wastes more than is allowed", self.number, melt.heats)
            for melt in period.melts
            if self.is_breach(melt) and not any(i.frozen for i in melt.ingots)
        ]


@dataclass(frozen=True)
class PeriodResult:
    """A period, with feedback for Level I and what is proven about the task's objective.

    `adjustment` is the weight to add to the knapsack's capacity, negative if it was too large.
    The ingots in `tabu` stay out of this round's later selections.
    """

    period: Period
    adjustment: Decimal = Decimal(0)
    tabu: frozenset[str] = frozenset()
    status: Status = "feasible"
    bound: Decimal | None = None


class Level2(Protocol):
    """Anything that turns Level I's selection into a period of melts."""

    def solve(self, task: PeriodTask) -> PeriodResult: ...
