"""Giving a period's melts and plates the numbers that their ingots had. It needs no solver."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise, product

from heuristics.problem import Melt, Period, Shop


def renumbered(shop: Shop, period: Period, old: Period) -> Period:
    """The same melts on the same plates, numbered as most of their ingots were in `old`."""
    shop = shop.in_period(period.number)
    labels, melts = _plates(shop, period, old), []
    for name in dict.fromkeys(melt.furnace for melt in period.melts):
        own, before = ([m for m in each.melts if m.furnace == name] for each in (period, old))
        heats = _heats(shop.heats[shop.furnace_positions[name]], own, before)
        ranks = [shop.rank_of(own[n].grade) for n in sorted(heats, key=lambda n: heats[n])]
        for index, melt in enumerate(own):
            pours = tuple(replace(pour, plate=labels.get(pour.plate)) for pour in melt.pours)
            numbers = heats[index] if ranks == sorted(ranks) else melt.heats
            melts.append(replace(melt, heats=numbers, pours=pours))
    return Period(period.number, tuple(sorted(melts, key=lambda melt: melt.place)))


def _plates(shop: Shop, period: Period, old: Period) -> dict[str | None, str]:
    was = {pour.ingot.id: pour.plate for melt in old.melts for pour in melt.pours}
    votes = Counter((p.plate, was.get(p.ingot.id)) for melt in period.melts for p in melt.pours)
    labels: dict[str | None, str] = {}
    for kind in shop.plates:
        names = [kind.label(number + 1) for number in range(kind.count)]
        free, used = list(names), [name for name in period.moulds() if name in names]
        for (now, before), _ in votes.most_common():
            if now in used and now not in labels and before in free:
                labels[now] = free.pop(free.index(before))
        labels.update(zip([name for name in used if name not in labels], free, strict=False))
    return labels


def _heats(last: int, melts: Sequence[Melt], old: Sequence[Melt]) -> dict[int, tuple[int, ...]]:
    """For one furnace. If the old heats leave no room for a combined melt, singles give way."""
    was = {ingot.id: melt.heats for melt in old for ingot in melt.ingots}
    votes = Counter((n, was.get(i.id, ())) for n, melt in enumerate(melts) for i in melt.ingots)
    wishes = [wish for wish, _ in votes.most_common() if _is_in_a_row(wish[1])]
    longest_first = sorted(range(len(melts)), key=lambda n: -len(melts[n].heats))

    def rows(indices: Iterable[int]) -> Iterator[tuple[int, tuple[int, ...]]]:
        for n, first in product(indices, range(1, last + 1)):
            yield n, tuple(range(first, first + len(melts[n].heats)))

    wished = _granted(last, melts, wishes)
    rest = rows(n for n in longest_first if n not in wished)
    if len(found := _granted(last, melts, chain(wished.items(), rest))) < len(melts):
        claims = Counter(heat for heats in was.values() for heat in heats)
        least_claimed = sorted(rows(longest_first), key=lambda row: sum(claims[h] for h in row[1]))
        pairs_first = sorted([*wishes, *least_claimed], key=lambda wish: len(wish[1]) == 1)
        found = _granted(last, melts, pairs_first)
    return found if len(found) == len(melts) else dict(enumerate(melt.heats for melt in melts))


def _is_in_a_row(heats: tuple[int, ...]) -> bool:
    return all(second == first + 1 for first, second in pairwise(heats))


def _granted(
    last: int, melts: Sequence[Melt], wishes: Iterable[tuple[int, tuple[int, ...]]]
) -> dict[int, tuple[int, ...]]:
    """Each melt's first wish that is still free, if it has one."""
    free, heats = set(range(1, last + 1)), {}
    for index, wish in wishes:
        if index not in heats and len(wish) == len(melts[index].heats) and free.issuperset(wish):
            heats[index], free = wish, free.difference(wish)
    return heats
