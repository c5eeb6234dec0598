"""What a revision holds beside its plan: its entry, the book, and the orders that have come."""

import base64
import json
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from cpmelt.files.findings import quoted
from cpmelt.files.plan.records import DETAILS, described_ingot, details
from cpmelt.files.plan.values import details_in, prose_in
from cpmelt.files.source import Loaded
from cpmelt.folder.packing import stored_file
from cpmelt.options import OPTIONS, Options
from cpmelt.orders.book import Book, ColumnReading
from cpmelt.orders.record import Order, OrderRecord
from heuristics.problem import Ingot, InputError
from heuristics.problem.amounts import exact, whole
from heuristics.problem.limits import MAX_AMOUNT, MAX_CASTINGS, MAX_PERIOD, MAX_PRIORITY

T = TypeVar("T")

FORMATS = 1, 2
FIRST = "the new folder"
"""What the one revision with no plan did."""
_LARGEST_EXPORT, _MOST_WEEKS = 16_000_000, 4 * MAX_PERIOD
_FLAWS = ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError
_ORDER_COLUMNS = (
    "grade",
    "week",
    "notice",
    "priority",
    "piece_mass",
    "diameter",
    "pieces",
    "cells",
)
ENTRY, PLAN, BOOK, ORDERS = "revision.json", "plan.json", "book.json", "orders.json"


@dataclass(frozen=True)
class Entry:
    """`what` was done, and the day of the last update. The `id` is also in its workbook.

    `settings` go on to the next revision. `workbooks` are the hashes of those with nothing left to
    take up: its own, and the one that it found in the folder.
    """

    id: str
    what: str
    settings: Options
    on: date | None = None
    notices: tuple[str, ...] = ()
    workbooks: tuple[str, ...] = ()
    parent: str = ""
    """The id of the revision before it."""
    files: Mapping[str, str] | None = None
    """The hashes of its other files, by name. Format 1 has none."""


def _bytes(document: Mapping[str, Any], indent: int | None = None) -> bytes:
    return json.dumps(document, indent=indent, default=str).encode() + b"\n"


def damaged(fault: str) -> InputError:
    return InputError(
        f"{fault}. If the folder is synced, wait until that has ended. Otherwise copy the "
        "revision back from a backup, or take it back with cpmelt undo"
    )


def load(path: Path) -> Loaded:
    try:
        return stored_file(path)
    except InputError as error:
        raise damaged(error.faults[0]) from None


def _read(file: Loaded, build: Callable[[Any], T]) -> T:
    try:
        return build(json.loads(file.data))
    except _FLAWS as error:
        raise damaged(f"{file}: this cannot be read ({error})") from None


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{quoted(value)} is not a text")
    return prose_in(value)


def _list(values: object, read: Callable[[Any], T]) -> tuple[T, ...]:
    if not isinstance(values, list):
        raise TypeError(f"{quoted(values)} is not a list")
    return tuple(map(read, values))


def _texts_by_name(values: Mapping[str, object]) -> dict[str, str]:
    return {_text(name): _text(value) for name, value in values.items()}


def _one_of(value: T, *choices: T) -> T:
    if value not in choices:
        raise ValueError(f"{quoted(value)} is not known")
    return value


def entry_bytes(entry: Entry) -> bytes:
    version = 1 if entry.files is None else 2
    return _bytes({"format": version, **vars(entry), "settings": entry.settings.given}, indent=1)


def read_entry(revision: Path) -> Entry:
    return entry_in(load(revision / ENTRY))


