"""Promised periods, which a plan keeps whether or not the book has the order yet."""

from collections.abc import Collection
from dataclasses import replace
from itertools import chain, count

from cpmelt.orders.lines import by_line
from cpmelt.orders.situation import Situation
from heuristics.problem import InputError


def provisional_id(lines: Collection[str]) -> str:
    """A name for a quoted order that has no number yet."""
    names = chain(["NEW"], (f"NEW-{number}" for number in count(2)))
    return next(name for name in names if name not in lines)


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
    promises = {id_: period for id_, period in situation.promises.items() if id_ not in ids}
    return replace(situation, promises=promises, unlisted=situation.unlisted - set(lines))
