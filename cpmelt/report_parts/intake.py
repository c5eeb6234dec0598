"""The sentences that open every report: what was read."""

from collections.abc import Iterator

from cpmelt.orders.intake import Intake
from cpmelt.words.spelling import count, due, number


def what_was_read(intake: Intake | None) -> Iterator[str]:
    if intake is None:
        return
    ends = " to ".join(dict.fromkeys(map(due, intake.due_ends)))
    yield (
        f"Read {count(intake.lines, 'line')}: {count(intake.pieces, 'piece')}, "
        f"{number(intake.weight)} {intake.unit}, {count(intake.grades, 'grade')}"
        f"{f', due {ends}' * bool(ends)}."
    )
    if intake.most_urgent == "lowest":
        yield "Priority: a lower number is more urgent, so the plan has them reversed."
    elif intake.most_urgent:
        yield "Priority: a higher number is more urgent; --most-urgent lowest reverses that."
