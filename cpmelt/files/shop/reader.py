"""Reading a shop file."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import MISSING, fields, replace
from datetime import date
from decimal import Decimal
from functools import partial
from os import fspath
from typing import Any, TypeVar

from cpmelt.files.findings import Findings, quoted, suggestion
from cpmelt.files.limits import MAX_SHOP_BYTES
from cpmelt.files.shop.choices import TABLES, chosen, home_of
from cpmelt.files.shop.key_lines import KeyLines, KeyPath
from cpmelt.files.shop.outage_periods import doubt_about, outage_period
from cpmelt.files.shop.record import SECTIONS, file_keys
from cpmelt.files.source import FilePath, Loaded, decode, read_bytes
from cpmelt.files.tables.cells import name_in, tidy
from cpmelt.files.units import LENGTH, WEIGHT
from cpmelt.options import Options
from heuristics.problem import Furnace, Grade, InputError, MixLimit, Outage, Parts, PlateType, Shop
from heuristics.problem.calendar import Calendar
from heuristics.problem.limits import MAX_AMOUNT, MAX_HEATS

Part = TypeVar("Part", Shop, Furnace, PlateType, Outage, MixLimit, Grade, Parts)

# Each key is tried alone on a part that accepts any valid value, so that no fault hides another.
_ANY_SHOP = Shop(MAX_HEATS, Decimal(0), Decimal(MAX_AMOUNT))
_ANY_FURNACE = Furnace("any", MAX_HEATS, Decimal(0), Decimal(MAX_AMOUNT))
_ANY_PLATE = PlateType("any", 1, 1, (Decimal(0), Decimal(0)))
_ANY_OUTAGE = Outage(1)
_ANY_LIMIT = MixLimit("any", column="any", values=("any",), max_ingots=1, each=True)
_ANY_GRADE = Grade("any", Decimal(0))
_SHOP_KEYS = {*file_keys(Shop, "week"), *file_keys(Shop, "day")} - {"parts"}
_OF_ONE_FURNACE = "heats_per_period", "min_heat", "max_heat", "combine_heats"
_SINGLE_TABLES = (*TABLES, "parts")
_TABLE_NAMES = (*SECTIONS, *_SINGLE_TABLES)
_MOVE_IT = "move it above the first [[table]]"


def read_shop(path: FilePath, start: date | None = None) -> Shop:
    return read_shop_file(path, start)[0]


def read_shop_file(
    path: FilePath | Loaded,
    start: date | None = None,
    tell: Callable[[str], object] = lambda _: None,
) -> tuple[Shop, Options]:
    """The shop and its standing choices. One `InputError` holds all of the file's faults.

    `start` is the first day of period 1, which an outage with a date needs. `tell` gets the
    notices.
    """
    findings = Findings(path.name if isinstance(path, Loaded) else fspath(path))
    data = path.data if isinstance(path, Loaded) else read_bytes(path, findings, MAX_SHOP_BYTES)
    text = decode(data, findings)
    try:
        document = tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        raise findings.refusal("", f"this is not valid TOML: {error}") from None
    is_daily = str(document.get("period")).strip().casefold() == "day"
    file = _ShopFile(KeyLines(text), findings, Calendar(start, "day" if is_daily else "week"))
    shop, choices = file.shop(document), file.choices(document)
    findings.raise_faults()
    for notice in findings.notices:
        tell(notice)
    return shop, choices


class _ShopFile:
    def __init__(self, lines: KeyLines, findings: Findings, calendar: Calendar) -> None:
        self._lines, self._findings, self._calendar = lines, findings, calendar
        self._unit = calendar.unit

    def _place(self, path: KeyPath) -> str:
        line = self._lines.line(path)
        parts = [f"line {line}"] if line else []
        if len(path) > 1 and path[0] in _SINGLE_TABLES:
            parts.append(f"[{path[0]}]")
        elif len(path) > 1:
            parts.append(f"[[{path[0]}]] number {int(path[1]) + 1}")
        if len(path) % 2:
            parts.append(f"key {quoted(path[-1])[1:-1]}")
        return ", ".join(parts)

    def shop(self, document: dict[str, Any]) -> Shop:
        """The shop, which means nothing once a fault is recorded."""
        furnaces = self._section(document, "furnaces", _ANY_FURNACE)
        lenient = replace(_ANY_SHOP, period=self._unit)
        own = self._own_keys(document, bool(furnaces))
        named = tuple(filter(None, furnaces)) or (_ANY_FURNACE,) * bool(furnaces)
        found = self._part((), own, lenient, furnaces=named)
        is_sound, shop = (
            bool(found) and all(furnaces),
            replace(found or lenient, start=self._calendar.start),
        )
        plates = self._section(document, "plates", _ANY_PLATE)
        shop = self._with(shop, ("plates",), plates=tuple(filter(None, plates)))
        outages: list[Outage] = []
        for index, outage in enumerate(self._section(document, "outages", _ANY_OUTAGE)):
            outage = outage and self._numbered(
                outage, index, document["outages"][index][self._unit]
            )
            # An outage cannot be held against a furnace or a plate type that is itself at fault.
            if outage and (is_sound or not outage.furnaces) and len(shop.plates) == len(plates):
                outages += self._with(shop, ("outages", index), outages=(outage,)).outages
        limits = tuple(filter(None, self._section(document, "limits", _ANY_LIMIT)))
        grades = tuple(filter(None, self._section(document, "grades", _ANY_GRADE)))
        shop = self._with(shop, ("grades",), grades=grades, parts=self._parts(document))
        shop = self._with(shop, ("limits",), limits=limits)
        return self._with(shop, ("outages",), outages=tuple(outages))

    def _parts(self, document: dict[str, Any]) -> Parts | None:
        if isinstance(table := document.get("parts", {}), dict):
            return self._part(("parts", 0), table, Parts())
        self._findings.fault(self._place(("parts",)), "start it with [parts], once")
        return None

    def _own_keys(self, document: dict[str, Any], has_furnaces: bool) -> dict[str, Any]:
        own = {key: value for key, value in document.items() if key not in _TABLE_NAMES}
        if self._unit == "day" and "heats_per_week" in own and "heats_per_day" not in own:
            own["heats_per_day"] = own.pop("heats_per_week")
            text = (
                "the shop plans by the day, so these are a day's heats; better write heats_per_day"
            )
            self._findings.notice(self._place(("heats_per_week",)), text)
        for key, name in file_keys(Shop, self._unit).items():
            if has_furnaces and name in _OF_ONE_FURNACE and own.pop(key, None) is not None:
                cause = "in a shop with [[furnaces]], each of them says this for itself"
                self._findings.fault(self._place((key,)), cause)
        return own

    def _numbered(self, outage: Outage, index: int, written: object) -> Outage | None:
        unit, start = self._unit, self._calendar.start
        if outage.heats is None and not outage.plates and not outage.furnaces:
            cause = f"say what the {unit} has left, with heats, furnaces or plates; "
            self._findings.fault(
                self._place(("outages", index)), cause + "heats = 0 closes the shop"
            )
        place = self._place(("outages", index, unit))
        if start and unit == "week" and (doubt := doubt_about(_number(written), start)):
            self._findings.notice(place, doubt)
        return self._findings.attempt(place, outage.numbered, self._calendar)

    def choices(self, document: dict[str, Any]) -> Options:
        settings = []
        for name in TABLES:
            if not isinstance(table := document.get(name, {}), dict):
                self._findings.fault(self._place((name,)), f"start it with [{name}], once")
                continue
            for key, value in table.items():
                place = self._place((name, 0, key))
                if key in _SHOP_KEYS:
                    self._findings.fault(place, f"there is no such key here; {_MOVE_IT}")
                else:
                    settings.append(
                        self._findings.attempt(place, chosen, name, key, _number(value))
                    )
        return Options(**dict(filter(None, settings)))

    def _with(self, shop: Shop, path: KeyPath, **parts: Any) -> Shop:
        return self._findings.attempt(self._place(path), lambda: replace(shop, **parts)) or shop

    def _section(self, document: dict[str, Any], name: str, lenient: Part) -> list[Part | None]:
        tables = document.get(name, [])
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            self._findings.fault(self._place((name,)), f"start each entry with [[{name}]]")
            return [None]
        return [self._part((name, index), table, lenient) for index, table in enumerate(tables)]

    def _part(
        self, path: KeyPath, table: dict[str, Any], lenient: Part, **more: Any
    ) -> Part | None:
        findings, before = self._findings, self._findings.fault_count
        names = file_keys(type(lenient), self._unit)
        values = {
            names.get(key, key): findings.attempt(
                self._place((*path, key)), self._checked, lenient, key, value
            )
            for key, value in table.items()
        }
        needed = {f.name for f in fields(lenient) if f.default is f.default_factory is MISSING}
        needed |= {*_OF_ONE_FURNACE[:3]} if more.get("furnaces") == () else set()
        for key in (key for key, name in names.items() if name in needed and key not in table):
            findings.fault(self._place(path), f"the key {key} is missing")
        if findings.fault_count > before:
            return None
        build: Callable[..., Part] = type(lenient)
        place = self._place(path or ("furnaces" if more["furnaces"] else "min_heat",))
        return findings.attempt(place, lambda: build(**values, **more))

    def _checked(self, lenient: Part, key: str, value: Any) -> Any:
        names = file_keys(type(lenient), self._unit)
        if key not in names:
            raise InputError(f"there is no such key here; {self._advice(type(lenient), key)}")
        value = _SHAPES.get(key, _number)(value)
        if isinstance(lenient, Outage) and key in (self._unit, "until"):
            value = outage_period(value, self._calendar)
        replace(lenient, **{names[key]: value})
        return value

    def _advice(self, kind: type, key: str) -> str:
        own = {name: key for key, name in file_keys(kind, self._unit).items()}
        other = "week" if self._unit == "day" else "day"
        if name := file_keys(kind, other).get(key):
            return f'write {own[name]}, or else give the shop period = "{other}"'
        if key in _SHOP_KEYS and key not in SECTIONS:
            return "write heats" if kind is Furnace and key.startswith("heats") else _MOVE_IT
        if key in file_keys(Parts, self._unit):
            return "write it under [parts]"
        return home_of(key) or suggestion(key, [*own.values(), *(TABLES if kind is Shop else ())])


def _number(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _text(value: object) -> str:
    if type(value) not in (str, int) or not tidy(str(value)):
        raise InputError(f"write this as text in quotes, not as {quoted(value)}")
    return name_in(tidy(str(value)))


def _texts(value: object) -> tuple[str, ...]:
    return tuple(map(_text, value if isinstance(value, list) else [value]))


def _counts(example: str, value: object) -> dict[str, object]:
    if not isinstance(value, dict):
        raise InputError(f"give the {example}")
    return {_text(name): _number(count) for name, count in value.items()}


def _days(value: object) -> tuple[object, ...]:
    days = value if isinstance(value, list) else [value]
    return tuple(outage_period(day, Calendar(unit="day")) for day in days)


def _piece_name(value: object) -> str:
    """In the singular, however it is written."""
    return re.sub("(?<=[^su])s$", "", _text(value).lower())


_SHAPES: dict[str, Callable[[object], object]] = {
    "name": _text,
    "column": _text,
    "values": _texts,
    "grades": _texts,
    "working_days": _texts,
    "holidays": _days,
    "period": lambda value: _text(value).casefold(),
    "piece_name": _piece_name,
    "plates": partial(_counts, 'plates left of each type, such as { "3" = 2 }'),
    "furnaces": partial(_counts, "heats left of each furnace, such as { EAF = 0 }"),
    "weight_unit": lambda value: WEIGHT.known_unit(_text(value)),
    "length_unit": lambda value: LENGTH.known_unit(_text(value)),
}
