"""Whether an export is news, or an older one."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from hashlib import sha256

from cpmelt.orders.book import Book
from cpmelt.orders.facts import Export
from cpmelt.orders.lines import piece_names
from cpmelt.orders.matching import Match
from cpmelt.orders.situation import Situation

_MOST_EXPORTS, _DIGEST_LENGTH, _FEW_LINES = 30, 12, 2
_ADVICE = " If it is an old one, take this update back with cpmelt undo."


def digest_of(book: Book) -> str:
    lines = Counter((i.line, i.grade, i.due, i.line_castings) for i in book.ingots)
    return sha256(repr(sorted(map(repr, lines.items()))).encode()).hexdigest()[:_DIGEST_LENGTH]


def with_export(situation: Situation, day: date) -> Situation:
    """Its book is the export of that day."""
    export, facts = Export(day, digest_of(situation.book or Book(()))), situation.facts
    is_same = bool(facts.exports) and facts.exports[-1].digest == export.digest
    exports = (*facts.exports, export)[-_MOST_EXPORTS:]
    return situation.knowing(exports=exports, renamed=facts.renamed if is_same else {})


def warned_if_older(found: Match) -> Situation:
    sign = next(_signs_of_age(found), None)
    return found.situation.warning(sign + _ADVICE) if sign else found.situation


def _signs_of_age(found: Match) -> Iterator[str]:
    *earlier, export = found.situation.facts.exports
    if not earlier:
        return
    if export.day < earlier[-1].day:
        yield f"this export, of {export.day}, is older than the last, of {earlier[-1].day}."
    same = [each.day for each in earlier if each.digest == export.digest]
    known = {piece.line for piece in found.plan.history.ingots}
    again = [*found.still_listed, *(piece for piece in found.new if piece.line in known)]
    effect = f", so {piece_names(again[:6])}{' and more' * bool(again[6:])} is planned again"
    if same and (found.still_listed or earlier[-1].digest != export.digest):
        yield f"this export lists just what that of {same[0]} did{effect * bool(again)}."
    revived = {piece.line for piece in found.new} & known
    if len(revived) >= _FEW_LINES or (revived and found.cancelled):
        yield f"this export has more to pour of lines that were poured before{effect}."
