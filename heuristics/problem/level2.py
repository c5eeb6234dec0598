"""The protocol between the bi-level search and whatever forms one week's heats."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Protocol

from heuristics.problem.amounts import from_millionths, millionths
from heuristics.problem.budget import Budget
from heuristics.problem.ingot import Ingot
from heuristics.problem.plan import Week
from heuristics.problem.problem import Problem
from heuristics.problem.result import Status
from heuristics.problem.shop import Shop
from heuristics.problem.violation import Rule, Violation
from heuristics.problem.week_rules import check_week


@dataclass(frozen=True)
class WeekTask:
    """Pour some of `candidates`, most urgent first, in week `number`; the frozen ones must go.

    `rewards` gives, by id, what pouring an ingot now is worth. In a `closing` week the allowance
    does not apply. With `must_pour`, an empty week is the answer only if nothing can be poured.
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
        """The shop as it is this week."""
        return self.problem.shop.in_week(self.number)

    @property
    def frozen(self) -> list[Ingot]:
        return [ingot for ingot in self.candidates if ingot.frozen == self.number]

    def allows(self, mass: int, heats: int) -> bool:
        """Whether a melt keeps the allowance. One with a frozen ingot may be forced over it."""
        return self.closing or self.problem.within_allowance(mass, heats)

    def breaches(self, week: Week) -> int:
        return sum(not self.allows(melt.mass, len(melt.heats)) for melt in week.melts)

    def objective(self, week: Week) -> Decimal:
        """The cost of the week's waste and substitutions, less the rewards of its ingots."""
        problem, total = self.problem, 0
        for melt in week.melts:
            total += problem.waste_cost(melt.mass, len(melt.heats), melt.grade)
            for ingot in melt.ingots:
                total += problem.grade_cost(ingot, melt.grade) - millionths(self.rewards[ingot.id])
        return from_millionths(total)

    def violations(self, week: Week) -> list[Violation]:
        """Why `week` is no answer to this task; nothing if it is one."""
        poured = Counter(ingot.id for ingot in week.ingots)
        offered = set(self.candidates)
        faults = {
            "poured twice": [id_ for id_ in poured if poured[id_] > 1],
            "not a candidate": [ingot.id for ingot in week.ingots if ingot not in offered],
            "frozen but not poured": [i.id for i in self.frozen if i.id not in poured],
        }
        found = check_week(self.problem, week)
        found += [
            Violation(Rule.TIME, why, self.number, (), (*ids,))
            for why, ids in faults.items()
            if ids
        ]
        if week.number != self.number:
            found.append(Violation(Rule.TIME, f"week {self.number} was asked for", week.number))
        return found + [
            Violation(Rule.ALLOWANCE, "wastes more than is allowed", self.number, melt.heats)
            for melt in week.melts
            if not self.allows(melt.mass, len(melt.heats))
            and not any(i.frozen for i in melt.ingots)
        ]


@dataclass(frozen=True)
class WeekResult:
    """A week, with feedback for Level I and what is proven about the task's objective.

    `adjustment` is the weight to add to the knapsack's capacity, negative if it was too large.
    The ingots in `tabu` stay out of this round's later selections.
    """

    week: Week
    adjustment: Decimal = Decimal(0)
    tabu: frozenset[str] = frozenset()
    status: Status = "feasible"
    bound: Decimal | None = None


class Level2(Protocol):
    """Anything that turns Level I's selection into a week of melts."""

    def solve(self, task: WeekTask) -> WeekResult: ...
