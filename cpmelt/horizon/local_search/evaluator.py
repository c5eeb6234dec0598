"""The cost of a move by hand, from the tables and the evaluator that the searches use."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from cpmelt.horizon.kernel import library
from cpmelt.horizon.local_search.model import KernelModel
from cpmelt.instance.tables import Instance
from heuristics.problem import Ingot, Melt, Period, Problem

_Placed = tuple[int, int, int, str, frozenset[str]]
"""A melt's period, furnace, heats, grade and pieces."""


class Evaluator:
    """For any other melts of the pieces that these `periods` pour."""

    def __init__(self, problem: Problem, periods: Sequence[Period]) -> None:
        melts = [melt for period in periods for melt in period.melts]
        pieces = [piece for melt in melts for piece in melt.ingots]
        # A kept period can hold a substitution that is no longer asked for.
        if not problem.consolidate and any(i.grade != m.grade for m in melts for i in m.ingots):
            problem = replace(problem, consolidate=True)
        self._instance, self._shop = Instance(problem, [*problem.stock, *pieces]), problem.shop
        loose = Period(problem.first_period, (Melt.loose("", pieces),))
        self._model = KernelModel(self._instance, [loose])
        self._positions = {piece.id: n for n, piece in enumerate(self._model.ingots)}

    def change(self, before: Iterable[Period], after: Iterable[Period]) -> int:
        """In millionths. Melts that stay as they are need not keep today's rules."""
        counts = Counter(self._placed(after))
        counts.subtract(self._placed(before))
        return sum(count * self._cost(*melt) for melt, count in counts.items() if count)

    def _placed(self, periods: Iterable[Period]) -> Iterable[_Placed]:
        for period in periods:
            for melt in period.melts:
                kind, ids = melt.kind(self._shop), frozenset(piece.id for piece in melt.ingots)
                yield period.number, kind.furnace, kind.heats, melt.grade, ids

    def _cost(self, period: int, furnace: int, heats: int, grade: str, ids: frozenset[str]) -> int:
        pieces = np.array([self._positions[id_] for id_ in ids], np.int64)
        melt = period, furnace, heats, self._model.grades.index(grade), pieces.ctypes.data, len(ids)
        return int(library().cost_by_hand(self._model.struct.address, *melt))

    def limit_in_the_way(
        self, pieces: Sequence[Ingot], period: int, staying: Mapping[int, Sequence[Ingot]]
    ) -> str | None:
        """The title of one that the pieces would overdraw, were they poured too."""
        instance, later = self._instance, np.arange(self._instance.problem.longest_busy)
        _, uses = instance.uses.of(instance.types_of(pieces))
        if not len(uses):
            return None
        room = instance.resources.room(period + later, staying)
        np.subtract.at(room, uses.resource, uses.amount[:, None] * (later < uses.duration[:, None]))
        full = np.flatnonzero((room < 0).any(axis=1))
        return instance.resources.titles[full[0]] if len(full) else None
