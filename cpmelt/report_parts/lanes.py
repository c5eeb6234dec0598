"""A period seen from its furnaces."""

from collections.abc import Collection, Iterable, Iterator
from itertools import groupby
from typing import Literal, NamedTuple

from cpmelt.orders.naming import Place
from heuristics.problem import Furnace, Melt, Period, Shop

Idle = Literal["not lit", "outage", "holiday", "day off", "missed"]


class Stretch(NamedTuple):
    """Heats in a row that are one melt, or idle for one reason."""

    heats: list[int]
    use: Melt | Idle


def in_lanes(shop: Shop, melts: Iterable[Melt]) -> list[Melt]:
    return sorted(melts, key=lambda melt: (melt.kind(shop).furnace, melt.heats))


def why_closed(shop: Shop, period: int) -> Idle:
    return (
        "holiday" if shop.is_holiday(period) else "outage" if shop.works_on(period) else "day off"
    )


def lanes(
    shop: Shop, period: Period, missed: Collection[Place] = ()
) -> Iterator[tuple[Furnace, list[Stretch]]]:
    """A melt that lies beyond its furnace's heats is shown too."""
    left = shop.in_period(period.number).heats
    for position, furnace in enumerate(shop.furnaces):
        uses: dict[int, Melt | Idle] = {
            heat + 1: "not lit" if heat < left[position] else why_closed(shop, period.number)
            for heat in range(furnace.heats)
        }
        gone = (at for at in missed if (at.period, at.furnace) == (period.number, furnace.name))
        uses |= {heat: "missed" for place in gone for heat in place.heats}
        own = (melt for melt in period.melts if melt.kind(shop).furnace == position)
        uses |= {heat: melt for melt in own for heat in melt.heats}
        runs = groupby(sorted(uses), uses.__getitem__)
        yield furnace, [Stretch(list(heats), use) for use, heats in runs]
