"""The sentences that all reports share."""

from collections.abc import Collection, Iterator

from cpmelt.orders.lines import by_line, piece_names
from cpmelt.orders.situation import Situation
from cpmelt.report_parts.castings import held_in
from cpmelt.report_parts.days import about_the_day
from cpmelt.words.messages import option
from cpmelt.words.spelling import count, furnace_and_heats, number, percent_up, spans
from heuristics.problem import Plan, Result, Shop
from heuristics.problem.amounts import from_thousandths

EARLY_WEEKS = 15
"""The thesis considers no order that is due further ahead."""
_BY_THE_DAY = {"weekly": "day by day", "week": "one day"}


def scope(result: Result) -> str:
    """What the totals are for."""
    figures, plan, shop = result.figures, result.plan, result.problem.shop
    words, unit = shop.words, shop.weight_unit
    busy = sum(bool(period.melts) for period in plan.ahead.periods)
    ahead = f" from {words.period} {plan.history_until + 1}" if plan.history_until else ""
    held = f", {len(plan.held):,} held" if plan.held else ""
    stock = f" and {figures.stock_ingots:,} for stock, {number(figures.stock_tonnage)} {unit},"
    inside = held_in(
        [i for period in plan.ahead.periods for i in period.ingots if not i.stock], unit
    )
    return (
        f"{count(figures.ingots, words.piece)}{f' ({inside})' * bool(inside)}, "
        f"{number(figures.tonnage)} {unit},"
        f"{stock * bool(figures.stock_ingots)} in {count(figures.heats, 'heat')} over "
        f"{count(busy, words.period)}{ahead}; {figures.late_ingots:,} late{held}."
    )


def earliness(result: Result) -> Iterator[str]:
    """How early the plan pours, and what to do if that is more than the thesis would consider."""
    figures, words = result.figures, result.problem.shop.words
    if not figures.early_ingots:
        yield f"Nothing is poured before its due {words.period}."
        return
    most, mean = (
        count(figures.most_periods_early, words.period),
        figures.earliness / figures.tonnage,
    )
    yield (
        f"Poured early: {count(figures.early_ingots, words.piece)}, by up to {most}; "
        f"the mean by weight is {mean:.1f}."
    )
    yield from early_advice([result])


def early_advice(results: Collection[Result]) -> Iterator[str]:
    shop = next(iter(results)).problem.shop
    words, most = shop.words, EARLY_WEEKS * 7 // shop.calendar().days
    far = max(
        sum(r.problem.earliness(p.ingot, w.number) > most for w, _, p in r.plan.ahead.pours())
        for r in results
    )
    if far:
        fact = f"Over {most} {words.periods} early: {count(far, words.piece)}. "
        advice = option("max_early") + " limits that, and " + option("early_cost") + " prices it."
        yield fact + "Early steel must be kept hot; " + advice


def history_line(situation: Situation) -> Iterator[str]:
    """With the pours that are left to older revisions."""
    plan, shop, unit = situation.plan, situation.shop, situation.shop.weight_unit
    total = situation.facts.aged.plus([pour for _, _, pour in plan.history.pours()])
    if total.pieces:
        finished = f"{number(from_thousandths(total.finished_mass))} {unit} finished"
        inside = f" ({count(total.castings, 'casting')}, {finished})" * bool(total.finished_mass)
        yield (
            f"Poured up to {shop.period} {plan.history_until}: "
            f"{count(total.pieces, shop.words.piece)}{inside}, "
            f"{number(from_thousandths(total.mass))} {unit}"
            f"{f', {total.scrapped:,} scrapped' * bool(total.scrapped)}."
        )


def settings_line(situation: Situation) -> str:
    problem, words = situation.problem, situation.words
    sentences = [f"Method: {method(situation.result)}."]
    if problem.max_waste is not None:
        sentences.append(
            f"A heat may waste {number(problem.max_waste)} {problem.shop.weight_unit}."
        )
    if problem.max_early is not None:
        early = count(problem.max_early, words.period)
        sentences.append(f"{words.a_piece.capitalize()} may be {early} early.")
    if situation.start:
        sentences.append(f"{words.titled.period} 1 starts on {situation.start}.")
    return " ".join(sentences)


def method(result: Result) -> str:
    """Two methods are named for the week."""
    is_daily = result.problem.shop.period == "day"
    name, space, rest = result.method.partition(" ")
    return (_BY_THE_DAY.get(name, name) if is_daily else name) + space + rest


def remarks(situation: Situation) -> Iterator[str]:
    """What the planner should look at: broken promises first."""
    period_of, ingots = situation.plan.ahead.period_of(), situation.problem.ingots
    promised, words = by_line(i for i in ingots if i.id in situation.promises), situation.words
    for pieces in promised.values():
        period = max(situation.promises[piece.id] for piece in pieces)
        if missed := [piece for piece in pieces if period_of.get(piece.id, period + 1) > period]:
            now = spans(period_of[piece.id] for piece in missed if piece.id in period_of)
            yield (
                f"Promise broken: {piece_names(missed)}, promised for {words.period} "
                f"{situation.calendar.dated(period)}, is "
                f"{f'poured {words.during} {now}' if now else 'held'}."
            )
    if unlisted := [ingot for ingot in ingots if ingot.line in situation.unlisted]:
        yield f"Planned, though not in the book: {piece_names(unlisted)}."
    yield from pins(situation)
    yield from situation.changes.remarks if situation.changes else ()


def pins(situation: Situation) -> Iterator[str]:
    if pinned := [i for i in situation.problem.pieces if i.id in situation.plan.pinned]:
        yield f"Pinned: {piece_names(pinned)}."


def proof(situation: Situation) -> Iterator[str]:
    """How far the plan can be from the best, and how much of its waste is unavoidable."""
    result, money = situation.result, situation.money
    if result.status == "optimal":
        yield "This plan is proven to be the best possible."
    elif result.bound is not None:
        what = "a cost" if result.objective == result.figures.cost else "an objective"
        excess = money(result.objective - result.bound)
        yield (
            f"No plan can have {what} below {money(result.bound)}, so a better plan would save "
            f"at most {excess} ({percent_up(result.gap or 0)})."
        )
    unit = result.problem.shop.weight_unit
    if result.unavoidable_waste:
        yield f"No plan can avoid {number(result.unavoidable_waste)} {unit} of the waste."
    elif result.unavoidable_waste is not None and result.figures.waste:
        yield "None of the waste is proven unavoidable."
    if result.interrupted:
        yield "The search was interrupted; this is the best plan that it had found."


def notes(situation: Situation) -> Iterator[str]:
    """For the page and the workbook, since in a terminal they scroll away."""
    yield from about_the_day(situation)
    yield from (f"Note: {notice}" for notice in situation.notices)


def verdict(situation: Situation) -> Iterator[str]:
    """After a replan, this takes the place of a proof."""
    if situation.changes and situation.changes.verdict:
        yield situation.changes.verdict


def period_notes(shop: Shop, plan: Plan, period: int) -> Iterator[str]:
    if period <= plan.kept_until:
        yield "kept"
    melts = (melt for each in plan.periods if each.number == period for melt in each.melts)
    if poured := [furnace_and_heats(melt) for melt in melts if melt.is_poured]:
        yield f"poured: {'heat ' * (not shop.furnaces[0].name)}{', '.join(poured)}"
    for usual, left in zip(shop.plates, shop.in_period(period).plates, strict=True):
        if left.count < usual.count:
            yield f"outage: {left.count} of {usual.count} type {usual.name} plates left"
