"""From counts to periods that can be poured. What does not fit is left over."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from cpmelt.horizon.counting.model import NO_PLATE, CountingModel
from heuristics.problem import Ingot, MeltKind, Period, Shop
from heuristics.problem.plan import Charge
from heuristics.problem.plates import SetUp

_Piece = tuple[Ingot, int]
"""An ingot with the number of its plate type."""


def poured(model: CountingModel, values: Sequence[int]) -> tuple[dict[int, Period], list[Ingot]]:
    """The region's periods by number, and the ingots left over."""
    region = model.region
    left = [list(lot) for lot in region.lots]
    pieces: dict[tuple[str, int], list[_Piece]] = defaultdict(list)
    for (lot, grade, bucket, kind), variable in model.pieces.items():
        pieces[grade, bucket] += [(left[lot].pop(), kind) for _ in range(values[variable])]
    plates: dict[tuple[str, int], Counter[int]] = defaultdict(Counter)
    for (grade, bucket, kind, _), variable in model.plates.items():
        plates[grade, bucket] += Counter({kind: values[variable]})
    periods, over = [_Period(shop) for shop in region.shops], [i for lot in left for i in lot]
    heats: dict[tuple[str, int], dict[int, int]] = {key: {} for key in model.waste}
    for (grade, bucket, furnace), variable in model.heats.items():
        heats[grade, bucket][furnace] = values[variable]
    for key, lit in heats.items():
        over += periods[key[1]].pour(key[0], lit, pieces[key], plates[key])
    numbers = region.first_periods.tolist()
    return {n: period.numbered(n) for n, period in zip(numbers, periods, strict=True)}, over


@dataclass(eq=False)
class _Melt:
    """`plates` are those with open runners that it alone fills, by type."""

    grade: str
    kind: MeltKind
    room: int
    ingots: list[Ingot] = field(default_factory=list)
    plates: dict[int, list[SetUp]] = field(default_factory=dict)

    @property
    def lack(self) -> float:
        """For each heat. It is negative once the melt has its minimum."""
        return (self.room - self.kind.most + self.kind.least) / self.kind.heats


class _Period:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.melts: list[_Melt] = []
        self.plates = [[SetUp(kind, n) for n in range(kind.count, 0, -1)] for kind in shop.plates]
        self.labels: dict[str, str] = {}

    def pour(
        self, grade: str, lit: dict[int, int], pieces: list[_Piece], plates: Counter[int]
    ) -> list[Ingot]:
        """Light the heats, combined where they can be, and fill them evenly. Returns the rest."""
        melts = []
        for furnace, heats in lit.items():
            while size := min(heats, self.shop.furnaces[furnace].most_heats):
                kind = self.shop.kind(furnace, size)
                melts.append(_Melt(grade, kind, kind.most))
                heats -= size
        self.melts += melts
        if melts:
            self._deal(plates, pieces, melts)
        pieces.sort(key=lambda piece: (piece[1] not in plates, piece[0].stock, -piece[0].mass))
        return [ingot for ingot, kind in pieces if not self._add(ingot, kind, melts)]

    def _deal(self, plates: Counter[int], pieces: list[_Piece], melts: list[_Melt]) -> None:
        """The plates that will be heaviest go first, each to the melt with most room for it."""
        loads = {k: sum(i.mass for i, kind in pieces if kind == k) / n for k, n in plates.items()}
        room = {melt: float(melt.room) for melt in melts}
        for kind in sorted(plates.elements(), key=lambda kind: -loads[kind]):
            melt = max(melts, key=lambda melt: room[melt])
            room[melt] -= loads[kind]
            melt.plates.setdefault(kind, []).append(self.plates[kind].pop())

    def _add(self, ingot: Ingot, kind: int, melts: list[_Melt]) -> bool:
        for melt in sorted(melts, key=lambda melt: -melt.lack):
            if melt.room >= ingot.mass and (kind == NO_PLATE or self._stand(ingot, kind, melt)):
                melt.ingots.append(ingot)
                melt.room -= ingot.mass
                return True
        return False

    def _stand(self, ingot: Ingot, kind: int, melt: _Melt) -> bool:
        """On the lightest plate, unless open runners ask for one of the ingot's height."""
        is_open = self.shop.plates[kind].open_runners
        own = melt.plates.get(kind, []) if is_open else self.plates[kind]
        if not (places := [plate for plate in own if plate.has_room(ingot, melt)]):
            return False
        by_height = is_open and bool(ingot.height)
        place = min(places, key=lambda plate: (by_height and not plate.moulds, plate.mass))
        place.add(ingot, melt)
        self.labels[ingot.id] = place.kind.label(place.number)
        return True

    def numbered(self, number: int) -> Period:
        charges = [Charge(m.grade, m.ingots, m.kind.furnace) for m in self.melts if m.ingots]
        return Period.of(number, self.shop, charges, self.labels)
