"""The plates' rules as inequalities on what one period pours.

A measure gives each ingot a size on one plate type, such that no plate holds more than a known
total. Take one measure per type and charge each ingot its smallest size over the types that take
it: the period's ingots then total no more than all the plates hold.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from math import prod
from random import Random

import numpy as np

from cpmelt.instance.arrays import Floats, Ints
from cpmelt.instance.piece_types import Shape
from heuristics.problem import PlateType, Shop
from heuristics.problem.groups import linked

_MOST_THRESHOLDS = 24
_MOST_COMBINATIONS = 3_000

_Measure = tuple[Floats, float]


class PlateInequalities:
    """`sizes` has a row per inequality and a column per kind of ingot.

    `hits` counts how often each inequality has been broken.
    """

    def __init__(self, shop: Shop, shapes: Sequence[Shape]) -> None:
        self.hits: Counter[int] = Counter()
        samples = dict.fromkeys((shape.mass, shape.plate_types) for shape in shapes)
        self._kinds = {key: index for index, key in enumerate(samples)}
        masses = np.array([mass for mass, _ in samples], dtype=np.int64)
        fits = [np.array([t in types for _, types in samples]) for t in range(len(shop.plates))]
        measures = [_measures(k, masses, f) for k, f in zip(shop.plates, fits, strict=True)]
        sizes, holds = [], []
        for group in map(sorted, linked(dict.fromkeys(types for _, types in samples if types))):
            inside = np.any([fits[t] for t in group], axis=0)
            for choice in _choices([len(measures[t]) for t in group]):
                chosen = {t: measures[t][m] for t, m in zip(group, choice, strict=True)}
                sizes.append(np.where(inside, np.min([m[0] for m in chosen.values()], axis=0), 0))
                holds.append([chosen[t][1] if t in chosen else 0 for t in range(len(fits))])
        self.sizes = np.array(sizes, dtype=np.float32).reshape(len(sizes), len(samples))
        self._holds = np.array(holds, dtype=np.float64).reshape(len(sizes), len(fits))
        self._drop_weak_rows()

    def _drop_weak_rows(self) -> None:
        useful = self.sizes.any(axis=1)
        whole = np.hstack([self.sizes, self._holds])
        first = np.sort(np.unique(whole[useful], axis=0, return_index=True)[1])
        self.sizes, self._holds = self.sizes[useful][first], self._holds[useful][first]

    def of(self, shapes: Sequence[Shape]) -> Floats:
        """Each inequality's size for each of `shapes`."""
        kinds = [self._kinds[shape.mass, shape.plate_types] for shape in shapes]
        return self.sizes[:, np.array(kinds, dtype=np.int64)].astype(np.float64)

    def room(self, shop: Shop) -> Floats:
        """Each inequality's right-hand side with the plates of `shop`."""
        return self._holds @ np.array([plate.count for plate in shop.plates], dtype=np.float64)


def _measures(kind: PlateType, masses: Ints, fits: np.ndarray) -> list[_Measure]:
    """Whole-number sizes only, so that they stay exact in every solver."""
    ones = np.ones(len(masses))
    found: list[_Measure] = [(scale * ones, scale * kind.ingots) for scale in (0, 1, 2)]
    load = kind.max_mass
    if (
        kind.ingots > 1
        and load is not None
        and fits.any()
        and masses[fits].max() * kind.ingots > load
    ):
        found.append((np.where(2 * masses > load, 1.0, 0.0), 1))
        if kind.ingots > 2:
            found.append((np.floor(masses * 1000 / load), 1000))
        found += [
            (np.array([half_plates(mass, light, load) for mass in masses.tolist()], dtype=float), 2)
            for light in _thresholds(kind.ingots, load, masses[fits])
        ]
    return [(np.where(fits, sizes, np.inf), holds) for sizes, holds in found]


def half_plates(mass: int, light: int, load: int) -> int:
    """The halves of a two-place plate that `mass` takes, if masses under `light` ride free."""
    return 2 if mass > max(load - light, load // 2) else int(mass >= light)


def _thresholds(places: int, load: int, masses: Ints) -> list[int]:
    """Masses at which `half_plates` is a measure: no three ingots that heavy share a plate."""
    lights = np.unique(masses[(2 * masses <= load) & (masses + masses.max() > load)])
    lights = lights if places == 2 else lights[3 * lights > load]
    heavier = np.searchsorted(np.sort(masses), load - lights, side="right")
    lights = lights[np.unique(heavier, return_index=True)[1]][::-1]
    if len(lights) > _MOST_THRESHOLDS:
        lights = lights[np.linspace(0, len(lights) - 1, _MOST_THRESHOLDS).astype(int)]
    return [*lights.tolist(), load // 2 + 1]


def _choices(counts: Sequence[int]) -> list[tuple[int, ...]]:
    """Every choice of one measure per type, or with many types the plain counts and a sample."""
    if prod(counts) <= _MOST_COMBINATIONS:
        return list(product(*map(range, counts)))
    random, size = Random(0), len(counts)
    spans = [range(low, high + 1) for low in range(size) for high in range(low, size)]
    sample = [tuple(int(t in span) for t in range(size)) for span in spans]
    for span in random.choices(spans, k=_MOST_COMBINATIONS):
        sample.append(tuple(random.randrange(n) * (t in span) for t, n in enumerate(counts)))
    return sample
