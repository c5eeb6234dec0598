"""Why a period, as it stands, does not pour one more ingot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count

from heuristics.problem import Held, Ingot, MeltKind, Period, Problem, Rule, Shop
from heuristics.problem.allowed_melts import allowed_charge, takers_by_grade
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.errors import UndecidedError
from heuristics.problem.mix import Hold, Mix
from heuristics.problem.plan import Charge
from heuristics.problem.plates import has_heats, pourable_period


@dataclass(frozen=True)
class Obstacle:
    """The rule in the way, and the reason in words. With no rule, none is known to be.

    A mould, pattern or furnace that is in the way `comes_free` in a later period.
    """

    rule: Rule | None
    reason: str
    comes_free: int | None = None


def obstacle(
    problem: Problem,
    period: Period,
    ingot: Ingot,
    partners: Sequence[Ingot],
    plan: Sequence[Period] = (),
) -> Obstacle:
    """What keeps `ingot` out of `period`. `partners` are ingots that it could be melted with.

    With the whole `plan`, less the ingot, it also tells when the way is free.
    """
    if not problem.may_pour(ingot, period.number):
        return Obstacle(Rule.TIME, f"it is {problem.bar(ingot)}")
    return _Look(problem, period, ingot, plan).obstacle(partners)


class _Look:
    def __init__(
        self, problem: Problem, period: Period, ingot: Ingot, plan: Sequence[Period]
    ) -> None:
        self.problem, self.period, self.ingot, self.plan = problem, period, ingot, plan
        self.shop, self.unit = problem.beside(plan).shop_in(period.number), problem.shop.period
        self.kinds = self.shop.kinds_for(ingot.grade, ingot.mass)
        self.kin = [melt for melt in period.melts if melt.grade in problem.grades_of(ingot)]

    def obstacle(self, partners: Sequence[Ingot]) -> Obstacle:
        problem, ingot, number = self.problem, self.ingot, self.period.number
        if refusal := problem.shop.in_period(number).refusal(ingot, problem.grades_of(ingot)):
            if self.kinds:
                return Obstacle(Rule.PLATES, f"in this {self.unit}'s outage {refusal}")
            if not problem.shop.works_on(number):
                return Obstacle(Rule.HEATS, self._shut(refusal))
            return self._with_a_furnace(self._shut(refusal))
        if full := self.shop.mix(self.period.ingots).in_the_way([ingot]):
            return self._at_its_limit(full[1])
        if not (ways := self._ways_in()):
            return self._with_a_furnace(self._no_heat())
        try:
            return self._plates(ways) or self._cost(partners)
        except UndecidedError:
            return Obstacle(None, "no way to pour it was found, though none is ruled out")

    def _at_its_limit(self, hold: Hold) -> Obstacle:
        ingot, shop = self.ingot, self.shop
        title, moulds = shop.group_title(ingot, hold), self.problem.moulds(self.plan)
        reason = f"the {self.unit} is at its limit {title}"
        count_now, mass_now = shop.mix(self.period.ingots).held(hold.group, 0)
        if hold.bears(count_now + 1, mass_now + ingot.mass):
            reason = f"later pours need all of the limit {title}"
        alone = Mix(lambda _: (hold,), moulds.added)
        found = self._until(Rule.MIX, reason, "it", lambda n: alone.takes([ingot], n))
        if found.comes_free and (other := moulds.in_the_way([ingot], found.comes_free)):
            but = f"but the limit {shop.group_title(*other)} has no room then"
            return replace(found, reason=f"{found.reason}, {but}")
        return found

    def _shut(self, refusal: str) -> str:
        usual, number = self.problem.shop, self.period.number
        if not usual.works_on(number) or usual.is_holiday(number):
            return f"it is {'a holiday' if usual.works_on(number) else 'no working day'}"
        names = _names(usual, usual.kinds_for(self.ingot.grade, self.ingot.mass))
        return f"{names} has an outage" if names else f"in this {self.unit}'s outage {refusal}"

    def _until(
        self, rule: Rule, reason: str, what: str, is_free: Callable[[int], bool]
    ) -> Obstacle:
        if not self.plan:
            return Obstacle(rule, reason)
        shop = self.problem.shop
        open_ = (
            n for n in count(self.period.number + 1) if not shop.in_period(n).refusal(self.ingot)
        )
        free = next(filter(is_free, open_))
        when = f"{shop.words.during} {shop.calendar().dated(free)}"
        return Obstacle(rule, f"{reason}; {what} comes free {when}", free)

    def _with_a_furnace(self, reason: str) -> Obstacle:
        shop, periods = self.problem.shop, {period.number: period for period in self.plan}
        kinds = shop.kinds_for(self.ingot.grade, self.ingot.mass)

        def is_free(number: int) -> bool:
            spare = periods.get(number, Period(number)).spare_heats(shop)
            return any(kind.heats <= spare[kind.furnace] for kind in kinds)

        return self._until(Rule.HEATS, reason, "a heat", is_free)

    def _ways_in(self) -> list[list[Charge]]:
        """The charges with the ingot in a melt of its own or of its grade, as heats allow."""
        ingot, charges = self.ingot, self.period.as_charges(self.shop)
        ways = [[*charges, Charge(ingot.grade, [ingot], kind.furnace)] for kind in self.kinds]
        for index, charge in enumerate(charges):
            if charge.grade in self.problem.grades_of(ingot):
                joined = charge._replace(ingots=[*charge.ingots, ingot])
                ways.append([*charges[:index], joined, *charges[index + 1 :]])
        return [way for way in ways if has_heats(self.shop, way)]

    def _no_heat(self) -> str:
        spare, grade = self.period.spare_heats(self.shop), self.ingot.grade
        whose = f" of {names}" if (names := _names(self.shop, self.kinds)) else ""
        heats = sum(self.shop.heats[kind.furnace] for kind in self.kinds)
        taken = f"all {heats} heats{whose} are taken"
        if kind := next((kind for kind in self.kinds if spare[kind.furnace]), None):
            needed, free = "two" if kind.heats == 2 else kind.heats, spare[kind.furnace]
            whose = f" of {name}" if (name := _names(self.shop, [kind])) else ""
            only = f"{free} are" if free > 1 else "one is"
            taken = f"it needs {needed} heats{whose} and only {only} free"
        if self.kin:
            return f"{taken}, and no {grade} melt has room for it"
        return f"{taken}, none by {grade}"

    def _plates(self, ways: list[list[Charge]]) -> Obstacle | None:
        shop = self.shop
        if any(pourable_period(shop, self.period.number, charges) for charges in ways):
            return None
        kinds = [shop.plates[index] for index in shop.plate_types_for(self.ingot)]
        rule = Rule.OPEN_RUNNERS if all(kind.open_runners for kind in kinds) else Rule.PLATES
        names = ", ".join(kind.name for kind in kinds)
        return Obstacle(rule, f"the plates that take it (type {names}) have no place for it")

    def _cost(self, partners: Sequence[Ingot]) -> Obstacle:
        problem, shop, ingot = self.problem, self.shop, self.ingot
        if any(melt.mass + ingot.mass <= melt.kind(shop).most for melt in self.kin):
            return Obstacle(None, "no rule keeps it out: a melt has room for it")
        spare = self.period.spare_heats(shop)
        kinds = [kind for kind in self.kinds if kind.heats <= spare[kind.furnace]] or self.kinds
        waste = from_thousandths(min((kind.wasted(ingot.mass) for kind in kinds), default=0))
        alone = f"alone it would waste {waste} {shop.weight_unit}"
        if problem.allowance is not None:
            number = self.period.number
            kin = [i for i in partners if i.id != ingot.id and problem.may_pour(i, number)]
            if allowed_charge(problem, shop, kin, [ingot], thorough=False) is None:
                return Obstacle(Rule.ALLOWANCE, f"no melt with it keeps the allowance: {alone}")
        if waste or any(kind.cost for kind in kinds):
            price = alone if waste else "it would need a heat of its own"
            return Obstacle(None, f"no rule keeps it out, but {price}")
        return Obstacle(None, "no rule keeps it out")


def _names(shop: Shop, kinds: Sequence[MeltKind]) -> str:
    return " and ".join(filter(None, (shop.furnaces[kind.furnace].name for kind in kinds)))


def held_ingots(problem: Problem, period: Period, left: Sequence[Ingot]) -> tuple[Held, ...]:
    """The ingots `left` after a period, each with its reason."""
    by_grade = takers_by_grade(problem, left)
    reasons: dict[object, str] = {}
    held = []
    for ingot in left:
        key = problem.likeness(ingot), problem.release(ingot), problem.bar(ingot)
        if key not in reasons:
            kin = dict.fromkeys(i for grade in problem.grades_of(ingot) for i in by_grade[grade])
            reasons[key] = obstacle(problem, period, ingot, list(kin)).reason
        held.append(Held(ingot, reasons[key]))
    return tuple(held)
