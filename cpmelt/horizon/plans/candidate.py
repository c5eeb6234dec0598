"""A whole plan in the making."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from heuristics.problem import Melt, Plan, Problem, Week
from heuristics.problem.allowance import breaches
from heuristics.problem.amounts import thousandths
from heuristics.problem.figures import total_cost
from heuristics.problem.plates import find_week

_Identity = tuple[str, frozenset[str]]


@dataclass(frozen=True)
class Candidate:
    """The busy weeks by number, and their cost in millionths."""

    weeks: Mapping[int, Week]
    cost: int

    @classmethod
    def of(cls, problem: Problem, weeks: Iterable[Week]) -> "Candidate":
        busy = sorted((week for week in weeks if week.melts), key=lambda week: week.number)
        return cls({week.number: week for week in busy}, total_cost(problem, busy))

    def changed(self, problem: Problem, weeks: Mapping[int, Week]) -> "Candidate":
        """This candidate with `weeks` in place of its own of the same numbers."""
        old = [self.weeks[number] for number in weeks if number in self.weeks]
        cost = self.cost - total_cost(problem, old) + total_cost(problem, weeks.values())
        merged = {**self.weeks, **weeks}
        return Candidate({n: merged[n] for n in sorted(merged) if merged[n].melts}, cost)

    def week(self, number: int) -> Week:
        return self.weeks.get(number) or Week(number)

    def replaced_by(self, other: "Candidate") -> dict[int, Week]:
        """This candidate's weeks that are not the very same in `other`."""
        numbers = self.weeks.keys() | other.weeks.keys()
        return {n: self.week(n) for n in numbers if self.weeks.get(n) is not other.weeks.get(n)}

    @property
    def plan(self) -> Plan:
        return Plan(tuple(self.weeks.values()))

    @cached_property
    def tardiness(self) -> int:
        """Priority × tardiness, in thousandths."""
        poured = ((i, n) for n, week in self.weeks.items() for i in week.ingots if n > i.due)
        return sum(thousandths(ingot.priority) * ingot.tardiness(n) for ingot, n in poured)


def forced_breaches(problem: Problem, plan: Plan) -> int | None:
    """How many melts frozen ingots take over the allowance, or None if a breach has no excuse."""
    excuses = [b.excuse for b in breaches(problem, plan)] if problem.allowance is not None else []
    return None if None in excuses else excuses.count("frozen ingot")


def merged(
    problem: Problem, onto: Candidate, before: Mapping[int, Week], after: Candidate
) -> Candidate | None:
    """`onto` with the change that led from the weeks `before` to `after`, if the two agree.

    Workers improve different corners of a large plan at once, and this keeps all their gains.
    """
    weeks = {}
    for number, old in before.items():
        ours, gone, new = (
            melts_by_identity(w) for w in (onto.week(number), old, after.week(number))
        )
        if ours.keys() == gone.keys():
            weeks[number] = after.week(number)
            continue
        removed = gone.keys() - new.keys()
        if not removed <= ours.keys():
            return None
        melts = [melt for key, melt in ours.items() if key not in removed]
        melts += [melt for key, melt in new.items() if key not in gone]
        charges = Week(number, tuple(melts)).charges
        if (week := find_week(problem.shop.in_week(number), number, charges)) is None:
            return None
        weeks[number] = week
    return onto.changed(problem, weeks)


def identity(melt: Melt) -> _Identity:
    """What a melt pours, whatever its heats and plates."""
    return melt.grade, frozenset(ingot.id for ingot in melt.ingots)


def melts_by_identity(week: Week) -> dict[_Identity, Melt]:
    return {identity(melt): melt for melt in week.melts}
