"""Things that overlapping choices tie together."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def linked(choices: Iterable[Iterable[T]]) -> list[set[T]]:
    """The smallest sets such that each of `choices` lies within one."""
    group_of: dict[T, set[T]] = {}
    groups: dict[int, set[T]] = {}
    for choice in map(set, choices):
        touching = [groups.pop(id(group_of[x]), set()) for x in choice if x in group_of]
        largest = max([choice, *touching], key=len)
        for other in (choice, *touching):
            if other is largest and other is not choice:
                continue
            group_of.update(dict.fromkeys(other, largest))
            largest |= other
        groups[id(largest)] = largest
    return list(groups.values())
