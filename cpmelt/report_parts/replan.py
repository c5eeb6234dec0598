"""What a replan has to say about its kept weeks and its lost pieces."""

from collections.abc import Iterator

from cpmelt.orders.lines import piece_names
from cpmelt.planner.replan import Replan
from cpmelt.words.spelling import count, number, spans


def kept_weeks(replan: Replan) -> str | None:
    plan = replan.result.plan
    weeks = range(plan.history_until + 1, plan.kept_until + 1)
    return f"week{'s' * (len(weeks) > 1)} {spans(weeks)}" if weeks else None


def replan_remarks(replan: Replan) -> Iterator[str]:
    if replan.not_made_again:
        yield (
            f"Nothing is planned in place of {piece_names(replan.not_made_again)}, since the book "
            "no longer asks for it. If it is still wanted, put it in the book."
        )
    for week, reasons in replan.broken_weeks.items():
        yield f"Kept week {week} had to change: {'; '.join(dict.fromkeys(reasons))}."
    if late := dict.fromkeys(ingot for relief in replan.reliefs for ingot in relief.late):
        overdue = all(ingot.due < replan.result.problem.first_week for ingot in late)
        effect = f"makes {piece_names(late)} {'later still' if overdue else 'late'}"
        yield f"Keeping {kept_weeks(replan)} (--keep) {effect}."
    for relief in replan.reliefs:
        gain = f"costs {number(abs(relief.saves))} {'less' if relief.saves >= 0 else 'more'}"
        if relief.filling:
            yield f"With --fill-kept, a plan was found that {gain} and moves nothing that is kept."
        else:
            moves = count(relief.moves, "planned ingot")
            yield f"With --keep 0, a plan was found that {gain} and moves {moves}."
