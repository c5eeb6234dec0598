"""Scrap that is told in castings: `LINE=3`, or `BOX=1`."""

import re
from collections.abc import Iterable

from cpmelt.orders.lines import piece_number
from cpmelt.orders.situation import Situation
from cpmelt.words.spelling import count
from heuristics.problem import InputError

_COUNTED = re.compile(r"(.+?)\s*=\s*(-?\d{1,9})\s*")


def in_boxes(
    situation: Situation, names: Iterable[str], last: int
) -> tuple[dict[str, int], list[str]]:
    """The castings by box, and the names that count none. Periods up to `last` have begun.

    A line's come from the boxes that it poured last, and only then from those that were to follow.
    """
    plan, settled = situation.plan, situation.settled
    pours = [(period.number, pour) for period, _, pour in plan.pours()]
    known = {name for ingot in plan.ingots for name in (ingot.id, ingot.line)}
    found: dict[str, int] = {}
    others = []
    for name in names:
        if name in known or not (counted := _COUNTED.fullmatch(name)):
            others.append(name)
            continue
        own = [(n, p) for n, p in pours if counted[1] in (p.ingot.id, p.ingot.line)]
        begun = [(n, piece_number(p.ingot), p.ingot) for n, p in own if n <= last and not p.failed]
        begun.sort(key=lambda each: each[:2])
        past = [box for n, _, box in begun if box.id in settled or plan.is_history(n)]
        boxes = [*reversed(past), *(box for _, _, box in begun if box not in past)]
        good = {b.id: b.castings - situation.scrap.get(b.id, 0) - found.get(b.id, 0) for b in boxes}
        if not own or not 0 < (left := int(counted[2])) <= sum(good.values()):
            there = f"{count(sum(good.values()), 'good casting')} of it had been poured by then"
            cause = (
                there if own else f"the plan has no {situation.words.piece} or line {counted[1]}"
            )
            raise InputError(f"{counted[2]} of {counted[1]} cannot be scrapped: {cause}")
        for id_, castings in good.items():
            if lost := min(left, castings):
                found[id_], left = found.get(id_, 0) + lost, left - lost
    return found, others
