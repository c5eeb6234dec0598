"""Filling short melts with stock, where that is cheaper than their waste."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

from heuristics.problem import Ingot, Melt, Period, Pour, Problem, Shop
from heuristics.problem.ingot import group_ingots
from heuristics.problem.mix import Mix
from heuristics.problem.plates import Floor


class Shelf:
    """The stock that is not poured, in lots of like pieces."""

    def __init__(self, problem: Problem, pieces: Iterable[Ingot]) -> None:
        self.problem = problem
        self._lots: dict[object, list[Ingot]] = {}
        self._by_grade: dict[str, list[list[Ingot]]] = {}
        for lot in group_ingots((self._key(piece), piece) for piece in pieces):
            self._lot_of(lot[0]).extend(reversed(lot))

    @classmethod
    def beside(cls, problem: Problem, periods: Iterable[Period]) -> "Shelf":
        poured = {i.id for period in periods for i in period.ingots} if problem.stock else ()
        return cls(problem, (piece for piece in problem.stock if piece.id not in poured))

    def _key(self, piece: Ingot) -> object:
        return self.problem.likeness(piece), piece.release

    def _lot_of(self, piece: Ingot) -> list[Ingot]:
        if (key := self._key(piece)) not in self._lots:
            self._lots[key] = []
            for grade in self.problem.grades_of(piece):
                self._by_grade.setdefault(grade, []).append(self._lots[key])
        return self._lots[key]

    def take(self, pieces: Iterable[Ingot]) -> None:
        for piece in (piece for piece in pieces if piece.id in self.problem.optional):
            self._lot_of(piece).remove(piece)

    def put_back(self, pieces: Iterable[Ingot]) -> None:
        for piece in pieces:
            self._lot_of(piece).append(piece)

    def lots(self, grade: str, period: int) -> list[list[Ingot]]:
        """The next to be poured is the last of each."""
        lots = self._by_grade.get(grade, ())
        return [lot for lot in lots if lot and self.problem.may_pour(lot[-1], period)]

    def for_filling(self, grades: Iterable[str], period: int) -> list[Ingot]:
        """Of each lot, as much as the short melts of a period could need."""
        most = 2 * max((kind.least for kind in self.problem.shop.kinds), default=0)
        lots = (lot for grade in dict.fromkeys(grades) for lot in self.lots(grade, period))
        pieces = (p for lot in lots for p in islice(reversed(lot), 1 + most // lot[0].mass))
        return list(dict.fromkeys(pieces))


def spare_stock(problem: Problem, ingots: Sequence[Ingot], others: Iterable[Period]) -> list[Ingot]:
    """The stock that could join the ingots, and that is neither among them nor in the `others`."""
    if not problem.stock:
        return []
    grades = {grade for ingot in ingots for grade in problem.grades_of(ingot)}
    poured = {i.id for i in ingots}.union(i.id for period in others for i in period.ingots)
    spare = (piece for piece in problem.stock if piece.id not in poured)
    return [piece for piece in spare if grades.intersection(problem.grades_of(piece))]


def restocked(problem: Problem, periods: Sequence[Period], shelf: Shelf) -> list[Period]:
    """No melt gains by one more piece of the `shelf`, or by one less. None is of stock alone."""
    moulds, shop = problem.moulds(periods), problem.shop
    return [
        _Filler(problem, shop.in_period(each.number), each, shelf, moulds, each.number).run()
        for each in periods
    ]


def topped_up(problem: Problem, shop: Shop, period: Period, shelf: Shelf) -> Period:
    """As `restocked`, for one period in the `shop` as it finds it."""
    return _Filler(problem, shop, period, shelf, shop.mix(period.ingots), 0).run()


class _Filler:
    """`moment` is the period as `moulds` counts it."""

    def __init__(
        self, problem: Problem, shop: Shop, period: Period, shelf: Shelf, moulds: Mix, moment: int
    ) -> None:
        self.problem, self.shop, self.period, self.shelf = problem, shop, period, shelf
        self.moulds, self.moment, self.floor = moulds, moment, Floor.of(shop, period)

    def run(self) -> Period:
        melts = list(self.period.melts)
        for position, melt in enumerate(melts):
            while better := self._lighter(melt) or self._fuller(melt, position):
                melts[position] = melt = better
        if all(new is old for new, old in zip(melts, self.period.melts, strict=True)):
            return self.period
        return Period(self.period.number, tuple(melt for melt in melts if melt.pours))

    def _lighter(self, melt: Melt) -> Melt | None:
        problem = self.problem
        spare = [ingot for ingot in melt.ingots if ingot.id in problem.optional]
        for gone in [spare] if len(spare) == len(melt.pours) > 0 else ([piece] for piece in spare):
            pours = tuple(pour for pour in melt.pours if pour.ingot not in gone)
            rest = replace(melt, pours=pours).trimmed(self.shop)
            is_allowed = problem.keeps_allowance(rest) or not problem.keeps_allowance(melt)
            # Where waste is free, as in a search for the fewest moves, a tie is no reason.
            saving = self._cost(melt) - self._cost(rest) + bool(problem.waste_rate_of(melt.grade))
            if not pours or (is_allowed and saving > 0):
                self.floor.take_off(gone)
                self.moulds.remove(gone, self.moment)
                self.shelf.put_back(gone)
                return rest
        return None

    def _fuller(self, melt: Melt, position: int) -> Melt | None:
        problem, kind, mass = self.problem, melt.kind(self.shop), melt.mass
        rate, lack = problem.waste_rate_of(melt.grade), kind.wasted(mass)

        def gain(piece: Ingot) -> int:
            return rate * min(lack, piece.mass) - problem.ingot_cost(piece, melt.grade)

        pieces = (lot[-1] for lot in self.shelf.lots(melt.grade, self.period.number) if lack)
        for piece in sorted(pieces, key=gain, reverse=True):
            if gain(piece) <= 0:
                break
            if mass + piece.mass > kind.most or not self.moulds.takes([piece], self.moment):
                continue
            if (plates := self.floor.stand_together([piece], position)) is not None:
                self.moulds.add([piece], self.moment)
                self.shelf.take([piece])
                pour = Pour(piece, plates.get(piece.id), piece.grade != melt.grade)
                return replace(melt, pours=(*melt.pours, pour))
        return None

    def _cost(self, melt: Melt) -> int:
        problem = self.problem
        load = problem.load_cost(melt.kind(self.shop), melt.mass, melt.grade)
        return load + sum(problem.ingot_cost(ingot, melt.grade) for ingot in melt.ingots)
