"""The rules that one period must keep, one method each."""

from collections import Counter
from collections.abc import Iterable, Iterator

from heuristics.problem.amounts import from_thousandths
from heuristics.problem.equipment import PlateType
from heuristics.problem.ingot import Ingot, total_mass
from heuristics.problem.plan import Melt, Period
from heuristics.problem.problem import Problem
from heuristics.problem.violation import Rule, Violation


def check_period(problem: Problem, period: Period) -> list[Violation]:
    """The rules that a period breaks on its own. The allowance depends on the rest of the plan."""
    rules = _PeriodRules(problem, period)
    return [
        *rules.heats(),
        *rules.ladle(),
        *rules.grade(),
        *rules.load(),
        *rules.zero_wip(),
        *rules.plates(),
        *rules.time(),
        *rules.mix(),
    ]


class _PeriodRules:
    def __init__(self, problem: Problem, period: Period) -> None:
        self.problem = problem
        self.period = period
        self.shop = problem.shop.in_period(period.number)

    def _broken(
        self, rule: Rule, message: str, melts: Iterable[Melt], ingots: Iterable[Ingot] | None = None
    ) -> Violation:
        melts = list(melts)
        ingots = [i for melt in melts for i in melt.ingots] if ingots is None else ingots
        heats = tuple(sorted({heat for melt in melts for heat in melt.heats}))
        return Violation(rule, message, self.period.number, heats, tuple(i.id for i in ingots))

    def _tons(self, mass: int) -> str:
        return f"{from_thousandths(mass)} {self.shop.weight_unit}"

    def heats(self) -> Iterator[Violation]:
        """Heats are numbered from 1 to as many as the period has."""
        last = self.shop.heats_per_period
        for melt in self.period.melts:
            if not melt.heats:
                yield self._broken(Rule.HEATS, "the melt has no heat", [melt])
            elif not all(1 <= heat <= last for heat in melt.heats):
                has = f"only heats 1 to {last}" if last else "no heats"
                yield self._broken(Rule.HEATS, f"this week has {has}", [melt])

    def ladle(self) -> Iterator[Violation]:
        """A combined melt takes two consecutive heats, and no heat belongs to two melts."""
        for melt in self.period.melts:
            if len(melt.heats) > 1 and not self.shop.combine_heats:
                yield self._broken(Rule.LADLE, "this shop cannot combine heats", [melt])
            elif len(melt.heats) > 1 and (
                len(melt.heats) > 2 or abs(melt.heats[0] - melt.heats[1]) != 1
            ):
                yield self._broken(Rule.LADLE, "a combined melt takes two heats in a row", [melt])
        uses = Counter(heat for melt in self.period.melts for heat in set(melt.heats))
        for heat in sorted(heat for heat, times in uses.items() if times > 1):
            sharing = [melt for melt in self.period.melts if heat in melt.heats]
            yield self._broken(Rule.LADLE, f"heat {heat} is in {len(sharing)} melts", sharing)

    def grade(self) -> Iterator[Violation]:
        """A melt has one grade. A substitution must be asked for or recorded, and be listed."""
        for melt in self.period.melts:
            for pour in melt.pours:
                ingot = pour.ingot
                listed = melt.grade in ingot.alt_grades
                asked = pour.substituted or self.problem.consolidate
                if melt.grade != ingot.grade and not (listed and asked):
                    message = f"the ingot is {ingot.grade} but its melt is {melt.grade}"
                    note = ", and no substitution is recorded" if listed else ""
                    yield self._broken(Rule.GRADE, message + note, [melt], [ingot])

    def load(self) -> Iterator[Violation]:
        """The ingots of a melt weigh no more than its heats hold."""
        for melt in self.period.melts:
            most = self.shop.max_mass * len(melt.heats)
            if melt.heats and melt.mass > most:
                message = f"the load of {self._tons(melt.mass)} is over {self._tons(most)}"
                yield self._broken(Rule.LOAD, message, [melt])

    def zero_wip(self) -> Iterator[Violation]:
        """Every melted ingot has a place on a plate."""
        for melt in self.period.melts if self.shop.plates else ():
            if unplaced := [pour.ingot for pour in melt.pours if pour.plate is None]:
                yield self._broken(Rule.ZERO_WIP, "melted but on no plate", [melt], unplaced)

    def plates(self) -> Iterator[Violation]:
        """Every plate exists this period and keeps the rules of its type."""
        kinds = {k.label(n + 1): k for k in self.shop.plates for n in range(k.count)}
        for label, standing in self.period.moulds().items():
            melts = list({id(melt): melt for melt, _ in standing}.values())
            ingots = [ingot for _, ingot in standing]
            if label not in kinds:
                yield self._broken(Rule.PLATES, f"this week has no plate {label}", melts, ingots)
                continue
            for rule, fault, culprits in self._plate_faults(kinds[label], len(melts), ingots):
                yield self._broken(rule, f"plate {label} {fault}", melts, culprits)

    def _plate_faults(
        self, kind: PlateType, melts: int, ingots: list[Ingot]
    ) -> Iterator[tuple[Rule, str, list[Ingot]]]:
        for ingot in ingots:
            if not kind.takes_diameter(ingot):
                yield Rule.PLATES, f"does not take diameter {ingot.diameter}", [ingot]
        if len(ingots) > kind.ingots:
            yield Rule.PLATES, f"has {len(ingots)} ingots but places for {kind.ingots}", ingots
        if kind.max_mass is not None and total_mass(ingots) > kind.max_mass:
            load, most = self._tons(total_mass(ingots)), self._tons(kind.max_mass)
            yield Rule.PLATES, f"bears {load}, over its load of {most}", ingots
        if kind.open_runners and melts > 1:
            yield Rule.OPEN_RUNNERS, f"is filled from {melts} melts", ingots
        if kind.open_runners and len({ingot.height for ingot in ingots} - {None}) > 1:
            yield Rule.OPEN_RUNNERS, "holds ingots of different heights", ingots

    def time(self) -> Iterator[Violation]:
        """An ingot is poured from its release on and not too early, or in its frozen period."""
        number = self.period.number
        if number < self.problem.first_period:
            message = f"weeks count from {self.problem.first_period}"
            yield self._broken(Rule.TIME, message, self.period.melts)
            return
        for melt in self.period.melts:
            for ingot in melt.ingots:
                if not self.problem.may_pour(ingot, number):
                    yield self._broken(Rule.TIME, self.problem.bar(ingot), [melt], [ingot])

    def mix(self) -> Iterator[Violation]:
        """No group of ingots is over its limit."""
        for limit in () if self.shop.allows_mix(self.period.ingots) else self.shop.limits:
            if not limit.allows(self.period.ingots):
                group = [ingot for ingot in self.period.ingots if limit.covers(ingot)]
                melts = [melt for melt in self.period.melts if any(map(limit.covers, melt.ingots))]
                amount = f"{len(group)} ingots of {self._tons(total_mass(group))}"
                yield self._broken(
                    Rule.MIX, f"{amount} are over the limit {limit.name}", melts, group
                )
