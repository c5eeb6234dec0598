"""Exact decimals. Solvers count weights in thousandths and costs in millionths."""

from decimal import Decimal, InvalidOperation
from numbers import Integral

from heuristics.problem.errors import InputError
from heuristics.problem.limits import MAX_AMOUNT

Number = Decimal | int | float | str
_THOUSANDTH = Decimal("0.001")


def exact(value: Number, name: str, *, positive: bool = False, most: int = MAX_AMOUNT) -> Decimal:
    """`value` as a decimal from 0 to `most`. More than three places are refused, not rounded."""
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        raise InputError(f"{name} must be a number, not {value!r}") from None
    if not number.is_finite():
        raise InputError(f"{name} must be a finite number, not {value}")
    if number < 0 or (positive and number == 0):
        raise InputError(f"{name} must be {'above 0' if positive else '0 or more'}, not {value}")
    if number > most:
        raise InputError(f"{name} is {value}, over the limit of {most:,}")
    if number != number.quantize(_THOUSANDTH):
        raise InputError(f"{name} {value} has more than three decimal places")
    return from_thousandths(thousandths(number))


def whole(value: object, name: str, least: int, most: int) -> int:
    """`value` as an integer from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if not least <= int(value) <= most:
        raise InputError(f"{name} must be from {least:,} to {most:,}, not {value}")
    return int(value)


def thousandths(number: Decimal) -> int:
    return int(number * 1000)


def millionths(number: Decimal) -> int:
    return int(number * 1_000_000)


def from_thousandths(count: int) -> Decimal:
    return Decimal(count) / 1000


def from_millionths(count: int) -> Decimal:
    return Decimal(count) / 1_000_000


def settle(frozen_instance: object, **values: object) -> None:
    """Store validated values on a frozen dataclass while it is being built."""
    for name, value in values.items():
        object.__setattr__(frozen_instance, name, value)
