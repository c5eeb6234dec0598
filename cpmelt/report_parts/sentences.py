"""The sentences that all reports share."""

from collections.abc import Iterable, Iterator

from cpmelt.orders.lines import by_line, piece_names
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from cpmelt.words.spelling import count, dated, heats_label, number, percent_up, spans
from heuristics.problem import Plan, Result, Shop, measure
from heuristics.problem.calendar import period_start

EARLY_PERIODS = 15
"""The thesis considers no order that is due further ahead."""


def scope(result: Result) -> str:
    """What the totals are for."""
    figures, plan = result.figures, result.plan
    busy = sum(bool(period.melts) for period in plan.ahead.periods)
    ahead = f" from week {plan.history_until + 1}" if plan.history_until else ""
    held = f", {len(plan.held):,} held" if plan.held else ""
    return (
        f"{count(figures.ingots, 'ingot')}, {number(figures.tonnage)} "
        f"{result.problem.shop.weight_unit}, in {count(figures.heats, 'heat')} over "
        f"{count(busy, 'week')}{ahead}; {figures.late_ingots:,} late{held}."
    )


def earliness(result: Result) -> Iterator[str]:
    """How early the plan pours, and what to do if that is more than the thesis would consider."""
    figures = result.figures
    if not figures.early_ingots:
        yield "Nothing is poured before its due week."
        return
    most, mean = count(figures.most_periods_early, "week"), figures.earliness / figures.tonnage
    yield (
        f"Poured early: {count(figures.early_ingots, 'ingot')}, by up to {most}; "
        f"the mean by weight is {mean:.1f}."
    )
    yield from early_advice([result])


def early_advice(results: Iterable[Result]) -> Iterator[str]:
    far = max(
        sum(
            r.problem.earliness(p.ingot, w.number) > EARLY_PERIODS
            for w, _, p in r.plan.ahead.pours()
        )
        for r in results
    )
    if far:
        yield (
            f"Over {EARLY_PERIODS} weeks early: {count(far, 'ingot')}. "
            "Early steel must be kept hot; "
            + option("max_early")
            + " limits that, and "
            + option("early_cost")
            + " prices it."
        )


def history_line(result: Result) -> Iterator[str]:
    if past := result.plan.history.periods:
        sums, unit = measure(result.problem, past), result.problem.shop.weight_unit
        lost = sum(pour.outcome == "scrapped" for _, _, pour in result.plan.history.pours())
        yield (
            f"Poured up to week {result.plan.history_until}: {count(sums.ingots, 'ingot')}, "
            f"{number(sums.tonnage)} {unit}{f', {lost:,} scrapped' * bool(lost)}."
        )


def settings_line(situation: Situation) -> str:
    problem, sentences = situation.problem, [f"Method: {situation.result.method}."]
    if problem.max_waste is not None:
        sentences.append(
            f"A heat may waste {number(problem.max_waste)} {problem.shop.weight_unit}."
        )
    if problem.max_early is not None:
        sentences.append(f"An ingot may be {count(problem.max_early, 'week')} early.")
    if situation.start:
        sentences.append(f"Week 1 starts on {period_start(situation.start, 1)}.")
    return " ".join(sentences)


def remarks(situation: Situation) -> Iterator[str]:
    """What the planner should look at: broken promises first."""
    period_of, ingots = situation.plan.ahead.period_of(), situation.problem.ingots
    promised = by_line(i for i in ingots if i.id in situation.promises)
    for pieces in promised.values():
        period = max(situation.promises[piece.id] for piece in pieces)
        if missed := [piece for piece in pieces if period_of.get(piece.id, period + 1) > period]:
            now = spans(period_of[piece.id] for piece in missed if piece.id in period_of)
            yield (
                f"Promise broken: {piece_names(missed)}, promised for week "
                f"{dated(period, situation.start)}, is "
                f"{f'poured in week {now}' if now else 'held'}."
            )
    if unlisted := [ingot for ingot in ingots if ingot.line in situation.unlisted]:
        yield f"Planned, though not in the book: {piece_names(unlisted)}."
    yield from pins(situation)
    yield from situation.changes.remarks if situation.changes else ()


def pins(situation: Situation) -> Iterator[str]:
    if pinned := [i for i in situation.problem.ingots if i.id in situation.plan.pinned]:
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
    return (f"Note: {notice}" for notice in situation.notices)


def verdict(situation: Situation) -> Iterator[str]:
    """After a replan, this takes the place of a proof."""
    if situation.changes and situation.changes.verdict:
        yield situation.changes.verdict


def period_notes(shop: Shop, plan: Plan, period: int) -> Iterator[str]:
    if period <= plan.kept_until:
        yield "kept"
    melts = (melt for each in plan.periods if each.number == period for melt in each.melts)
    if poured := [
        heats_label(m) for m in melts if any(p.outcome in ("poured", "scrapped") for p in m.pours)
    ]:
        yield f"poured: heat {', '.join(poured)}"
    for usual, left in zip(shop.plates, shop.in_period(period).plates, strict=True):
        if left.count < usual.count:
            yield f"outage: {left.count} of {usual.count} type {usual.name} plates left"
