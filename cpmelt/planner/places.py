"""Where some pieces could go by hand, and what each place would cost."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from cpmelt.horizon.local_search.evaluator import Evaluator
from cpmelt.level2.nearest import nearest
from cpmelt.level2.renumbering import renumbered
from cpmelt.orders.history import with_outcomes
from cpmelt.orders.lines import piece_names
from cpmelt.orders.situation import Situation
from cpmelt.planner.complete import completed_period
from cpmelt.planner.shut_period import clear_of_missed_heats, fits_the_shop, poured_and_rest
from heuristics.bins import fill_bins
from heuristics.problem import Budget, Ingot, InputError, Melt, Period, Plan, Rule, check
from heuristics.problem.amounts import from_millionths, from_thousandths
from heuristics.problem.caps import plate_caps
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import group_ingots, total_mass
from heuristics.problem.plan import Charge
from heuristics.problem.plates import QUICK_STEPS, Floor, has_heats, pourable_period

_MOST_IDLE_PERIODS = 60


@dataclass(frozen=True)
class Target:
    """A period as a whole, a new melt in one of its furnaces, or the melt that has a `heat`."""

    period: int
    furnace: str | None = None
    heat: int | None = None


@dataclass(frozen=True)
class Offer:
    """The change in the plan's `cost`, or else the `rule` in the way. With neither, none is known.

    The `reason` says why not, or what else to know of the move. `poured` is the period after it.
    """

    target: Target
    cost: Decimal | None = None
    rule: Rule | None = None
    reason: str = ""
    poured: Period | None = None


def periods_on_offer(situation: Situation) -> list[int]:
    """The worked periods from the first open one until after the last pour, less long gaps."""
    problem, busy = situation.problem, {period.number for period in situation.plan.ahead.periods}
    marks = sorted({problem.first_period, *busy})
    ends = [*marks[1:], marks[-1] + 2 + problem.longest_wait]
    stretches = (range(a, min(b, a + _MOST_IDLE_PERIODS)) for a, b in zip(marks, ends, strict=True))
    return [n for each in stretches for n in each if n in busy or problem.shop.works_on(n)]


def happened(situation: Situation) -> frozenset[str]:
    poured = (m for period in situation.plan.ahead.periods for m in period.melts if m.is_poured)
    return situation.settled.union(ingot.id for melt in poured for ingot in melt.ingots)


class Hand:
    """It holds pieces that have been lifted out of an audited plan."""

    def __init__(self, situation: Situation, ids: Collection[str]) -> None:
        self.situation, self.problem, self.shop = situation, situation.problem, situation.shop
        self._ids, self._happened = frozenset(ids), happened(situation)
        self._periods = {period.number: period for period in situation.plan.ahead.periods}
        lifted = [each for each in situation.plan.ahead.pours() if each[2].ingot.id in self._ids]
        self.pieces = [pour.ingot for _, _, pour in lifted]
        self._require_movable()
        self._homes = {(period.number, melt.place) for period, melt, _ in lifted}
        self._grades = self._common_grades([(melt.grade, pour.ingot) for _, melt, pour in lifted])
        sources = {period.number: period for period, _, _ in lifted}
        self._left = {number: self._without_them(period) for number, period in sources.items()}
        self._evaluator = Evaluator(self.problem, situation.plan.ahead.periods)
        self._lifting = self._evaluator.change(sources.values(), self._left.values())
        self._staying = {n: period.ingots for n, period in (self._periods | self._left).items()}

    def _require_movable(self) -> None:
        if not self.situation.result.audit.ok:
            fault = self.situation.result.audit.violations[0]
            raise InputError(f"the plan breaks a rule, so plan it again before a move: {fault}")
        if past := sorted(self._ids & self._happened):
            raise InputError(f"{', '.join(past[:5])} cannot be moved: its melt is poured")
        if unknown := sorted(self._ids - {piece.id for piece in self.pieces}):
            raise InputError(f"the plan does not pour {', '.join(unknown[:5])}")
        if not self.pieces:
            raise InputError("name a piece to move")

    def _common_grades(self, melted: Sequence[tuple[str, Ingot]]) -> list[str]:
        """The one that they are melted in now comes first."""
        first, *others = ((grade, *self.problem.grades_of(piece)) for grade, piece in melted)
        if grades := [g for g in dict.fromkeys(first) if all(g in each for each in others)]:
            return grades
        raise InputError(f"{piece_names(self.pieces)} share no grade; move one melt at a time")

    def _without_them(self, period: Period) -> Period:
        staying = {ingot.id: ingot for ingot in period.ingots if ingot.id not in self._ids}
        parts = poured_and_rest(self.problem, period.restricted(self.shop, staying), self._happened)
        melts = (melt for part in parts for melt in part.melts)
        return Period(period.number, tuple(sorted(melts, key=lambda melt: melt.place)))

    def _rest(self, number: int) -> Period:
        return self._left.get(number) or self._periods.get(number) or Period(number)

    def offers(self, number: int, budget: Budget) -> list[Offer]:
        """The period as a whole, unless that would be no move, and then each of its places.

        The `budget` is for forming its melts anew, where no place takes the pieces as it stands.
        """
        targets = list(self._targets(number))
        if barred := self._barred(number):
            return [replace(barred, target=each) for each in (Target(number), *targets)]
        places = [self._offer(target) for target in targets]
        possible = [offer for offer in places if offer.cost is not None]
        best = min(possible, key=lambda offer: offer.cost or 0, default=None)
        if best:
            return [replace(best, target=Target(number)), *places]
        return (
            places
            if self._left.keys() == {number}
            else [self._anew(number, places, budget), *places]
        )

    def offer(self, target: Target, budget: Budget) -> Offer:
        if target.furnace is None:
            whole = (each for each in self.offers(target.period, budget) if each.target == target)
            return next(whole, Offer(target, reason="it is there already"))
        barred = self._barred(target.period)
        return replace(barred, target=target) if barred else self._offer(target)

    def _targets(self, number: int) -> Iterator[Target]:
        """Less those that would leave all as it is."""
        same = None
        for melt in self._periods.get(number, Period(number)).melts:
            if self._ids == _ids_of(melt):
                same = melt.furnace
            elif self._homes != {(number, melt.place)} and not self._ids > _ids_of(melt):
                yield Target(number, melt.furnace, melt.heats[0])
        yield from (Target(number, each.name) for each in self.shop.furnaces if each.name != same)

    def _barred(self, number: int) -> Offer | None:
        """What keeps the pieces out of the period, whatever its melts."""
        problem, unit, target = self.problem, self.shop.period, Target(number)
        if number < problem.first_period:
            return Offer(target, None, Rule.TIME, f"the {unit} is history")
        if piece := next((p for p in self.pieces if not problem.may_pour(p, number)), None):
            return Offer(target, None, Rule.TIME, f"{piece.id} is {problem.bar(piece)}")
        if not fits_the_shop(
            problem, poured_and_rest(problem, self._rest(number), self._happened)[0]
        ):
            return Offer(target, None, Rule.TIME, "what it has poured does not fit today's shop")
        if not self.shop.in_period(number).capacity:
            return Offer(target, None, Rule.HEATS, "the shop is closed")
        if full := self._evaluator.limit_in_the_way(self.pieces, number, self._staying):
            return Offer(target, None, Rule.MIX, f"the limit {full} is full")
        return None

    def _offer(self, target: Target) -> Offer:
        rest, furnace = self._rest(target.period), self.shop.furnace_positions[target.furnace or ""]
        if target.heat is None:
            return self._in_new_melts(target, rest, furnace)
        there = (m for m in rest.melts if m.kind(self.shop).furnace == furnace)
        if (host := next((melt for melt in there if target.heat in melt.heats), None)) is None:
            return self._in_new_melts(target, rest, furnace)
        if host.grade not in self._grades:
            return Offer(target, None, Rule.GRADE, f"this melt is {host.grade}")
        if self._happened & _ids_of(host):
            return Offer(target, None, Rule.TIME, "this melt is poured")
        joined = Charge(host.grade, [*host.ingots, *self.pieces], furnace)
        others = [melt.charge(self.shop) for melt in rest.melts if melt is not host]
        if not has_heats(self.shop.in_period(rest.number), [*others, joined]):
            room = from_thousandths(host.kind(self.shop).most - host.mass)
            return Offer(target, None, Rule.LOAD, f"it has room for {room} {self.shop.weight_unit}")
        return self._on_plates(target, rest, [joined], host)

    def _in_new_melts(self, target: Target, rest: Period, furnace: int) -> Offer:
        shop, own = self.shop.in_period(rest.number), self.shop.furnaces[furnace]
        name = own.name or "the furnace"
        if (grade := next(filter(own.melts, self._grades), None)) is None:
            return Offer(target, None, Rule.GRADE, f"{name} does not melt {self._grades[0]}")
        if max(piece.mass for piece in self.pieces) > own.largest_melt:
            most = f"{from_thousandths(own.largest_melt)} {shop.weight_unit}"
            return Offer(target, None, Rule.LOAD, f"{name} melts at most {most}")
        kinds = [kind for kind in self.shop.kinds_for(grade) if kind.furnace == furnace]
        charges = fill_bins(self.problem, kinds, grade, self.pieces)
        if not has_heats(shop, [*rest.as_charges(shop), *charges]):
            needed, free = sum(c.kind(shop).heats for c in charges), rest.spare_heats(shop)[furnace]
            reason = f"it needs {needed} heats, and has {free}" if free else "no heat is free"
            return Offer(target, None, Rule.HEATS, reason)
        return self._on_plates(target, rest, charges, None)

    def _on_plates(
        self, target: Target, rest: Period, new: Sequence[Charge], host: Melt | None
    ) -> Offer:
        """The others keep their plates, unless the pieces find no place otherwise."""
        shop = self.shop.in_period(rest.number)
        charges = [*(melt.charge(shop) for melt in rest.melts if melt is not host), *new]
        floor, first = Floor.of(shop, rest), rest.melts.index(host) if host else len(rest.melts)
        coming = [self.pieces] if host else [charge.ingots for charge in new]
        if all(floor.place_together(pieces, first + n) for n, pieces in enumerate(coming)):
            return self._priced(target, Period.of(rest.number, shop, charges, floor.labels()))
        try:
            found = pourable_period(shop, rest.number, charges, QUICK_STEPS)
        except UndecidedError:
            return Offer(target, reason="no plates were found for it, though none are ruled out")
        return self._priced(target, found) if found else self._no_plate(target)

    def _no_plate(self, target: Target) -> Offer:
        numbers = sorted({n for piece in self.pieces for n in self.shop.plate_types_for(piece)})
        kinds = [self.shop.plates[number] for number in numbers]
        rule = Rule.OPEN_RUNNERS if all(kind.open_runners for kind in kinds) else Rule.PLATES
        names = ", ".join(kind.name for kind in kinds)
        return Offer(target, None, rule, f"the plates of type {names} have no place for it")

    def _anew(self, number: int, places: Sequence[Offer], budget: Budget) -> Offer:
        """The exact Level II forms the period's melts again, unless plain counts rule that out."""
        target, rest, shop = Target(number), self._rest(number), self.shop.in_period(number)
        everything = [*rest.ingots, *self.pieces]
        if not self._may_have_heats(everything, number) or self._happened & _ids_of(*rest.melts):
            reason = f"the heats that could melt {self._grades[0]} are taken"
            on_plates = (o for o in places if o.rule in (Rule.PLATES, Rule.OPEN_RUNNERS))
            return replace(next(on_plates, Offer(target, None, Rule.HEATS, reason)), target=target)
        if not all(cap.bears(everything) for cap in plate_caps(shop, everything)):
            return self._no_plate(target)
        if budget.expired:
            return Offer(target, reason="it may fit if the melts are formed anew")
        others = (each for n, each in (self._periods | self._left).items() if n != number)
        wished = replace(rest, melts=(*rest.melts, Melt.loose(self._grades[0], self.pieces)))
        is_kept = number <= self.situation.plan.kept_until
        found = completed_period(self.problem.beside(others), wished, is_kept, budget)
        if isinstance(found, Period):
            return self._priced(target, found, "the other melts are formed anew")
        return Offer(target, None, found.rule if found.is_proven else None, found.reason)

    def _may_have_heats(self, pieces: Sequence[Ingot], number: int) -> bool:
        shop = self.shop.in_period(number)
        if not any(shop.kinds_for(grade) for grade in self._grades):
            return False
        largest = max(furnace.max_mass for furnace in shop.furnaces if furnace.heats)
        tied = (piece for piece in pieces if not piece.alt_grades)
        grades = group_ingots((piece.grade, piece) for piece in tied)
        return sum(-(-total_mass(each) // largest) for each in grades) <= sum(shop.heats)

    def _priced(self, target: Target, poured: Period, remark: str = "") -> Offer:
        problem, number, rest = self.problem, target.period, self._rest(target.period)
        done = [melt for melt in rest.melts if self._happened & _ids_of(melt)]
        if done or (number == self.situation.running and self.situation.missed_now):
            cleared = clear_of_missed_heats(self.situation, renumbered(self.shop, poured, rest))
            if cleared is None:
                return Offer(target, None, Rule.TIME, "the heat that is free was missed")
            poured = cleared
            if not _pours_of(done) <= _pours_of(poured.melts):
                return Offer(target, None, Rule.TIME, "the melts that are poured would change")
        if problem.allowance is not None and (
            faults := check(problem, self._plan(poured)).violations
        ):
            return Offer(target, None, faults[0].rule, f"a melt then {faults[0].message}")
        cost = self._lifting + self._evaluator.change([rest], [poured])
        promises = self.situation.promises
        if broken := [promises[p.id] for p in self.pieces if promises.get(p.id, number) < number]:
            remark = f"it breaks the promise of {self.shop.period} {min(broken)}"
        return Offer(target, from_millionths(cost), None, remark, poured)

    def _plan(self, poured: Period) -> Plan:
        plan, periods = self.situation.plan, self._periods | self._left | {poured.number: poured}
        ahead = tuple(periods[number] for number in sorted(periods) if periods[number].melts)
        return replace(plan, periods=plan.history.periods + ahead)

    def plan_after(self, poured: Period, budget: Budget) -> Plan:
        """As many ingots as can be keep the numbers of their heats and plates."""
        rest = self._rest(poured.number)
        familiar = renumbered(self.shop, poured, rest)
        if not _pours_of(rest.melts, heats=False) <= _pours_of(familiar.melts, heats=False):
            others = (each for n, each in (self._periods | self._left).items() if n != rest.number)
            problem = replace(self.problem.beside(others), max_waste=None)
            nearer = nearest(problem, rest, poured, budget, as_cheap=True)
            is_alike = {*map(_ids_of, nearer.melts)} == {*map(_ids_of, poured.melts)}
            if is_alike and not self._evaluator.change([poured], [nearer]):
                familiar = nearer
        said = {p.ingot.id: p.outcome for melt in rest.melts for p in melt.pours if p.outcome}
        familiar = clear_of_missed_heats(self.situation, familiar) or poured
        return with_outcomes(self._plan(familiar), said)


def _ids_of(*melts: Melt) -> frozenset[str]:
    return frozenset(pour.ingot.id for melt in melts for pour in melt.pours)


def _pours_of(melts: Collection[Melt], *, heats: bool = True) -> set[tuple[object, ...]]:
    return {(p.ingot.id, p.plate, heats and melt.place) for melt in melts for p in melt.pours}
