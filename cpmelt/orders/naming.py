"""The pieces that a planner's word stands for: an ingot, a line, `week 3` or `week 3 heat 2`."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from heuristics.problem import Ingot, InputError, Plan
from heuristics.problem.ingot import some_ids

_PERIOD_OR_HEAT = re.compile(r"w(?:eek|k)?\W*(\d{1,7})(?:\W*h(?:eat)?\W*(\d{1,4}))?", re.IGNORECASE)
_RANGE = re.compile(r"(.+)/(\d{1,5})[-–](\d{1,5})")

Place = tuple[int, ...]
"""A period, and then the heats."""


class Names:
    """`past` has the place of each piece that may have happened. Periods to `last` have begun."""

    def __init__(self, plan: Plan, last: int, returned: Mapping[str, Place]) -> None:
        self._last, self._period_of = last, plan.period_of()
        self._ingots = {ingot.id: ingot for ingot in plan.ingots}
        self._failed = {pour.ingot.id for _, _, pour in plan.pours() if pour.failed}
        self.past: dict[str, Place] = {
            p.ingot.id: (w.number, *m.heats) for w, m, p in plan.pours() if w.number <= last
        }
        self.past |= {id_: place for id_, place in returned.items() if id_ in self._ingots}
        self._history_until = plan.history_until

    def of(self, name: str, *, as_poured: bool = False) -> list[str]:
        """Only a piece that is named `as_poured` may be one that was planned for later."""
        if pieces := self._pieces(name):
            ids = pieces
        elif of_line := [i for i in self._ingots.values() if i.line == name]:
            ids = self._of_line(of_line, as_poured)
        else:
            return self._in_place(name)
        if not as_poured and (ahead := [id_ for id_ in ids if id_ not in self.past]):
            planned = f"planned for week {n}" if (n := self._period_of.get(ahead[0])) else "held"
            raise InputError(
                f"it is {planned}, and only weeks before {self._last + 1} have happened"
            )
        return ids

    def _pieces(self, name: str) -> list[str]:
        """An id, or several as the reports spell them: `ROLL/1-4,ROLL/7`."""
        if name in self._ingots:
            return [name]
        ids: list[str] = []
        for part in map(str.strip, name.split(",")):
            span = None if part in self._ingots else _RANGE.fullmatch(part)
            numbers = range(int(span[2]), int(span[3]) + 1) if span else ()
            ids += [f"{span[1]}/{number}" for number in numbers] if span else [part]
        return ids if ids != [name] and all(id_ in self._ingots for id_ in ids) else []

    def _of_line(self, pieces: Sequence[Ingot], as_poured: bool) -> list[str]:
        past = [i for i in pieces if i.id in self.past and i.id not in self._failed]
        # To say that history was poured is safe, however many pieces it has.
        is_safe = as_poured and all(self.past[i.id][0] <= self._history_until for i in past)
        if past[1:] and not is_safe:
            raise InputError(f"name the pieces, since history has {some_ids(past, 12)}")
        ahead = [i for i in pieces if i.id not in self.past]
        if not past and ahead[1:] and as_poured:
            raise InputError(f"name the pieces, since the plan has {some_ids(ahead, 12)}")
        return [ingot.id for ingot in past or ahead[:1] or pieces[-1:]]

    def _in_place(self, name: str) -> list[str]:
        if (place := _PERIOD_OR_HEAT.fullmatch(name.strip())) is None:
            near = get_close_matches(name, self.past, 1) or get_close_matches(name, self._ingots, 1)
            forms = 'name an ingot, "week 3" or "week 3 heat 2"'
            advice = f"did you mean {near[0]}?" if near else forms
            raise InputError(f"the plan has no such ingot; {advice}")
        ids = [
            id_
            for id_, (period, *heats) in self.past.items()
            if period == int(place[1]) and (not place[2] or int(place[2]) in heats)
        ]
        if not ids:
            raise InputError(f"history, which ends in week {self._last}, pours nothing there")
        return ids
