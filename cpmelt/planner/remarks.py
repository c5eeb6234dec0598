"""What a replan has to say about its kept weeks and its lost pieces."""

from collections.abc import Iterator, Mapping, Sequence

from cpmelt.orders.lines import piece_names
from cpmelt.planner.reliefs import Relief
from cpmelt.words.messages import option
from cpmelt.words.spelling import Money, count, spans
from heuristics.problem import Ingot, Plan


def kept_weeks(plan: Plan) -> str | None:
    weeks = range(plan.history_until + 1, plan.kept_until + 1)
    return f"week{'s' * (len(weeks) > 1)} {spans(weeks)}" if weeks else None


def of_lost_pieces(not_made_again: Sequence[Ingot]) -> Iterator[str]:
    if not_made_again:
        yield (
            f"Nothing is planned in place of {piece_names(not_made_again)}, since the book "
            "no longer asks for it. If it is still wanted, put it in the book."
        )


def of_broken_weeks(broken: Mapping[int, Sequence[str]]) -> Iterator[str]:
    for week, reasons in broken.items():
        yield f"Kept week {week} had to change: {'; '.join(dict.fromkeys(reasons))}."


def of_reliefs(plan: Plan, reliefs: Sequence[Relief], money: Money) -> Iterator[str]:
    if late := dict.fromkeys(ingot for relief in reliefs for ingot in relief.late):
        overdue = all(ingot.due <= plan.history_until for ingot in late)
        effect = f"makes {piece_names(late)} {'later still' if overdue else 'late'}"
        yield f"Keeping {kept_weeks(plan)} (" + option("keep") + f") {effect}."
    for relief in reliefs:
        gain = f"costs {money(abs(relief.saves))} {'less' if relief.saves >= 0 else 'more'}"
        change = option("fill_kept", True) if relief.filling else option("keep", 0)
        moves = "nothing that is kept" if relief.filling else count(relief.moves, "planned ingot")
        yield "With " + change + f", a plan was found that {gain} and moves {moves}."
