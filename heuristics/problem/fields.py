"""What there is to say of a piece's field. Readers, writers and forms follow from it."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["name", "names", "weight", "length", "number", "count", "period", "date", "flag"]


@dataclass(frozen=True)
class Field:
    """A book's column gives it, unless it `is_derived`.

    A plan has it from format `since` on, under `key` if its own name is taken there. With `since`
    0, plans have it apart from a piece's details, or not at all. Only one that `is_compared` tells
    that an order has changed.
    """

    kind: Kind
    is_derived: bool = False
    key: str = ""
    since: int = 1
    is_compared: bool = True
