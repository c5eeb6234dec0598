"""Points that trade two costs against each other."""

from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")


def efficient(items: Iterable[T], point: Callable[[T], tuple[int, int]]) -> list[T]:
    """The items that no other beats on both costs, by rising first cost. Of equals, the first."""
    kept: list[T] = []
    for item in sorted(items, key=point):
        if not kept or point(item)[1] < point(kept[-1])[1]:
            kept.append(item)
    return kept
