"""The rest of a plan in one sweep, for when there is no time to search each week."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from heuristics.problem import Ingot, Problem, Shop, Week
from heuristics.problem.ingot import total_mass
from heuristics.problem.plates import Floor
from heuristics.rewards import worthwhile_from

# How many unfinished melts of its grade an ingot tries, and how many unfinished weeks a melt.
_OPEN_MELTS, _OPEN_WEEKS = 64, 8


@dataclass
class _Batch:
    grade: str
    release: int
    room: int
    ingots: list[Ingot]

    def takes(self, shop: Shop, ingot: Ingot, release: int) -> bool:
        """Not if waiting for the ingot would make the first one late."""
        if self.room < ingot.mass or release > max(self.release, self.ingots[0].due):
            return False
        ingots = [*self.ingots, ingot]
        return shop.allows_mix(ingots) and Floor(shop).place_together(ingots, 0)


class _OpenWeek:
    def __init__(self, shop: Shop, week: Week) -> None:
        self.number, self.shop = week.number, shop.in_week(week.number)
        self.charges, self.free = week.charges, week.free_heats(shop)
        self.floor = Floor.of(self.shop, week)

    def take(self, grade: str, ingots: Sequence[Ingot]) -> bool:
        heats = self.shop.heats_for(total_mass(ingots))
        there = [i for _, others in self.charges for i in others] if self.shop.limits else []
        if heats > self.free or not self.shop.allows_mix([*there, *ingots]):
            return False
        if not self.floor.place_together(ingots, len(self.charges)):
            return False
        self.charges.append((grade, ingots))
        self.free -= heats
        return True

    @property
    def week(self) -> Week:
        return Week.of(self.number, self.shop, self.charges, self.floor.labels())


def batched_weeks(
    problem: Problem, ingots: Sequence[Ingot], first: int, fixed: Sequence[Week]
) -> list[Week]:
    """First fit, twice: ingots into melts by due week, and melts into weeks from `first` on.

    The weeks of `fixed` are filled up. Melts over the allowance are left out.
    """
    shop, given = problem.shop, {week.number: week for week in fixed}
    weeks: dict[int, _OpenWeek] = {}
    oldest: dict[int, int] = {}
    for batch in _batches(problem, ingots):
        release = max(first, batch.release)
        number = oldest.get(release, release)
        while True:
            if number not in weeks:
                weeks[number] = _OpenWeek(shop, given.get(number) or Week(number))
            if weeks[number].take(batch.grade, batch.ingots):
                break
            number += 1
        oldest[release] = max(oldest.get(release, release), number - _OPEN_WEEKS)
    done = given | {number: week.week for number, week in weeks.items()}
    return [done[number] for number in sorted(done) if done[number].melts]


def _batches(problem: Problem, ingots: Sequence[Ingot]) -> Iterator[_Batch]:
    """By the due week of their first ingot. Each can be poured in an empty week."""
    shop, batches = problem.shop, []
    unfinished: dict[tuple[str, int], list[_Batch]] = {}
    for ingot in sorted(ingots, key=lambda ingot: (ingot.due, -ingot.priority, -ingot.mass)):
        rivals = unfinished.setdefault((ingot.grade, ingot.release), [])
        release = worthwhile_from(problem, ingot)
        fitting = (b for b in rivals if b.takes(shop, ingot, release))
        if (batch := next(fitting, None)) is None:
            room = shop.max_mass * shop.heats_for(ingot.mass)
            batch = _Batch(ingot.grade, release, room, [])
            batches.append(batch)
            rivals[:] = [*rivals[1 - _OPEN_MELTS :], batch]
        batch.ingots.append(ingot)
        batch.room, batch.release = batch.room - ingot.mass, max(batch.release, release)
    for batch in batches:
        mass = total_mass(batch.ingots)
        if problem.within_allowance(mass, shop.heats_for(mass)):
            yield batch
