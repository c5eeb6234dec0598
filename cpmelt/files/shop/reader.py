"""Reading a shop file."""

import tomllib
from collections.abc import Callable
from dataclasses import MISSING, fields, replace
from datetime import date
from decimal import Decimal
from os import fspath
from typing import Any, TypeVar

from cpmelt.files.findings import Findings, quoted, suggestion
from cpmelt.files.limits import MAX_SHOP_BYTES
from cpmelt.files.shop.choices import TABLES, chosen, home_of
from cpmelt.files.shop.key_lines import KeyLines, KeyPath
from cpmelt.files.shop.outage_periods import doubt_about, outage_period
from cpmelt.files.shop.record import SECTIONS, file_key
from cpmelt.files.source import FilePath, decode, read_bytes
from cpmelt.files.tables.cells import name_in, tidy
from cpmelt.files.units import LENGTH, WEIGHT
from cpmelt.options import Options
from heuristics.problem import Grade, InputError, MixLimit, Outage, PlateType, Shop
from heuristics.problem.limits import MAX_AMOUNT, MAX_HEATS

Part = TypeVar("Part", Shop, PlateType, Outage, MixLimit, Grade)

# Each key is tried alone on a part that accepts any valid value, so that no fault hides another.
_ANY_SHOP = Shop(MAX_HEATS, Decimal(0), Decimal(MAX_AMOUNT))
_ANY_PLATE = PlateType("any", 1, 1, (Decimal(0), Decimal(0)))
_ANY_OUTAGE = Outage(1)
_ANY_LIMIT = MixLimit("any", column="any", values=("any",), max_ingots=1)
_ANY_GRADE = Grade("any", Decimal(0))
_SHOP_KEYS = [file_key(field.name) for field in fields(Shop) if field.init]
_TABLE_NAMES = (*SECTIONS, *TABLES)
_MOVE_IT = "move it above the first [[table]]"


def read_shop(path: FilePath, start: date | None = None) -> Shop:
    return read_shop_file(path, start)[0]


def read_shop_file(
    path: FilePath, start: date | None = None, tell: Callable[[str], object] = lambda _: None
) -> tuple[Shop, Options]:
    """The shop and its standing choices. One `InputError` holds all of the file's faults.

    `start` is the first day of period 1, which an outage with a date needs. `tell` gets the
    notices.
    """
    findings = Findings(fspath(path))
    text = decode(read_bytes(path, findings, MAX_SHOP_BYTES), findings)
    try:
        document = tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        raise findings.refusal("", f"this is not valid TOML: {error}") from None
    file = _ShopFile(KeyLines(text), findings, start)
    shop, choices = file.shop(document), file.choices(document)
    findings.raise_faults()
    for notice in findings.notices:
        tell(notice)
    return shop, choices


class _ShopFile:
    def __init__(self, lines: KeyLines, findings: Findings, start: date | None) -> None:
        self._lines, self._findings, self._start = lines, findings, start

    def _place(self, path: KeyPath) -> str:
        line = self._lines.line(path)
        parts = [f"line {line}"] if line else []
        if len(path) > 1 and path[0] in TABLES:
            parts.append(f"[{path[0]}]")
        elif len(path) > 1:
            parts.append(f"[[{path[0]}]] number {int(path[1]) + 1}")
        if len(path) % 2:
            parts.append(f"key {quoted(path[-1])[1:-1]}")
        return ", ".join(parts)

    def shop(self, document: dict[str, Any]) -> Shop:
        """The shop, which means nothing once a fault is recorded."""
        furnace = {key: value for key, value in document.items() if key not in _TABLE_NAMES}
        shop = self._part((), furnace, _ANY_SHOP) or _ANY_SHOP
        plates = self._section(document, "plates", _ANY_PLATE)
        shop = self._with(shop, ("plates",), plates=tuple(filter(None, plates)))
        outages: list[Outage] = []
        for index, outage in enumerate(self._section(document, "outages", _ANY_OUTAGE)):
            outage = outage and self._numbered(outage, index, document["outages"][index]["week"])
            # An outage cannot be held against a plate type that is itself at fault.
            if outage and len(shop.plates) == len(plates):
                outages += self._with(shop, ("outages", index), outages=(outage,)).outages
        limits = tuple(filter(None, self._section(document, "limits", _ANY_LIMIT)))
        grades = tuple(filter(None, self._section(document, "grades", _ANY_GRADE)))
        shop = self._with(shop, ("grades",), grades=grades)
        return self._with(shop, ("outages",), outages=tuple(outages), limits=limits)

    def _numbered(self, outage: Outage, index: int, written: object) -> Outage | None:
        if outage.heats is None and not outage.plates:
            cause = "say what the week has left, with heats or plates; heats = 0 closes the shop"
            self._findings.fault(self._place(("outages", index)), cause)
        place = self._place(("outages", index, "week"))
        if self._start and (doubt := doubt_about(_number(written), self._start)):
            self._findings.notice(place, doubt)
        return self._findings.attempt(place, outage.numbered, self._start)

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

    def _part(self, path: KeyPath, table: dict[str, Any], lenient: Part) -> Part | None:
        findings, before = self._findings, self._findings.fault_count
        values = {
            key: findings.attempt(self._place((*path, key)), self._checked, lenient, key, value)
            for key, value in table.items()
        }
        for field in fields(lenient):
            needed = field.init and field.default is field.default_factory is MISSING
            if needed and file_key(field.name) not in table:
                findings.fault(self._place(path), f"the key {file_key(field.name)} is missing")
        if findings.fault_count > before:
            return None
        build: Callable[..., Part] = type(lenient)
        return findings.attempt(self._place(path or ("min_heat",)), lambda: build(**values))

    def _checked(self, lenient: Part, key: str, value: Any) -> Any:
        known = [file_key(field.name) for field in fields(lenient) if field.init]
        if key not in known:
            misplaced = key in _SHOP_KEYS and key not in SECTIONS
            known += TABLES if lenient is _ANY_SHOP else ()
            advice = _MOVE_IT if misplaced else home_of(key) or suggestion(key, known)
            raise InputError(f"there is no such key here; {advice}")
        value = _SHAPES.get(key, _number)(value)
        value = outage_period(value, self._start) if key == "week" else value
        replace(lenient, **{key: value})
        return value


def _number(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _text(value: object) -> str:
    if type(value) not in (str, int) or not tidy(str(value)):
        raise InputError(f"write this as text in quotes, not as {quoted(value)}")
    return name_in(tidy(str(value)))


def _texts(value: object) -> tuple[str, ...]:
    return tuple(map(_text, value if isinstance(value, list) else [value]))


def _plate_counts(value: object) -> dict[str, object]:
    if not isinstance(value, dict):
        raise InputError('give the plates left of each type, such as { "3" = 2 }')
    return {_text(name): _number(count) for name, count in value.items()}


_SHAPES: dict[str, Callable[[object], object]] = {
    "name": _text,
    "column": _text,
    "values": _texts,
    "plates": _plate_counts,
    "weight_unit": lambda value: WEIGHT.known_unit(_text(value)),
    "length_unit": lambda value: LENGTH.known_unit(_text(value)),
}
