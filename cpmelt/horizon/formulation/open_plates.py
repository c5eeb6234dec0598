"""Plates with open runners, of which each melt needs a whole number."""

from collections.abc import Sequence

import numpy as np

from cpmelt.instance.arrays import Floats
from cpmelt.instance.piece_types import Shape
from heuristics.problem import Shop
from heuristics.problem.groups import linked

_MOST_GROUPS = 8


class OpenPlates:
    """`groups` are sets of such types. An ingot that fits only those of a group is its captive.

    A captive takes at least `place_shares` of one plate's places and `load_shares` of its load, by
    piece type and group. A melt needs the larger sum of either, rounded up, and plates for each
    height.
    """

    def __init__(self, shop: Shop, shapes: Sequence[Shape]) -> None:
        self.shop = shop
        choices = {frozenset(shape.plate_types) for shape in shapes if shop.plates}
        own = [types for types in choices if all(shop.plates[t].open_runners for t in types)]
        joined = {a | b for a in own for b in own if a & b} | set(map(frozenset, linked(own)))
        self.groups = sorted(map(sorted, joined), key=lambda types: (len(types), types))[
            :_MOST_GROUPS
        ]
        self.place_shares, self.load_shares = self._shares(shapes)

    def _shares(self, shapes: Sequence[Shape]) -> tuple[Floats, Floats]:
        shares = np.zeros((2, len(shapes), len(self.groups)))
        for row, shape in enumerate(shapes if self.groups else ()):
            kinds = [self.shop.plates[index] for index in shape.plate_types]
            for column, group in enumerate(self.groups):
                if set(shape.plate_types) <= set(group):
                    shares[0, row, column] = 1 / max(kind.ingots for kind in kinds)
                    shares[1, row, column] = shape.mass / max(k.max_mass or np.inf for k in kinds)
        return shares[0], shares[1]

    def plates(self, shop: Shop) -> Floats:
        """How many plates each group has in `shop`."""
        return np.array([sum(shop.plates[t].count for t in group) for group in self.groups], float)

    def needed(self, shapes: Sequence[Shape]) -> Floats:
        """A lower bound on each group's plates for one melt."""
        places, loads = self._shares(shapes)
        fewest: Floats = np.ceil(np.maximum(places.sum(axis=0), loads.sum(axis=0)) - 1e-9)
        return fewest
