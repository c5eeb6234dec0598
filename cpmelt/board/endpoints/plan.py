"""Seeing the plan, and changing it by hand."""

from cpmelt.api.by_hand import describe_move
from cpmelt.board.desk import Desk
from cpmelt.board.endpoints.asking import Asked, get, post
from cpmelt.board.views.board import board_view, version_of
from cpmelt.board.views.reasons import melt_reasons, offer_view, piece_reasons
from cpmelt.orders.situation import Situation
from cpmelt.planner import by_hand
from cpmelt.planner.places import Hand, Target
from heuristics.problem import Budget, InputError
from heuristics.problem.amounts import whole
from heuristics.problem.limits import MAX_PERIOD

_MOST_PERIODS, _FIRST_LOOK_SECONDS, _SECOND_LOOK_SECONDS = 80, 0.1, 2


def board(desk: Desk, asked: Asked) -> object:
    """Nothing, if the page `has` this version."""
    return None if asked.maybe("has", str) == version_of(desk) else board_view(desk)


def _period(number: int) -> int:
    return whole(number, "the week or day", 1, MAX_PERIOD)


def places(desk: Desk, asked: Asked) -> object:
    periods = asked.many("periods", int)[:_MOST_PERIODS]
    with desk.chores.paused():
        situation = desk.situation(desk.folder(asked.state))
        seconds = _SECOND_LOOK_SECONDS if asked.maybe("again", bool) else _FIRST_LOOK_SECONDS
        hand, budget = Hand(situation, asked.many("ids", str)), Budget(seconds)
        offers = (offer for number in periods for offer in hand.offers(_period(number), budget))
        return [offer_view(offer) for offer in offers]


def move(desk: Desk, asked: Asked) -> object:
    ids, furnace = asked.many("ids", str), asked.maybe("furnace", str)
    target = Target(_period(asked.one("period", int)), furnace, asked.maybe("heat", int))

    def moved(situation: Situation) -> tuple[Situation, str]:
        if furnace is not None and furnace not in situation.shop.furnace_positions:
            raise InputError(f"the shop has no furnace {furnace}")
        return by_hand.moved(situation, ids, target), describe_move(situation, ids, target)

    desk.change(asked.state, moved)
    return board_view(desk)


def pin(desk: Desk, asked: Asked) -> object:
    pins = asked.many("pin", str), asked.many("unpin", str)
    desk.change(asked.state, lambda situation: (by_hand.pinned(situation, *pins), "the pins"))
    return board_view(desk)


def why(desk: Desk, asked: Asked) -> object:
    situation, id_ = desk.situation(desk.folder(asked.state)), asked.one("id", str)
    return (melt_reasons if asked.maybe("ofMelt", bool) else piece_reasons)(situation, id_)


def _step(desk: Desk, asked: Asked, *, is_back: bool) -> object:
    with desk.changing(asked.state) as folder:
        (folder.undo if is_back else folder.redo)()
    return board_view(desk)


routes = [
    get("board", board),
    post("places", places),
    post("move", move),
    post("pin", pin),
    post("why", why),
    post("undo", lambda desk, asked: _step(desk, asked, is_back=True)),
    post("redo", lambda desk, asked: _step(desk, asked, is_back=False)),
]
