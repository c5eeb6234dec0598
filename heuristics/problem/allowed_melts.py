"""The search for one melt within the allowance. "None exists" is only ever said when proven."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from math import gcd

from heuristics.problem.caps import Cap, weekly_caps
from heuristics.problem.errors import UndecidedError
from heuristics.problem.ingot import Ingot, group_ingots, total_mass
from heuristics.problem.plan import Charge
from heuristics.problem.plates import pourable_week
from heuristics.problem.problem import Problem
from heuristics.problem.shop import Shop

_QUICK_STEPS = 1_000
_MOST_STEPS = 100_000
_MOST_BITS = 2_000_000

Lots = list[list[Ingot]]


def find_allowed_charge(
    problem: Problem, shop: Shop, ingots: Sequence[Ingot], around: Sequence[Ingot] = ()
) -> Charge | None:
    """A quick look for an `allowed_charge`. Finding none proves nothing."""
    with suppress(UndecidedError):
        return allowed_charge(problem, shop, ingots, around, thorough=False)
    return None


def allowed_charge(
    problem: Problem,
    shop: Shop,
    ingots: Sequence[Ingot],
    around: Sequence[Ingot] = (),
    *,
    thorough: bool = True,
) -> Charge | None:
    """A melt of all of `around` and some of `ingots` that `shop` can pour within the allowance.

    Earlier ingots are preferred, but whether one is found does not hang on their order. None
    means that there is none; a search that gives up raises `UndecidedError`.
    """
    by_grade: dict[str, list[Ingot]] = {}
    for ingot in (*around, *ingots):
        for grade in problem.grades_of(ingot):
            by_grade.setdefault(grade, [])
            if ingot not in around and not shop.refusal(ingot):
                by_grade[grade].append(ingot)
    doubts = []
    for grade, members in by_grade.items():
        if all(grade in problem.grades_of(ingot) for ingot in around):
            lots = group_ingots((problem.likeness(ingot), ingot) for ingot in members)
            for heats in shop.melt_sizes:
                search = _Search(problem, shop, list(around), heats)
                try:
                    if chosen := search.fill(lots, _QUICK_STEPS):
                        return grade, chosen
                except UndecidedError:
                    doubts.append((grade, search, lots))
    return _settled(doubts) if thorough else _no_doubt(bool(doubts))


def _settled(doubts: Sequence[tuple[str, "_Search", Lots]]) -> Charge | None:
    """Heaviest first, the bounds prune best."""
    undecided = False
    for grade, search, lots in doubts:
        lots = sorted(lots, key=lambda lot: (-lot[0].mass, repr(search.problem.likeness(lot[0]))))
        try:
            if chosen := search.fill(lots, _MOST_STEPS):
                return grade, chosen
        except UndecidedError:
            undecided = True
    return _no_doubt(undecided)


def _no_doubt(undecided: bool) -> Charge | None:
    if undecided:
        raise UndecidedError
    return None


class _Search:
    """Depth-first subset sum over lots of like ingots, guided by the sums still in reach."""

    def __init__(self, problem: Problem, shop: Shop, start: list[Ingot], heats: int) -> None:
        self.problem, self.shop, self.start = problem, shop, start
        wasted = shop.min_mass if problem.allowance is None else problem.allowance
        self.most = shop.max_mass * heats
        self.least = max((shop.min_mass - wasted) * heats, self.most - shop.max_mass + 1)

    def fill(self, lots: Lots, most_steps: int) -> list[Ingot] | None:
        if total_mass(self.start) + sum(map(total_mass, lots)) < self.least:
            return None
        unit = gcd(*(lot[0].mass for lot in lots)) or 1
        reach = _sums_in_reach(lots, unit, self.most // unit)
        heaviest = _Heaviest(lots, weekly_caps(self.shop, [*self.start, *(lot[0] for lot in lots)]))
        stack, steps, undecided = [(0, self.start)], 0, False
        while stack:
            index, chosen = stack.pop()
            mass = total_mass(chosen)
            low, high = max(0, -((mass - self.least) // unit)), (self.most - mass) // unit
            if high < low or (reach and not reach[index] >> low & (1 << high - low + 1) - 1):
                continue
            if (steps := steps + 1) > most_steps + len(lots):
                raise UndecidedError
            if mass + heaviest.addition(index, chosen) < self.least:
                continue
            try:
                is_new = bool(chosen) and (not index or chosen[-1] in lots[index - 1])
                if is_new and not pourable_week(self.shop, 1, [("", chosen)]):
                    continue
            except UndecidedError:
                undecided = True
                continue
            if mass >= self.least:
                return chosen
            if index < len(lots):
                lot = lots[index]
                fitting = min(len(lot), (self.most - mass) // lot[0].mass)
                stack += [(index + 1, chosen + lot[:count]) for count in range(fitting + 1)]
        _no_doubt(undecided)
        return None


def _sums_in_reach(lots: Lots, unit: int, most: int) -> list[int]:
    """For each position, a bit for every sum that the lots from there on can make."""
    if most > _MOST_BITS:
        return []
    reach, mask = [1], (2 << most) - 1
    for lot in reversed(lots):
        sums, size = reach[-1], lot[0].mass // unit
        for _ in range(min(len(lot), most // size)):
            sums |= sums << size & mask
        reach.append(sums)
    return reach[::-1]


class _Heaviest:
    """The most mass that the lots from some position on can add to a melt, under the caps."""

    def __init__(self, lots: Lots, caps: Sequence[Cap]) -> None:
        self.lots, self.caps = lots, caps
        self.members = [{n for n, lot in enumerate(lots) if cap.covers(lot[0])} for cap in caps]
        self.rest = [0, *accumulate(map(total_mass, reversed(lots)))][::-1]
        self._sums: dict[tuple[int, int], list[int]] = {}

    def addition(self, index: int, chosen: Sequence[Ingot]) -> int:
        """Each cap shuts some mass out. What caps on different lots shut out adds up."""
        losses = [(self._shut_out(n, index, chosen), n) for n in range(len(self.caps))]
        total, counted = self.rest[index], set[int]()
        for loss, number in sorted(losses, reverse=True):
            if loss and counted.isdisjoint(self.members[number]):
                total, counted = total - loss, counted | self.members[number]
        return total

    def _shut_out(self, number: int, index: int, chosen: Sequence[Ingot]) -> int:
        cap = self.caps[number]
        if (number, index) not in self._sums:
            masses = (i.mass for n in self.members[number] if n >= index for i in self.lots[n])
            self._sums[number, index] = [0, *accumulate(sorted(masses, reverse=True))]
        sums, used = self._sums[number, index], [i for i in chosen if cap.covers(i)]
        most = sums[-1] if cap.count is None else sums[: max(0, cap.count - len(used)) + 1][-1]
        return sums[-1] - (most if cap.mass is None else min(most, cap.mass - total_mass(used)))
