"""The account that every replan opens with. It adds up, or the replan is not shown."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from cpmelt.orders.changes import Change, Entry, change_rows
from cpmelt.orders.counted import castings_in
from cpmelt.orders.lines import by_line
from cpmelt.orders.matching import Match
from cpmelt.orders.moves import rearranged
from cpmelt.words.spelling import count
from heuristics.problem import Ingot, Melt, Plan, Pour
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.ingot import FIELDS, total_mass

_USUAL_STEPS = 5
_ORDER_FIELDS = [name for name, each in FIELDS.items() if each.is_compared]


def balance(found: Match, new_plan: Plan) -> tuple[Entry, ...]:
    """From what the old plan had open to what the new one pours, each counted at its source."""
    old, begun = {ingot.id: ingot for ingot in found.plan.ingots}, set(found.begun)
    before = {
        id_: ingot for id_, ingot in old.items() if id_ not in found.settled and not ingot.stock
    }
    poured = [ingot for ingot in (*new_plan.history.ingots, *begun) if ingot.id in before]
    was = {**old, **found.replaced}
    again = [(was[i.id], i) for i in found.ingots if i.id in was]
    unpoured = [ingot for ingot in found.returned if ingot.id not in before]
    planned = (i for period in new_plan.ahead.periods for i in period.ingots)
    flows: dict[str, tuple[Sequence[Ingot], Sequence[Ingot]]] = {
        "Open before": (list(before.values()), ()),
        "Poured": ((), poured),
        "Scrapped": ([*found.scrapped, *found.remade], ()),
        "New": (found.new, ()),
        "Cancelled": ((), found.cancelled),
        "Not poured after all": (unpoured, ()),
        "Weights changed": ([new for _, new in again], [old for old, _ in again]),
        "Open now": (found.ingots, ()),
        "Planned": ([i for i in planned if i not in begun and not i.stock], ()),
    }
    has_boxes = any(line.has_boxes for line in found.counted)
    ordered = _ordered_castings(found, flows) if has_boxes else None
    *steps, now, end = (_entry(name, *flow, ordered) for name, flow in flows.items())
    total = sum(step.pieces for step in steps), sum((step.weight for step in steps), Decimal(0))
    if any((each.pieces, each.weight) != total for each in (now, end)):
        raise RuntimeError(f"the balance does not add up: {(*steps, now, end)}")
    rare = (
        entry for entry in steps[_USUAL_STEPS:] if entry.weight or entry.castings or entry.spares
    )
    return (*steps[:_USUAL_STEPS], *rare, now, end)


def _entry(
    name: str, added: Sequence[Ingot], taken: Sequence[Ingot], ordered: Mapping[str, int] | None
) -> Entry:
    weight = from_thousandths(total_mass(added) - total_mass(taken))
    entry = Entry(name, len(added) - len(taken), weight)
    if ordered is None:
        return entry
    held = castings_in(added) - castings_in(taken)
    return replace(entry, castings=ordered[name], spares=held - ordered[name])


def _ordered_castings(
    found: Match, flows: Mapping[str, tuple[Sequence[Ingot], Sequence[Ingot]]]
) -> Counter[str]:
    """By row. A line pours what is ordered before its spares, and scrap turns spares into those."""
    poured, unpoured = by_line(flows["Poured"][1]), by_line(flows["Not poured after all"][0])
    rows = Counter[str]()
    for line in found.counted:
        made = min(line.was.needed, castings_in(poured.get(line.line, ())))
        rest = line.now.needed - line.was.needed + made
        rows.update({"Open before": line.was.needed, "Poured": -made})
        rows.update(dict.fromkeys(("Open now", "Planned"), line.now.needed))
        back = castings_in(unpoured.get(line.line, ()))
        is_same = line.now.ordered == line.was.ordered
        for name, most in (
            ("Not poured after all", back),
            ("Scrapped", rest if is_same else line.newly_scrapped),
        ):
            rows[name] += (step := max(0, min(rest, most)))
            rest -= step
        rows["New" if rest > 0 else "Cancelled"] += rest
    return rows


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
    early = found.situation.out_of_turn
    return change_rows(happenings, {**before, **by_hand, **early}, after)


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
    yield from _scrapped_castings(found)
    yield from (("made again", ingot) for ingot in found.ingots if ingot.id in found.replaced)
    yield from (("made again", ingot) for ingot in found.remade)
    yield from (("still listed" if i in denied else "not poured", i) for i in found.returned)
    yield from (("new", ingot) for ingot in found.new)
    spare = set(found.spare)
    yield from (("spares dropped" if i in spare else "cancelled", i) for i in found.cancelled)
    yield from ((f"new {', '.join(names)}", ingot) for ingot, names in changed.items())
    for ingot in found.ingots:
        moved = before.get(ingot.id, after[ingot.id]) != after[ingot.id]
        if moved and ingot.id not in back and ingot not in changed:
            yield "moved", ingot


def _scrapped_castings(found: Match) -> Iterator[tuple[str, Ingot]]:
    """Scrap that is not simply a box to make again."""
    told, remade = set(found.scrapped), {piece.line for piece in (*found.scrapped, *found.remade)}
    for line in (line for line in found.counted if line.has_boxes and line.newly_scrapped):
        lost = line.newly_scrapped - castings_in(box for box in line.scrapped if box in told)
        boxes = [box for box in line.scrapped if box not in told]
        boxes += [box for box in line.made if box.id in found.situation.scrap]
        how = ", within the spares" * (
            line.line not in remade and (line.is_alive or not line.shortfall)
        )
        yield from ((f"{count(lost, 'casting')} scrapped{how}", box) for box in boxes if lost > 0)
