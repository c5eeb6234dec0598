"""An explanation in the terminal."""

from collections.abc import Sequence

from cpmelt.orders.changes import change_rows
from cpmelt.orders.lines import customer, piece_names
from cpmelt.orders.moves import Move
from cpmelt.orders.situation import Situation
from cpmelt.planner.explain import Explanation, OnTime, Placed
from cpmelt.report_parts.castings import held_in, ship_day
from cpmelt.reports.plan import opening
from cpmelt.reports.tables import table
from cpmelt.reports.terminal import Report, heading, line
from cpmelt.words.spelling import count, due, melt_name, number


def explanation_report(why: Explanation, situation: Situation) -> Report:
    yield from opening(situation)
    ingot, unit, words = why.ingot, situation.shop.weight_unit, situation.words
    calendar, dated = situation.calendar, situation.calendar.dated
    numbered = f" ({words.period} {ingot.due})" * bool(ingot.due_date)
    when = "for stock" if ingot.stock else f"due {due(ingot, calendar)}{numbered}"
    if ingot.finishing and ingot.due_date:
        when = f"to ship by {ingot.due_date}, so to melt by {words.period} {dated(ingot.due)}"
    inside = f" ({held_in([ingot], unit)})" * ingot.is_box
    buyer = f" for {name}" if (name := customer(ingot)) else ""
    yield line(
        f"{'Line' if ingot.stock else 'Order'} {ingot.line}{buyer}: "
        f"{f'part {ingot.part}, ' * bool(ingot.part)}{ingot.grade}, {number(ingot.weight)} {unit} "
        f"{words.a_piece if ingot.is_box else 'a piece'}{inside}, {when}.",
        "bold",
    )
    yield from (line(_place(place, situation)) for place in why.places)
    if why.held:
        yield line(f"{piece_names(why.held)}: held back by the plan.")
    if why.unavoidable_lateness:
        yield line(f"No plan pours it on time: {why.unavoidable_lateness}.")
    if why.obstacles:
        yield heading("What stands in the way in this plan")
        rows = ([dated(n), str(o.rule or "cost"), o.reason] for n, o in why.obstacles.items())
        yield table([words.titled.period, "Rule", "Reason"], rows)
    if why.on_time:
        yield heading(f"Pouring all of it by {words.period} {dated(why.on_time.period)}")
        yield from _on_time(why.on_time, situation)
    ahead = [place for place in why.places if not place.is_history]
    for place in (place for place in ahead if place.waste):
        melt = f"{words.period} {place.period}, {melt_name(place.melt)}"
        yield heading(
            f"Why its melt {words.during.split()[0]} {melt} wastes {number(place.waste)} {unit}"
        )
        yield from (line("- " + reason) for reason in place.waste_reasons)
    if ahead and not any(place.waste for place in ahead):
        yield line("Its melts waste nothing." if ahead[1:] else "Its melt wastes nothing.")
    if why.interrupted:
        yield line("The search was interrupted, so a better answer may exist.")


def _place(place: Placed, situation: Situation) -> str:
    late, words = place.pieces[0].tardiness(place.period), situation.words
    timing = (
        f"{count(late, words.period)} late"
        if late
        else "for stock"
        if place.pieces[0].stock
        else "on time"
    )
    lost = [pour.ingot for pour in place.melt.pours if pour.failed and pour.ingot in place.pieces]
    verb = f"poured {words.during}" if place.is_history else words.period
    where = f"{verb} {situation.calendar.dated(place.period)}, {melt_name(place.melt)}"
    scrap = f"; {piece_names(lost)} scrapped" * bool(lost)
    day = ship_day(situation, place.pieces[:1], {place.pieces[0].id: place.period})
    return f"{piece_names(place.pieces)}: {where}, {timing}{f', ships {day}' * bool(day)}{scrap}."


def _on_time(wish: OnTime, situation: Situation) -> Report:
    money, words = situation.money, situation.words
    if wish.extra_cost is None:
        unknown = "No way to do so was found in the time, which does not prove that there is none."
        yield line(f"That is impossible: {wish.conflict}." if wish.conflict else unknown)
    cost = wish.partial_cost if wish.extra_cost is None else wish.extra_cost
    if cost is not None:
        goal = "To make it less late" if wish.extra_cost is None else "To do so"
        fewest = "the fewest possible" if wish.proven else "the fewest found"
        moves = f"move {count(len(wish.moved), f'other {words.piece}')}, {fewest}"
        none = f"no other {words.piece} need change its {words.period}"
        yield line(f"{goal}, {moves if wish.moved else none}.")
        yield line(f"The best such plan found changes the cost by {money.signed(cost)}.")
        if wish.made_later:
            yield line(f"It makes {piece_names(wish.made_later)} later.")
        yield from _moves((*wish.own_moves, *wish.moved), situation)
    if wish.slack:
        yield line(f"Apart from this order, a plan was found that costs {money(wish.slack)} less.")


def _moves(moves: Sequence[Move], situation: Situation) -> Report:
    before = {move.ingot.id: move.before for move in moves if move.before}
    after = {move.ingot.id: move.after for move in moves if move.after}
    dues = ((due(move.ingot, situation.calendar), move.ingot) for move in moves)
    changes, words = change_rows(dues, before, after), situation.words
    rows = ([change.ingots, change.what, change.before or "–", change.after] for change in changes)
    yield table([words.titled.pieces, "Due", f">Was {words.period}", ">Would be"], rows)
