"""What a plan that expects more orders has to say of it."""

from collections.abc import Iterator

from cpmelt.orders.lines import piece_names
from cpmelt.orders.situation import Situation
from cpmelt.orders.waiting import Waiting
from cpmelt.report_parts.sections import Section
from cpmelt.words.messages import option
from cpmelt.words.spelling import count
from heuristics.problem.words import Words


def expectation(waiting: Waiting, words: Words) -> str:
    span = count(waiting.periods, f"past {words.period}")
    past = f"like the {count(waiting.orders, 'order')} of {span}"
    return f"More orders are expected, {past if waiting.orders else 'in the mix of this book'}."


def waiting_remarks(situation: Situation) -> Iterator[str]:
    if (waiting := situation.waiting) is None:
        return
    melts, money = len(waiting.melts), situation.money
    waits = f"{count(melts, 'melt')} wait{'s' * (melts == 1)}" if melts else "No melt waits"
    yield f"{expectation(waiting, situation.words)} {waits} for them."
    if (extra := waiting.extra_cost) or melts:
        price = f"{money(extra)} more" if extra else "no more"
        gain = f"waiting is expected to save {money(waiting.saving)} of the waste's cost"
        yield (
            f"If none comes, this plan costs {price} than the best found for the known orders "
            f"alone. If they come, {gain if melts else 'it leaves them more heats'}. That is an "
            "estimate; the cost and the bound count the known orders only."
        )
    if melts and not (
        situation.plan.history_until or situation.plan.kept_until or situation.in_folder
    ):
        yield (
            f"A new order can join a kept {situation.words.period} only if replan gets "
            + option("keep", 0)
            + " or "
            + option("fill_kept", True)
            + "."
        )


def waiting_section(situation: Situation) -> Section:
    by_id, unit = situation.problem.by_id, situation.shop.weight_unit
    rows = (
        (
            situation.calendar.dated(wait.period),
            wait.grade,
            piece_names(by_id[id_] for id_ in wait.ingots),
            wait.waste,
            wait.cost,
            wait.saving,
        )
        for wait in (situation.waiting.melts if situation.waiting else ())
    )
    costs = map(situation.money.header, (">Cost if none comes", ">Expected saving"))
    titled = situation.words.titled
    header = [titled.period, "Grade", titled.pieces, f"?>Waste ({unit})", *costs]
    return Section.of("Melts that wait for more orders", header, rows)
