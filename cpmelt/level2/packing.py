"""Standing counted ingots on the plates of one type, in the smallest model that is exact."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from cpmelt.instance.plate_inequalities import half_plates
from cpmelt.level2.variables import Lot
from heuristics.problem import PlateType, Shop
from heuristics.problem.plates import Floor

Loading = Counter[Lot]
"""How many ingots of each lot stand on one plate."""
Hints = Iterator[tuple[IntVar, int]]


def packing(
    model: CpModel, kind: PlateType, counts: Mapping[Lot, LinearExprT], most_mass: int
) -> "Packing":
    """The model for `counts` on plates of `kind`, when they weigh at most `most_mass` in all."""
    masses = sorted((i.mass for lot in counts for i in lot.ingots[: kind.ingots]), reverse=True)
    load_binds = kind.max_mass is not None and kind.max_mass < min(
        most_mass, sum(masses[: kind.ingots])
    )
    heights = {lot.sample.height for lot in counts} - {None} if kind.open_runners else set()
    if not load_binds:
        return Counted(model, kind, counts)
    if kind.ingots == 2 and len(heights) <= 1:
        return Paired(model, kind, counts)
    return OneByOne(model, kind, counts)


class Packing:
    """`plates` is the number of plates used. The others' `loadings` are found by a greedy pass."""

    plates: LinearExprT

    def __init__(self, model: CpModel, kind: PlateType, counts: Mapping[Lot, LinearExprT]) -> None:
        self.model = model
        self.kind = kind
        self.counts = counts
        given = {lot.sample.height for lot in counts if kind.open_runners}
        self.heights = sorted(height for height in given if height is not None)
        self.add_rules()

    def add_rules(self) -> None:
        raise NotImplementedError

    def hints(self, loadings: Sequence[Loading]) -> Hints:
        raise NotImplementedError

    def loadings(self, shop: Shop, counts: Loading, values: Sequence[int]) -> list[Loading]:
        """The plates of a solution. Set heights first and then heaviest first never gets stuck."""
        floor = Floor(replace(shop, plates=(self.kind,), outages=()))
        by_height = len(self.heights) > 1
        order = sorted(counts, key=lambda lot: (by_height and not lot.sample.height, -lot.size))
        for lot in order:
            for _ in range(counts[lot]):
                floor.place(lot.sample, 0)
        lots = {lot.sample.id: lot for lot in counts}
        return [Counter(lots[i.id] for i, _ in s.moulds) for s in floor.set_ups[0] if s.moulds]

    def _plate_count(self) -> IntVar:
        return self.model.new_int_var(0, self.kind.count, "")

    def _height_of(self, loading: Loading) -> Decimal | None:
        return next((lot.sample.height for lot in loading if lot.sample.height), None)


class Counted(Packing):
    """No load limit can bind, so only places count. Each height needs plates of its own."""

    def add_rules(self) -> None:
        places = self.kind.ingots
        self.used = self._plate_count() if self.kind.open_runners else None
        self.plates = self.kind.count if self.used is None else self.used
        self.model.add(LinearExpr.sum(list(self.counts.values())) <= places * self.plates)
        self.by_height = {h: self._plate_count() for h in self.heights if len(self.heights) > 1}
        for height, plates in self.by_height.items():
            alike = [n for lot, n in self.counts.items() if lot.sample.height == height]
            self.model.add(LinearExpr.sum(alike) <= places * plates)
        if self.by_height:
            self.model.add(LinearExpr.sum(list(self.by_height.values())) <= self.plates)

    def hints(self, loadings: Sequence[Loading]) -> Hints:
        if self.used is not None:
            yield self.used, len(loadings)
        for height, plates in self.by_height.items():
            yield plates, sum(self._height_of(loading) == height for loading in loadings)


class Paired(Counted):
    """Two places and a load limit.

    Take any light ingot. Those too heavy to join it need a plate each, and those between need half
    a plate. If that adds up for every light ingot, a pairing exists (the Tutte–Berge formula).
    """

    def add_rules(self) -> None:
        super().add_rules()
        load = self.kind.max_mass or 0
        masses = [lot.sample.mass for lot in self.counts]
        lightest_by_excluded: dict[int, int] = {}
        for light in sorted({mass for mass in masses if 2 * mass <= load} | {load // 2 + 1}):
            lightest_by_excluded.setdefault(sum(mass > load - light for mass in masses), light)
        for excluded, light in lightest_by_excluded.items():
            halves = [half_plates(mass, light, load) for mass in masses]
            if excluded:
                needed = LinearExpr.weighted_sum(list(self.counts.values()), halves)
                self.model.add(needed <= 2 * self.plates)


class OneByOne(Packing):
    """The general case: every plate has its own counts, load and height."""

    def add_rules(self) -> None:
        self._add_plates(min(self.kind.count, sum(len(lot.ingots) for lot in self.counts)))
        for in_use, next_in_use in pairwise(self.in_use):
            self.model.add_implication(next_in_use, in_use)

    def _add_plates(self, most: int) -> None:
        model, kind = self.model, self.kind
        self.in_use = [model.new_bool_var("") for _ in range(most)]
        self.stands = [
            {
                lot: model.new_int_var(0, min(len(lot.ingots), kind.ingots), "")
                for lot in self.counts
            }
            for _ in range(most)
        ]
        self.has_height = [{h: model.new_bool_var("") for h in self.heights} for _ in range(most)]
        self.plates = LinearExpr.sum(self.in_use)
        for lot, count in self.counts.items():
            model.add(LinearExpr.sum([stands[lot] for stands in self.stands]) == count)
        for in_use, stands, heights in zip(self.in_use, self.stands, self.has_height, strict=True):
            self._one_plate(in_use, stands, heights)

    def _one_plate(
        self, in_use: IntVar, stands: dict[Lot, IntVar], heights: dict[Decimal, IntVar]
    ) -> None:
        counts, kind = list(stands.values()), self.kind
        self.model.add(LinearExpr.sum(counts) <= kind.ingots * in_use)
        if kind.max_mass is not None:
            load = LinearExpr.weighted_sum(counts, [lot.sample.mass for lot in stands])
            self.model.add(load <= kind.max_mass * in_use)
        for height, chosen in heights.items():
            alike = [n for lot, n in stands.items() if lot.sample.height == height]
            self.model.add(LinearExpr.sum(alike) <= kind.ingots * chosen)
        if heights:
            self.model.add_at_most_one(heights.values())

    def hints(self, loadings: Sequence[Loading]) -> Hints:
        for number, stands in enumerate(self.stands):
            loading = loadings[number] if number < len(loadings) else Loading()
            yield self.in_use[number], bool(loading)
            yield from ((count, loading[lot]) for lot, count in stands.items())
            for height, chosen in self.has_height[number].items():
                yield chosen, self._height_of(loading) == height

    def loadings(self, shop: Shop, counts: Loading, values: Sequence[int]) -> list[Loading]:
        plates = (Counter({lot: values[n.index] for lot, n in s.items()}) for s in self.stands)
        return [+loading for loading in plates if loading.total()]


class Numbered(OneByOne):
    """Every plate of the type under its own number, for when it matters which one is used."""

    def add_rules(self) -> None:
        self._add_plates(self.kind.count)
