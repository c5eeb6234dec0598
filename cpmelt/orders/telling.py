"""What the planner's word says of each piece. A melt is poured whole, so one tells of all of it."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from cpmelt.orders.naming import Names, Place
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.limits import MAX_PERIOD
from heuristics.problem.plan import Outcome

_SAID: dict[str, Outcome] = {"poured": "poured", "scrapped": "scrapped", "not_poured": "not poured"}


@dataclass
class Told:
    """Outcomes by id. Those that go `back` were poured where the book had denied it."""

    outcomes: dict[str, Outcome] = field(default_factory=dict)
    back: set[str] = field(default_factory=set)


def told_by_options(situation: Situation, last: int) -> Told:
    """Periods up to `last` have begun."""
    plan, options, told, faults = situation.plan, situation.options, Told(), []
    returned = _still_in_question(situation, last)
    for name_of_option, outcome in _SAID.items():
        if not (said := options.given.get(name_of_option)):
            continue
        denied = returned if outcome == "poured" else {}
        names = Names(plan, last, denied, situation.shop, situation.calendar)
        for name in said:
            try:
                ids = _named(situation, names, name, outcome)
            except InputError as error:
                faults.append(f"{name} cannot be {outcome}: " + error.faults[0])
                continue
            # A piece that was scrapped was poured first, so a whole period may be called poured.
            if both := [i for i in ids if told.outcomes.get(i) == "scrapped" != outcome]:
                faults.append(f"{both[0]} cannot be both scrapped and not poured")
            told.outcomes |= dict.fromkeys(ids, outcome)
            told.back.update(id_ for id_ in ids if names.was_denied_there(name, id_))
    if faults:
        raise InputError(*faults)
    failed = {pour.ingot.id for _, _, pour in plan.pours() if pour.failed}
    for id_ in failed.difference(options.poured or ()):
        if told.outcomes.get(id_) == "poured":
            del told.outcomes[id_]
    told.back = {id_ for id_ in told.back if told.outcomes.get(id_) == "poured"}
    return told


def _still_in_question(situation: Situation, last: int) -> Mapping[str, Place]:
    """After the day of its denial, word of a piece whose new time has come is word of that."""
    facts, period_of = situation.facts, situation.plan.period_of()
    if not facts.exports or facts.on == facts.exports[-1].day:
        return facts.returned
    return {id_: at for id_, at in facts.returned.items() if period_of.get(id_, last + 1) > last}


def _named(situation: Situation, names: Names, name: str, outcome: Outcome) -> list[str]:
    """A heat that is still to come is more often a slip than poured."""
    try:
        return names.of(name, as_poured=outcome == "poured")
    except InputError:
        ever, ids = Names(situation.plan, MAX_PERIOD, {}, situation.shop, situation.calendar), []
        if outcome == "poured" and situation.in_folder and ever.is_a_place(name):
            with suppress(InputError):
                ids = ever.of(name)
        if not ids or not names.past.keys().isdisjoint(ids):
            raise
    if not situation.options.yes:
        question = "its time has not come. Was it poured out of turn? If so, give "
        raise InputError(question + option("yes", True))
    return ids


def with_melt_mates(
    situation: Situation,
    told: Told,
    poured: set[str],
    places: Mapping[str, Place],
    untold: Collection[str],
) -> Told:
    """All that share a melt with the `poured`, of those pieces that are yet `untold`.

    `places` has the pieces whose time has come.
    """
    returned = situation.facts.returned
    melts = {places[id_] for id_ in poured - told.back if id_ in places and places[id_].heats}
    here = {id_ for id_ in untold if places.get(id_) in melts}
    earlier = {returned[id_] for id_ in told.back - here}
    back = {id_ for id_, place in returned.items() if place in earlier and id_ in untold} - here
    mates: dict[str, Outcome] = dict.fromkeys(sorted(here | back), "poured")
    return Told(mates | told.outcomes, (told.back - here) | (back - told.outcomes.keys()))
