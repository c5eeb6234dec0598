"""The search for one melt within the allowance. "None exists" is only ever said when proven."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import accumulate
from math import gcd

from heuristics.problem.caps import Cap, mix_caps, plate_caps
from heuristics.problem.errors import UndecidedError
from heuristics.problem.furnaces import MeltKind
from heuristics.problem.ingot import Ingot, group_ingots, total_mass
from heuristics.problem.plan import Charge
from heuristics.problem.plates import Floor, allot_plates
from heuristics.problem.problem import Problem
from heuristics.problem.shop import Shop

_QUICK_STEPS = 1_000
_MOST_STEPS = 100_000
_INGOTS_A_STEP = 16
_MOST_BITS, _MOST_BITS_IN_ALL = 2_000_000, 400_000_000

Lots = list[list[Ingot]]


def takers_by_grade(problem: Problem, ingots: Iterable[Ingot]) -> dict[str, list[Ingot]]:
    """For each grade, the ingots that may be melted in it."""
    takers: dict[str, list[Ingot]] = {}
    for ingot in ingots:
        for grade in problem.grades_of(ingot):
            takers.setdefault(grade, []).append(ingot)
    return takers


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
    only: str | None = None,
) -> Charge | None:
    """A melt of all of `around` and some of `ingots` that `shop` can pour within the allowance.

    Earlier ingots are preferred, but whether one is found does not hang on their order. None
    means that there is none; a search that gives up raises `UndecidedError`. With `only`, no
    other grade is tried.
    """
    given, doubts = set(around), []
    for grade, takers in takers_by_grade(problem, (*around, *ingots)).items():
        if only in (None, grade) and all(grade in problem.grades_of(ingot) for ingot in around):
            members = (i for i in takers if i not in given and not shop.refusal(i, [grade]))
            lots = group_ingots((problem.likeness(ingot), ingot) for ingot in members)
            for kind in shop.kinds_for(grade):
                search = _Search(problem, shop, list(around), kind)
                try:
                    if chosen := search.fill(lots, _QUICK_STEPS):
                        return Charge(grade, chosen, kind.furnace)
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
                return Charge(grade, chosen, search.furnace)
        except UndecidedError:
            undecided = True
    return _no_doubt(undecided)


def _no_doubt(undecided: bool) -> Charge | None:
    if undecided:
        raise UndecidedError
    return None


class _Search:
    """Depth-first subset sum over lots of like ingots, guided by the sums still in reach."""

    def __init__(self, problem: Problem, shop: Shop, start: list[Ingot], kind: MeltKind) -> None:
        self.problem, self.shop, self.start = problem, shop, start
        self.furnace, self.most = kind.furnace, kind.most
        self.least = max(problem.least_load(kind), kind.lightest)

    def fill(self, lots: Lots, most_steps: int) -> list[Ingot] | None:
        if total_mass(self.start) + sum(map(total_mass, lots)) < self.least:
            return None
        if greedy := self._greedy(lots):
            return greedy
        unit = gcd(*(lot[0].mass for lot in lots)) or 1
        reach = _Reach(lots, unit, self.most)
        if not reach.has(
            0, self.least - total_mass(self.start), self.most - total_mass(self.start)
        ):
            return None
        samples = [*self.start, *(lot[0] for lot in lots)]
        heaviest = _Heaviest(lots, mix_caps(self.shop, samples) + plate_caps(self.shop, samples))
        stack, steps, undecided = [(0, self.start, total_mass(self.start), True)], 0, False
        while stack:
            index, chosen, mass, is_new = stack.pop()
            if not reach.has(index, self.least - mass, self.most - mass):
                continue
            if (steps := steps + 1 + len(chosen) // _INGOTS_A_STEP) > most_steps + len(lots):
                raise UndecidedError
            if mass + heaviest.addition(index, chosen) < self.least:
                continue
            try:
                if is_new and chosen and not self._is_pourable(chosen):
                    continue
            except UndecidedError:
                undecided = True
                continue
            if mass >= self.least:
                return chosen
            if index < len(lots):
                lot, size = lots[index], lots[index][0].mass
                counts = range(min(len(lot), (self.most - mass) // size) + 1)
                stack += [(index + 1, chosen + lot[:n], mass + n * size, n > 0) for n in counts]
        _no_doubt(undecided)
        return None

    def _is_pourable(self, chosen: list[Ingot]) -> bool:
        return self.shop.allows_mix(chosen) and allot_plates(self.shop, [chosen]) is not None

    def _greedy(self, lots: Lots) -> list[Ingot] | None:
        """Each ingot that still fits. Of small pieces that nearly always makes a melt."""
        floor, mix = Floor(self.shop), self.shop.mix()
        chosen, mass = list(self.start), total_mass(self.start)
        if mass > self.most or not mix.takes(chosen) or not floor.place_together(chosen, 0):
            return None
        mix.add(chosen)
        for lot in lots:
            if mass >= self.least:
                break
            for ingot in lot:
                if (
                    mass + ingot.mass > self.most
                    or not mix.takes([ingot])
                    or not floor.place(ingot, 0)
                ):
                    break
                chosen.append(ingot)
                mix.add([ingot])
                mass += ingot.mass
        return chosen if mass >= self.least else None


class _Reach:
    """For each position, a bit for every sum that the lots from there on can make.

    Where that would be too many bits, a bit stands for a `cell` of sums, any of which may be made.
    """

    def __init__(self, lots: Lots, unit: int, most: int) -> None:
        bits = min(_MOST_BITS, max(1, _MOST_BITS_IN_ALL // max(1, len(lots))))
        self.unit, self.cell = unit, unit * -(-(most // unit + 1) // bits)
        self.sums, mask = [1], (2 << most // self.cell) - 1
        for lot in reversed(lots):
            sums, (size, is_ragged) = self.sums[-1], divmod(lot[0].mass, self.cell)
            for _ in range(min(len(lot), most // lot[0].mass)):
                sums |= (sums | sums << 1 if is_ragged else sums) << size & mask
            self.sums.append(sums)
        self.sums.reverse()
        self._bytes: dict[int, bytes] = {}

    def has(self, index: int, least: int, most: int) -> bool:
        """False if no sum from `least` to `most` can be made."""
        least = -(-max(0, least) // self.unit) * self.unit
        low, high = least // self.cell, most // self.cell
        if least > most:
            return False
        if index not in self._bytes:  # a shift would copy all the bits at every look
            sums = self.sums[index]
            self._bytes[index] = sums.to_bytes(sums.bit_length() // 8 + 1, "little")
        near = int.from_bytes(self._bytes[index][low // 8 : high // 8 + 1], "little")
        return bool(near >> low % 8 & (1 << high - low + 1) - 1)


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
