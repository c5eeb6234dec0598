"""The single values that a plan file holds, whatever its format."""

import re
from collections.abc import Callable, Mapping
from dataclasses import fields
from datetime import date
from decimal import Decimal
from typing import Any

from cpmelt.files.book.headers import squashed
from cpmelt.files.findings import quoted
from cpmelt.files.plan.records import FORMATS, MARKS
from cpmelt.files.tables.cells import name_in
from cpmelt.files.tables.dates import date_readings
from cpmelt.options import OPTIONS
from cpmelt.options.option import currency
from heuristics.problem import Costs, InputError
from heuristics.problem.amounts import exact, thousandths, whole
from heuristics.problem.fields import Kind
from heuristics.problem.ingot import FIELDS
from heuristics.problem.limits import MAX_AMOUNT, MAX_PERIOD, MAX_RATE
from heuristics.problem.plan import Outcome

TOTALS = ("waste", "tardiness", "objective")
_NUMBER = re.compile(r"[-+]?\d{1,30}(\.\d{0,30})?([eE][-+]?\d{1,2})?")
_TRUTHS = {"true": True, "yes": True, "y": True, "x": True, "1": True}
_TRUTHS |= {"false": False, "no": False, "n": False, "0": False, "": False}
_OUTCOMES: dict[str, Outcome] = {"poured": "poured", "ok": "poured", "done": "poured"}
_OUTCOMES |= {"scrapped": "scrapped", "scrap": "scrapped"}
_OUTCOMES |= {"notpoured": "not poured", "missed": "not poured"}


def number_in(value: object) -> Decimal:
    """Plans are written without thousands separators, so a comma is a decimal mark."""
    text = str(value).strip().replace(",", ".")
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{quoted(value)} is not a number")
    return Decimal(text)


def ordinal_in(value: object) -> int:
    """A period or heat. One that the shop lacks is the checker's to name."""
    number = number_in(value)
    if number != number.to_integral_value():
        raise InputError(f"{quoted(value)} is not a whole number")
    return whole(int(number), "the number", -MAX_PERIOD, 2 * MAX_PERIOD)


def is_truth(value: object) -> bool:
    return str(value).casefold() in _TRUTHS


def truth_in(value: object) -> bool:
    if (truth := _TRUTHS.get(str(value).casefold())) is None:
        raise InputError(f"{quoted(value)} is neither yes nor no")
    return truth


def text_in(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
        raise InputError(f"must be text, not {quoted(value)}")
    if not str(value).strip():
        raise InputError("is empty")
    return name_in(value if isinstance(value, str) else str(value))


def texts_in(value: object) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise TypeError("a list of texts is expected")
    return [prose_in(item) for item in value]


def prose_in(value: object) -> str:
    """Any text that can be written out again, which half of a surrogate pair cannot."""
    return str(value).encode(errors="replace").decode()


def mass_in(value: object) -> int:
    return thousandths(exact(number_in(value), "the weight", most=2 * MAX_AMOUNT))


def is_outcome(value: object) -> bool:
    return not value or squashed(str(value)) in _OUTCOMES


def outcome_in(value: object) -> Outcome:
    if squashed(str(value)) not in _OUTCOMES:
        raise InputError(f"{quoted(value)} is no outcome; write poured, scrapped or not poured")
    return _OUTCOMES[squashed(str(value))]


def _book_lists_in(value: object) -> object:
    if value not in OPTIONS["book_lists"].choices:
        raise InputError(f"a book lists open, unshipped or all, not {quoted(value)}")
    return value


def _day_in(value: object) -> date | None:
    """A spreadsheet may respell a date. One that is then in doubt is dropped."""
    days = set(date_readings(str(value)).values())
    return days.pop() if len(days) == 1 else None


def _format_in(value: object) -> int:
    if (text := str(value).removesuffix(".0")) not in map(str, FORMATS):
        raise InputError(f"format {quoted(value)} is not known; this release reads formats 1 to 3")
    return int(text)


def _date_in(value: object) -> date:
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise InputError(f"{quoted(value)} is not a date such as 2027-01-04") from None


def _price_in(value: object) -> Decimal:
    return exact(number_in(value), "the cost", most=MAX_RATE)


FACTS: dict[str, Callable[[object], object]] = {
    "format": _format_in,
    "method": text_in,
    "max_waste": lambda value: exact(number_in(value), "max_waste"),
    "max_early": lambda value: whole(ordinal_in(value), "max_early", 0, MAX_PERIOD),
    "consolidate": truth_in,
    "currency": lambda value: currency("currency", value),
    "start": _date_in,
    "book_lists": _book_lists_in,
    **dict.fromkeys(MARKS, ordinal_in),
    **dict.fromkeys(TOTALS, number_in),
    **{f"{price.name}_cost": _price_in for price in fields(Costs)},
}


_BY_KIND: dict[Kind, Callable[[Any], object]] = {
    "name": text_in,
    "names": lambda value: tuple(
        map(text_in, value if isinstance(value, list) else str(value).split("|"))
    ),
    "count": ordinal_in,
    "period": ordinal_in,
    "date": _day_in,
    "flag": truth_in,
}
_DETAIL_READERS = {
    each.key or name: _BY_KIND.get(each.kind, number_in) for name, each in FIELDS.items()
}


def details_in(stated: Mapping[str, object]) -> dict[str, object]:
    """An ingot's details as a file states them, less the empty ones."""
    return {
        name: _DETAIL_READERS[name](value)
        for name, value in stated.items()
        if value not in (None, "")
    }
