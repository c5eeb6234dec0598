"""What there is to say of an option, and the ways in which its value is checked."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal

from cpmelt.words.messages import option
from heuristics.problem import InputError
from heuristics.problem.amounts import exact, whole
from heuristics.problem.limits import MAX_PERIOD, MAX_RATE

NO_LIMIT = "none"
"""Unlike None, it overrides a limit that the shop file or the plan has."""
WHOLE_NUMBER = re.compile(r"\s*[-+]?\d{1,7}\s*")
_LONGEST_CURRENCY = 12

Check = Callable[[str, Any], object]


def _as_given(name: str, value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Option:
    """`check` takes its name and a value from any front end, and gives the value to work with.

    A `switch` can only be turned on, and a `toggle` off as well. `pairs` make a mapping.
    `from_text` reads a flag's value, and `key` is its place in the shop file: `prices.waste`.
    """

    meaning: str
    metavar: str | None = None
    check: Check = _as_given
    choices: tuple[str, ...] = ()
    kind: Literal["value", "switch", "toggle", "repeated", "pairs", "no flag"] = "value"
    from_text: Callable[[str], object] = str
    key: str | None = None

    def checked(self, name: str, value: Any) -> object:
        if self.choices and value not in self.choices:
            *others, last = self.choices
            raise InputError(
                option(name) + f" must be {', '.join(others)} or {last}, not {value!r}"
            )
        if self.kind in ("switch", "toggle"):
            return bool(value)
        return dict(value) or None if self.kind == "pairs" else self.check(name, value)


def whole_option(name: str, value: object, least: int, most: int) -> int:
    try:
        return whole(value, "", least, most)
    except InputError as error:
        raise InputError(option(name) + str(error)) from None


def price(name: str, value: Any) -> Decimal:
    return exact(value, f"the {name.replace('_', ' ')}", most=MAX_RATE)


def currency(name: str, value: object) -> str:
    if not isinstance(value, str) or not 0 < len(value.strip()) <= _LONGEST_CURRENCY:
        raise InputError(f"the currency must be a short text such as EUR, not {value!r}")
    if "|" in value or not value.isprintable():  # a table's settings are parted by |
        raise InputError(f"the currency cannot be written as {value!r}")
    return value.strip()


def allowance(name: str, value: Any) -> Decimal | str:
    return NO_LIMIT if str(value).lower() == NO_LIMIT else exact(value, "the allowable waste")


def periods(name: str, value: object) -> int:
    is_text = isinstance(value, str) and WHOLE_NUMBER.fullmatch(value)
    return whole_option(name, int(str(value)) if is_text else value, 0, MAX_PERIOD)


def periods_or_none(name: str, value: object) -> int | str:
    return NO_LIMIT if str(value).lower() == NO_LIMIT else periods(name, value)


def day(name: str, value: object) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        cause = f" must be a date such as 2027-01-04, not {value}"
        raise InputError(option(name) + cause) from None


def names(name: str, value: str | Iterable[object]) -> tuple[str, ...]:
    if isinstance(value, Mapping):
        return tuple(f"{id_}={count}" for id_, count in value.items())
    return (value,) if isinstance(value, str) else tuple(map(str, value))
