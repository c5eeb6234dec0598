"""The sentences that open every report, which show whether the book was read right."""

from collections.abc import Iterator

from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from cpmelt.words.spelling import count, due, number
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.ingot import total_mass


def what_was_read(situation: Situation) -> Iterator[str]:
    if (book := situation.book) is None:
        return
    ingots = sorted(book.ingots, key=lambda ingot: (ingot.due, str(ingot.due_date or "")))
    lines, grades = len({i.line for i in ingots}), len({i.grade for i in ingots})
    weight = f"{number(from_thousandths(total_mass(ingots)))} {situation.shop.weight_unit}"
    ends = " to ".join(
        dict.fromkeys(due(i, situation.calendar) for i in (*ingots[:1], *ingots[-1:]))
    )
    yield (
        f"Read {count(lines, 'line')}: {count(len(ingots), 'piece')}, {weight}, "
        f"{count(grades, 'grade')}{f', due {ends}' * bool(ends)}."
    )
    if stock := situation.stock:
        lines = len({piece.line for piece in stock})
        yield f"The stock list has {count(lines, 'line')}: up to {count(len(stock), 'piece')}."
    if book.most_urgent == "lowest":
        yield "Priority: a lower number is more urgent, so the plan has them reversed."
    elif book.most_urgent:
        advice = option("most_urgent", "lowest") + " reverses that."
        yield "Priority: a higher number is more urgent; " + advice
