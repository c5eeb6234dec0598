"""Promised weeks, which a plan keeps whether or not the book has the order yet."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count

from cpmelt.orders.dossier import Dossier
from cpmelt.orders.lines import by_line, plan_with_ingots
from heuristics.problem import Ingot, InputError, Plan

_PROVISIONAL = re.compile(r"NEW(-\d+)?")


def provisional_id(lines: Collection[str]) -> str:
    """A name for a quoted order that has no number yet."""
    names = chain(["NEW"], (f"NEW-{number}" for number in count(2)))
    return next(name for name in names if name not in lines)


def taken_over(
    book: Sequence[Ingot], plan: Plan, dossier: Dossier
) -> tuple[Plan, Dossier, list[str]]:
    """A provisional order becomes the one new line of the book that is just like it."""
    if not dossier.unlisted:
        return plan, dossier, []
    listed, planned, notices = by_line(book), by_line(plan.ingots), []
    new = {line: pieces for line, pieces in listed.items() if line not in planned}
    poured = plan.history.week_of()
    for line in sorted(planned.keys() & dossier.unlisted - listed.keys()):
        pieces = [p for p in planned[line] if dossier.book_lists != "open" or p.id not in poured]
        alike = [other for other, theirs in new.items() if _sizes(theirs) == _sizes(pieces)]
        if len(alike) == 1 and _PROVISIONAL.fullmatch(line):
            names = {
                old.id: replace(old, id=now.id, order=now.line)
                for old, now in zip(pieces, new.pop(alike[0]), strict=True)
            }
            plan, dossier = plan_with_ingots(plan, names), _renamed(dossier, names)
            notices.append(f"the book's new line {alike[0]} takes over the promise made for {line}")
        elif alike:
            notices.append(
                f"{line} was promised and is not in the book; if it is {' or '.join(alike)}, "
                f"give --drop-promise {line} to replan, or it is planned twice"
            )
    return plan, dossier, notices


def _sizes(pieces: Iterable[Ingot]) -> list[tuple[object, ...]]:
    return [(piece.weight, piece.diameter, piece.grade) for piece in pieces]


def _renamed(dossier: Dossier, names: Mapping[str, Ingot]) -> Dossier:
    ids = {old: ingot.id for old, ingot in names.items()}
    return replace(
        dossier,
        promises={ids.get(id_, id_): week for id_, week in dossier.promises.items()},
        notes={ids.get(id_, id_): notes for id_, notes in dossier.notes.items()},
    )


def dropped(dossier: Dossier, plan: Plan, lines: Collection[str]) -> Dossier:
    """The dossier without the promises for `lines`. One that the book lacks is cancelled."""
    pieces = by_line(plan.ingots)
    promised = {line for line in pieces if any(p.id in dossier.promises for p in pieces[line])}
    if unknown := [line for line in lines if line not in promised | dossier.unlisted]:
        known = ", ".join(sorted(promised | dossier.unlisted)) or "nothing"
        raise InputError(
            *(f"the plan has no promise for {x}; it promises {known}" for x in unknown)
        )
    ids = {piece.id for line in lines for piece in pieces.get(line, ())}
    promises = {id_: week for id_, week in dossier.promises.items() if id_ not in ids}
    return replace(dossier, promises=promises, unlisted=dossier.unlisted - set(lines))
