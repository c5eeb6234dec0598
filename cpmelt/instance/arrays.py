"""The kinds of array that the tables are made of."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

BARRED = 1e15
"""The cost of what may not be. It is finite, so that none of it times zero is zero."""


def records(rows: Sequence[Sequence[int]], fields: Sequence[str]) -> np.recarray:
    flat = np.array(rows, np.int64).reshape(-1)
    return flat.view([(name, np.int64) for name in fields]).view(np.recarray)


class Ragged:
    """A list of records for each number from 0."""

    def __init__(self, lists: Sequence[Sequence[Sequence[int]]], fields: Sequence[str]) -> None:
        self._records = records([row for each in lists for row in each], fields)
        self._counts = np.array(list(map(len, lists)), np.int64)
        self._ends = self._counts.cumsum()

    def of(self, numbers: Ints) -> tuple[Ints, np.recarray]:
        """Their lists end to end, and for each record the position in `numbers` that it is for."""
        counts = self._counts[numbers]
        owners = np.arange(len(numbers)).repeat(counts)
        shifts = self._ends[numbers] - counts.cumsum()
        return owners, self._records[np.arange(len(owners)) + shifts[owners]].view(np.recarray)
