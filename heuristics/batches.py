"""The rest of a plan in one sweep, for when there is no time to search each period."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from heuristics.leftovers import allowed_melts_of, undecided_closing
from heuristics.problem import Ingot, MeltKind, Period, Problem, Shop
from heuristics.problem.allowance import is_known_to_be_closing
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import total_mass
from heuristics.problem.mix import Mix
from heuristics.problem.plan import Charge
from heuristics.problem.plates import Floor, allot_plates
from heuristics.rewards import worthwhile_from

# How many unfinished melts of its grade an ingot tries, and how many unfinished periods a melt.
_OPEN_MELTS, _OPEN_PERIODS = 64, 8
# A melt whose plates or mix have turned away so many more lines in a row than it holds is finished.
_MOST_REFUSALS = 12


class _Batch:
    def __init__(self, shop: Shop, kind: MeltKind, release: int) -> None:
        self.release, self.room, self.furnace = release, kind.most, kind.furnace
        self.ingots: list[Ingot] = []
        self.floor, self.mix = Floor(shop), shop.mix()
        self.refused: set[str] = set()

    def take(self, ingot: Ingot, release: int) -> bool:
        """Not if waiting for the ingot would make the first one late."""
        if (release > self.release and release > self.ingots[0].due) or ingot.line in self.refused:
            return False
        if not self.mix.takes([ingot]) or not self.floor.place(ingot, 0):
            self.refused.add(ingot.line)
            if len(self.refused) >= _MOST_REFUSALS + len(self.ingots):
                self.room = 0
            return False
        self.ingots.append(ingot)
        self.mix.add([ingot])
        self.room, self.release = self.room - ingot.mass, max(self.release, release)
        self.refused.clear()
        return True


class _OpenPeriod:
    """`moment` is the period as `mix` counts it."""

    def __init__(self, shop: Shop, period: Period, mix: Mix, moment: int) -> None:
        self.number, self.shop = period.number, shop.in_period(period.number)
        self.charges, self.spare = period.as_charges(shop), period.spare_heats(shop)
        self.floor, self.mix, self.moment = Floor.of(self.shop, period), mix, moment

    def take(self, charge: Charge, kinds: Iterable[MeltKind]) -> bool:
        """In the first of the kinds for which it has the heats."""
        kind = next((kind for kind in kinds if kind.heats <= self.spare[kind.furnace]), None)
        ingots = charge.ingots
        if kind is None or not self.mix.takes(ingots, self.moment):
            return False
        if not self.floor.place_together(ingots, len(self.charges)) and not self._alone(charge):
            return False
        self.charges.append(charge._replace(furnace=kind.furnace))
        self.mix.add(ingots, self.moment)
        self.spare[kind.furnace] -= kind.heats
        return True

    def _alone(self, charge: Charge) -> bool:
        """A melt that a search found may need a search for its plates too."""
        with suppress(UndecidedError):
            if not self.charges and (plates := allot_plates(self.shop, [charge.ingots])):
                self.floor = Floor.of(self.shop, Period.of(1, self.shop, [charge], plates))
                return True
        return False

    @property
    def period(self) -> Period:
        return Period.of(self.number, self.shop, self.charges, self.floor.labels())


def batched_periods(
    problem: Problem, ingots: Sequence[Ingot], first: int, fixed: Sequence[Period], closing: bool
) -> list[Period]:
    """First fit, twice: ingots into melts by due period, and melts into periods from `first` on.

    The periods of `fixed` are filled up. What makes no melt within the allowance comes after all
    else, unless the periods are `closing` already.
    """
    charges, moulds = _batches(problem, ingots), problem.moulds(fixed)
    if closing or problem.allowance is None:
        return _first_fit(problem, charges, first, fixed, moulds, closing=True)
    short = [i for charge in charges if not _kinds(problem, charge, False) for i in charge.ingots]
    found, odd = allowed_melts_of(problem, short)
    charges = [*(charge for charge in charges if _kinds(problem, charge, False)), *found]
    charges.sort(key=lambda charge: min(ingot.due for ingot in charge.ingots))
    periods = _first_fit(problem, charges, first, fixed, moulds, closing=False)
    if odd and not is_known_to_be_closing(problem, [i for i in problem.ingots if i in odd]):
        raise undecided_closing(list(odd))
    first = periods[-1].number + 1 if periods else first
    return periods + _first_fit(problem, _batches(problem, odd), first, (), moulds, closing=True)


def batched_period(
    problem: Problem, ingots: Sequence[Ingot], number: int, closing: bool
) -> Period | None:
    """All of the ingots in one period, within the allowance, if first fit finds a way."""
    period = _OpenPeriod(problem.shop, Period(number), problem.shop_in(number).mix(), 0)
    charges = _batches(problem, ingots, number)
    fits = all(period.take(charge, _kinds(problem, charge, closing)) for charge in charges)
    return period.period if fits else None


def _kinds(problem: Problem, charge: Charge, closing: bool) -> list[MeltKind]:
    """Those that may melt the charge, from the cheapest."""
    mass = total_mass(charge.ingots)
    kinds = problem.shop.kinds_for(charge.grade, mass)
    allowed = [kind for kind in kinds if closing or mass >= problem.least_load(kind)]
    return problem.cheapest_first(allowed, mass, charge.grade) if allowed[1:] else allowed


def _worth_it(
    problem: Problem, charge: Charge, kinds: Sequence[MeltKind], number: int
) -> Iterator[MeltKind]:
    """A dearer furnace is taken once waiting for the cheapest would cost as much in lateness."""
    yield kinds[0]
    if kinds[1:]:
        late = sum(problem.late_rate(i) * i.tardiness(number + 1) for i in charge.ingots)
        mass = total_mass(charge.ingots)
        most = problem.load_cost(kinds[0], mass, charge.grade) + late
        yield from (k for k in kinds[1:] if problem.load_cost(k, mass, charge.grade) <= most)


def _first_fit(
    problem: Problem,
    charges: Iterable[Charge],
    first: int,
    fixed: Sequence[Period],
    moulds: Mix,
    *,
    closing: bool,
) -> list[Period]:
    """Periods that a melt has passed in vain are skipped from then on, but for the last few."""
    shop, given = problem.shop, {period.number: period for period in fixed}
    periods: dict[int, _OpenPeriod] = {}
    skips: dict[int, int] = {}
    for charge in charges:
        number = max(first, *(worthwhile_from(problem, ingot) for ingot in charge.ingots))
        kinds, passed = _kinds(problem, charge, closing), []
        while True:
            if number not in skips:
                if number not in periods:
                    start = given.get(number) or Period(number)
                    periods[number] = _OpenPeriod(shop, start, moulds, number)
                if periods[number].take(charge, _worth_it(problem, charge, kinds, number)):
                    break
            passed.append(number)
            number = skips.get(number, number + 1)
        oldest = number - _OPEN_PERIODS * problem.longest_wait
        skips |= {period: max(oldest, skips.get(period, 0)) for period in passed if period < oldest}
    done = given | {number: period.period for number, period in periods.items() if period.charges}
    return [done[number] for number in sorted(done) if done[number].melts]


def _batches(problem: Problem, ingots: Iterable[Ingot], period: int | None = None) -> list[Charge]:
    """By the due period of their first ingot. Each can be poured in an empty period.

    With a `period`, all are poured then, so none waits for another. The furnaces take turns in
    setting the size, each as often as it has heats.
    """
    batches, shop, lit = [], problem.shop, [0] * len(problem.shop.furnaces)
    unfinished: dict[tuple[str, int], list[_Batch]] = {}
    for ingot in sorted(ingots, key=lambda ingot: (ingot.due, -ingot.priority, -ingot.mass)):
        rivals = unfinished.setdefault((ingot.grade, period or ingot.release), [])
        release, mass = period or worthwhile_from(problem, ingot), ingot.mass
        if not any(batch.take(ingot, release) for batch in rivals if batch.room >= mass):
            kinds = shop.kinds_for(ingot.grade, mass)
            kind = min(kinds, key=lambda k: (lit[k.furnace] + k.heats) / shop.heats[k.furnace])
            lit[kind.furnace] += kind.heats
            batches.append(batch := _Batch(shop, kind, release))
            batch.take(ingot, release)
            rivals[:] = [*rivals[1 - _OPEN_MELTS :], batch]
    return [Charge(batch.ingots[0].grade, batch.ingots, batch.furnace) for batch in batches]
