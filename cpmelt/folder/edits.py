"""The planner's edits of a workbook, taken over into the latest plan.

The workbook may show an older revision, as when it was open while an update ran. So only what
differs from that revision counts.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from cpmelt.orders.changes import Changes, change_rows
from cpmelt.orders.history import with_outcomes
from cpmelt.orders.lines import piece_names
from cpmelt.orders.situation import Situation
from heuristics.problem import InputError, Melt, Plan, Pour, Shop, Week
from heuristics.problem.plan import Outcome


class _Place(NamedTuple):
    week: int
    heats: tuple[int, ...]
    grade: str
    plate: str | None
    substituted: bool


def _places(plan: Plan) -> dict[str, _Place]:
    return {
        p.ingot.id: _Place(w.number, m.heats, m.grade, p.plate, p.substituted)
        for w, m, p in plan.pours()
    }


def _outcomes(plan: Plan) -> dict[str, Outcome | None]:
    """A workbook calls all of history poured."""
    return {
        p.ingot.id: p.outcome or ("poured" if plan.is_history(w.number) else None)
        for w, _, p in plan.pours()
    }


def with_edits(latest: Situation, shown: Situation, edited: Situation, name: str) -> Situation:
    """`shown` is the revision that the workbook of this `name` was written for."""
    was, now, current = _places(shown.plan), _places(edited.plan), _places(latest.plan)
    _require_same_rows(shown.plan, edited.plan, name)
    settled, said, before = latest.settled, _outcomes(edited.plan), _outcomes(shown.plan)
    moved = {id_: place for id_, place in now.items() if place != was[id_]}
    marked = {id_: mark for id_, mark in said.items() if mark != before[id_]}
    too_late = {
        i
        for i, at in moved.items()
        if i not in current or i in settled or latest.plan.is_history(at.week)
    }
    too_late |= {i for i in marked if i not in current or current[i].week != was[i].week}
    moved = {id_: place for id_, place in moved.items() if id_ not in too_late}
    by_hand = {i: current[i].week for i, place in moved.items() if place.week != was[i].week}
    plan = _relocated(latest.plan, latest.shop, moved)
    plan = with_outcomes(
        plan, {i: m for i, m in marked.items() if i not in too_late and (m or i not in settled)}
    )
    pinned = plan.pinned - (shown.plan.pinned - edited.plan.pinned) | (
        edited.plan.pinned - shown.plan.pinned
    )
    notes = {i: edited.notes.get(i, {}) for i in now if edited.notes.get(i) != shown.notes.get(i)}
    rows = change_rows(
        (("moved by hand", i) for i in plan.ingots if i.id in by_hand), by_hand, plan.week_of()
    )
    taken = replace(
        latest,
        plan=replace(plan, pinned=pinned),
        notes={id_: own for id_, own in {**latest.notes, **notes}.items() if own},
        moved_by_hand=by_hand,
        changes=Changes(rows=rows) if moved else latest.changes,
    )
    if lost := [ingot for ingot in edited.plan.ingots if ingot.id in too_late]:
        cause = "the plan has moved on since, or that has already happened"
        return taken.noting(f"{name}: the edit of {piece_names(lost)} was not taken up: {cause}")
    return taken


def _require_same_rows(shown: Plan, edited: Plan, name: str) -> None:
    """Pieces come and go with the export alone. Rows of history may be deleted."""
    known, rows = shown.week_of(), [pour.ingot.id for _, _, pour in edited.pours()]
    faults = [f"the plan has no piece {id_}" for id_ in rows if id_ not in known]
    faults += [f"{id_} is in {n} rows" for id_, n in Counter(rows).items() if n > 1]
    faults += [f"{id_} has no row with a week" for id_ in shown.ahead.week_of().keys() - set(rows)]
    if faults:
        advice = "only the export adds or cancels a piece. Undo the edit, or delete the workbook"
        raise InputError(*(f"{name}: {fault}" for fault in sorted(faults)), advice)


def _relocated(plan: Plan, shop: Shop, places: dict[str, _Place]) -> Plan:
    if not places:
        return plan
    pours = {pour.ingot.id: pour for _, _, pour in plan.pours()}
    staying = {id_: pour.ingot for id_, pour in pours.items() if id_ not in places}
    weeks = {week.number: list(week.restricted(shop, staying).melts) for week in plan.weeks}
    for id_, (number, heats, grade, plate, substituted) in places.items():
        melts = weeks.setdefault(number, [])
        # What is left of a combined melt may have given up its second heat.
        own = next((m for m in melts if m.grade == grade and m.heats[:1] == heats[:1]), None)
        melts[:] = [melt for melt in melts if melt is not own]
        pour = Pour(pours[id_].ingot, plate, substituted, pours[id_].outcome)
        melts.append(Melt(heats, grade, (*(own.pours if own else ()), pour)))
    busy = (
        Week(n, tuple(sorted(weeks[n], key=lambda m: m.heats))) for n in sorted(weeks) if weeks[n]
    )
    return replace(plan, weeks=tuple(busy))