def entry_in(file: Loaded) -> Entry:
    def build(document: Mapping[str, Any]) -> Entry:
        settings = Options(**document["settings"])
        if settings.start is None:
            raise ValueError("it has no start")
        for how in settings.reading.values():
            (_texts_by_name if isinstance(how, dict) else _text)(how)
        return Entry(
            _text(document["id"]),
            _text(document["what"]),
            settings,
            None if document["on"] is None else date.fromisoformat(document["on"]),
            _list(document["notices"], _text),
            _list(document["workbooks"], _text),
            _text(document.get("parent", "")),
            None if version == 1 else _texts_by_name(document["files"]),
        )

    version = _read(file, lambda document: whole(document["format"], "its format", 1, 999))
    if version not in FORMATS:
        raise InputError(f"{file}: a later release wrote this, in format {version}; install that")
    return _read(file, build)


def book_bytes(book: Book) -> bytes:
    pieces = [
        {"id": i.id, "order": i.line, **details(i), "due_date": i.due_date, "extra": dict(i.extra)}
        for i in book.ingots
    ]
    inactive = dict(book.inactive)
    document: dict[str, Any] = {
        "pieces": pieces,
        "most_urgent": book.most_urgent,
        "inactive": inactive,
    }
    document["columns"] = [column._asdict() for column in book.columns]
    if book.export and len(book.export[1]) <= _LARGEST_EXPORT:
        name, data = book.export
        document["export"] = {"name": name, "has_parts": book.has_parts, "data": _packed(data)}
    return _bytes(document)


def _packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 1)).decode()


def _unpacked(text: str) -> bytes:
    try:
        return zlib.decompressobj().decompress(base64.b64decode(text), _LARGEST_EXPORT)
    except zlib.error as error:
        raise ValueError(error) from None


def book_in(file: Loaded) -> Book:
    def ingot(piece: Mapping[str, Any]) -> Ingot:
        stated = details_in({name: piece.get(name) for name in (*DETAILS, "due_date")})
        id_, line = _text(piece["id"]), {"order": _text(piece["order"])}
        if found := described_ingot(id_, stated | line, _texts_by_name(piece["extra"])):
            return found
        raise ValueError(f"{id_} has no weight, grade or due week")

    def column(said: Mapping[str, Any]) -> ColumnReading:
        header, role, why, values = (_text(said[name]) for name in ColumnReading._fields[:-1])
        return ColumnReading(header, role, why, values, bool(said["is_settled"]))

    def build(document: Mapping[str, Any]) -> Book:
        inactive = document["inactive"].items()
        said: dict[str, Any] = {
            "most_urgent": _one_of(document["most_urgent"], None, *OPTIONS["most_urgent"].choices),
            "inactive": {k: _one_of(why, "closed", "cancelled", "held") for k, why in inactive},
            "columns": _list(document.get("columns", []), column),
        }
        if export := document.get("export"):
            said["export"] = _text(export["name"]), _unpacked(export["data"])
            said["has_parts"] = bool(export["has_parts"])
        return Book(_list(document["pieces"], ingot), **said)

    return _read(file, build)


def record_bytes(record: OrderRecord) -> bytes:
    orders = [order if order.cells else order[:-1] for order in record.orders]
    return _bytes({"weeks": record.periods, "columns": _ORDER_COLUMNS, "orders": orders})


def record_in(file: Loaded) -> OrderRecord:
    def period(value: object) -> int:
        return whole(value, "a week", -_MOST_WEEKS, _MOST_WEEKS)

    def order(row: object) -> Order:
        said = Order(*_list(row, lambda value: value))
        return Order(
            _text(said.grade),
            period(said.period),
            period(said.notice),
            float(exact(said.priority, "a priority", most=MAX_PRIORITY)),
            whole(said.piece_mass, "a mass", 1, 1000 * MAX_AMOUNT),
            whole(said.diameter, "a diameter", 0, 1000 * MAX_AMOUNT),
            whole(said.pieces, "a number of pieces", 1, MAX_CASTINGS),
            tuple(_texts_by_name(dict(said.cells)).items()),
        )

    def build(document: Mapping[str, Any]) -> OrderRecord:
        return OrderRecord(_list(document["orders"], order), _list(document["weeks"], period))

    return _read(file, build)
