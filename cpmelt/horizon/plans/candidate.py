"""A whole plan in the making."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from heuristics.problem import Melt, Period, Plan, Problem
from heuristics.problem.allowance import breaches
from heuristics.problem.amounts import thousandths
from heuristics.problem.figures import total_cost
from heuristics.problem.plates import find_period

_Identity = tuple[str, frozenset[str]]


@dataclass(frozen=True)
class Candidate:
    """The busy periods by number, and their cost in millionths."""

    periods: Mapping[int, Period]
    cost: int

    @classmethod
    def of(cls, problem: Problem, periods: Iterable[Period]) -> "Candidate":
        busy = sorted(
            (period for period in periods if period.melts), key=lambda period: period.number
        )
        return cls({period.number: period for period in busy}, total_cost(problem, busy))

    def changed(self, problem: Problem, periods: Mapping[int, Period]) -> "Candidate":
        """This candidate with `periods` in place of its own of the same numbers."""
        old = [self.periods[number] for number in periods if number in self.periods]
        cost = self.cost - total_cost(problem, old) + total_cost(problem, periods.values())
        merged = {**self.periods, **periods}
        return Candidate({n: merged[n] for n in sorted(merged) if merged[n].melts}, cost)

    def closed_up(self, problem: Problem, known: Container[int] = ()) -> "Candidate":
        """The heats that are not lit come last, except in periods whose numbers are `known`."""
        gapped = (p for number, p in self.periods.items() if number not in known and _has_gaps(p))
        return self.changed(problem, {p.number: p.without(problem.shop, ()) for p in gapped})

    def period(self, number: int) -> Period:
        return self.periods.get(number) or Period(number)

    def replaced_by(self, other: "Candidate") -> dict[int, Period]:
        """This candidate's periods that are not the very same in `other`."""
        numbers = self.periods.keys() | other.periods.keys()
        return {
            n: self.period(n) for n in numbers if self.periods.get(n) is not other.periods.get(n)
        }

    @property
    def plan(self) -> Plan:
        return Plan(tuple(self.periods.values()))

    @cached_property
    def tardiness(self) -> int:
        """Priority × tardiness, in thousandths."""
        poured = ((i, n) for n, period in self.periods.items() for i in period.ingots if n > i.due)
        return sum(thousandths(ingot.priority) * ingot.tardiness(n) for ingot, n in poured)


def _has_gaps(period: Period) -> bool:
    lit = {(melt.furnace, heat) for melt in period.melts for heat in melt.heats}
    return any(heat > 1 and (furnace, heat - 1) not in lit for furnace, heat in lit)


def forced_breaches(problem: Problem, plan: Plan) -> int | None:
    """How many melts frozen ingots take over the allowance, or None if a breach has no excuse."""
    excuses = [b.excuse for b in breaches(problem, plan)] if problem.allowance is not None else []
    return None if None in excuses else excuses.count("frozen ingot")


def merged(
    problem: Problem, onto: Candidate, before: Mapping[int, Period], after: Candidate
) -> Candidate | None:
    """`onto` with the change that led from the periods `before` to `after`, if the two agree.

    Workers improve different corners of a large plan at once, and this keeps all their gains.
    """
    periods = {}
    for number, old in before.items():
        ours, gone, new = (
            melts_by_identity(w) for w in (onto.period(number), old, after.period(number))
        )
        if ours.keys() == gone.keys():
            periods[number] = after.period(number)
            continue
        removed = gone.keys() - new.keys()
        if not removed <= ours.keys():
            return None
        melts = [melt for key, melt in ours.items() if key not in removed]
        melts += [melt for key, melt in new.items() if key not in gone]
        charges = Period(number, tuple(melts)).as_charges(problem.shop)
        if (period := find_period(problem.shop.in_period(number), number, charges)) is None:
            return None
        periods[number] = period
    both = onto.changed(problem, periods)
    return both if _shares_well(problem, both) else None


def _shares_well(problem: Problem, candidate: Candidate) -> bool:
    """Whether no two periods count on the same piece of stock, or on the same mould."""
    if problem.stock:
        stock = [i.id for period in candidate.periods.values() for i in period.ingots if i.stock]
        if len(set(stock)) < len(stock):
            return False
    moulds = problem.moulds()
    for number, period in candidate.periods.items() if problem.longest_busy > 1 else ():
        if not moulds.takes(period.ingots, number):
            return False
        moulds.add(period.ingots, number)
    return True


def identity(melt: Melt) -> _Identity:
    """What a melt pours, whatever its heats and plates."""
    return melt.grade, frozenset(ingot.id for ingot in melt.ingots)


def melts_by_identity(period: Period) -> dict[_Identity, Melt]:
    return {identity(melt): melt for melt in period.melts}
