"""A period seen from its plates."""

from dataclasses import dataclass
from decimal import Decimal

from cpmelt.words.spelling import furnace_and_heats
from heuristics.problem import Ingot, Period


@dataclass(frozen=True)
class PlateSetUp:
    name: str
    heats: str
    load: Decimal
    ingots: list[Ingot]


def plates_of(period: Period) -> list[PlateSetUp]:
    return [
        PlateSetUp(
            name,
            ", ".join(dict.fromkeys(furnace_and_heats(melt) for melt, _ in standing)),
            sum((ingot.weight for _, ingot in standing), Decimal(0)),
            [ingot for _, ingot in standing],
        )
        for name, standing in period.moulds().items()
    ]
