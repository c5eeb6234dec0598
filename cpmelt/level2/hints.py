"""A period as a complete hint: CP-SAT starts from one only if it sets every variable."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ortools.sat.python.cp_model import IntVar

from cpmelt.level2.packing import Hints, Loading
from cpmelt.level2.plates import Plates
from cpmelt.level2.variables import Lot, Slot, Variables
from heuristics.problem import Melt, Period, Pour


def add_hint(variables: Variables, plates: Plates, period: Period) -> None:
    lot_of = {ingot.id: lot for lot in variables.lots for ingot in lot.ingots}
    poured = _fill_slots(variables, period)
    hints = [*_slot_hints(variables, poured, lot_of), *_plate_hints(plates, poured, lot_of)]
    hint = variables.model.proto.solution_hint
    hint.vars.extend([variable.index for variable, _ in hints])
    hint.values.extend([int(value) for _, value in hints])


def _mass(pours: list[Pour]) -> int:
    return sum(pour.ingot.mass for pour in pours)


def _fill_slots(variables: Variables, period: Period) -> dict[Slot, list[Pour]]:
    """The period as the slots expect it: melts merged where they can be, heavier first."""
    shop, free = variables.task.shop, list(variables.slots)
    poured = {}
    for grade, name in dict.fromkeys((melt.grade, melt.furnace) for melt in period.melts):
        furnace = shop.furnace_positions[name]
        alike = [melt for melt in period.melts if (melt.grade, melt.furnace) == (grade, name)]
        for pours in _merged(shop.furnaces[furnace].largest_melt, alike):
            kind = shop.kind_holding(furnace, _mass(pours))
            slot = next(slot for slot in free if (slot.grade, slot.kind) == (grade, kind))
            free.remove(slot)
            poured[slot] = pours
    return poured


def _merged(largest: int, melts: list[Melt]) -> list[list[Pour]]:
    loads = sorted((list(melt.pours) for melt in melts), key=_mass, reverse=True)
    while len(loads) > 1 and _mass(loads[-1]) + _mass(loads[-2]) <= largest:
        loads = sorted([*loads[:-2], loads[-2] + loads[-1]], key=_mass, reverse=True)
    return loads


def _slot_hints(
    variables: Variables, poured: dict[Slot, list[Pour]], lot_of: dict[str, Lot]
) -> Iterator[tuple[IntVar, int]]:
    task, next_heats = variables.task, [1] * len(variables.task.shop.furnaces)
    for slot in variables.slots:
        pours = poured.get(slot, [])
        kind, counts = slot.kind, Counter(lot_of[p.ingot.id] for p in pours)
        yield slot.lit, bool(pours)
        yield slot.first_heat, next_heats[kind.furnace] if pours else 1
        yield slot.waste, bool(pours) * kind.wasted(_mass(pours)) // variables.unit
        yield from ((count, counts[lot]) for lot, count in slot.takes.items())
        if slot.breach is not None:
            yield slot.breach, bool(pours) and not task.admits(kind, _mass(pours))
        next_heats[kind.furnace] += kind.heats * bool(pours)


def _plate_hints(plates: Plates, poured: dict[Slot, list[Pour]], lot_of: dict[str, Lot]) -> Hints:
    shop = plates.shop
    type_index = {kind.name: index for index, kind in enumerate(shop.plates)}
    standing: Counter[tuple[Lot, int, Slot | None]] = Counter()
    loadings: dict[tuple[int, Slot | None], dict[str, Loading]] = defaultdict(dict)
    for slot, pours in poured.items():
        for pour in pours:
            if pour.plate is not None:
                lot, index = lot_of[pour.ingot.id], type_index[pour.plate.rpartition("-")[0]]
                standing.update([(lot, index, slot), (lot, index, None)])
                bay = loadings[index, slot if shop.plates[index].open_runners else None]
                bay.setdefault(pour.plate, Counter())[lot] += 1
    for share, lot, index, source in plates.shares:
        yield share, standing[lot, index, source]
    for each in plates.bays:
        yield from each.packing.hints(list(loadings[each.type_index, each.slot].values()))
