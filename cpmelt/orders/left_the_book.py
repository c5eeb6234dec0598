"""What an export shows of the running period, by no longer listing it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from cpmelt.orders.accounts import Account
from cpmelt.orders.history import with_pours_begun
from cpmelt.orders.lines import piece_names, typed_names
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from heuristics.problem import Ingot, Melt


def with_pours_shown(situation: Situation, lines: Sequence[Account]) -> tuple[Situation, list[str]]:
    """With doubts. On a period's first day, it takes whole melts to show a pour."""
    (*earlier, export), words = situation.facts.exports, situation.words
    first_day = situation.calendar.first_day(situation.running)
    if export.day < first_day or situation.book_lists == "all":
        return situation, []
    lines = [line for line in lines if _may_have_poured(situation, line)]
    whole = _whole_melts(situation, lines)
    if export.day > first_day:
        pieces = [piece for line in lines for piece in _first(line, whole)]
        # Where it is in doubt which heats have gone, none takes new work.
        shut = situation.with_running_shut()
        if situation.book_lists != "open":
            return shut if pieces else situation, list(_as_cancelled(pieces))
        unsure = [piece for piece in pieces if piece not in whole]
        rivals = list(_of_rivals(situation, whole))
        doubts = [*_as_poured(unsure, ", with its melt"), *rivals, *_of_mates(situation, pieces)]
        return _begun(shut if rivals else situation, pieces), doubts
    is_second, is_daily = bool(earlier) and earlier[-1].day == export.day, words.period == "day"
    signs = is_second + is_daily + (len({piece.line for piece in whole}) > 1)
    if signs > 1 and situation.book_lists == "open":
        # A crew may have left pieces out of a melt.
        rest = [piece for line in lines for piece in _first(line, whole) if piece not in whole]
        return _begun(situation, whole), [*_as_poured(whole, ""), *_as_cancelled(rest)]
    return situation, list(_as_cancelled(whole if is_second or is_daily else []))


def _begun(situation: Situation, pieces: Sequence[Ingot]) -> Situation:
    return with_pours_begun(situation, {piece.id for piece in pieces}) if pieces else situation


def _as_poured(pieces: Sequence[Ingot], how: str) -> Iterator[str]:
    if pieces:
        fact = f"{piece_names(pieces)} has left the export, and counts as poured{how}. "
        yield fact + "If it was cancelled, give " + option("not_poured", typed_names(pieces))


def _of_rivals(situation: Situation, gone: Sequence[Ingot]) -> Iterator[str]:
    """Only within one furnace does the order of heats tell which of a line's melts came first."""
    ids, melts = {piece.id for piece in gone}, _running_melts(situation)
    left = [(m, i.line) for m in melts for i in _unpoured(situation, m) if i.id not in ids]
    if pieces := [
        piece
        for melt in melts
        for piece in melt.ingots
        if piece.id in ids
        and any(
            line == piece.line and (other.furnace != melt.furnace or other.heats < melt.heats)
            for other, line in left
        )
    ]:
        fact = f"{piece_names(pieces)} counts as poured, with its melt, since the export has less "
        fact += "of its line. If another melt poured that much of the line instead, give "
        yield fact + option("not_poured", typed_names(pieces))


def _of_mates(situation: Situation, gone: Sequence[Ingot]) -> Iterator[str]:
    """Each export of the period asks again."""
    poured = situation.begun | {piece.id for piece in gone}
    melts = _running_melts(situation)
    mates = (i for m in melts if any(i.id in poured for i in m.ingots) for i in m.ingots)
    listed = {piece.line for piece in situation.listed}
    if pieces := [i for i in mates if i.id not in poured and i.line in listed]:
        fact = f"{piece_names(pieces)} is still listed, though its melt counts as poured. "
        yield fact + "If it was not poured, give " + option("not_poured", typed_names(pieces))


def _as_cancelled(pieces: Sequence[Ingot]) -> Iterator[str]:
    if pieces:
        fact = f"{piece_names(pieces)} was to be poured about now, but the export has less of it, "
        fact += "which counts as cancelled. If it was poured, undo this update and add "
        yield fact + option("poured", typed_names(pieces))


def _may_have_poured(situation: Situation, line: Account) -> bool:
    is_stopped = situation.inactive.get(line.line) in ("cancelled", "held")
    is_promise = line.line in situation.unlisted and not line.listed
    return bool(line.running and line.vanished) and not (is_stopped or is_promise)


def _running_melts(situation: Situation) -> list[Melt]:
    periods = (each for each in situation.plan.periods if each.number == situation.running)
    return sorted((melt for each in periods for melt in each.melts), key=lambda melt: melt.heats)


def _unpoured(situation: Situation, melt: Melt) -> list[Ingot]:
    return [piece for piece in melt.ingots if not (piece.stock or piece.id in situation.begun)]


def _whole_melts(situation: Situation, lines: Sequence[Account]) -> list[Ingot]:
    """In the order of their heats, unless those of several lines account for more that has gone."""
    gone = Counter({line.line: line.vanished for line in lines})
    melts = [_unpoured(situation, melt) for melt in _running_melts(situation)]
    mixed_first = sorted(melts, key=lambda pieces: -len({piece.line for piece in pieces}))
    return max((list(_among(gone, order)) for order in (melts, mixed_first)), key=len)


def _among(gone: Counter[str], melts: Sequence[list[Ingot]]) -> Iterator[Ingot]:
    for pieces in melts:
        if (own := Counter(piece.line for piece in pieces)) <= gone:
            gone = gone - own
            yield from pieces


def _first(line: Account, whole: Sequence[Ingot]) -> list[Ingot]:
    """A line that is complete leaves the book with its spares, which tell of no melt."""
    ids = {piece.id for piece in whole if piece.line == line.line}
    most = max(len(ids), line.vanished - line.spares_vanished)
    return sorted(line.running, key=lambda piece: piece.id not in ids)[:most]
