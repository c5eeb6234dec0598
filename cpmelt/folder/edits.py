"""The planner's edits of a workbook, taken over into the latest plan.

The workbook may show an older revision, as when it was open while an update ran. So only what
differs from that revision counts.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from cpmelt.files.plan.records import details
from cpmelt.orders.changes import hand_moves
from cpmelt.orders.history import with_outcomes
from cpmelt.orders.lines import fits, piece_names
from cpmelt.orders.situation import Situation
from heuristics.problem import InputError, Melt, Period, Plan, Pour, Shop
from heuristics.problem.plan import Outcome
from heuristics.problem.words import Words


class _Place(NamedTuple):
    period: int
    furnace: str
    heats: tuple[int, ...]
    grade: str
    plate: str | None
    substituted: bool


def _places(plan: Plan) -> dict[str, _Place]:
    return {
        p.ingot.id: _Place(w.number, m.furnace, m.heats, m.grade, p.plate, p.substituted)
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
    _require_same_rows(shown.plan, edited.plan, name, latest.words)
    was, now, current = _places(shown.plan), _places(edited.plan), _places(latest.plan)
    said, before, settled = _outcomes(edited.plan), _outcomes(shown.plan), latest.settled
    alive = _same_pieces(shown.plan, latest.plan)
    moved = {id_: place for id_, place in now.items() if place != was[id_]}
    marked = {
        i: mark for i, mark in said.items() if mark != before[i] and (mark or i not in settled)
    }
    late = {
        i
        for i, to in moved.items()
        if i not in alive - settled or latest.plan.is_history(to.period)
    }
    late |= {id_ for id_ in marked if id_ not in alive or current[id_].period != was[id_].period}
    plan = _relocated(latest.plan, latest.shop, {i: moved[i] for i in moved if i not in late})
    plan = with_outcomes(plan, {id_: marked[id_] for id_ in marked if id_ not in late})
    toggled = (shown.plan.pinned ^ edited.plan.pinned) & alive
    plan = replace(plan, pinned=plan.pinned - toggled | toggled & edited.plan.pinned)
    by_hand = {
        i: current[i].period for i in moved if i not in late and now[i].period != was[i].period
    }
    notes = {
        i: edited.notes.get(i, {})
        for i in alive & now.keys()
        if edited.notes.get(i) != shown.notes.get(i)
    }
    retyped = {i for i in alive & now.keys() if edited.scrap.get(i) != shown.scrap.get(i)}
    scrap = {**latest.scrap, **{id_: edited.scrap.get(id_, 0) for id_ in retyped}}
    taken = replace(
        latest,
        scrap={id_: castings for id_, castings in scrap.items() if castings},
        plan=plan,
        notes={id_: own for id_, own in {**latest.notes, **notes}.items() if own},
        moved_by_hand=by_hand,
        changes=hand_moves(plan, by_hand) or (None if moved else latest.changes),
    )
    return taken.noting(*(f"{name}: {text}" for text in _left_out(shown.plan, edited.plan, late)))


def _same_pieces(shown: Plan, latest: Plan) -> set[str]:
    """An id may have gone to another line since."""
    now = {ingot.id: ingot for ingot in latest.ingots}
    return {ingot.id for ingot in shown.ingots if ingot.id in now and fits(ingot, now[ingot.id])}


def _left_out(shown: Plan, edited: Plan, late: Collection[str]) -> Iterator[str]:
    if lost := [ingot for ingot in edited.ingots if ingot.id in late]:
        cause = "the plan has moved on since, or that has already happened"
        yield f"the edit of {piece_names(lost)} was not taken up: {cause}"
    was = {ingot.id: details(ingot) for ingot in shown.ingots}
    if retyped := [ingot for ingot in edited.ingots if details(ingot) != was[ingot.id]]:
        cause = "only the export changes a weight, a due date or the like"
        yield f"the new details of {piece_names(retyped)} were not taken up: {cause}"


def _require_same_rows(shown: Plan, edited: Plan, name: str, words: Words) -> None:
    """Pieces come and go with the export alone. Rows of history may be deleted."""
    known, rows = shown.period_of(), [pour.ingot.id for _, _, pour in edited.pours()]
    faults = [f"the plan has no piece {id_}" for id_ in rows if id_ not in known]
    faults += [f"{id_} is in {n} rows" for id_, n in Counter(rows).items() if n > 1]
    faults += [
        f"{id_} has no row with a {words.period}"
        for id_ in shown.ahead.period_of().keys() - set(rows)
    ]
    if faults:
        advice = "only the export adds or cancels a piece. Undo the edit, or delete the workbook"
        raise InputError(*(f"{name}: {fault}" for fault in sorted(faults)), advice)


def _relocated(plan: Plan, shop: Shop, places: dict[str, _Place]) -> Plan:
    if not places:
        return plan
    pours = {pour.ingot.id: pour for _, _, pour in plan.pours()}
    staying = {id_: pour.ingot for id_, pour in pours.items() if id_ not in places}
    periods = {
        period.number: list(period.restricted(shop, staying).melts) for period in plan.periods
    }
    for id_, (number, furnace, heats, grade, plate, substituted) in places.items():
        melts = periods.setdefault(number, [])
        # What is left of a combined melt may have given up its last heats.
        own = next(
            (m for m in melts if (m.furnace, m.grade, m.heats[:1]) == (furnace, grade, heats[:1])),
            None,
        )
        melts[:] = [melt for melt in melts if melt is not own]
        pour = Pour(pours[id_].ingot, plate, substituted, pours[id_].outcome)
        melts.append(Melt(heats, grade, (*(own.pours if own else ()), pour), furnace=furnace))
    busy = (
        Period(n, tuple(sorted(periods[n], key=lambda m: m.place)))
        for n in sorted(periods)
        if periods[n]
    )
    return replace(plan, periods=tuple(busy))
