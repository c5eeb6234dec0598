"""Where the book contradicts the plan or the planner: the line, both readings, and the answer."""

from collections.abc import Iterator, Sequence

from cpmelt.orders.accounts import Account
from cpmelt.orders.counted import CountedAccount
from cpmelt.orders.lines import piece_names, typed_names
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from cpmelt.words.spelling import count
from heuristics.problem import Ingot, InputError
from heuristics.problem.ingot import some_ids

_MOST_NAMED, _MOST_TYPED = 30, 3
_MANY_PIECES, _MANY_LINES, _MOST = 4, 2, 0.6


def require_agreement(lines: Sequence[Account]) -> None:
    """For a book of unknown kind."""
    doubts = [
        f"{line.line}: the book lists {line.in_words}, and the plan has {len(line.made)} poured "
        f"and {len(line.owed)} to go"
        for line in lines
        if line.listed and line.made and line.wanted < len(line.owed)
    ]
    if doubts:
        question = "does the book list only what is still open, or all that was ordered? "
        answers = option("book_lists", "open") + " or " + option("book_lists", "all")
        answers += ", or if it lists what is still to ship, " + option("book_lists", "unshipped")
        raise InputError(
            *doubts, question + "Answer with " + answers + "; the new plan remembers it"
        )


def doubts_in(situation: Situation, lines: Sequence[Account], *, is_news: bool) -> Iterator[str]:
    """A book that `is_news` came with or after the planner's word, so it can contradict that."""
    if situation.book_lists is None:
        yield from _of_an_unknown_kind(lines, situation.words.pieces)
    denied = [piece for line in lines for piece in line.still_listed]
    said = situation.facts.said_poured if is_news else {}
    unbooked = [piece for line in lines for piece in line.unbooked if piece.id in said]
    if _behaves_as_unshipped(lines, [*denied, *unbooked]):
        yield (
            "what was poured is still listed, as in an export of all that is not yet shipped. If "
            "yours is one, give " + option("book_lists", "unshipped") + ", and nothing that was "
            "poured is planned again"
        )
    if denied:
        yield (
            f"still listed as open after the planned pour, so planned again: "
            f"{piece_names(denied)}. If the book is only behind, "
            "give " + _saying("poured", denied, situation)
        )
    if unbooked:
        yield (
            f"said to be poured, so not planned again, but still listed: {piece_names(unbooked)}. "
            "If that is wrong, give " + _saying("not_poured", unbooked, situation)
        )
    for line in lines:
        yield from _of_a_line(situation, line)


def _behaves_as_unshipped(lines: Sequence[Account], listed: Sequence[Ingot]) -> bool:
    """An export that is only behind has booked most pours, or has missed but a few."""
    poured = sum(len(line.unconfirmed) + len(line.said) for line in lines)
    is_many = len(listed) >= _MANY_PIECES or len({piece.line for piece in listed}) >= _MANY_LINES
    return is_many and len(listed) >= _MOST * poured


def _of_an_unknown_kind(lines: Sequence[Account], pieces: str) -> Iterator[str]:
    recent = [piece for line in lines if line.listed for piece in line.unconfirmed]
    earlier = [piece for line in lines if line.listed for piece in line.made]
    if named := list(dict.fromkeys([*recent, *earlier])):
        answers = option("book_lists", "open") + "; if not, give " + option("book_lists", "all")
        yield (
            f"these {pieces} are in the book, and count as poured: "
            f"{some_ids(named, max(_MOST_NAMED, len(recent)))}. If it lists only open orders, give "
            + answers
        )


def _of_a_line(situation: Situation, line: Account) -> Iterator[str]:
    has_grown = line.wanted > len(line.owed)
    if line.unlike and has_grown:
        unit, was, now = situation.shop.weight_unit, line.unlike[-1], line.listed[0]
        yield (
            f"{line.line} was poured as {_described(was, unit)}, but now asks for "
            f"{_described(now, unit)}, so it is planned anew. If the pour stands, give "
            + _saying("poured", line.unlike[len(line.owed) - line.wanted :], situation)
        )
    elif line.lists_open and line.unconfirmed and has_grown and line.is_raised:
        yield (
            f"{line.line} has risen to {line.in_words} although "
            f"{piece_names(line.unconfirmed)} was to be poured, so all of that is planned. "
            "If the book is behind as well, give " + _saying("poured", line.unconfirmed, situation)
        )
    is_gone = not line.listed and line.line not in situation.unlisted
    if (
        isinstance(line, CountedAccount)
        and is_gone
        and line.newly_scrapped
        and not line.scrapped
        and line.shortfall
    ):
        yield (
            f"{line.line} lacks {count(line.shortfall, 'casting')} after its scrap, but the book "
            "no longer lists it. If they are still wanted, put them in the book"
        )
    status = situation.inactive.get(line.line)
    if line.unconfirmed and status in ("cancelled", "held"):
        yield (
            f"{line.line} is {status}, but counts as poured, as planned. If it was not, give "
            + _saying("not_poured", line.unconfirmed, situation)
        )


def _described(piece: Ingot, unit: str) -> str:
    return f"{piece.weight} {unit} of {piece.grade}" + f" at Ø {piece.diameter}" * bool(
        piece.diameter
    )


def _saying(name: str, pieces: Sequence[Ingot], situation: Situation) -> str:
    """Many pours are confirmed by naming their periods."""
    period_of, words = situation.plan.period_of(), situation.words
    periods = {period_of[piece.id] for piece in pieces}
    if name != "poured" or len({piece.line for piece in pieces}) <= _MOST_TYPED:
        return option(name, typed_names(pieces))
    first, last = min(periods), max(periods)
    return option(
        name, f"{words.periods} {first}-{last}" if last > first else f"{words.period} {last}"
    )
