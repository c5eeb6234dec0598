"""An explanation in the terminal."""

from collections.abc import Sequence
from datetime import date

from cpmelt.orders.changes import change_rows
from cpmelt.orders.lines import customer, piece_names
from cpmelt.orders.moves import Move
from cpmelt.orders.situation import Situation
from cpmelt.planner.explain import Explanation, OnTime, Placed
from cpmelt.reports.plan import opening
from cpmelt.reports.tables import table
from cpmelt.reports.terminal import Report, heading, line
from cpmelt.words.spelling import Money, count, dated, due, heats_label, number


def explanation_report(why: Explanation, situation: Situation) -> Report:
    yield from opening(situation)
    ingot, unit, start = why.ingot, situation.shop.weight_unit, situation.start
    buyer = f" for {name}" if (name := customer(ingot)) else ""
    yield line(
        f"Order {ingot.line}{buyer}: {ingot.grade}, {number(ingot.weight)} {unit} a piece, "
        f"due {due(ingot)}{f' (week {ingot.due})' * bool(ingot.due_date)}.",
        "bold",
    )
    yield from (line(_place(place, start)) for place in why.places)
    if why.held:
        yield line(f"{piece_names(why.held)}: held back by the plan.")
    if why.unavoidable_lateness:
        yield line(f"No plan pours it on time: {why.unavoidable_lateness}.")
    if why.obstacles:
        yield heading("What stands in the way in this plan")
        rows = (
            [dated(n, start), str(o.rule or "cost"), o.reason] for n, o in why.obstacles.items()
        )
        yield table(["Week", "Rule", "Reason"], rows)
    if why.on_time:
        yield heading(f"Pouring all of it by week {dated(why.on_time.period, start)}")
        yield from _on_time(why.on_time, situation.money)
    ahead = [place for place in why.places if not place.is_history]
    for place in (place for place in ahead if place.waste):
        melt = f"week {place.period}, heat {heats_label(place.melt)}"
        yield heading(f"Why its melt in {melt} wastes {number(place.waste)} {unit}")
        yield from (line("- " + reason) for reason in place.waste_reasons)
    if ahead and not any(place.waste for place in ahead):
        yield line("Its melts waste nothing." if ahead[1:] else "Its melt wastes nothing.")
    if why.interrupted:
        yield line("The search was interrupted, so a better answer may exist.")


def _place(place: Placed, start: date | None) -> str:
    late = place.pieces[0].tardiness(place.period)
    timing = f"{count(late, 'week')} late" if late else "on time"
    lost = [pour.ingot for pour in place.melt.pours if pour.failed and pour.ingot in place.pieces]
    verb = "poured in " if place.is_history else ""
    where = f"{verb}week {dated(place.period, start)}, heat {heats_label(place.melt)}"
    scrap = f"; {piece_names(lost)} scrapped" * bool(lost)
    return f"{piece_names(place.pieces)}: {where}, {timing}{scrap}."


def _on_time(wish: OnTime, money: Money) -> Report:
    if wish.extra_cost is None:
        unknown = "No way to do so was found in the time, which does not prove that there is none."
        yield line(f"That is impossible: {wish.conflict}." if wish.conflict else unknown)
    cost = wish.partial_cost if wish.extra_cost is None else wish.extra_cost
    if cost is not None:
        goal = "To make it less late" if wish.extra_cost is None else "To do so"
        fewest = "the fewest possible" if wish.proven else "the fewest found"
        moves = f"move {count(len(wish.moved), 'other ingot')}, {fewest}"
        yield line(f"{goal}, {moves if wish.moved else 'no other ingot need change its week'}.")
        yield line(f"The best such plan found changes the cost by {money.signed(cost)}.")
        if wish.made_later:
            yield line(f"It makes {piece_names(wish.made_later)} later.")
        yield from _moves((*wish.own_moves, *wish.moved))
    if wish.slack:
        yield line(f"Apart from this order, a plan was found that costs {money(wish.slack)} less.")


def _moves(moves: Sequence[Move]) -> Report:
    before = {move.ingot.id: move.before for move in moves if move.before}
    after = {move.ingot.id: move.after for move in moves if move.after}
    changes = change_rows(((due(move.ingot), move.ingot) for move in moves), before, after)
    rows = ([change.ingots, change.what, change.before or "–", change.after] for change in changes)
    yield table(["Ingots", "Due", ">Was week", ">Would be"], rows)
