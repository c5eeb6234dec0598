"""A period as a complete hint: CP-SAT starts from one only if it sets every variable."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ortools.sat.python.cp_model import IntVar

from cpmelt.level2.packing import Hints, Loading
from cpmelt.level2.plates import Plates
from cpmelt.level2.variables import Lot, Slot, Variables
from heuristics.problem import Melt, Period, Pour, Shop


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
    for grade in dict.fromkeys(melt.grade for melt in period.melts):
        for pours in _merged(shop, [melt for melt in period.melts if melt.grade == grade]):
            heats = shop.heats_for(_mass(pours))
            slot = next(slot for slot in free if (slot.grade, slot.heats) == (grade, heats))
            free.remove(slot)
            poured[slot] = pours
    return poured


def _merged(shop: Shop, melts: list[Melt]) -> list[list[Pour]]:
    loads = sorted((list(melt.pours) for melt in melts), key=_mass, reverse=True)
    while len(loads) > 1 and _mass(loads[-1]) + _mass(loads[-2]) <= shop.largest_melt:
        loads = sorted([*loads[:-2], loads[-2] + loads[-1]], key=_mass, reverse=True)
    return loads


def _slot_hints(
    variables: Variables, poured: dict[Slot, list[Pour]], lot_of: dict[str, Lot]
) -> Iterator[tuple[IntVar, int]]:
    task, next_heat = variables.task, 1
    for slot in variables.slots:
        pours = poured.get(slot, [])
        heats, counts = slot.heats * bool(pours), Counter(lot_of[p.ingot.id] for p in pours)
        yield slot.lit, bool(pours)
        yield slot.first_heat, next_heat if pours else 1
        yield slot.waste, task.shop.wasted_mass(_mass(pours), heats) // variables.unit
        yield from ((count, counts[lot]) for lot, count in slot.takes.items())
        if slot.breach is not None:
            yield slot.breach, not task.allows(_mass(pours), heats)
        next_heat += heats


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
