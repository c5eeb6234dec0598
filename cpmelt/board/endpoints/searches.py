"""Starting the searches. Each ends in proposals, and changes nothing."""

from collections.abc import Sequence
from dataclasses import replace

from cpmelt.api.quoting import quoted
from cpmelt.board.desk import Desk
from cpmelt.board.endpoints.asking import Asked, post
from cpmelt.board.endpoints.start import answers_in, shop_file
from cpmelt.board.jobs import Choice, Work
from cpmelt.board.views.board import board_view
from cpmelt.board.views.choices import frontier_choices, quote_choice, update_choice
from cpmelt.board.views.messages import ANSWERS, LABELS
from cpmelt.files.shop.editing import with_options, with_outage
from cpmelt.folder.folder import Folder
from cpmelt.folder.making import shop_text
from cpmelt.folder.proposal import proposed_pours, proposed_update
from cpmelt.options import Options
from cpmelt.orders.situation import Situation
from cpmelt.planner.around_kept import frontier_around
from cpmelt.planner.what_if import require_valid
from heuristics.problem import InputError

_QUOTE_SECONDS, _FRONTIER_SECONDS, _MENDING_SECONDS = 4, 20, 4


def _start(desk: Desk, kind: str, work: Work) -> object:
    desk.start_job(kind, work)
    return board_view(desk)


def _planning(desk: Desk, folder: Folder, kind: str, export: str | None, given: Options) -> object:
    file, dated = desk.upload(export) if export else None, given.over(Options(on=desk.on))

    def work(heard: Options) -> Sequence[Choice]:
        return [update_choice(kind, proposed_update(folder, file, dated.over(heard))[0])]

    return _start(desk, kind, work)


def take_export(desk: Desk, asked: Asked) -> object:
    past = desk.upload(id_) if (id_ := asked.maybe("past", str)) else None
    given = answers_in(asked, ANSWERS).but(on=asked.day("on"), past_orders=past)
    return _planning(desk, desk.folder(asked.state), "export", asked.one("upload", str), given)


def improve(desk: Desk, asked: Asked) -> object:
    return _planning(desk, desk.folder(asked.state), "improve", None, Options())


def try_shop(desk: Desk, asked: Asked) -> object:
    """With another text for the shop file, other choices in it, or one more outage."""
    folder, text = desk.folder(asked.state), asked.maybe("shop", str)
    text = shop_text(desk.path) if text is None else text
    if chosen := asked.pairs("choices"):
        if unknown := sorted(chosen.keys() - LABELS.keys()):
            raise InputError(f"{unknown[0]} cannot be chosen here")
        text = with_options(text, chosen)
    if asked.maybe("outage", dict):
        outage, unit = Asked(asked.values["outage"]), desk.situation(folder).shop.period
        days, left = (outage.day("first"), outage.day("last")), outage.one("heats", int)
        text = with_outage(text, unit, *days, outage.one("furnace", str), left)
    return _planning(desk, folder, "try", None, Options(shop=shop_file(text)))


def record(desk: Desk, asked: Asked) -> object:
    """A pour as planned is saved at once. One out of turn is asked about, and a loss planned."""
    folder = desk.folder(asked.state)
    given = answers_in(asked, ("poured", "scrapped", "not_poured")).but(on=desk.on)
    if (proposal := proposed_pours(folder, given)) is None:
        return _planning(desk, folder, "record", None, given.but(time_limit=_MENDING_SECONDS))
    if proposal.situation.out_of_turn:
        return _start(desk, "record", lambda _: [update_choice("early", proposal)])
    desk.take(proposal)
    return board_view(desk)


def _searching(situation: Situation, heard: Options, seconds: float) -> Situation:
    return replace(situation, options=heard.but(time_limit=seconds).over(situation.options))


def quote(desk: Desk, asked: Asked) -> object:
    folder = desk.folder(asked.state)
    situation, due = desk.situation(folder), asked.maybe("due", str) or None
    order = {name: text for name, text in asked.pairs("order").items() if text.strip()}
    if missing := [
        name for name in ("weight", "grade") if name not in order and "part" not in order
    ]:
        raise InputError(f"give the order's {missing[0]}")

    def work(heard: Options) -> Sequence[Choice]:
        """The date that was asked for, or else the earliest. Then the cheapest, if it differs."""
        searching = _searching(situation, heard, _QUOTE_SECONDS)
        first = quoted(searching, order, None, due).details
        title, cheapest = "As asked" if first.asked == first.period else "Earliest", first.cheapest
        if cheapest.extra_cost is None or cheapest.extra_cost >= first.extra_cost:
            return [quote_choice(f"{title} and cheapest", first, situation, folder)]
        second = quoted(searching, order, None, cheapest.period).details
        both = [(title, first), *[("Cheapest", second)] * (second.extra_cost < first.extra_cost)]
        return [quote_choice(*each, situation, folder) for each in both]

    return _start(desk, "quote", work)


def trade_offs(desk: Desk, asked: Asked) -> object:
    folder = desk.folder(asked.state)
    situation = desk.situation(folder)
    require_valid(situation.problem, situation.plan)

    def work(heard: Options) -> Sequence[Choice]:
        searching = _searching(situation, heard, _FRONTIER_SECONDS)
        options = searching.options
        found = frontier_around(searching, options.keep, options.budget(None))
        return frontier_choices(list(found), folder)

    return _start(desk, "trade-offs", work)


routes = [
    post("export", take_export),
    post("improve", improve),
    post("try", try_shop),
    post("record", record),
    post("quote", quote),
    post("trade-offs", trade_offs),
]
