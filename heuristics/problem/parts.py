"""How a foundry's castings become boxes, and its ship dates days to melt by."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from heuristics.problem.amounts import settle, whole
from heuristics.problem.errors import InputError
from heuristics.problem.limits import MAX_FINISHING, MAX_PER_BOX
from heuristics.problem.plain import settle_plain

COUNTS = {"per_box": (1, MAX_PER_BOX), "finishing": (0, MAX_FINISHING)}
_WRITTEN = re.compile(r"\s*(-?\d{1,9}(?:[.,]\d{1,15})?)\s*(%?)\s*")
_LEAST_YIELD, _MOST_SCRAP = Decimal("0.01"), Decimal("0.99")


@dataclass(frozen=True)
class Parts:
    """Each is a number, or names a column of the book or the parts list.

    `yield_` is finished weight ÷ poured weight, `per_box` the castings in one mould, `scrap` the
    share that is expected to be scrapped, and `finishing` the working days from pour to shipping.
    """

    yield_: Decimal | str | None = None
    per_box: int | str | None = None
    scrap: Decimal | str | None = None
    finishing: int | str | None = None

    def __post_init__(self) -> None:
        settle_plain(self)
        for name, value in list(vars(self).items()):
            settle(self, **{name: _checked(name.rstrip("_"), value)})

    @property
    def given(self) -> dict[str, Any]:
        """By the shop file's keys."""
        return {name.rstrip("_"): value for name, value in vars(self).items() if value is not None}

    @property
    def columns(self) -> dict[str, str]:
        return {key: name for key, name in self.given.items() if isinstance(name, str)}

    @property
    def makes_boxes(self) -> bool:
        return bool(self.given.keys() - {"finishing"})


def _checked(key: str, value: object) -> object:
    written = _WRITTEN.fullmatch(str(value))
    if value is None or (isinstance(value, str) and value.strip() and not written):
        return value
    if not written or (key in COUNTS and written[2]):
        raise InputError(f"{key} must be a number or a column's name, not {value!r}")
    number = Decimal(written[1].replace(",", "."))
    if key in COUNTS:
        return whole(int(number) if number % 1 == 0 else float(number), key, *COUNTS[key])
    if not written[2] and is_percentage(key, number):
        raise InputError(f'{key} is a share, so write {number / 100} or "{number}%", not {number}')
    return share(key, number / 100 if written[2] else number)


def is_percentage(key: str, number: Decimal) -> bool:
    """Whether it is too large for a fraction."""
    return number > 1 or (key == "scrap" and number == 1)


def share(key: str, fraction: Decimal) -> Decimal:
    least, most = (_LEAST_YIELD, Decimal(1)) if key == "yield" else (Decimal(0), _MOST_SCRAP)
    if not least <= fraction <= most:
        percent = (fraction * 100).normalize()
        raise InputError(f"{key} must be from {least:.0%} to {most:.0%}, not {percent:f}%")
    return round(fraction, 12).normalize() + 0


def spares_for(castings: int, scrap: Decimal) -> int:
    return int((castings / (1 - scrap)).to_integral_value(ROUND_HALF_UP)) - castings


def boxes_for(castings: int, per_box: int) -> int:
    return -(-castings // per_box)
