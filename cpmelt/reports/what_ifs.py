"""Replans, explanations and quotes in the terminal."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from cpmelt.digest.sentences import count, dated, number, percent_up
from cpmelt.planner.explain import Explanation, OnTime
from cpmelt.planner.moves import Move
from cpmelt.planner.quote import Quote
from cpmelt.planner.replan import Replan
from cpmelt.reports.plan import details, totals
from cpmelt.reports.terminal import Report, heading, line, table
from heuristics.problem import Shop
from heuristics.problem.ingot import some_ids


def replan_report(replan: Replan, start: date | None) -> Report:
    yield from totals(replan.result)
    yield line(
        f"Orders: {len(replan.new)} new, {len(replan.cancelled)} cancelled, "
        f"{len(replan.changed)} changed. {count(len(replan.moved), 'ingot')} moved."
    )
    solved = replan.open_weeks
    if solved.gap is not None and solved.problem.ingots:
        verdict = (
            f"within {percent_up(solved.gap)} of the best" if solved.gap else "the best possible"
        )
        price = number(solved.problem.costs.move)
        yield line(
            f"At {price} a move, the weeks from {solved.problem.first_week} on are "
            f"proven {verdict}."
        )
    for week, reasons in replan.broken_weeks.items():
        yield heading(f"Kept week {week} had to change")
        yield from (line(f"- {reason}", "yellow") for reason in dict.fromkeys(reasons))
    for title, moves in (
        ("Moved", replan.moved),
        ("New", replan.new),
        ("Cancelled", replan.cancelled),
    ):
        yield from _moves(f"{title} ingots", moves, start)
    if replan.changed:
        yield heading("Changed orders")
        yield line(some_ids(replan.changed, len(replan.changed)))
    yield from details(replan.result, start)


def _moves(title: str, moves: Sequence[Move], start: date | None) -> Report:
    if moves:
        yield heading(title)
        rows = (
            [
                m.ingot.id,
                m.ingot.grade,
                *(
                    dated(w, start) if w is not None else "–"
                    for w in (m.ingot.due, m.before, m.after)
                ),
            ]
            for m in moves
        )
        yield table(["Ingot", "Grade", ">Due week", ">Was", ">Now"], rows)


def explanation_report(why: Explanation, shop: Shop, start: date | None) -> Report:
    ingot, unit = why.ingot, shop.weight_unit
    yield line(
        f"Ingot {ingot.id}: {number(ingot.weight)} {unit} of {ingot.grade}, "
        f"due in week {dated(ingot.due, start)}.",
        "bold",
    )
    if why.week is None or why.melt is None:
        yield line("The plan holds it back.")
    else:
        late, heats = ingot.tardiness(why.week), "+".join(map(str, why.melt.heats))
        timing = f"{count(late, 'week')} late" if late else "on time"
        yield line(f"It is poured in week {dated(why.week, start)}, heat {heats}: {timing}.")
    if why.unavoidable_lateness:
        yield line(f"No plan pours it on time: {why.unavoidable_lateness}.")
    if why.obstacles:
        yield heading("What stands in the way")
        rows = (
            [dated(week, start), str(o.rule or "cost"), o.reason]
            for week, o in why.obstacles.items()
        )
        yield table(["Week", "Rule", "Reason"], rows)
    if why.on_time:
        yield from _on_time(why.on_time, start)
    if why.waste:
        yield heading(f"Why its melt wastes {number(why.waste)} {unit}")
        yield from (line(f"- {reason}") for reason in why.waste_reasons)
    elif why.melt:
        yield line("Its melt wastes nothing.")


def _on_time(wish: OnTime, start: date | None) -> Report:
    yield heading(f"Pouring it by week {dated(wish.week, start)}")
    if wish.extra_cost is None:
        yield line(
            f"That is impossible: {wish.conflict}."
            if wish.conflict
            else "No plan was found that does so."
        )
        return
    basis = "proven" if wish.proven else "between the best plans found with and without"
    yield line(f"That would cost {number(wish.extra_cost)} more ({basis}).")
    if wish.slack:
        yield line(f"Planning again saves {number(wish.slack)} on this plan before that.")
    if wish.made_later:
        yield line(
            f"It makes {count(len(wish.made_later), 'ingot')} later: "
            f"{some_ids(wish.made_later, 8)}."
        )
    yield from _moves("Ingots whose lateness would change", wish.moved, start)


def _signed(amount: Decimal) -> str:
    return "+" * (amount > 0) + number(amount)


def quote_report(quote: Quote, start: date | None) -> Report:
    yield line(f"Promise week {dated(quote.week, start)} for {some_ids(quote.order, 4)}.", "bold")
    earliest = "It is proven the earliest week" if quote.proven else "It is the earliest week found"
    yield line(f"{earliest} that makes no other ingot later.")
    yield line(f"The plan that does so changes the cost by {_signed(quote.extra_cost)}.")
    yield heading("The cheapest plan found for each week")
    rows = (
        [dated(each.week, start), None, "no plan was found"]
        if each.extra_cost is None
        else [
            dated(each.week, start),
            _signed(each.extra_cost),
            some_ids(each.made_later, 5) or "none",
        ]
        for each in quote.around
    )
    yield table([">By week", ">Extra cost", "Ingots made later"], rows)
