"""The spellings of numbers and periods that all reports share."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from heuristics.problem import Ingot, Melt
from heuristics.problem.calendar import Calendar
from heuristics.problem.words import plural


def number(value: int | float | Decimal) -> str:
    return f"{Decimal(str(value)).normalize() + 0:,f}"


def signed(amount: Decimal) -> str:
    return "+" * (amount > 0) + number(amount)


@dataclass(frozen=True)
class Money:
    """Spells costs, in the shop's currency if it has one."""

    currency: str | None = None

    def __call__(self, amount: Decimal) -> str:
        return self._in_currency(number(amount))

    def signed(self, amount: Decimal) -> str:
        return self._in_currency(signed(amount))

    def header(self, name: str = "Cost") -> str:
        return f"{name} ({self.currency})" if self.currency else name

    def _in_currency(self, amount: str) -> str:
        return f"{amount} {self.currency}" if self.currency else amount


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun if how_many == 1 else plural(noun)}"


def percent_up(share: float) -> str:
    """Rounded up, so that a gap is never understated."""
    return f"{math.ceil(round(share * 1000, 6)) / 10}%"


def due(ingot: Ingot, calendar: Calendar) -> str:
    """The book's own date where it gave one."""
    if ingot.stock:
        return "stock"
    day = calendar.first_day(ingot.due) if calendar.start and calendar.unit == "day" else None
    return str(ingot.due_date or day or f"{calendar.unit} {ingot.due}")


def heats_label(melt: Melt) -> str:
    return "+".join(map(str, melt.heats))


def furnace_and_heats(melt: Melt) -> str:
    return f"{melt.furnace} {heats_label(melt)}".lstrip()


def melt_name(melt: Melt, heat: str = "heat") -> str:
    """As `EAF heat 1+2`. `heat` is how a melt starts that has no furnace's name before it."""
    return f"{f'{melt.furnace} heat' if melt.furnace else heat} {heats_label(melt)}"


def spans(periods: Iterable[int]) -> str:
    """Period numbers, with each unbroken run as `2–4`."""
    runs = groupby(enumerate(sorted(set(periods))), lambda pair: pair[1] - pair[0])
    rows = ([period for _, period in run] for _, run in runs)
    return ", ".join(f"{row[0]}–{row[-1]}" if row[1:] else str(row[0]) for row in rows)
