"""Leaving old history to older revisions, so that a folder does not slow down with the years."""

from dataclasses import replace

from cpmelt.orders.situation import Situation
from heuristics.problem import Period

PLAN_PERIODS, PLAN_PIECES = 8, 2_000
"""The plan keeps so many periods of history, or so many pieces if that is more."""
SHOWN_PERIODS, SHOWN_PIECES = 4, 200
"""The workbook and the page show so many."""


def with_recent_history(
    situation: Situation, periods: int, pieces: int = SHOWN_PIECES
) -> Situation:
    """A line stays whole while it is listed or has a newer piece, and a pour while it is busy."""
    plan, first = situation.plan, situation.plan.history_until + 1
    first -= max(periods, situation.problem.longest_busy - 1)
    for period in reversed(plan.history.periods):
        if (pieces := pieces - len(period.ingots)) >= 0:
            first = min(first, period.number)
    alive = {i.line for period in plan.periods if period.number >= first for i in period.ingots}
    alive |= {ingot.line for ingot in (*situation.listed, *situation.stock)}

    def thinned(period: Period) -> Period:
        melts = (
            replace(m, pours=tuple(p for p in m.pours if p.ingot.line in alive))
            for m in period.melts
        )
        return Period(period.number, tuple(melt for melt in melts if melt.pours))

    kept = (period if period.number >= first else thinned(period) for period in plan.periods)
    recent = replace(plan, periods=tuple(period for period in kept if period.melts))
    gone = [p for w, _, p in plan.pours() if w.number < first and p.ingot.line not in alive]
    ids, facts = {pour.ingot.id for pour in gone}, situation.facts
    return replace(
        situation.with_result(replace(situation.result, plan=recent)),
        promises={id_: period for id_, period in situation.promises.items() if id_ not in ids},
        unlisted=situation.unlisted - {pour.ingot.line for pour in gone},
    ).knowing(
        aged=facts.aged.plus(gone),
        assumed=facts.assumed - ids,
        departed=facts.departed - {pour.ingot.line for pour in gone},
        missed=frozenset(place for place in facts.missed if place.period >= first),
    )
