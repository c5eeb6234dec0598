"""Turning planned periods into history, with what the planner says became of their pieces."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from cpmelt.options import Options
from cpmelt.orders.naming import Names, Place
from cpmelt.orders.relocating import Spot, relocated
from cpmelt.orders.scrap import in_boxes
from cpmelt.orders.situation import Situation
from heuristics.problem import InputError, Melt, Period, Plan, Shop
from heuristics.problem.plan import Outcome
from heuristics.problem.words import Words

WHATEVER_IS_LISTED = ""
_SAID: dict[str, Outcome] = {"poured": "poured", "scrapped": "scrapped", "not_poured": "not poured"}


def closed(situation: Situation, first_period: int, is_running: bool = False) -> Situation:
    """The periods before `first_period` as history, and each piece's outcome as it was said.

    If that period `is_running`, things may have happened in it too.
    """
    _require_sound(situation.plan, first_period, words := situation.words)
    plan, settled = replace(situation.plan, history_until=first_period - 1), situation.settled
    last = first_period if is_running else first_period - 1
    lost, whole = in_boxes(replace(situation, plan=plan), situation.options.scrapped or (), last)
    flagged = _flagged(situation.options.but(scrapped=whole), situation, plan, last)
    marked = {p.ingot.id: p.outcome for _, _, p in plan.pours() if p.ingot.id not in settled}
    outcomes = {**{id_: mark for id_, mark in marked.items() if mark}, **flagged}
    scrap = dict(Counter(situation.scrap) + Counter(lost))
    outcomes |= _of_scrapped_castings(plan, scrap, outcomes, settled)
    scrap = {id_: n for id_, n in scrap.items() if outcomes.get(id_, "poured") == "poured"}
    period_of = plan.period_of()
    # A mark with no history to go to is more likely a wrong first period.
    out_of_turn = ("poured",) if first_period > 1 or situation.in_folder else ()
    if faults := [
        f"the plan gives {id_} the outcome {mark}, but it is planned for "
        f"{words.period} {period_of[id_]}, and only {words.periods} before {last + 1} have happened"
        for id_, mark in outcomes.items()
        if id_ not in flagged and period_of[id_] > last and mark not in out_of_turn
    ]:
        raise InputError(*faults)
    poured = {id_ for id_, outcome in outcomes.items() if outcome == "poured"}
    places = {id_: Place(first_period - 1) for id_ in poured if period_of.get(id_, last + 1) > last}
    plan = with_outcomes(
        _put_into_history(
            plan, situation.shop, places | _among(situation.facts.returned, poured, flagged)
        ),
        outcomes,
    )
    running = {
        i.id for period in plan.periods if period.number == first_period for i in period.ingots
    }
    said = {id_: what for id_, what in situation.facts.said_poured.items() if id_ not in outcomes}
    # A mark in the workbook was made without today's book, so it answers no changed line.
    said |= {id_: WHATEVER_IS_LISTED if id_ in flagged else "as it was planned" for id_ in poured}
    begun = (situation.begun | outcomes.keys()) & running
    options = situation.options.but(scrapped=whole or None)  # the castings are counted once
    situation = replace(situation, plan=plan, scrap=scrap, options=options)
    return situation.knowing(begun=begun, said_poured=said)


def _of_scrapped_castings(
    plan: Plan, scrap: Mapping[str, int], said: Mapping[str, Outcome], settled: Collection[str]
) -> dict[str, Outcome]:
    """A box with scrap in it was poured, and one with nothing else is scrapped."""
    boxes = (box for box in plan.ingots if box.id in scrap and said.get(box.id) != "not poured")
    return {
        box.id: "scrapped" if is_lost else said.get(box.id, "poured")
        for box in boxes
        if (is_lost := scrap[box.id] >= box.castings) or box.id not in settled
    }


def _among(
    places: Mapping[str, Place], poured: set[str], named: Collection[str]
) -> dict[str, Place]:
    return {id_: place for id_, place in places.items() if id_ in poured and id_ in named}


def _flagged(options: Options, situation: Situation, plan: Plan, last: int) -> dict[str, Outcome]:
    """What the options say, by id."""
    outcomes: dict[str, Outcome] = {}
    faults = []
    for option, outcome in _SAID.items():
        as_poured = outcome == "poured"
        names = Names(
            plan,
            last,
            situation.facts.returned if as_poured else {},
            situation.shop,
            situation.calendar,
        )
        for name in options.given.get(option, ()):
            try:
                ids = names.of(name, as_poured=as_poured)
            except InputError as error:
                faults.append(f"{name} cannot be {outcome}: {error}")
                continue
            for id_ in ids:
                # A piece that was scrapped was poured first, so a whole period may be called
                # poured.
                if outcomes.get(id_) == "scrapped" != outcome:
                    faults.append(f"{id_} cannot be both scrapped and not poured")
                    break
                outcomes[id_] = outcome
    if faults:
        raise InputError(*faults)
    failed = {pour.ingot.id for _, _, pour in plan.pours() if pour.failed}
    named = situation.options.poured or ()
    return {i: o for i, o in outcomes.items() if o != "poured" or i not in failed or i in named}


def _require_sound(plan: Plan, first: int, words: Words) -> None:
    ids = Counter(ingot.id for ingot in plan.ingots)
    faults = [f"the old plan pours {id_} {times} times" for id_, times in ids.items() if times > 1]
    if len({period.number for period in plan.periods}) < len(plan.periods):
        faults.append(f"the old plan lists a {words.period} twice")
    if first <= plan.history_until:
        faults.append(
            f"the plan's {words.periods} up to {plan.history_until} are history, so the first "
            f"{words.period} to plan is {plan.history_until + 1} or later, not {first}; "
            "name what was not poured"
        )
    if faults:
        raise InputError(*faults)


def _put_into_history(plan: Plan, shop: Shop, places: Mapping[str, Place]) -> Plan:
    """A piece that was poured out of turn has no heat. Before period 1, it goes to period 0."""
    spots = {id_: Spot(at.period, at.furnace, at.heats) for id_, at in sorted(places.items())}
    first = min([plan.history_from, *(place.period for place in places.values())])
    return replace(relocated(plan, shop, spots), history_from=first)


def with_outcomes(plan: Plan, outcomes: Mapping[str, Outcome | None]) -> Plan:
    def marked(melt: Melt) -> Melt:
        if not any(pour.ingot.id in outcomes for pour in melt.pours):
            return melt
        pours = (replace(p, outcome=outcomes.get(p.ingot.id, p.outcome)) for p in melt.pours)
        return replace(melt, pours=tuple(pours))

    periods = (Period(period.number, tuple(map(marked, period.melts))) for period in plan.periods)
    return replace(plan, periods=tuple(periods))


def with_pours_begun(situation: Situation, ids: Collection[str]) -> Situation:
    """These pieces of the running period have been poured."""
    plan = with_outcomes(situation.plan, dict.fromkeys(ids, "poured"))
    return replace(situation, plan=plan).knowing(begun=situation.begun | set(ids))


def on_record(history: Plan, shop: Shop, not_poured: Collection[str]) -> Plan:
    """History without what was not poured, and with its waste fixed by the `shop` of its day."""
    # Only what went wrong needs saying.
    plain = {p.ingot.id: None for _, _, p in history.pours() if p.outcome == "poured"}
    periods = []
    for period in with_outcomes(history, plain).periods:
        poured = {ingot.id: ingot for ingot in period.ingots if ingot.id not in not_poured}
        melts = (
            period.melts
            if len(poured) == len(period.ingots)
            else period.restricted(shop, poured).melts
        )
        fixed = (replace(m, wasted=m.wasted_mass(shop)) if m.wasted is None else m for m in melts)
        periods.append(Period(period.number, tuple(fixed)))
    return replace(history, periods=tuple(period for period in periods if period.melts))
