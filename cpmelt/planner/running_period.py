"""The melts that the running period has already poured.

Nothing may join them, and they never change.
To a search, each is of a grade of its own and frozen, so it still uses its heats and plates.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from cpmelt.planner.carry_over import still_ordered
from heuristics.problem import Grade, Melt, Period, Plan, Pour, Problem, Shop


@dataclass(frozen=True)
class PouredMelts:
    """By the grade that stands for each."""

    period: int = 0
    melts: dict[str, Melt] = field(default_factory=dict)

    @classmethod
    def of(cls, problem: Problem, plan: Plan, begun: Collection[str]) -> "PouredMelts":
        """A melt is poured whole, so one piece that has `begun` tells of all of it."""
        periods = (
            still_ordered(problem, w) for w in plan.periods if w.number == problem.first_period
        )
        melts = (
            m for period in periods for m in period.melts if any(i.id in begun for i in m.ingots)
        )
        return cls(
            problem.first_period,
            {f"{m.grade} of heat {m.heats} {m.furnace}".strip(): m for m in melts},
        )

    @property
    def ids(self) -> set[str]:
        return {ingot.id for melt in self.melts.values() for ingot in melt.ingots}

    def sealed_problem(self, problem: Problem) -> Problem:
        if not self.melts:
            return problem
        grades = {i.id: grade for grade, melt in self.melts.items() for i in melt.ingots}
        # A mix limit on the grade looks among the other columns first.
        ingots = (
            replace(
                i,
                grade=grades[i.id],
                alt_grades=(),
                release=1,
                frozen=self.period,
                extra={"grade": i.grade, **i.extra},
            )
            if i.id in grades
            else i
            for i in problem.pieces
            if i.id in grades or i.id not in problem.optional
        )
        return replace(problem, ingots=tuple(ingots), shop=self._sealed_shop(problem.shop))

    def _sealed_shop(self, shop: Shop) -> Shop:
        """Each grade that stands for a melt keeps its rank, and its furnace melts it."""
        ranks = [Grade(name, rank=shop.rank_of(melt.grade)) for name, melt in self.melts.items()]
        furnaces = (
            replace(
                f,
                grades=(
                    *f.grades,
                    *(g for g, m in self.melts.items() if m.furnace in ("", f.name)),
                ),
            )
            if f.grades
            else f
            for f in shop.furnaces
        )
        grades = (*shop.grades, *(grade for grade in ranks if grade.rank))
        return replace(shop, furnaces=tuple(furnaces), grades=grades)

    def sealed_period(self, sealed: Problem, others: Period | None = None) -> Period:
        """With the melts of `others` that are not poured."""
        own = (
            Melt(
                melt.heats,
                grade,
                tuple(Pour(sealed.by_id[p.ingot.id], p.plate) for p in melt.pours),
                furnace=melt.furnace,
            )
            for grade, melt in self.melts.items()
        )
        rest = (
            m
            for m in (others.melts if others else ())
            if self.ids.isdisjoint(i.id for i in m.ingots)
        )
        return Period(self.period, tuple(sorted((*own, *rest), key=lambda melt: melt.place)))

    def unsealed(self, plan: Plan) -> Plan:
        periods = (
            Period(period.number, tuple(self.melts.get(melt.grade, melt) for melt in period.melts))
            for period in plan.periods
        )
        return replace(plan, periods=tuple(periods))
