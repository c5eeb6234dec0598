"""What the plates and the mix limits let a period pour, as plain counts and masses."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from heuristics.problem.groups import linked
from heuristics.problem.ingot import Ingot
from heuristics.problem.limits import MAX_GROUPS
from heuristics.problem.mix import UNLIMITED, Group, Hold
from heuristics.problem.shop import Shop


@dataclass(frozen=True)
class Cap:
    """A period pours at most so many of the covered ingots, and so much of their mass."""

    covers: Callable[[Ingot], bool]
    count: int | None
    mass: int | None

    def bears(self, ingots: Iterable[Ingot]) -> bool:
        masses = [ingot.mass for ingot in ingots if self.covers(ingot)]
        is_few = self.count is None or len(masses) <= self.count
        return is_few and (self.mass is None or sum(masses) <= self.mass)


def limit_faults(shop: Shop, ingots: Iterable[Ingot]) -> Iterator[tuple[Ingot, str]]:
    """Each line whose cells give a limit no number, or another than its group has."""
    first: dict[Group, tuple[Ingot, Hold]] = {}
    if not any(limit.each or isinstance(limit.busy, str) for limit in shop.limits):
        return
    for ingot in {ingot.line: ingot for ingot in ingots}.values():
        for hold in shop.holds(ingot):
            limit, (other, its) = shop.limits[hold.group[0]], first.get(hold.group, (ingot, hold))
            if fault := limit.faulty(ingot):
                yield ingot, fault
            elif its.most_ingots != hold.most_ingots:
                given = f"{hold.most_ingots} under {limit.max_ingots}"
                differs = f"{other.line} gives it {its.most_ingots}"
                yield ingot, f"it gives the limit {limit.title(ingot)} {given}, but {differs}"
            elif len(first) < MAX_GROUPS or hold.group in first:
                first[hold.group] = other, its
            else:
                yield (
                    ingot,
                    f"with {limit.title(ingot)}, the limits have over {MAX_GROUPS:,} groups",
                )
                return


def mix_caps(shop: Shop, ingots: Sequence[Ingot]) -> list[Cap]:
    """For the groups that the ingots are in."""

    def cap(hold: Hold) -> Cap:
        def covers(ingot: Ingot) -> bool:
            return any(own.group == hold.group for own in shop.holds(ingot))

        ends = (None if most == UNLIMITED else most for most in (hold.most_ingots, hold.most_mass))
        return Cap(covers, *ends)

    holds = {hold.group: hold for ingot in ingots for hold in shop.holds(ingot)}
    return list(map(cap, holds.values()))


def plate_caps(shop: Shop, ingots: Sequence[Ingot]) -> list[Cap]:
    """The places and loads of each set of plate types that ingots depend on."""
    caps = []
    choices = {frozenset(shop.plate_types_for(ingot)) for ingot in ingots if shop.plates}
    for types in sorted(map(sorted, choices | set(map(frozenset, linked(choices))))):
        kinds = [shop.plates[index] for index in types]
        loads = [kind.count * kind.max_mass for kind in kinds if kind.max_mass is not None]

        def covers(ingot: Ingot, types: list[int] = types) -> bool:
            return set(types).issuperset(shop.plate_types_for(ingot))

        places = sum(kind.count * kind.ingots for kind in kinds)
        caps.append(Cap(covers, places, sum(loads) if len(loads) == len(kinds) else None))
    return caps
