"""Units of weight and length, and exact conversion between them."""

import re
from dataclasses import dataclass
from fractions import Fraction

from cpmelt.files.findings import quoted
from heuristics.problem import InputError
from heuristics.problem.ingot import LENGTH_FIELDS

_POUND = Fraction("0.45359237")
_TONS = ("t", "short ton", "long ton")


@dataclass(frozen=True)
class Dimension:
    """The units of one kind of measure: each one's size, and its other spellings."""

    name: str
    units: dict[str, tuple[Fraction | None, str]]

    def unit(self, text: str) -> str | None:
        """The usual name of the unit that `text` spells."""
        word = re.sub(r"[\s.()\[\]_]", "", text.casefold())
        for unit, (_, spellings) in self.units.items():
            if word == unit.replace(" ", "") or word in spellings.split():
                return unit
        return None

    def known_unit(self, text: str) -> str:
        if unit := self.unit(text):
            return unit
        raise InputError(f"{quoted(text)} is not a unit of {self.name}: {', '.join(self.units)}")

    def factor(self, unit: str, shop_unit: str) -> Fraction:
        """What turns an amount in `unit` into the shop's unit."""
        target = self.unit(shop_unit) or shop_unit
        # A plain "ton" is whichever ton the other side counts in.
        if unit == target or any({unit, target} == {"ton", ton} for ton in _TONS):
            return Fraction(1)
        size, target_size = (self.units.get(name, (None, ""))[0] for name in (unit, target))
        if size is None or target_size is None:
            advice = "; write t, short ton or long ton" if "ton" in (unit, target) else ""
            raise InputError(f"{unit} cannot be converted to the shop's {shop_unit}{advice}")
        return size / target_size


WEIGHT = Dimension(
    "weight",
    {
        "t": (Fraction(1000), "tonne tonnes mt metricton metrictons to tne tonnen т тн 吨 トン"),
        "kg": (Fraction(1), "kgs kgm kilo kilos kilogram kilograms кг 公斤 千克"),
        "g": (Fraction(1, 1000), "gram grams"),
        "lb": (_POUND, "lbs lbr pound pounds"),
        "short ton": (2000 * _POUND, "shorttons uston ustons"),
        "long ton": (2240 * _POUND, "longtons"),
        "ton": (None, "tons"),
    },
)
LENGTH = Dimension(
    "length",
    {
        "in": (Fraction("25.4"), "inch inches \" '' \u201d \u2033"),
        "ft": (Fraction("304.8"), "foot feet"),
        "mm": (Fraction(1), "millimetre millimetres millimeter millimeters"),
        "cm": (Fraction(10), "centimetre centimetres centimeter centimeters"),
        "m": (Fraction(1000), "metre metres meter meters"),
    },
)
DIMENSIONS = {"weight": WEIGHT, **dict.fromkeys(LENGTH_FIELDS, LENGTH)}
