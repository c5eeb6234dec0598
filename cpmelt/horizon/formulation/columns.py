"""Candidate melts in arrays. A column is a melt in a bucket."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from cpmelt.instance.arrays import Flags, Floats, Ints


@dataclass
class Columns:
    """One entry per column. `kind` is a position in the shop's kinds of melt.

    `picks` has pairs of a piece type and its count, by rising piece type, and then pairs of zeros.
    `open_plates` is by group of plate types.
    """

    grade: Ints
    bucket: Ints
    picks: np.ndarray
    kind: Ints
    cost: Floats
    open_plates: Floats

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, which: Ints | Flags | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[which] for field in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        parts = [part for part in parts if len(part)] or parts[:1]
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    @classmethod
    def none(cls, groups: int) -> Self:
        empty, picks = np.zeros(0, dtype=np.int64), np.zeros((0, 1, 2), dtype=np.int32)
        return cls(empty, empty, picks, empty, np.zeros(0), np.zeros((0, groups)))

    def entries(self) -> tuple[Ints, Ints, Floats]:
        """The column, the piece type and the count of every pick."""
        column, position = np.nonzero(self.picks[:, :, 1])
        piece_types, counts = self.picks[column, position].T
        return column, piece_types.astype(np.int64), counts.astype(np.float64)

    def counts(self, piece_types: int) -> Floats:
        """By column and piece type. It is large, so it is for few columns or few piece types."""
        column, piece_type, count = self.entries()
        dense = np.zeros((len(self), piece_types))
        dense[column, piece_type] = count
        return dense

    def poured(self, amounts: Floats, piece_types: int, buckets: int) -> Floats:
        """How many ingots of each piece type each bucket pours."""
        column, piece_type, count = self.entries()
        cells = np.bincount(
            piece_type * buckets + self.bucket[column],
            count * amounts[column],
            piece_types * buckets,
        )
        return cells.astype(np.float64).reshape(piece_types, buckets)

    def distinct(self) -> Self:
        """In the order in which they first come."""
        first: dict[object, int] = {}
        for index, key in enumerate(self.keys()):
            first.setdefault(key, index)
        return self[np.array(list(first.values()), np.int64)]

    def keys(self) -> list[tuple[int, int, int, bytes]]:
        packed = map(np.ndarray.tobytes, self.picks)
        return list(
            zip(self.grade.tolist(), self.bucket.tolist(), self.kind.tolist(), packed, strict=True)
        )
