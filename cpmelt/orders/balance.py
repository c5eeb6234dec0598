"""The account that every replan opens with. It adds up, or the replan is not shown."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from cpmelt.orders.changes import Change, Entry, change_rows
from cpmelt.orders.matching import Match
from cpmelt.orders.moves import rearranged
from heuristics.problem import Ingot, Melt, Plan, Pour
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.ingot import FIELDS

_ORDER_FIELDS = [name for name, each in FIELDS.items() if each.is_compared]


def balance(found: Match, new_plan: Plan) -> tuple[Entry, ...]:
    """From what the old plan had open to what the new one pours, each counted at its source."""
    old, begun = {ingot.id: ingot for ingot in found.plan.ingots}, set(found.begun)
    before = {
        id_: ingot for id_, ingot in old.items() if id_ not in found.settled and not ingot.stock
    }
    poured = [ingot for ingot in (*new_plan.history.ingots, *begun) if ingot.id in before]
    was = {**old, **found.replaced}
    reweighed = sum(i.mass - was[i.id].mass for i in found.ingots if i.id in was)
    rare = (
        Entry.of("Not poured after all", (i for i in found.returned if i.id not in before)),
        Entry("Weights changed", 0, from_thousandths(reweighed)),
    )
    steps = (
        Entry.of("Open before", before.values()),
        Entry.of("Poured", poured, -1),
        Entry.of("Scrapped", found.scrapped),
        Entry.of("New", found.new),
        Entry.of("Cancelled", found.cancelled, -1),
        *(entry for entry in rare if entry.weight),
    )
    ends = (
        Entry.of("Open now", found.ingots),
        Entry.of(
            "Planned",
            (
                i
                for period in new_plan.ahead.periods
                for i in period.ingots
                if i not in begun and not i.stock
            ),
        ),
    )
    total = sum(step.pieces for step in steps), sum((step.weight for step in steps), Decimal(0))
    if any((end.pieces, end.weight) != total for end in ends):
        raise RuntimeError(f"the balance does not add up: {(*steps, *ends)}")
    return (*steps, *ends)


def changed_fields(found: Match) -> dict[Ingot, list[str]]:
    """The open pieces that the book now describes differently, with the fields that differ."""
    old = {ingot.id: ingot for ingot in found.plan.ingots}
    differences = {
        ingot: [f for f in _ORDER_FIELDS if getattr(ingot, f) != getattr(old[ingot.id], f)]
        for ingot in found.ingots
        if ingot.id in old
    }
    return {ingot: names for ingot, names in differences.items() if names}


def changes(found: Match, new_plan: Plan) -> tuple[Change, ...]:
    before, after = found.plan.period_of(), new_plan.ahead.period_of()
    by_hand = {i: period for i, period in found.situation.moved_by_hand.items() if i in after}
    kept = (i for i in rearranged(found.plan.ahead, new_plan) if after[i.id] <= new_plan.kept_until)
    happenings = [
        *(("poured", p.ingot) for _, m, p in found.plan.pours() if _is_told_of(found, m, p)),
        *(("moved by hand", ingot) for ingot in found.ingots if ingot.id in by_hand),
        *_happenings(found, before, after),
        *(("heat or plate", ingot) for ingot in kept if ingot.id not in by_hand),
    ]
    return change_rows(happenings, before | by_hand, after)


def _is_told_of(found: Match, melt: Melt, pour: Pour) -> bool:
    """Whether it has just been poured, in the running period or out of turn."""
    is_unusual = pour.ingot.id in found.situation.begun or not melt.heats
    return is_unusual and pour.outcome == "poured" and pour.ingot.id not in found.settled


def _happenings(
    found: Match, before: Mapping[str, int], after: Mapping[str, int]
) -> Iterator[tuple[str, Ingot]]:
    denied, returned, changed = set(found.still_listed), set(found.returned), changed_fields(found)
    back = {ingot.id for ingot in returned}
    yield from (("scrapped", ingot) for ingot in found.scrapped)
    yield from (("made again", ingot) for ingot in found.ingots if ingot.id in found.replaced)
    yield from (("still listed" if i in denied else "not poured", i) for i in found.returned)
    yield from (("new", ingot) for ingot in found.new)
    yield from (("cancelled", ingot) for ingot in found.cancelled)
    yield from ((f"new {', '.join(names)}", ingot) for ingot, names in changed.items())
    for ingot in found.ingots:
        moved = before.get(ingot.id, after[ingot.id]) != after[ingot.id]
        if moved and ingot.id not in back and ingot not in changed:
            yield "moved", ingot
