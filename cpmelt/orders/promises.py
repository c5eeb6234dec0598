"""Promised weeks, which a plan keeps whether or not the book has the order yet."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import chain, count

from cpmelt.orders.lines import by_line, plan_with_ingots
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from heuristics.problem import Ingot, InputError

_PROVISIONAL = re.compile(r"NEW(-\d+)?")


def provisional_id(lines: Collection[str]) -> str:
    """A name for a quoted order that has no number yet."""
    names = chain(["NEW"], (f"NEW-{number}" for number in count(2)))
    return next(name for name in names if name not in lines)


def taken_over(situation: Situation) -> Situation:
    """A provisional order becomes the one new line of the book that is just like it."""
    if not situation.unlisted:
        return situation
    plan, notices = situation.plan, []
    listed, planned = by_line(situation.listed), by_line(plan.ingots)
    new = {line: pieces for line, pieces in listed.items() if line not in planned}
    poured = plan.history.week_of()
    for line in sorted(planned.keys() & situation.unlisted - listed.keys()):
        pieces = [p for p in planned[line] if situation.book_lists != "open" or p.id not in poured]
        alike = [other for other, theirs in new.items() if _sizes(theirs) == _sizes(pieces)]
        if len(alike) == 1 and _PROVISIONAL.fullmatch(line):
            names = {
                old.id: replace(old, id=now.id, order=now.line)
                for old, now in zip(pieces, new.pop(alike[0]), strict=True)
            }
            situation = _renamed(situation, names)
            notices.append(f"the book's new line {alike[0]} takes over the promise made for {line}")
        elif alike:
            notices.append(
                f"{line} was promised and is not in the book; if it is {' or '.join(alike)}, "
                "give " + option("drop_promise", line) + " to replan, or it is planned twice"
            )
    return situation.noting(*notices)


def _sizes(pieces: Iterable[Ingot]) -> list[tuple[object, ...]]:
    return [(piece.weight, piece.diameter, piece.grade) for piece in pieces]


def _renamed(situation: Situation, names: Mapping[str, Ingot]) -> Situation:
    ids = {old: ingot.id for old, ingot in names.items()}
    return replace(
        situation,
        plan=plan_with_ingots(situation.plan, names),
        promises={ids.get(id_, id_): week for id_, week in situation.promises.items()},
        notes={ids.get(id_, id_): notes for id_, notes in situation.notes.items()},
    )


def dropped(situation: Situation, lines: Collection[str]) -> Situation:
    """The situation without the promises for `lines`. One that the book lacks is cancelled."""
    pieces = by_line(situation.plan.ingots)
    promised = {line for line in pieces if any(p.id in situation.promises for p in pieces[line])}
    if unknown := [line for line in lines if line not in promised | situation.unlisted]:
        known = ", ".join(sorted(promised | situation.unlisted)) or "nothing"
        raise InputError(
            *(f"the plan has no promise for {x}; it promises {known}" for x in unknown)
        )
    ids = {piece.id for line in lines for piece in pieces.get(line, ())}
    promises = {id_: week for id_, week in situation.promises.items() if id_ not in ids}
    return replace(situation, promises=promises, unlisted=situation.unlisted - set(lines))
