"""The pieces that a planner's word stands for: an ingot, a line, a period or a heat of it."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from difflib import get_close_matches
from typing import NamedTuple

from heuristics.problem import Ingot, InputError, Melt, Period, Plan, Shop
from heuristics.problem.calendar import Calendar
from heuristics.problem.ingot import some_ids

_PERIOD = {"week": r"w(?:eek|k)?\W*(\d{1,7})", "day": r"d(?:ay)?\W*(\d{1,7})|(\d{4}-\d\d-\d\d)"}
_PERIODS = {unit: rf"{unit}s\W*(\d{{1,7}})[-–](\d{{1,7}})" for unit in _PERIOD}
_WITHIN = re.compile(r"\W*(.*?)(?:\W*(?<![^\W\d])h(?:eat)?\W*(\d{1,4}))?", re.IGNORECASE)
_RANGE = re.compile(r"(.+)/(\d{1,5})[-–](\d{1,5})")


class Place(NamedTuple):
    period: int
    heats: tuple[int, ...] = ()
    furnace: str = ""

    @classmethod
    def of(cls, period: Period, melt: Melt) -> "Place":
        return cls(period.number, melt.heats, melt.furnace)


class Names:
    """`past` has the place of each piece that may have happened. Periods to `last` have begun.

    A piece that was `returned` can also be named by the place where the book denied its pour.
    """

    def __init__(
        self, plan: Plan, last: int, returned: Mapping[str, Place], shop: Shop, calendar: Calendar
    ) -> None:
        self._shop, self._calendar, self._words = shop, calendar, shop.words
        self._last, self._period_of = last, plan.period_of()
        self._ingots = {ingot.id: ingot for ingot in plan.ingots}
        self._failed = {pour.ingot.id for _, _, pour in plan.pours() if pour.failed}
        self.past: dict[str, Place] = {
            p.ingot.id: Place.of(w, m) for w, m, p in plan.pours() if w.number <= last
        }
        self._denied = {id_: place for id_, place in returned.items() if id_ in self._ingots}
        self._places = [*self.past.items(), *self._denied.items()]
        self.past |= self._denied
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
            words, number = self._words, self._period_of.get(ahead[0])
            planned = f"planned for {words.period} {number}" if number else "held"
            raise InputError(
                f"it is {planned}, and only {words.periods} before {self._last + 1} have happened"
            )
        return ids

    def is_a_place(self, name: str) -> bool:
        is_known = self._pieces(name) or any(i.line == name for i in self._ingots.values())
        return not is_known and self._place(name.strip()) is not None

    def was_denied_there(self, name: str, id_: str) -> bool:
        """For one of the pieces `of` the name, which may instead be the place that it has now."""
        if id_ not in self._denied:
            return False
        asked = None if name in (id_, self._ingots[id_].line) else self._place(name.strip())
        return asked is None or _is_within(self._denied[id_], *asked)

    def all_of(self, name: str) -> list[str]:
        """A line stands for all of its pieces."""
        of_line = [ingot.id for ingot in self._ingots.values() if ingot.line == name]
        return self._pieces(name) or of_line or self._in_place(name)

    def _pieces(self, name: str) -> list[str]:
        """An id, or several as the reports spell them: `ROLL/1-4,ROLL/7`."""
        if name in self._ingots:
            return [name]
        ids: list[str] = []
        is_one = (span := _RANGE.fullmatch(name)) and f"{span[1]}/{span[2]}" in self._ingots
        for part in [name] if is_one else map(str.strip, name.split(",")):
            span = None if part in self._ingots else _RANGE.fullmatch(part)
            numbers = range(int(span[2]), int(span[3]) + 1) if span else ()
            ids += [f"{span[1]}/{number}" for number in numbers] if span else [part]
        return ids if ids != [name] and all(id_ in self._ingots for id_ in ids) else []

    def _of_line(self, pieces: Sequence[Ingot], as_poured: bool) -> list[str]:
        past = [i for i in pieces if i.id in self.past and i.id not in self._failed]
        # To say that history was poured is safe, however many pieces it has. So is one melt.
        running = {at for i in past if (at := self.past[i.id]).period > self._history_until}
        is_safe = as_poured and len(running) <= 1
        if past[1:] and not is_safe:
            counting = f"; {past[0].line}=3 scraps so many castings" * past[0].is_box
            raise InputError(f"name the pieces, since history has {some_ids(past, 12)}{counting}")
        ahead = [i for i in pieces if i.id not in self.past]
        if not past and ahead[1:] and as_poured:
            raise InputError(f"name the pieces, since the plan has {some_ids(ahead, 12)}")
        return [ingot.id for ingot in past or ahead[:1] or pieces[-1:]]

    def _in_place(self, name: str) -> list[str]:
        words = self._words
        if (span := self._place(name.strip())) is None:
            near = get_close_matches(name, self.past, 1) or get_close_matches(name, self._ingots, 1)
            heat = " ".join(filter(None, (self._shop.furnaces[0].name, "heat 2")))
            forms = f'name {words.a_piece}, "{words.period} 3" or "{words.period} 3 {heat}"'
            advice = f"did you mean {near[0]}?" if near else forms
            raise InputError(f"the plan has no such {words.piece}; {advice}")
        asked = span[0]
        found = {id_: place for id_, place in self._places if _is_within(place, *span)}
        if not found:
            raise InputError(
                f"history, which ends {words.during} {self._last}, pours nothing there"
            )
        if asked.heats and len(furnaces := sorted({p.furnace for p in found.values()})) > 1:
            example = f"{words.period} {asked.period} {furnaces[0]} heat {asked.heats[0]}"
            raise InputError(f'{" and ".join(furnaces)} each have that heat; write "{example}"')
        return list(found)

    def _place(self, name: str) -> tuple[Place, int] | None:
        """With its last period: `week 3`, `days 1-3`, `day 3 EAF` or `2027-03-03 EAF heat 2`."""
        if span := re.fullmatch(_PERIODS[self._words.period], name, re.IGNORECASE):
            return Place(int(span[1])), int(span[2])
        when = re.match(_PERIOD[self._words.period], name, re.IGNORECASE)
        within = when and _WITHIN.fullmatch(name[when.end() :])
        if not when or not within or not (when[1] or self._calendar.start):
            return None
        furnaces = {"": "", **{f.name.casefold(): f.name for f in self._shop.furnaces}}
        rest = name[when.end() :].strip().casefold()
        furnace, heat = (rest, None) if rest in furnaces else (within[1].casefold(), within[2])
        with suppress(ValueError, KeyError):
            period = int(when[1] or self._calendar.period_of(date.fromisoformat(when[2])))
            return Place(period, (int(heat),) if heat else (), furnaces[furnace]), period
        return None


def _is_within(place: Place, asked: Place, last: int) -> bool:
    is_there = asked.furnace in ("", place.furnace) and set(asked.heats) <= set(place.heats)
    return is_there and asked.period <= place.period <= last
