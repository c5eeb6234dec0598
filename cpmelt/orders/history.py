"""Turning planned weeks into history, with what the planner says went wrong."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches

from heuristics.problem import InputError, Plan, Shop, Week
from heuristics.problem.ingot import some_ids
from heuristics.problem.plan import Outcome

_WEEK_OR_HEAT = re.compile(r"w(?:eek|k)?\W*(\d{1,7})(?:\W*h(?:eat)?\W*(\d{1,4}))?", re.IGNORECASE)


def closed(plan: Plan, from_week: int, said: Mapping[Outcome, Iterable[str]]) -> Plan:
    """The plan with the weeks before `from_week` as history, and each named ingot's outcome."""
    _require_sound(plan, from_week)
    plan = replace(plan, history_until=from_week - 1)
    outcomes: dict[str, Outcome] = {}
    faults = []
    for outcome, names in said.items():
        for name in names:
            try:
                ids = _named(plan, name)
            except InputError as error:
                faults.append(f"{name} cannot be {outcome}: {error}")
                continue
            if both := [id_ for id_ in ids if outcomes.setdefault(id_, outcome) != outcome]:
                faults.append(f"{both[0]} cannot be both scrapped and not poured")
    faults += [
        f"the plan gives {pour.ingot.id} the outcome {pour.outcome}, but it is planned for week "
        f"{week.number}, and only weeks before {from_week} have happened"
        for week, _, pour in plan.ahead.pours()
        if pour.outcome
    ]
    if faults:
        raise InputError(*faults)
    return replace(plan, weeks=tuple(_with_outcomes(week, outcomes) for week in plan.weeks))


def _require_sound(plan: Plan, from_week: int) -> None:
    ids = Counter(pour.ingot.id for _, _, pour in plan.pours())
    ids.update(held.ingot.id for held in plan.held)
    faults = [f"the old plan pours {id_} {times} times" for id_, times in ids.items() if times > 1]
    if len({week.number for week in plan.weeks}) < len(plan.weeks):
        faults.append("the old plan lists a week twice")
    if from_week <= plan.history_until:
        faults.append(
            f"the plan's weeks up to {plan.history_until} are history, so the first week to plan "
            f"is {plan.history_until + 1} or later, not {from_week}; name what was not poured"
        )
    if faults:
        raise InputError(*faults)


def _named(plan: Plan, name: str) -> list[str]:
    """The ids in history that an ingot's id, a line's, `week 3` or `week 3 heat 2` stands for."""
    past = list(plan.history.pours())
    if any(pour.ingot.id == name for _, _, pour in past):
        return [name]
    if of_line := [p.ingot for _, _, p in past if p.ingot.line == name and not p.failed]:
        if of_line[1:]:
            raise InputError(f"name the pieces, since history has {some_ids(of_line, 12)}")
        return [of_line[0].id]
    for week, _, pour in plan.ahead.pours():
        if name in (pour.ingot.id, pour.ingot.line):
            first = plan.history_until + 1
            cause = f"only weeks before {first} have happened"
            raise InputError(f"it is planned for week {week.number}, and {cause}")
    if place := _WEEK_OR_HEAT.fullmatch(name.strip()):
        ids = [
            pour.ingot.id
            for week, melt, pour in past
            if week.number == int(place[1]) and (not place[2] or int(place[2]) in melt.heats)
        ]
        if not ids:
            raise InputError(
                f"history, which ends in week {plan.history_until}, pours nothing there"
            )
        return ids
    near = get_close_matches(name, [pour.ingot.id for _, _, pour in past], 1)
    advice = f"did you mean {near[0]}?" if near else 'name an ingot, "week 3" or "week 3 heat 2"'
    raise InputError(f"the plan has no such ingot; {advice}")


def _with_outcomes(week: Week, outcomes: Mapping[str, Outcome | None]) -> Week:
    melts = (
        replace(
            melt,
            pours=tuple(
                replace(p, outcome=outcomes.get(p.ingot.id, p.outcome)) for p in melt.pours
            ),
        )
        for melt in week.melts
    )
    return Week(week.number, tuple(melts))


def on_record(history: Plan, shop: Shop, not_poured: Collection[str]) -> Plan:
    """History without what was not poured, and with its waste fixed by the `shop` of its day."""
    weeks = []
    for week in history.weeks:
        poured = {ingot.id: ingot for ingot in week.ingots if ingot.id not in not_poured}
        # Only what went wrong needs saying.
        plain = {p.ingot.id: None for m in week.melts for p in m.pours if p.outcome == "poured"}
        melts = _with_outcomes(week, plain).restricted(shop, poured).melts
        weeks.append(
            Week(week.number, tuple(replace(m, wasted=m.wasted_mass(shop)) for m in melts))
        )
    return replace(history, weeks=tuple(week for week in weeks if week.melts))
