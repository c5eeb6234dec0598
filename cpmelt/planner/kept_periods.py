"""The periods that the shop has already been given, and what may still change in them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from cpmelt.level2.nearest import filled, nearest
from cpmelt.orders.lines import piece_names, with_ingots
from cpmelt.planner.carry_over import ample, mended, most_of, newly_frozen, still_ordered
from cpmelt.planner.running_period import PouredMelts
from heuristics.problem import Budget, Ingot, NoPlanError, Period, Plan, Problem, Rule, Violation
from heuristics.problem.period_rules import check_period
from heuristics.problem.pins import with_frozen


@dataclass(frozen=True)
class KeptPeriods:
    """The periods before `first_free`, by number. `broken` says why any had to change."""

    problem: Problem
    first_free: int
    poured: PouredMelts
    periods: Mapping[int, Period] = field(default_factory=dict)
    broken: Mapping[int, tuple[str, ...]] = field(default_factory=dict)

    def period(self, number: int) -> Period:
        return self.periods.get(number, Period(number))

    @property
    def plan(self) -> Plan:
        busy = (
            self.periods[number] for number in sorted(self.periods) if self.periods[number].melts
        )
        return Plan(tuple(busy), kept_until=self.first_free - 1)

    @property
    def count(self) -> int:
        return self.first_free - self.problem.first_period

    @property
    def _known(self) -> Problem:
        """For a question about one of these periods, whose moulds the others may hold."""
        return self.problem.beside(self.periods.values())

    def before(self, near: Plan) -> Plan:
        """These periods, and then what `near` has after them."""
        there = self.plan.period_of()
        rest = {ingot.id: ingot for ingot in near.ingots if ingot.id not in there}
        free = (
            w.restricted(self.problem.shop, rest)
            for w in near.periods
            if w.number >= self.first_free
        )
        return Plan((*self.plan.periods, *free))

    def open_to(self, joiners: Collection[str], loose: Collection[str] = ()) -> Problem:
        """The whole problem. What is kept is frozen, unless `loose`, and only `joiners` join it."""
        period_of = self.plan.period_of()

        def barred(pieces: Iterable[Ingot]) -> tuple[Ingot, ...]:
            return tuple(
                i
                if i.frozen or i.id in joiners or i.id in period_of
                else replace(i, release=max(i.release, self.first_free))
                for i in pieces
            )

        problem = self.problem
        problem = replace(problem, ingots=barred(problem.ingots), stock=barred(problem.stock))
        held = {id_: period for id_, period in period_of.items() if id_ not in loose}
        return with_frozen(problem, held)

    def carried_from(
        self, old: Plan, pinned: Collection[str], promised: Collection[str], budget: Budget
    ) -> "KeptPeriods":
        """The old plan's periods for today's book and shop. What is promised is the last to go."""
        problem, kept = self.problem, self
        before = {period.number: period for period in old.periods}
        frozen = {ingot.frozen for ingot in problem.ingots if ingot.frozen}
        numbers = (n for n in {*before, *frozen} if problem.first_period <= n < self.first_free)
        for number in sorted(numbers):
            period = still_ordered(problem, before.get(number, Period(number)))
            if self._has_begun(number):
                period = self.poured.sealed_period(problem, period)
            incoming = newly_frozen(problem, period)
            causes = [_cause(fault) for fault in check_period(kept._known, period)]
            new = kept._mended(period, promised, ample(budget)) if causes or incoming else period
            by_book = (i for i in incoming if i.id not in pinned)
            causes += [f"{problem.shop.piece_name} {i.id} is now frozen to it" for i in by_book]
            if (by_hand := [i for i in incoming if i.id in pinned]) and _left(period, new):
                causes.append(f"{piece_names(by_hand)} was moved there by hand")
            kept = kept._with(period, new, causes)
        return kept

    def _has_begun(self, number: int) -> bool:
        return number == self.poured.period and bool(self.poured.melts)

    def _mended(self, period: Period, promised: Collection[str], budget: Budget) -> Period:
        problem, number = self._known, period.number
        if not self._has_begun(number):
            return nearest(problem, period, mended(problem, period, budget, promised), budget)
        incoming, base = newly_frozen(problem, period), self.poured.sealed_period(problem)
        others = [i for i in period.ingots if i not in base.ingots and problem.may_pour(i, number)]
        tries = [(period, others[:0]), (base, others)][bool(check_period(problem, period)) :]
        for start, rest in tries:
            found = filled(
                most_of(problem, number, [*incoming, *rest], False, budget, promised), start
            )
            if not newly_frozen(problem, found):
                return found
        ids = [ingot.id for ingot in newly_frozen(problem, base)]
        cause = (
            f"{problem.shop.period} {number} has begun, and has no room left for {', '.join(ids)}"
        )
        raise NoPlanError(cause, ids, Rule.TIME)

    def _with(self, old: Period, new: Period, causes: list[str]) -> "KeptPeriods":
        broken = dict(self.broken)
        if causes:
            left = [f"{piece_names(gone)} had to leave it"] if (gone := _left(old, new)) else []
            broken[new.number] = (*broken.get(new.number, ()), *causes, *left)
        return replace(self, periods={**self.periods, new.number: new}, broken=broken)

    def without(self, ids: Collection[str], cause: str) -> "KeptPeriods":
        kept = self
        for period in self.periods.values():
            staying = {ingot.id: ingot for ingot in period.ingots if ingot.id not in ids}
            if len(staying) < len(period.ingots):
                kept = kept._with(period, period.restricted(self.problem.shop, staying), [cause])
        return kept

    def joined(self, chosen: Plan, budget: Budget, *, is_strict: bool) -> "KeptPeriods":
        """With what `chosen` adds to them, in the heats and on the plates that they have.

        Where that cannot be, a `strict` or begun period takes what fits, and any other the new
        form.
        """
        kept, problem, left_over = self, self.problem, list[Ingot]()
        for wish in (period for period in chosen.periods if period.number < self.first_free):
            old, wish = self.period(wish.number), with_ingots(wish, problem.by_id)
            joining = [*left_over, *(i for i in wish.ingots if i not in old.ingots)]
            if not (is_strict or self._has_begun(wish.number)):
                new = nearest(problem, old, wish, ample(budget), as_cheap=True)
            elif joining:
                new = filled(most_of(kept._known, wish.number, joining, False, ample(budget)), old)
            else:
                new = old
            left_over = [i for i in joining if i not in new.ingots] if is_strict else []
            kept = kept._with(old, new, [])
        return kept


def _cause(fault: Violation) -> str:
    ids = ", ".join(fault.ingots[:5]) + ", …" * bool(fault.ingots[5:])
    return f"{fault.rule}{f' ({ids})' * bool(ids)}: {fault.message}"


def _left(old: Period, new: Period) -> list[Ingot]:
    staying = {ingot.id for ingot in new.ingots}
    return [ingot for ingot in old.ingots if ingot.id not in staying]
