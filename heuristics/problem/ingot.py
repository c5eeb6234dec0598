"""One row of an order book."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, TypedDict, Unpack

from heuristics.problem.amounts import exact, settle, thousandths, whole
from heuristics.problem.errors import InputError
from heuristics.problem.fields import Field, Kind
from heuristics.problem.limits import MAX_CASTINGS, MAX_PERIOD, MAX_PRIORITY
from heuristics.problem.parts import COUNTS, share

_OF_A_BOX = Field("number", True, since=3, is_compared=False)


class _Labels(TypedDict, total=False):
    id: str
    order: str
    ordered: int | None


@dataclass(frozen=True)
class Ingot:
    """An ordered ingot. Numbers given as int, float or text become exact decimals.

    `extra` holds the book's other columns. `order` is the id of the order line that it is a piece
    of, and `due_date` the day that the book gives. `ordered` is the period in which the order came
    in, where that is needed. `mass` is the weight in thousandths.
    A `stock` piece is nobody's order, and is never late or early.

    A foundry's box holds so many `castings` of a `part`, each of `casting_weight` when finished.
    The book lists `line_castings` for its whole line, without the spares for `expected_scrap`.
    It ships `finishing` working days after its pour, and then `due_date` is the day to ship.
    """

    id: Annotated[str, Field("name", since=0, is_compared=False)]
    weight: Annotated[Decimal, Field("weight")]
    grade: Annotated[str, Field("name", key="book_grade")]
    due: Annotated[int, Field("period")]
    diameter: Annotated[Decimal | None, Field("length")] = None
    release: Annotated[int, Field("period")] = 1
    frozen: Annotated[int | None, Field("period")] = None
    priority: Annotated[Decimal, Field("number")] = Decimal(1)
    height: Annotated[Decimal | None, Field("length")] = None
    alt_grades: Annotated[tuple[str, ...], Field("names", is_compared=False)] = ()
    extra: Mapping[str, str] = field(default_factory=dict)
    order: str | None = field(default=None, compare=False)
    due_date: Annotated[date | None, Field("date", True, since=0, is_compared=False)] = field(
        default=None, compare=False
    )
    ordered: Annotated[int | None, Field("period", since=0, is_compared=False)] = field(
        default=None, compare=False
    )
    stock: Annotated[bool, Field("flag", True, since=2, is_compared=False)] = False
    part: Annotated[str | None, Field("name", since=3)] = None
    castings: Annotated[int, Field("count", True, since=3)] = 1
    casting_weight: Annotated[Decimal | None, _OF_A_BOX] = field(default=None, compare=False)
    expected_scrap: Annotated[Decimal | None, _OF_A_BOX] = field(default=None, compare=False)
    line_castings: Annotated[int | None, replace(_OF_A_BOX, kind="count")] = field(
        default=None, compare=False
    )
    finishing: Annotated[int | None, Field("count", True, since=3, is_compared=False)] = None
    mass: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name in ("id", "grade"):
            text = getattr(self, name)
            if not isinstance(text, str) or not text.strip():
                raise InputError(f"{name} must be text that is not empty, not {text!r}")
        weight = exact(self.weight, "weight", positive=True)
        settle(
            self,
            weight=weight,
            mass=thousandths(weight),
            due=whole(self.due, "due", -MAX_PERIOD, MAX_PERIOD),
            release=max(1, whole(self.release, "release", -MAX_PERIOD, MAX_PERIOD)),
            priority=exact(self.priority, "priority", most=MAX_PRIORITY),
            alt_grades=tuple(dict.fromkeys(g for g in self.alt_grades if g != self.grade)),
        )
        for name in LENGTH_FIELDS:
            if getattr(self, name) is not None:
                settle(self, **{name: exact(getattr(self, name), name, positive=True)})
        if self.stock:
            settle(self, stock=True, due=MAX_PERIOD, priority=Decimal(0), due_date=None)
        if self.is_box or self.castings != 1 or self.finishing is not None:
            self._settle_castings()
        if self.ordered is not None:
            settle(self, ordered=whole(self.ordered, "ordered", -MAX_PERIOD, MAX_PERIOD))
        if self.frozen is not None:
            settle(self, frozen=whole(self.frozen, "frozen", 1, MAX_PERIOD))
            if self.frozen < self.release:
                raise InputError(
                    f"it is frozen to {self.frozen}, before its release, {self.release}"
                )

    def _settle_castings(self) -> None:
        whole(self.castings, "castings", *COUNTS["per_box"])
        whole(self.finishing or 0, "finishing", *COUNTS["finishing"])
        whole(self.line_castings or 0, "line_castings", 0, MAX_CASTINGS)
        if self.expected_scrap is not None:
            settle(self, expected_scrap=share("scrap", Decimal(str(self.expected_scrap))))
        if self.casting_weight is not None:
            settle(self, casting_weight=round(Decimal(str(self.casting_weight)), 6).normalize() + 0)

    def restated(self, **labels: Unpack[_Labels]) -> "Ingot":
        """With labels that are known to be sound. `replace` checks all fields again, slowly."""
        settle(twin := copy(self), **labels)
        return twin

    @property
    def is_box(self) -> bool:
        return self.line_castings is not None

    def __hash__(self) -> int:
        return hash(self.id)

    @property
    def line(self) -> str:
        """The id of its order line. An ingot that names none is a line of its own."""
        return self.order or self.id

    def tardiness(self, period: int) -> int:
        """The periods by which a pour in `period` is late."""
        return 0 if period <= self.due or self.stock else period - self.due

    def may_pour_in(self, period: int) -> bool:
        return period >= self.release if self.frozen is None else period == self.frozen


FIELDS: dict[str, Field] = {
    name: Ingot.__annotations__[name].__metadata__[0]
    for name in ("id", "weight", "diameter", *Ingot.__annotations__)
    if hasattr(Ingot.__annotations__[name], "__metadata__")
}
"""In the order of a table's columns, which a plan's fingerprints depend on."""


def book_fields(*kinds: Kind) -> tuple[str, ...]:
    """Those that a book's columns give, of these kinds or else of all."""
    given = {name: each.kind for name, each in FIELDS.items() if not each.is_derived}
    return tuple(name for name, kind in given.items() if kind in kinds or not kinds)


LENGTH_FIELDS, PERIOD_FIELDS = book_fields("length"), book_fields("period")


def order_period(ingot: Ingot) -> int:
    """For an ingot of a book that was read with its column `ordered`."""
    assert ingot.ordered is not None
    return ingot.ordered


def total_mass(ingots: Iterable[Ingot]) -> int:
    return sum(ingot.mass for ingot in ingots)


def some_ids(ingots: Sequence[Ingot], most: int) -> str:
    more = f" and {len(ingots) - most} more" if len(ingots) > most else ""
    return ", ".join(ingot.id for ingot in ingots[:most]) + more


def group_ingots(keyed: Iterable[tuple[Hashable, Ingot]]) -> list[list[Ingot]]:
    """The ingots that share a key, in order of first appearance."""
    groups: dict[Hashable, list[Ingot]] = {}
    for key, ingot in keyed:
        groups.setdefault(key, []).append(ingot)
    return list(groups.values())
