"""What a replan has to say about its kept periods, its pins and its lost pieces."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from cpmelt.orders.lines import piece_names
from cpmelt.planner.reliefs import Relief
from cpmelt.words.messages import option
from cpmelt.words.spelling import Money, count, percent_up, spans
from heuristics.problem import Ingot, Plan, Result
from heuristics.problem.words import Words


def kept_periods(plan: Plan, words: Words) -> str | None:
    periods = range(plan.history_until + 1, plan.kept_until + 1)
    return f"{words.periods if periods[1:] else words.period} {spans(periods)}" if periods else None


def of_lost_pieces(not_made_again: Sequence[Ingot]) -> Iterator[str]:
    if not_made_again:
        yield (
            f"Nothing is planned in place of {piece_names(not_made_again)}, since the book "
            "no longer asks for it. If it is still wanted, put it in the book."
        )


def of_broken_periods(broken: Mapping[int, Sequence[str]], words: Words) -> Iterator[str]:
    for period, reasons in broken.items():
        yield f"Kept {words.period} {period} had to change: {'; '.join(dict.fromkeys(reasons))}."


def of_lifted_pins(
    pins: Mapping[str, int], lifted: Mapping[str, str], words: Words
) -> Iterator[str]:
    for id_, cause in lifted.items():
        yield f"{id_} is no longer pinned to {words.period} {pins[id_]}: {cause}."


def of_refused_moves(
    refused: Sequence[str], pins: Mapping[str, int], causes: Mapping[str, str], words: Words
) -> Iterator[str]:
    yield from (
        f"{id_} cannot be moved to {words.period} {pins[id_]}: {causes[id_]}" for id_ in refused
    )
    yield "change that in the workbook. Nothing has been changed"


def of_pins(cost: Decimal | None, money: Money) -> Iterator[str]:
    if cost is not None:
        against = ", against the best plan found" if cost else ": no cheaper plan was found"
        yield (
            f"The pins cost {money(cost)}{against} without them; " + option("unpin") + " frees one."
        )


def verdict(plan: Plan, open_periods: Result, expects_more: bool, money: Money) -> str:
    """How far the periods that could change can be from the best."""
    problem, gap, words = open_periods.problem, open_periods.gap, open_periods.problem.shop.words
    if gap is None or not problem.ingots:
        return ""
    how = f"are within {percent_up(gap)} of the best" if gap else "cannot be bettered"
    given = f"With {kept} kept, and at" if (kept := kept_periods(plan, words)) else "At"
    known = " for the known orders" * expects_more
    return (
        f"{given} {money(problem.costs.move)} a move, the {words.periods} from "
        f"{problem.first_period} on {how}{known}."
    )


def of_reliefs(plan: Plan, reliefs: Sequence[Relief], money: Money, words: Words) -> Iterator[str]:
    if late := dict.fromkeys(ingot for relief in reliefs for ingot in relief.late):
        overdue = all(ingot.due <= plan.history_until for ingot in late)
        effect = f"makes {piece_names(late)} {'later still' if overdue else 'late'}"
        yield f"Keeping {kept_periods(plan, words)} (" + option("keep") + f") {effect}."
    for relief in reliefs:
        gain = f"costs {money(abs(relief.saves))} {'less' if relief.saves >= 0 else 'more'}"
        change = option("fill_kept", True) if relief.filling else option("keep", 0)
        planned = count(relief.moves, f"planned {words.piece}")
        moves = "nothing that is kept" if relief.filling else planned
        yield "With " + change + f", a plan was found that {gain} and moves {moves}."
