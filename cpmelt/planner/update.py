"""The ordinary Monday, or any other day: today's export, taken into a planner's folder."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from cpmelt.methods import DEFAULT_SECONDS
from cpmelt.options import Options
from cpmelt.orders.exports import warned_if_older, with_export
from cpmelt.orders.lines import piece_names
from cpmelt.orders.matching import Match
from cpmelt.orders.record import OrderRecord
from cpmelt.orders.situation import Situation
from cpmelt.planner.replan import KEEP, REPLAN_SECONDS, Replan, matched, replanned
from cpmelt.words.messages import option
from cpmelt.words.spelling import count
from heuristics.problem import Costs, Ingot, InputError, Shop
from heuristics.problem.amounts import from_millionths, from_thousandths

# A move costs as much as a late period, and at most this share of an empty heat.
_MOVE_IN_HEATS = Decimal("0.02")
_FEW_LINES = 3


def move_price(shop: Shop, costs: Costs) -> Decimal:
    """Enough to keep the plan still, and little beside what a move can save."""
    heat = shop.mean_heat
    empty_heat = costs.waste * from_thousandths(heat.least) + from_millionths(heat.cost)
    shares = costs.late, _MOVE_IN_HEATS * empty_heat
    return max(Decimal("0.001"), round(min(filter(None, shares), default=Decimal(0)), 3))


def as_in_a_folder(situation: Situation) -> Situation:
    """With a folder's defaults for all that the planner has left open."""
    price = move_price(situation.shop, situation.options.costs)
    usual = Options(book_lists="open", keep=KEEP, fill_kept=True, move_cost=price)
    options, record = situation.options.over(usual), situation.record or OrderRecord()
    return replace(situation, options=options, record=record, in_folder=True)


def update(situation: Situation, period: int, exported: date | None = None) -> Replan:
    """The situation has a book beside the latest plan, and `period` is the running one.

    A new export comes with the day on which it was `exported`.
    """
    since = situation.export_period if situation.origin.method else None
    situation = with_export(situation, exported) if exported else situation
    found = matched(situation, period, is_new_export=exported is not None)
    found.situation = warned_if_older(found) if exported else found.situation
    if exported and not situation.options.yes:
        _refuse_to_cancel_most(found)
    record = (situation.record or OrderRecord()).seeing(
        found.new, found.cancelled, since, found.situation.export_period, situation.shop
    )
    found.situation = replace(found.situation, record=record)
    return replanned(found, REPLAN_SECONDS if found.plan.ahead.periods else DEFAULT_SECONDS)


def _refuse_to_cancel_most(found: Match) -> None:
    """That is more often the wrong export, or part of one. A status says that it is meant."""
    spare, inactive = set(found.spare), found.situation.inactive
    lost = [i for i in found.cancelled if i.line not in inactive and i not in spare]
    before = [
        ingot for ingot in found.plan.ingots if ingot.id not in found.settled and not ingot.stock
    ]
    poured = found.situation.settled
    ahead = [ingot for ingot in before if ingot.id not in poured]

    def lines(ingots: list[Ingot]) -> int:
        return len({ingot.line for ingot in ingots})

    def is_most_of(book: list[Ingot]) -> bool:
        return 2 * len(lost) > len(book) and 2 * lines(lost) > lines(book)

    if is_most_of(before) or (is_most_of(ahead) and lines(lost) >= _FEW_LINES):
        raise InputError(
            f"this export would cancel {len(lost):,} of the {count(len(ahead), 'piece')} that are "
            f"still to pour, such as {piece_names(lost[:3])}. Is it the right one, and whole? "
            "If so, give " + option("yes", True) + ". Nothing has been changed"
        )
