"""The planner's edits of a workbook, taken over into the latest plan.

The workbook may show an older revision, as when it was open while an update ran. So only what
differs from that revision counts, and only until a later one has taken it up.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from cpmelt.files.plan.records import details
from cpmelt.orders.changes import hand_moves
from cpmelt.orders.history import with_outcomes
from cpmelt.orders.lines import fits, piece_names
from cpmelt.orders.relocating import Spot, relocated
from cpmelt.orders.situation import Situation
from heuristics.problem import InputError, Plan
from heuristics.problem.plan import Outcome
from heuristics.problem.words import Words

T = TypeVar("T")


class _Row(NamedTuple):
    """What the planner may change of a piece."""

    place: Spot
    outcome: Outcome | None
    is_pinned: bool
    notes: Mapping[str, str]
    scrap: int


def _rows(situation: Situation) -> dict[str, _Row]:
    """A workbook calls all of history poured."""
    plan = situation.plan
    return {
        p.ingot.id: _Row(
            Spot(w.number, m.furnace, m.heats, m.grade, p.plate, p.substituted),
            p.outcome or ("poured" if plan.is_history(w.number) else None),
            p.ingot.id in plan.pinned,
            situation.notes.get(p.ingot.id, {}),
            situation.scrap.get(p.ingot.id, 0),
        )
        for w, m, p in plan.pours()
    }


@dataclass(frozen=True)
class Edits:
    """From the rows `before` to those `after`, in a workbook that was written for `shown`."""

    shown: Plan
    edited: Plan
    written: Mapping[str, _Row]
    before: Mapping[str, _Row]
    after: Mapping[str, _Row]
    lacking: frozenset[str] = frozenset()
    """The pieces with an edit that has been taken up, which this copy of the workbook lacks."""

    @classmethod
    def of(cls, shown: Situation) -> "Edits":
        return cls(shown.plan, shown.plan, rows := _rows(shown), rows, rows)

    def then(self, edited: Situation, is_same_copy: bool = True) -> "Edits":
        """The edits since these. In another copy, a cell that is as it was written is no edit."""
        rows = {id_: row for id_, row in _rows(edited).items() if id_ in self.written}
        after = {**self.after, **rows}
        for id_ in () if is_same_copy else rows:
            cells: Any = zip(rows[id_], self.written[id_], self.after[id_], strict=True)
            after[id_] = _Row(*(last if new == first else new for new, first, last in cells))
        lacking = frozenset(id_ for id_ in rows if after[id_] != rows[id_])
        return Edits(self.shown, edited.plan, self.written, self.after, after, lacking)

    def __bool__(self) -> bool:
        return self.before != self.after

    def changed(self, read: Callable[[_Row], T]) -> dict[str, T]:
        return {i: read(row) for i, row in self.after.items() if read(row) != read(self.before[i])}


def with_edits(latest: Situation, edits: Edits, name: str) -> Situation:
    """Those of the workbook of this `name`."""
    _require_same_rows(edits.shown, edits.edited, name, latest.words)
    was = {id_: row.place.period for id_, row in edits.before.items()}
    current, settled = latest.plan.period_of(), latest.settled
    alive = _same_pieces(edits.shown, latest.plan)
    moved, said = edits.changed(lambda row: row.place), edits.changed(lambda row: row.outcome)
    marked = {id_: mark for id_, mark in said.items() if mark or id_ not in settled}
    movable = (alive & current.keys()) - settled
    late = {i for i, to in moved.items() if i not in movable or latest.plan.is_history(to.period)}
    late |= {id_ for id_ in marked if id_ not in alive or current.get(id_) != was[id_]}
    plan = relocated(latest.plan, latest.shop, {i: moved[i] for i in moved if i not in late})
    plan = with_outcomes(plan, {id_: marked[id_] for id_ in marked if id_ not in late})
    by_hand = {i: current[i] for i in moved if i not in late and moved[i].period != was[i]}

    def of_the_living(read: Callable[[_Row], T]) -> dict[str, T]:
        return {id_: value for id_, value in edits.changed(read).items() if id_ in alive}

    pins = dict.fromkeys(plan.pinned, True) | of_the_living(lambda row: row.is_pinned)
    notes = {**latest.notes, **of_the_living(lambda row: row.notes)}
    scrap = {**latest.scrap, **of_the_living(lambda row: row.scrap)}
    taken = replace(
        latest,
        scrap={id_: castings for id_, castings in scrap.items() if castings},
        plan=replace(plan, pinned=frozenset(filter(pins.get, pins))),
        notes={id_: own for id_, own in notes.items() if own},
        moved_by_hand=by_hand,
        changes=hand_moves(plan, by_hand) or (None if moved else latest.changes),
    )
    return taken.noting(*(f"{name}: {text}" for text in _left_out(edits, late)))


def _same_pieces(shown: Plan, latest: Plan) -> set[str]:
    """An id may have gone to another line since."""
    now = {ingot.id: ingot for ingot in latest.ingots}
    return {ingot.id for ingot in shown.ingots if ingot.id in now and fits(ingot, now[ingot.id])}


def _left_out(edits: Edits, late: Collection[str]) -> Iterator[str]:
    shown, edited = edits.shown, edits.edited
    if stay := [ingot for ingot in edited.ingots if ingot.id in edits.lacking]:
        cause = "it was taken up from another copy of this workbook"
        yield f"the earlier edit of {piece_names(stay)} stays: {cause}"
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
