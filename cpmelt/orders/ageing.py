"""Leaving old history to older revisions, so that a folder does not slow down with the years."""

from dataclasses import replace

from cpmelt.orders.situation import Situation
from heuristics.problem import Week

PLAN_WEEKS, PLAN_PIECES = 8, 2_000
"""The plan keeps so many weeks of history, or so many pieces if that is more."""
SHOWN_WEEKS = 4
"""The workbook and the page show so many."""


def with_recent_history(situation: Situation, weeks: int, pieces: int = 0) -> Situation:
    """A line stays whole as long as the book lists it or it has a newer piece."""
    plan, first = situation.plan, situation.plan.history_until + 1 - weeks
    for week in reversed(plan.history.weeks):
        if (pieces := pieces - len(week.ingots)) >= 0:
            first = min(first, week.number)
    alive = {i.line for week in plan.weeks if week.number >= first for i in week.ingots}
    alive |= {ingot.line for ingot in situation.listed}

    def thinned(week: Week) -> Week:
        melts = (
            replace(m, pours=tuple(p for p in m.pours if p.ingot.line in alive)) for m in week.melts
        )
        return Week(week.number, tuple(melt for melt in melts if melt.pours))

    kept = (week if week.number >= first else thinned(week) for week in plan.weeks)
    recent = replace(plan, weeks=tuple(week for week in kept if week.melts))
    return situation.with_result(replace(situation.result, plan=recent))
