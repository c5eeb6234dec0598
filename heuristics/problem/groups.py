"""Things that overlapping choices tie together."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def linked(choices: Iterable[Iterable[T]]) -> list[set[T]]:
    """The smallest sets such that each of `choices` lies within one."""
    groups: list[set[T]] = []
    for choice in map(set, choices):
        touching = [group for group in groups if group & choice]
        groups = [group for group in groups if not group & choice] + [choice.union(*touching)]
    return groups
