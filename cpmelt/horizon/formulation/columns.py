"""Candidate melts in arrays. A pattern is a melt's ingots; a column is a pattern in a period."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from cpmelt.horizon.formulation.arrays import Flags, Floats, Ints
from heuristics.problem import Ingot, Shop


@dataclass
class Columns:
    """One entry per column. `counts` is by lot, and `open_plates` by plate type."""

    grade: Ints
    period: Ints
    counts: np.ndarray
    heats: Ints
    cost: Floats
    open_plates: Floats

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, which: Ints | Flags | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[which] for field in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(
            *(np.concatenate([getattr(p, field.name) for p in parts]) for field in fields(cls))
        )

    @classmethod
    def none(cls, lots: int, plate_types: int) -> Self:
        empty = np.zeros(0, dtype=np.int64)
        counts = np.zeros((0, lots), dtype=np.float32)
        return cls(empty, empty, counts, empty, np.zeros(0), np.zeros((0, plate_types)))

    def keys(self) -> list[tuple[int, int, bytes]]:
        packed = [row.tobytes() for row in self.counts.astype(np.uint16)]
        return list(zip(self.grade.tolist(), self.period.tolist(), packed, strict=True))


class OpenPlates:
    """The fewest plates with open runners that a melt needs for ingots that fit no other type."""

    def __init__(self, shop: Shop, samples: Sequence[Ingot]) -> None:
        self.shop = shop
        self.masses = np.array([ingot.mass for ingot in samples], dtype=np.float64)
        self.captives: dict[int, Floats] = {}
        self.heights: dict[int, Floats] = {}
        for index, kind in enumerate(shop.plates):
            captive = np.array([shop.plate_types_for(ingot) == (index,) for ingot in samples])
            if kind.open_runners and captive.any():
                self.captives[index] = captive.astype(np.float64)
                given = sorted({ingot.height for ingot in samples if ingot.height})
                if len(given) > 1:
                    alike = [[ingot.height == height for height in given] for ingot in samples]
                    self.heights[index] = np.array(alike) * self.captives[index][:, None]

    def needed(self, counts: Floats) -> Floats:
        plates = np.zeros((len(counts), len(self.shop.plates)))
        for index, captive in self.captives.items():
            plates[:, index] = self._fewest(index, counts, captive[:, None])
            if index in self.heights:
                by_height = self._fewest(index, counts, self.heights[index])
                plates[:, index] = np.maximum(plates[:, index], by_height)
        return plates

    def _fewest(self, index: int, counts: Floats, groups: Floats) -> Floats:
        kind = self.shop.plates[index]
        plates = np.ceil(counts @ groups / kind.ingots)
        if kind.max_mass is not None:
            plates = np.maximum(
                plates, np.ceil(counts @ (groups * self.masses[:, None]) / kind.max_mass)
            )
        total: Floats = plates.sum(axis=1)
        return total

    def shares(self) -> Floats:
        """Per lot and plate type, a part of a plate such that `needed` is at least their sum."""
        shares = np.zeros((len(self.masses), len(self.shop.plates)))
        for index, captive in self.captives.items():
            shares[:, index] = captive / self.shop.plates[index].ingots
        return shares
