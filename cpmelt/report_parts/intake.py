"""The sentences that open every report, which show whether the book was read right."""

from collections.abc import Iterator, Sequence

from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from cpmelt.words.spelling import count, due, number
from heuristics.problem import Ingot
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.ingot import total_mass
from heuristics.problem.parts import spares_for


def _pieces(ingots: Sequence[Ingot], situation: Situation) -> str:
    if not (lines := {box.line: box for box in ingots if box.is_box}.values()):
        return count(len(ingots), "piece")
    ordered = sum(box.line_castings or 0 for box in lines)
    spares = sum(
        spares_for(b.line_castings or 0, b.expected_scrap) for b in lines if b.expected_scrap
    )
    with_spares = f", {ordered + spares:,} with spares," * bool(spares)
    return (
        f"{count(ordered, 'casting')}{with_spares} in {count(len(ingots), situation.words.piece)}"
    )


def what_was_read(situation: Situation) -> Iterator[str]:
    if (book := situation.book) is None:
        return
    ingots = sorted(book.ingots, key=lambda ingot: (ingot.due, str(ingot.due_date or "")))
    lines, grades = len({i.line for i in ingots}), len({i.grade for i in ingots})
    weight = f"{number(from_thousandths(total_mass(ingots)))} {situation.shop.weight_unit}"
    ends = " to ".join(
        dict.fromkeys(due(i, situation.calendar) for i in (*ingots[:1], *ingots[-1:]))
    )
    when = "to ship" if any(ingot.finishing is not None for ingot in ingots) else "due"
    yield (
        f"Read {count(lines, 'line')}: {_pieces(ingots, situation)}, {weight}, "
        f"{count(grades, 'grade')}{f', {when} {ends}' * bool(ends)}."
    )
    if stock := situation.stock:
        lines = len({piece.line for piece in stock})
        yield f"The stock list has {count(lines, 'line')}: up to {count(len(stock), 'piece')}."
    if book.most_urgent == "lowest":
        yield "Priority: a lower number is more urgent, so the plan has them reversed."
    elif book.most_urgent:
        advice = option("most_urgent", "lowest") + " reverses that."
        yield "Priority: a higher number is more urgent; " + advice
