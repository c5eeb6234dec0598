"""The rules that one period must keep, one method each."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from heuristics.problem.amounts import from_thousandths
from heuristics.problem.equipment import PlateType
from heuristics.problem.furnaces import Furnace
from heuristics.problem.ingot import Ingot, total_mass
from heuristics.problem.mix import Group, Hold
from heuristics.problem.plan import Melt, Period
from heuristics.problem.problem import Problem
from heuristics.problem.shop import Shop
from heuristics.problem.violation import Rule, Violation


def check_period(problem: Problem, period: Period, shop: Shop | None = None) -> list[Violation]:
    """The rules that a period breaks on its own. The allowance depends on the rest of the plan.

    By default the `shop` lacks the moulds that the problem knows other periods to take.
    """
    rules = _PeriodRules(problem, period, shop or problem.shop_in(period.number))
    return [
        *rules.heats(),
        *rules.ladle(),
        *rules.grade(),
        *rules.rank(),
        *rules.load(),
        *rules.zero_wip(),
        *rules.plates(),
        *rules.time(),
        *rules.mix(),
    ]


def poured_ids(problem: Problem, period: Period) -> set[str]:
    """Only the running period can have poured anything."""
    melts = period.melts if period.number == problem.first_period else ()
    return {ingot.id for melt in melts if melt.heats and melt.is_poured for ingot in melt.ingots}


def check_the_rest(problem: Problem, period: Period, shop: Shop | None = None) -> list[Violation]:
    """As `check_period`. A poured melt is what happened: it takes up room, and breaks no rule."""
    poured, faults = poured_ids(problem, period), check_period(problem, period, shop)
    return [fault for fault in faults if not poured.issuperset(fault.ingots)] if poured else faults


class _PeriodRules:
    def __init__(self, problem: Problem, period: Period, shop: Shop) -> None:
        self.problem = problem
        self.period = period
        self.shop, self.words = shop, shop.words
        self.by_furnace: dict[Furnace, list[Melt]] = {}
        for melt in period.melts:
            if (position := shop.furnace_positions.get(melt.furnace)) is not None:
                self.by_furnace.setdefault(shop.furnaces[position], []).append(melt)

    def _broken(
        self, rule: Rule, message: str, melts: Iterable[Melt], ingots: Iterable[Ingot] | None = None
    ) -> Violation:
        melts = list(melts)
        ingots = [i for melt in melts for i in melt.ingots] if ingots is None else ingots
        furnaces, ids = {melt.furnace for melt in melts}, tuple(ingot.id for ingot in ingots)
        heats = tuple(sorted({h for melt in melts for h in melt.heats if len(furnaces) == 1}))
        furnace = furnaces.pop() if len(furnaces) == 1 else ""
        return Violation(rule, message, self.period.number, heats, ids, furnace, self.words)

    def _tons(self, mass: int) -> str:
        return f"{from_thousandths(mass)} {self.shop.weight_unit}"

    def heats(self) -> Iterator[Violation]:
        """A melt is in one furnace, whose heats count from 1 to as many as the period has."""
        for melt in self.period.melts:
            position = self.shop.furnace_positions.get(melt.furnace)
            if not melt.heats:
                yield self._broken(Rule.HEATS, "the melt has no heat", [melt])
            elif position is None:
                fault = (
                    "the shop has no such furnace" if melt.furnace else "the melt has no furnace"
                )
                yield self._broken(Rule.HEATS, fault, [melt])
            elif not all(1 <= heat <= self.shop.heats[position] for heat in melt.heats):
                last = self.shop.heats[position]
                has = f"only heats 1 to {last}" if last else "no heats"
                yield self._broken(Rule.HEATS, f"this {self.words.period} has {has}", [melt])

    def ladle(self) -> Iterator[Violation]:
        """A combined melt takes consecutive heats, and no heat belongs to two melts."""
        for furnace, melts in self.by_furnace.items():
            for melt in (melt for melt in melts if melt.heats[1:]):
                if fault := _ladle_fault(furnace, sorted(melt.heats)):
                    yield self._broken(Rule.LADLE, fault, [melt])
            uses = Counter(heat for melt in melts for heat in set(melt.heats))
            for heat in sorted(heat for heat, times in uses.items() if times > 1):
                sharing = [melt for melt in melts if heat in melt.heats]
                yield self._broken(Rule.LADLE, f"heat {heat} is in {len(sharing)} melts", sharing)

    def grade(self) -> Iterator[Violation]:
        """A melt has one grade, which its furnace melts.

        A substitution must be asked for or recorded, and be listed.
        """
        for furnace, melts in self.by_furnace.items():
            for melt in (melt for melt in melts if not furnace.melts(melt.grade)):
                yield self._broken(Rule.GRADE, f"this furnace does not melt {melt.grade}", [melt])
        for melt in self.period.melts:
            for pour in melt.pours:
                ingot = pour.ingot
                listed = melt.grade in ingot.alt_grades
                asked = pour.substituted or self.problem.consolidate
                if melt.grade != ingot.grade and not (listed and asked):
                    message = (
                        f"the {self.words.piece} is {ingot.grade} but its melt is {melt.grade}"
                    )
                    note = ", and no substitution is recorded" if listed else ""
                    yield self._broken(Rule.GRADE, message + note, [melt], [ingot])

    def rank(self) -> Iterator[Violation]:
        """A furnace melts a period's grades in rising rank."""
        rank_of = self.shop.rank_of
        for melts in self.by_furnace.values() if self.shop.grades else ():
            for first, then in pairwise(
                sorted((m for m in melts if m.heats), key=lambda m: m.heats)
            ):
                if rank_of(first.grade) > rank_of(then.grade):
                    high, low = (f"{m.grade} of rank {rank_of(m.grade)}" for m in (first, then))
                    yield self._broken(Rule.RANK, f"{high} comes before {low}", [first, then])

    def load(self) -> Iterator[Violation]:
        """The ingots of a melt weigh no more than its heats hold."""
        for melt in self.period.melts:
            most = melt.kind(self.shop).most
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
                fault = f"this {self.words.period} has no plate {label}"
                yield self._broken(Rule.PLATES, fault, melts, ingots)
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
            yield (
                Rule.PLATES,
                f"has {len(ingots)} {self.words.pieces} but places for {kind.ingots}",
                ingots,
            )
        if kind.max_mass is not None and total_mass(ingots) > kind.max_mass:
            load, most = self._tons(total_mass(ingots)), self._tons(kind.max_mass)
            yield Rule.PLATES, f"bears {load}, over its load of {most}", ingots
        if kind.open_runners and melts > 1:
            yield Rule.OPEN_RUNNERS, f"is filled from {melts} melts", ingots
        if kind.open_runners and len({ingot.height for ingot in ingots} - {None}) > 1:
            yield Rule.OPEN_RUNNERS, f"holds {self.words.pieces} of different heights", ingots

    def time(self) -> Iterator[Violation]:
        """An ingot is poured from its release on and not too early, or in its frozen period."""
        number = self.period.number
        if number < self.problem.first_period:
            message = f"{self.words.periods} count from {self.problem.first_period}"
            yield self._broken(Rule.TIME, message, self.period.melts)
            return
        for melt in self.period.melts:
            for ingot in melt.ingots:
                if not self.problem.may_pour(ingot, number):
                    yield self._broken(Rule.TIME, self.problem.bar(ingot), [melt], [ingot])

    def mix(self) -> Iterator[Violation]:
        """No group of ingots is over its limit."""
        shop = self.shop
        if shop.allows_mix(self.period.ingots):
            return
        groups: dict[Group, list[tuple[Melt, Ingot, Hold]]] = {}
        for melt in self.period.melts:
            for ingot in melt.ingots:
                for hold in shop.holds(ingot):
                    groups.setdefault(hold.group, []).append((melt, ingot, hold))
        for members in groups.values():
            ingots, (_, first, hold) = [ingot for _, ingot, _ in members], members[0]
            amount = f"{len(ingots)} {self.words.pieces} of {self._tons(total_mass(ingots))}"
            fault = f"{amount} are over the limit {shop.group_title(first, hold)}"
            if hold.bears(len(ingots), total_mass(ingots)):
                full = shop.mix().in_the_way(ingots)
                fault = f"{fault}, with the pours of other {self.words.periods}"
                if not full or full[1].group != hold.group:
                    continue
            yield self._broken(Rule.MIX, fault, (melt for melt, _, _ in members), ingots)


def _ladle_fault(furnace: Furnace, heats: list[int]) -> str | None:
    most = furnace.combine_heats
    if most == 1:
        return f"this {'furnace' if furnace.name else 'shop'} cannot combine heats"
    if len(heats) > most or heats != list(range(heats[0], heats[0] + len(heats))):
        return f"a combined melt takes {'two' if most == 2 else f'2 to {most}'} heats in a row"
    return None
