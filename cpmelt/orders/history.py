"""Turning planned periods into history, with what the planner says became of their pieces."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from cpmelt.orders.lines import piece_names, typed_names
from cpmelt.orders.naming import Place
from cpmelt.orders.relocating import Spot, relocated
from cpmelt.orders.scrap import in_boxes
from cpmelt.orders.situation import Situation
from cpmelt.orders.telling import Told, told_by_options, with_melt_mates
from cpmelt.words.messages import option, shortened
from cpmelt.words.spelling import count
from heuristics.problem import InputError, Melt, Period, Plan, Shop
from heuristics.problem.plan import Outcome
from heuristics.problem.words import Words

WHATEVER_IS_LISTED = ""
_LONGEST_LIST = 200


def closed(situation: Situation, first_period: int, is_running: bool = False) -> Situation:
    """The periods before `first_period` as history, and each piece's outcome as it was said.

    If that period `is_running`, things may have happened in it too.
    """
    _require_sound(situation.plan, first_period, situation.words)
    facts, last = situation.facts, first_period if is_running else first_period - 1
    known = situation.settled - facts.assumed
    situation = replace(situation, plan=replace(situation.plan, history_until=first_period - 1))
    lost, whole = in_boxes(situation, situation.options.scrapped or (), last)
    # The castings are counted once.
    situation = replace(situation, options=situation.options.but(scrapped=whole or None))
    plan, told = situation.plan, told_by_options(situation, last)
    flagged, scrap = set(told.outcomes), dict(Counter(situation.scrap) + Counter(lost))
    marked = {p.ingot.id: p.outcome for _, _, p in plan.pours() if p.ingot.id not in known}
    told.outcomes = {**{id_: mark for id_, mark in marked.items() if mark}, **told.outcomes}
    witnesses = {id_ for id_, outcome in told.outcomes.items() if outcome == "poured"}
    told.outcomes |= _of_scrapped_castings(plan, scrap, told.outcomes, known)
    _require_begun(situation, {i: o for i, o in told.outcomes.items() if i not in flagged}, last)
    places = {p.ingot.id: Place.of(w, m) for w, m, p in plan.pours() if w.number <= last}
    # Scrap shows that a melt has gone by, but of history's other pieces the book knows more.
    running = {id_ for id_, place in places.items() if place.period == first_period}
    witnesses |= {i for i, outcome in told.outcomes.items() if outcome != "not poured"} & running
    told = with_melt_mates(situation, told, witnesses, places, marked.keys())
    if situation.book_lists != "open":
        situation, told = _no_longer_denied(situation, told, marked.keys())
    outcomes = told.outcomes
    poured = {id_ for id_, outcome in outcomes.items() if outcome == "poured"}
    early = poured - places.keys() - told.back
    moved = dict.fromkeys(early, Place(first_period - 1)) | {
        i: facts.returned[i] for i in told.back
    }
    plan = with_outcomes(_put_into_history(plan, situation.shop, moved), outcomes)
    said = {id_: what for id_, what in facts.said_poured.items() if id_ not in outcomes}
    # A mark in the workbook was made without today's book, so it answers no changed line.
    said |= {id_: WHATEVER_IS_LISTED if id_ in flagged else "as it was planned" for id_ in poured}
    scrap = {id_: n for id_, n in scrap.items() if outcomes.get(id_, "poured") == "poured"}
    now = {id_ for id_, number in plan.period_of().items() if number == first_period}
    passed = {ingot.id for ingot in plan.history.ingots if not ingot.stock}
    assumed = frozenset(passed - known - outcomes.keys())
    situation = _warned_of_late_moves(_warned_of_early_pours(situation, early), assumed)
    return replace(situation, plan=plan, scrap=scrap).knowing(
        begun=(facts.begun | outcomes.keys()) & now,
        said_poured=said,
        assumed=assumed,
        missed=facts.missed.union(_missed(plan)),
        returned={id_: place for id_, place in facts.returned.items() if id_ not in poured},
    )


def _require_begun(situation: Situation, marks: Mapping[str, Outcome], last: int) -> None:
    """A mark with no history to go to is more likely a wrong first period."""
    out_of_turn = ("poured",) if situation.running > 1 or situation.in_folder else ()
    period_of, words = situation.plan.period_of(), situation.words
    if faults := [
        f"the plan gives {id_} the outcome {mark}, but it is planned for "
        f"{words.period} {period_of[id_]}, and only {words.periods} before {last + 1} have happened"
        for id_, mark in marks.items()
        if period_of[id_] > last and mark not in out_of_turn
    ]:
        raise InputError(*faults)


def _no_longer_denied(
    situation: Situation, told: Told, untold: Collection[str]
) -> tuple[Situation, Told]:
    """Only a list of open orders can deny a pour, and the exports have turned out to be none."""
    returned = situation.facts.returned
    ids = {id_ for id_ in returned if id_ in untold and id_ not in told.outcomes}
    if not (pieces := [ingot for ingot in situation.plan.ingots if ingot.id in ids]):
        return situation, told
    names = shortened(piece_names(pieces), _LONGEST_LIST)
    alert = (
        f"{count(len(pieces), situation.words.piece)} that the exports seemed to deny now count as "
        f"poured after all: {names}. " + option("not_poured") + " corrects that."
    )
    outcomes: dict[str, Outcome] = dict.fromkeys(sorted(ids), "poured")
    return situation.saying(alert), Told(outcomes | told.outcomes, told.back | ids)


def _missed(plan: Plan) -> Iterator[Place]:
    for period, melt, pour in plan.pours():
        if pour.outcome == "not poured":
            is_whole = all(each.outcome == "not poured" for each in melt.pours)
            yield Place.of(period, melt) if is_whole else Place(period.number)


def _warned_of_late_moves(situation: Situation, assumed: frozenset[str]) -> Situation:
    """A workbook does not say when it was edited."""
    ids = assumed.intersection(situation.moved_by_hand if situation.in_folder else ())
    if not (pieces := [ingot for ingot in situation.plan.ingots if ingot.id in ids]):
        return situation
    fact = (
        f"the workbook moves {piece_names(pieces)} to a {situation.words.period} that has gone, so "
        "it counts as poured then. If it was not, mark it with "
    )
    return situation.warning(fact + option("not_poured", typed_names(pieces)))


def _warned_of_early_pours(situation: Situation, early: Collection[str]) -> Situation:
    later = situation.plan.since(situation.running + 1) if situation.in_folder else Plan()
    if not (pieces := [ingot for ingot in later.ingots if ingot.id in early]):
        return situation
    planned = {id_: period for id_, period in later.period_of().items() if id_ in early}
    situation = replace(situation, out_of_turn=planned)
    unit, first = situation.words.period, planned[pieces[0].id]
    question = (
        f"{piece_names(pieces)} is planned for {unit} {situation.calendar.dated(first)}, which has "
        "not come. Was it poured out of turn? If not, do not keep this change."
    )
    return situation if situation.options.yes else situation.warning(question, aloud=False)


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
