"""The rest of a plan in one sweep, for when there is no time to search each week."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from heuristics.leftovers import allowed_melts_of, undecided_closing
from heuristics.problem import Ingot, Problem, Shop, Week
from heuristics.problem.allowance import is_known_to_be_closing
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import total_mass
from heuristics.problem.plan import Charge
from heuristics.problem.plates import Floor, allot_plates
from heuristics.problem.shop import Mix
from heuristics.rewards import worthwhile_from

# How many unfinished melts of its grade an ingot tries, and how many unfinished weeks a melt.
_OPEN_MELTS, _OPEN_WEEKS = 64, 8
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


class _OpenWeek:
    def __init__(self, shop: Shop, week: Week) -> None:
        self.number, self.shop = week.number, shop.in_week(week.number)
        self.charges, self.free = week.charges, week.free_heats(shop)
        self.floor, self.mix = Floor.of(self.shop, week), Mix(self.shop, week.ingots)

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
                self.floor = Floor.of(self.shop, Week.of(1, self.shop, [("", ingots)], plates))
                return True
        return False

    @property
    def week(self) -> Week:
        return Week.of(self.number, self.shop, self.charges, self.floor.labels())


def batched_weeks(
    problem: Problem, ingots: Sequence[Ingot], first: int, fixed: Sequence[Week], closing: bool
) -> list[Week]:
    """First fit, twice: ingots into melts by due week, and melts into weeks from `first` on.

    The weeks of `fixed` are filled up. What makes no melt within the allowance comes after all
    else, unless the weeks are `closing` already.
    """
    charges = _batches(problem, ingots)
    if closing or problem.allowance is None:
        return _first_fit(problem, charges, first, fixed)
    short = [i for charge in charges if not _is_allowed(problem, charge) for i in charge[1]]
    found, odd = allowed_melts_of(problem, short)
    charges = [*(charge for charge in charges if _is_allowed(problem, charge)), *found]
    charges.sort(key=lambda charge: min(ingot.due for ingot in charge[1]))
    weeks = _first_fit(problem, charges, first, fixed)
    if odd and not is_known_to_be_closing(problem, [i for i in problem.ingots if i in odd]):
        raise undecided_closing(list(odd))
    first = weeks[-1].number + 1 if weeks else first
    return weeks + _first_fit(problem, _batches(problem, odd), first, ())


def batched_week(
    problem: Problem, ingots: Sequence[Ingot], number: int, closing: bool
) -> Week | None:
    """All of the ingots in one week, within the allowance, if first fit finds a way."""
    week, shop = _OpenWeek(problem.shop, Week(number)), problem.shop
    for charge in _batches(problem, ingots, number):
        heats = shop.heats_for(total_mass(charge[1]))
        if not (closing or _is_allowed(problem, charge)) or not week.take(*charge, heats):
            return None
    return week.week


def _is_allowed(problem: Problem, charge: Charge) -> bool:
    mass = total_mass(charge[1])
    return problem.within_allowance(mass, problem.shop.heats_for(mass))


def _first_fit(
    problem: Problem, charges: Iterable[Charge], first: int, fixed: Sequence[Week]
) -> list[Week]:
    """Weeks that a melt has passed in vain are skipped from then on, but for the last few."""
    shop, given = problem.shop, {week.number: week for week in fixed}
    weeks: dict[int, _OpenWeek] = {}
    skips: dict[int, int] = {}
    for grade, ingots in charges:
        number = max(first, *(worthwhile_from(problem, ingot) for ingot in ingots))
        heats, passed = shop.heats_for(total_mass(ingots)), []
        while True:
            if number not in skips:
                if number not in weeks:
                    weeks[number] = _OpenWeek(shop, given.get(number) or Week(number))
                if weeks[number].take(grade, ingots, heats):
                    break
            passed.append(number)
            number = skips.get(number, number + 1)
        oldest = number - _OPEN_WEEKS
        skips |= {week: max(oldest, skips.get(week, 0)) for week in passed if week < oldest}
    done = given | {number: week.week for number, week in weeks.items()}
    return [done[number] for number in sorted(done) if done[number].melts]


def _batches(problem: Problem, ingots: Iterable[Ingot], week: int | None = None) -> list[Charge]:
    """By the due week of their first ingot. Each can be poured in an empty week.

    With a `week`, all are poured then, so none waits for another.
    """
    batches = []
    unfinished: dict[tuple[str, int], list[_Batch]] = {}
    for ingot in sorted(ingots, key=lambda ingot: (ingot.due, -ingot.priority, -ingot.mass)):
        rivals = unfinished.setdefault((ingot.grade, week or ingot.release), [])
        release, mass = week or worthwhile_from(problem, ingot), ingot.mass
        if not any(batch.take(ingot, release) for batch in rivals if batch.room >= mass):
            batches.append(batch := _Batch(problem.shop, ingot, release))
            batch.take(ingot, release)
            rivals[:] = [*rivals[1 - _OPEN_MELTS :], batch]
    return [(batch.ingots[0].grade, batch.ingots) for batch in batches]
