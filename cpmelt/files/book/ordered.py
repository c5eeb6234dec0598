"""The column that says when each order came in. It is read only where that is needed."""

from collections.abc import Sequence

from cpmelt.files.book.headers import bare_name, calendar_subject, positions_of
from cpmelt.files.findings import quoted
from cpmelt.words.messages import column
from heuristics.problem import InputError

# By the strength of their claim: a plain "Ordered" may also be a quantity.
_NAMES = (
    "orderdate orderweek orderwk dateordered weekordered orderedon ordereddate orderedweek "
    "orderday dateoforder orderentrydate auftragsdatum bestelldatum",
    "ordered",
    "entrydate enteredon createdon creationdate datecreated received receivedon bookedon "
    "bookingdate documentdate",
)
_OF_CALENDAR_WEEKS = ("order", "ordered", "orderentry", "entry", "auftrags", "bestell", "eingang")


def _claim(header: str) -> int | None:
    ranks = [n for n, names in enumerate(_NAMES) if bare_name(header) in names.split()]
    ranks += [len(_NAMES)] * (calendar_subject(header) in _OF_CALENDAR_WEEKS)
    return min(ranks, default=None)


def names_the_order_date(header: str) -> bool:
    return _claim(header) is not None


def ordered_position(cells: Sequence[str], asked: str | None, needed: bool) -> int | None:
    """`asked` is the header that the user gives for it."""
    by_name = (
        [n for n, cell in enumerate(cells) if _claim(cell) == rank]
        for rank in range(len(_NAMES) + 1)
    )
    found = positions_of(asked, cells) if asked else []
    found = found or ([] if asked == "" else next(filter(None, by_name), []))
    advice = "give " + column("ordered")
    if found[1:]:
        rivals = " and ".join(quoted(cells[position]) for position in found)
        raise InputError(f"{rivals} could each be ordered; rename one, or " + advice)
    if needed and not found:
        raise InputError(
            "the column ordered is missing, which says when each order came in; "
            "if it has another name, " + advice
        )
    return found[0] if found else None
