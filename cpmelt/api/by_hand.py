"""Changing a folder's plan by hand."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from cpmelt.api.opening import PeriodOrDay, folder_to_change, period_number, ready, with_a_plan
from cpmelt.api.public import public
from cpmelt.api.replanning import Names
from cpmelt.api.reported import Reported
from cpmelt.api.schedule import Schedule
from cpmelt.files.source import FilePath
from cpmelt.folder.proposal import proposed_pours, proposed_update
from cpmelt.options import Keywords, Options
from cpmelt.options.option import names, whole_option
from cpmelt.orders import naming
from cpmelt.orders.lines import piece_names
from cpmelt.orders.situation import Situation
from cpmelt.planner import by_hand
from cpmelt.planner.places import Hand, Offer, Target, happened, periods_on_offer
from cpmelt.reports.by_hand import change_report, places_report
from cpmelt.reports.terminal import Report
from cpmelt.words.messages import option
from heuristics.problem import Ingot, InputError
from heuristics.problem.limits import MAX_HEATS, MAX_PERIOD


@dataclass(frozen=True, repr=False)
class Places(Reported):
    pieces: tuple[Ingot, ...]
    offers: tuple[Offer, ...]
    situation: Situation

    @property
    def table(self) -> pd.DataFrame:
        """A row per place. One with no `furnace` is its period as a whole."""
        rows = [
            (o.target.period, o.target.furnace, o.target.heat, o.cost, o.rule, o.reason)
            for o in self.offers
        ]
        columns = [self.situation.shop.period, "furnace", "heat", "cost", "rule", "reason"]
        return pd.DataFrame(rows, columns=columns).astype({"heat": "Int64", "cost": float})

    def report(self) -> Report:
        return places_report(self.pieces, self.offers, self.situation)


@dataclass(frozen=True, repr=False)
class Changed(Reported):
    schedule: Schedule
    what: str
    revision: int

    def report(self) -> Report:
        return change_report(self.schedule.situation, self.what, self.revision)


def _still_to_pour(situation: Situation, asked: Iterable[str]) -> list[str]:
    """Of a line, the pieces that are poured are left out."""
    plan, past = situation.plan, happened(situation)
    known = naming.Names(plan, MAX_PERIOD, {}, situation.shop, situation.calendar)
    found = (known.all_of(name) for name in asked)
    return [id_ for ids in found for id_ in [i for i in ids if i not in past] or ids]


@public
def places(folder: FilePath, what: Names, **options: Unpack[Keywords]) -> Places:
    """What it would cost to move pieces, a line or a melt to each place, or what forbids it."""
    situation = with_a_plan(folder, None, given := Options(**options))
    hand = Hand(situation, _still_to_pour(situation, names("what", what)))
    budget = given.budget(by_hand.MOVE_SECONDS)
    offers = (o for number in periods_on_offer(situation) for o in hand.offers(number, budget))
    return Places(tuple(hand.pieces), tuple(offers), situation)


def describe_move(situation: Situation, ids: Iterable[str], target: Target) -> str:
    pieces = piece_names(situation.problem.by_id[id_] for id_ in ids)
    return f"the move of {pieces[:200]} to {situation.words.period} {target.period}"


@public
def move(
    folder: FilePath,
    what: Names,
    to: PeriodOrDay,
    *,
    furnace: str | None = None,
    heat: int | None = None,
    **options: Unpack[Keywords],
) -> Changed:
    """Move pieces, a line or a melt such as "week 3 heat 2", and pin them.

    They go to the cheapest place in the week or day `to`, to a new melt of a `furnace`, or into the
    melt that has the `heat`.
    """
    with folder_to_change(folder) as own:
        situation = ready(own.situation(Options(**options)), is_completed=True)
        ids = _still_to_pour(situation, names("what", what))
        target = _target(situation, period_number(situation, "to", to, 1), furnace, heat)
        after = by_hand.moved(situation, ids, target)
        said = describe_move(situation, ids, target)
        return Changed(Schedule.of(after), said, own.add(after, said))


def _target(situation: Situation, period: int, furnace: str | None, heat: int | None) -> Target:
    known = [each.name for each in situation.shop.furnaces]
    if heat is not None:
        heat = whole_option("heat", heat, 1, MAX_HEATS)
        furnace = known[0] if furnace is None and not known[1:] else furnace
    if furnace not in known and (furnace is not None or heat):
        raise InputError(option("furnace") + f" must be one of {', '.join(known) or 'none'}")
    return Target(period, furnace, heat)


@public
def mark(
    folder: FilePath,
    *,
    poured: Names = (),
    scrapped: Names = (),
    not_poured: Names = (),
    pin: Names = (),
    unpin: Names = (),
    yes: bool = False,
    **options: Unpack[Keywords],
) -> Changed:
    """Say what became of pieces or heats, or else pin or unpin some, with no new export.

    What was scrapped or not poured is planned again at once. A heat that is still to come is
    poured only with `yes`.
    """
    given = Options(**options, poured=poured, scrapped=scrapped, not_poured=not_poured, yes=yes)
    pins = [names("pin", each) for each in (pin, unpin)]
    if any(pins) == bool(given.poured or given.scrapped or given.not_poured):
        raise InputError("say either what became of some pieces, or which to pin or unpin")
    with folder_to_change(folder) as own:
        if any(pins):
            situation = ready(own.situation(given), is_completed=True)
            freed = (
                situation.plan.pinned if "all" in pins[1] else _still_to_pour(situation, pins[1])
            )
            after = by_hand.pinned(situation, _still_to_pour(situation, pins[0]), freed)
            return Changed(Schedule.of(after), "the pins", own.add(after, "the pins"))
        proposal = proposed_pours(own, given) or proposed_update(own, None, given)[0]
        return Changed(Schedule.of(proposal.situation), proposal.what, proposal.add_to(own))
