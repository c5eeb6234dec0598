"""What a method returns: an audited plan and what is proven about it."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from heuristics.problem.checker import Audit, check
from heuristics.problem.figures import Figures
from heuristics.problem.plan import Plan
from heuristics.problem.problem import Problem

Status = Literal["optimal", "feasible"]


@dataclass(frozen=True)
class Progress:
    """A moment of a solve: the share of the work that is done, and the best cost and bound."""

    stage: str
    done: float
    seconds: float
    cost: Decimal | None = None
    bound: Decimal | None = None


OnProgress = Callable[[Progress], None]


@dataclass(frozen=True)
class Result:
    """A plan that passed the checker.

    `objective` is the cost of a whole plan, or the Level II objective of one period. `bound` is a
    proven lower bound on it, and `unavoidable_waste` one on the waste of any plan. `trace` holds
    each moment at which the cost or the bound improved.
    """

    problem: Problem
    plan: Plan
    audit: Audit
    method: str
    objective: Decimal
    seconds: float
    bound: Decimal | None = None
    unavoidable_waste: Decimal | None = None
    interrupted: bool = False
    trace: tuple[Progress, ...] = ()

    @classmethod
    def of(cls, problem: Problem, plan: Plan, method: str, seconds: float) -> "Result":
        """Audit a plan that a method made. A broken rule here is a bug, so it is raised."""
        audit = check(problem, plan)
        if not audit.ok:
            faults = "\n".join(map(str, audit.violations))
            raise RuntimeError(f"the {method} method made a plan that breaks rules:\n{faults}")
        return cls(problem, plan, audit, method, audit.figures.cost, seconds)

    @property
    def figures(self) -> Figures:
        return self.audit.figures

    @property
    def status(self) -> Status:
        return "optimal" if self.bound is not None and self.bound >= self.objective else "feasible"

    @property
    def gap(self) -> float | None:
        """The most by which the objective can be above the best, as a share of the objective."""
        if self.bound is None:
            return None
        excess = self.objective - self.bound
        return float(excess / (abs(self.objective) or abs(self.bound))) if excess else 0.0
