"""A quote in the terminal."""

from decimal import Decimal

from cpmelt.orders.lines import piece_names
from cpmelt.planner.quote import Quote
from cpmelt.report_parts.castings import held_in
from cpmelt.report_parts.sentences import earliness, pins
from cpmelt.report_parts.tables import Tables
from cpmelt.report_parts.waiting import expectation, waiting_section
from cpmelt.reports.plan import opening
from cpmelt.reports.tables import Cell, section, table
from cpmelt.reports.terminal import Report, heading, line
from cpmelt.words.messages import option
from cpmelt.words.spelling import count, number, signed


def quote_report(quote: Quote, is_saved: bool) -> Report:
    words, money = quote.situation.words, quote.situation.money
    unit, dated = words.period, quote.situation.calendar.dated
    yield from opening(quote.situation)
    if quote.asked is not None:
        yield line(_verdict(quote, f"{unit} {dated(quote.asked)}"), "bold")
    yield from _promise(quote)
    which = "It" if quote.earliest == quote.period else f"{unit.title()} {dated(quote.earliest)}"
    how = f"proven the earliest {unit}" if quote.proven else f"the earliest {unit} found"
    yield line(f"{which} is {how} that makes no other {words.piece} later.")
    extra = money.signed(quote.extra_cost)
    yield line(f"The plan that keeps the promise changes the cost by {extra}.")
    yield line(_cheapest(quote))
    own = set(quote.order)
    others = {i.grade for i in quote.situation.problem.ingots if i not in own}
    if alone := sorted({piece.grade for piece in own} - others):
        yield line(f"No open line has the grade {', '.join(alone)}.")
    yield from map(line, earliness(quote.result))
    if quote.situation.waiting and quote.expected_cost is not None:
        expected = money.signed(quote.expected_cost)
        change = f"If they come, the change in cost is estimated at {expected}."
        yield line(f"{expectation(quote.situation.waiting, words)} {change}")
    yield from (line(remark, "yellow") for remark in pins(quote.situation))
    yield from section(waiting_section(quote.situation))
    if quote.moved or quote.rearranged:
        yield from section(Tables(quote.situation).changes())
    else:
        yield line("Nothing else in the plan changes.")
    yield heading("The promised plan, and others that were found")
    costs = [money.header(">Extra cost"), *[">Expected"] * (quote.expected_cost is not None)]
    header = [
        "Plan",
        f"By {unit}",
        *["Ships"] * bool(quote.ships),
        *costs,
        ">Moves",
        f"{words.titled.pieces} made later",
    ]
    yield table(header, _rows(quote))
    if quote.slack and any(each.moves for each in quote.around):
        saving = f"Moving {words.pieces} saves {money(quote.slack)} even without the order"
        yield line(f"{saving}; the others may count that.")
    if quote.result.interrupted:
        yield line(f"The search was interrupted, so an earlier {unit} or a better plan may exist.")
    if is_saved:
        yield line("The promise is saved in the folder.", "bold")
    elif quote.situation.in_folder:
        yield line("Nothing is saved. To make the promise, add " + option("promise", True) + ".")


def _promise(quote: Quote) -> Report:
    situation, names = quote.situation, piece_names(quote.order)
    when = f"{situation.words.period} {situation.calendar.dated(quote.period)}"
    if quote.ships:
        yield line(f"Promise to ship on {quote.ships}: {names}, poured by {when}.", "bold")
    else:
        yield line(f"Promise {when} for {names}.", "bold")
    if inside := held_in(quote.order, situation.shop.weight_unit):
        poured = number(sum(piece.weight for piece in quote.order))
        boxes = count(len(quote.order), situation.words.piece)
        yield line(f"That is {boxes} ({inside}), {poured} {situation.shop.weight_unit} to pour.")


def _cheapest(quote: Quote) -> str:
    cheapest, situation = quote.cheapest, quote.situation
    if cheapest.extra_cost is None or cheapest.extra_cost >= quote.extra_cost:
        return "That is also the cheapest date found."
    period, cost = (
        situation.calendar.dated(cheapest.period),
        situation.money.signed(cheapest.extra_cost),
    )
    advice = "; " + option("due", cheapest.period) + " promises that one."
    ships = f", to ship on {quote.ships_after(cheapest.period)}" * bool(quote.ships)
    return (
        f"The cheapest date found is {situation.words.period} {period}{ships}, at {cost}" + advice
    )


def _verdict(quote: Quote, asked: str) -> str:
    do, done = ("ship", "shipped") if quote.ship_by else ("pour", "poured")
    asked = str(quote.ship_by or asked)
    if quote.period == quote.asked:
        return f"Yes: it can be {done} by {asked}."
    if quote.asked_is_impossible:
        return f"No: it cannot be {done} by {asked} with nothing else made later."
    return f"No way was found in the time to {do} it by {asked} with nothing else made later."


def _costs(*costs: Decimal | None) -> list[str]:
    return [signed(cost) for cost in costs if cost is not None]


def _rows(quote: Quote) -> list[list[Cell]]:
    def dated(period: int) -> list[Cell]:
        ships = quote.ships_after(period)
        return [quote.situation.calendar.dated(period), *[str(ships)] * bool(ships)]

    own: tuple[str | int, ...] = (
        *_costs(quote.extra_cost, quote.expected_cost),
        len(quote.moved),
        "none",
    )
    rows: list[list[Cell]] = [["promised", *dated(quote.period), *own]]
    seen = {own}
    for each in quote.around:
        if each.extra_cost is None:
            rows.append(["none found", *dated(each.period)])
            continue
        names = piece_names(each.made_later[:12]) + ", …" * bool(each.made_later[12:])
        figures: tuple[str | int, ...] = (
            *_costs(each.extra_cost, each.expected_cost),
            each.moves,
            names or "none",
        )
        # A later period with the same figures is the same plan again.
        if figures not in seen or (figures == own and each.period < quote.period):
            seen.add(figures)
            kind = f"delays {count(len(each.made_later), 'other')}" if names else "other"
            rows.append([kind, *dated(each.period), *figures])
    return rows
