"""The rest of a plan in one sweep, for when there is no time to search each period."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from heuristics.leftovers import allowed_melts_of, undecided_closing
from heuristics.problem import Ingot, Period, Problem, Shop
from heuristics.problem.allowance import is_known_to_be_closing
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import total_mass
from heuristics.problem.plan import Charge
from heuristics.problem.plates import Floor, allot_plates
from heuristics.problem.shop import Mix
from heuristics.rewards import worthwhile_from

# How many unfinished melts of its grade an ingot tries, and how many unfinished periods a melt.
_OPEN_MELTS, _OPEN_PERIODS = 64, 8
# A melt whose plates or mix have turned away so many more in a row than it holds is finished.
_MOST_REFUSALS = 12


class _Batch:
    def __init__(self, shop: Shop, first: Ingot, release: int) -> None:
        self.release, self.room = release, shop.max_mass * shop.heats_for(first.mass)
        self.ingots: list[Ingot] = []
        self.floor, self.mix, self.refusals = Floor(shop), Mix(shop), 0

    def take(self, ingot: Ingot, release: int) -> bool:
        """Not if waiting for the ingot would make the first one late."""
        if release > self.release and release > self.ingots[0].due:
            return False
        if not self.mix.takes([ingot]) or not self.floor.place(ingot, 0):
            self.refusals += 1
            if self.refusals >= _MOST_REFUSALS + len(self.ingots):
                self.room = 0
            return False
        self.ingots.append(ingot)
        self.mix.add([ingot])
        self.room, self.release = self.room - ingot.mass, max(self.release, release)
        self.refusals = 0
        return True


class _OpenPeriod:
    def __init__(self, shop: Shop, period: Period) -> None:
        self.number, self.shop = period.number, shop.in_period(period.number)
        self.charges, self.free = period.charges, period.free_heats(shop)
        self.floor, self.mix = Floor.of(self.shop, period), Mix(self.shop, period.ingots)

    def take(self, grade: str, ingots: Sequence[Ingot], heats: int) -> bool:
        if heats > self.free or not self.mix.takes(ingots):
            return False
        if not self.floor.place_together(ingots, len(self.charges)) and not self._alone(ingots):
            return False
        self.charges.append((grade, ingots))
        self.mix.add(ingots)
        self.free -= heats
        return True

    def _alone(self, ingots: Sequence[Ingot]) -> bool:
        """A melt that a search found may need a search for its plates too."""
        with suppress(UndecidedError):
            if not self.charges and (plates := allot_plates(self.shop, [ingots])):
                self.floor = Floor.of(self.shop, Period.of(1, self.shop, [("", ingots)], plates))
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
    charges = _batches(problem, ingots)
    if closing or problem.allowance is None:
        return _first_fit(problem, charges, first, fixed)
    short = [i for charge in charges if not _is_allowed(problem, charge) for i in charge[1]]
    found, odd = allowed_melts_of(problem, short)
    charges = [*(charge for charge in charges if _is_allowed(problem, charge)), *found]
    charges.sort(key=lambda charge: min(ingot.due for ingot in charge[1]))
    periods = _first_fit(problem, charges, first, fixed)
    if odd and not is_known_to_be_closing(problem, [i for i in problem.ingots if i in odd]):
        raise undecided_closing(list(odd))
    first = periods[-1].number + 1 if periods else first
    return periods + _first_fit(problem, _batches(problem, odd), first, ())


def batched_period(
    problem: Problem, ingots: Sequence[Ingot], number: int, closing: bool
) -> Period | None:
    """All of the ingots in one period, within the allowance, if first fit finds a way."""
    period, shop = _OpenPeriod(problem.shop, Period(number)), problem.shop
    for charge in _batches(problem, ingots, number):
        heats = shop.heats_for(total_mass(charge[1]))
        if not (closing or _is_allowed(problem, charge)) or not period.take(*charge, heats):
            return None
    return period.period


def _is_allowed(problem: Problem, charge: Charge) -> bool:
    mass = total_mass(charge[1])
    return problem.within_allowance(mass, problem.shop.heats_for(mass))


def _first_fit(
    problem: Problem, charges: Iterable[Charge], first: int, fixed: Sequence[Period]
) -> list[Period]:
    """Periods that a melt has passed in vain are skipped from then on, but for the last few."""
    shop, given = problem.shop, {period.number: period for period in fixed}
    periods: dict[int, _OpenPeriod] = {}
    skips: dict[int, int] = {}
    for grade, ingots in charges:
        number = max(first, *(worthwhile_from(problem, ingot) for ingot in ingots))
        heats, passed = shop.heats_for(total_mass(ingots)), []
        while True:
            if number not in skips:
                if number not in periods:
                    periods[number] = _OpenPeriod(shop, given.get(number) or Period(number))
                if periods[number].take(grade, ingots, heats):
                    break
            passed.append(number)
            number = skips.get(number, number + 1)
        oldest = number - _OPEN_PERIODS
        skips |= {period: max(oldest, skips.get(period, 0)) for period in passed if period < oldest}
    done = given | {number: period.period for number, period in periods.items()}
    return [done[number] for number in sorted(done) if done[number].melts]


def _batches(problem: Problem, ingots: Iterable[Ingot], period: int | None = None) -> list[Charge]:
    """By the due period of their first ingot. Each can be poured in an empty period.

    With a `period`, all are poured then, so none waits for another.
    """
    batches = []
    unfinished: dict[tuple[str, int], list[_Batch]] = {}
    for ingot in sorted(ingots, key=lambda ingot: (ingot.due, -ingot.priority, -ingot.mass)):
        rivals = unfinished.setdefault((ingot.grade, period or ingot.release), [])
        release, mass = period or worthwhile_from(problem, ingot), ingot.mass
        if not any(batch.take(ingot, release) for batch in rivals if batch.room >= mass):
            batches.append(batch := _Batch(problem.shop, ingot, release))
            batch.take(ingot, release)
            rivals[:] = [*rivals[1 - _OPEN_MELTS :], batch]
    return [(batch.ingots[0].grade, batch.ingots) for batch in batches]
