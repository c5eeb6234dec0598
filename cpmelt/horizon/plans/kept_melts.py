"""Melts that the shop knows. An ingot that leaves one costs a move, even within its period."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count

from heuristics.problem import Period


def homes(kept: Iterable[Period], periods: Iterable[Period]) -> dict[str, int]:
    """For each kept ingot, the position among all melts of `periods` of the one that is its own.

    A kept melt that has gone into others has a position after the last.
    """
    melts = [melt for period in periods for melt in period.melts]
    now = {ingot.id: position for position, melt in enumerate(melts) for ingot in melt.ingots}
    known = [melt for period in kept for melt in period.melts]
    votes = Counter((n, now[i.id]) for n, m in enumerate(known) for i in m.ingots if i.id in now)
    successors: dict[int, int] = {}
    for (old, new), _ in votes.most_common():
        if old not in successors and new not in successors.values():
            successors[old] = new
    gone = [old for old in range(len(known)) if old not in successors]
    successors.update(zip(gone, count(len(melts))))
    return {ingot.id: new for old, new in successors.items() for ingot in known[old].ingots}


def strays(kept: Iterable[Period], periods: Sequence[Period]) -> set[str]:
    """The kept ingots that `periods` pour from another melt than their own."""
    own = homes(kept, periods)
    melts = enumerate(melt for period in periods for melt in period.melts)
    return {i.id for n, melt in melts for i in melt.ingots if own.get(i.id, n) != n}
