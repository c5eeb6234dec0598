"""What the plates and the mix limits let a period pour, as plain counts and masses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from heuristics.problem.amounts import thousandths
from heuristics.problem.groups import linked
from heuristics.problem.ingot import Ingot
from heuristics.problem.shop import Shop


@dataclass(frozen=True)
class Cap:
    """A period pours at most so many of the covered ingots, and so much of their mass."""

    covers: Callable[[Ingot], bool]
    count: int | None
    mass: int | None


def period_caps(shop: Shop, ingots: Sequence[Ingot]) -> list[Cap]:
    """The mix limits, and the places and loads of each set of plate types that ingots depend on."""
    caps = [
        Cap(
            limit.covers,
            limit.max_ingots,
            None if limit.max_tons is None else thousandths(limit.max_tons),
        )
        for limit in shop.limits
    ]
    choices = {frozenset(shop.plate_types_for(ingot)) for ingot in ingots if shop.plates}
    for types in sorted(map(sorted, choices | set(map(frozenset, linked(choices))))):
        kinds = [shop.plates[index] for index in types]
        loads = [kind.count * kind.max_mass for kind in kinds if kind.max_mass is not None]

        def covers(ingot: Ingot, types: list[int] = types) -> bool:
            return set(types).issuperset(shop.plate_types_for(ingot))

        places = sum(kind.count * kind.ingots for kind in kinds)
        caps.append(Cap(covers, places, sum(loads) if len(loads) == len(kinds) else None))
    return caps
