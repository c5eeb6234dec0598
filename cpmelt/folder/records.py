"""What a revision holds beside its plan: its entry, the book, and the orders that have come."""

import base64
import json
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from cpmelt.files.findings import Findings
from cpmelt.files.plan.records import DETAILS, described_ingot, details
from cpmelt.files.plan.values import details_in
from cpmelt.files.source import read_bytes
from cpmelt.options import Options
from cpmelt.orders.book import Book, ColumnReading
from cpmelt.orders.record import Order, OrderRecord
from heuristics.problem import Ingot

T = TypeVar("T")

FORMAT = 1
_LARGEST_EXPORT = 16_000_000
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
ENTRY, BOOK, ORDERS = "revision.json", "book.json", "orders.json"


@dataclass(frozen=True)
class Entry:
    """`what` was done, and the day of the last update. The `id` is also in its workbook.

    `settings` go on to the next revision. `workbooks` are the hashes of those with nothing left to
    take up: its own, and the one whose edits it took.
    """

    id: str
    what: str
    settings: Options
    on: date | None = None
    notices: tuple[str, ...] = ()
    workbooks: tuple[str, ...] = ()
    parent: str = ""
    """The id of the revision before it."""


def _bytes(document: Mapping[str, Any], indent: int | None = None) -> bytes:
    return json.dumps(document, indent=indent, default=str).encode() + b"\n"


def _read(path: Path, build: Callable[[Any], T]) -> T:
    findings = Findings(str(path))
    data = read_bytes(path, findings)
    try:
        return build(json.loads(data))
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        advice = "copy it back from a backup, or take its revision back with cpmelt undo"
        raise findings.refusal("", f"this cannot be read ({error}); {advice}") from None


def entry_bytes(entry: Entry) -> bytes:
    return _bytes({"format": FORMAT, **vars(entry), "settings": entry.settings.given}, indent=1)


def read_entry(revision: Path) -> Entry:
    def build(document: Mapping[str, Any]) -> Entry:
        if document["format"] != FORMAT:
            raise ValueError(f"it has format {document['format']}, and this release reads {FORMAT}")
        on = document["on"] and date.fromisoformat(document["on"])
        texts = (tuple(map(str, document[name])) for name in ("notices", "workbooks"))
        notices, workbooks = texts
        settings, parent = Options(**document["settings"]), document.get("parent", "")
        return Entry(document["id"], document["what"], settings, on, notices, workbooks, parent)

    return _read(revision / ENTRY, build)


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


def read_stored_book(revision: Path) -> Book:
    def ingot(piece: Mapping[str, Any]) -> Ingot:
        stated = details_in({name: piece.get(name) for name in (*DETAILS, "due_date")})
        if found := described_ingot(
            piece["id"], stated | {"order": piece["order"]}, piece["extra"]
        ):
            return found
        raise ValueError(f"{piece['id']} has no weight, grade or due week")

    def build(document: Mapping[str, Any]) -> Book:
        said = {name: document[name] for name in ("most_urgent", "inactive")}
        said["columns"] = tuple(ColumnReading(**each) for each in document.get("columns", ()))
        if export := document.get("export"):
            said["export"] = str(export["name"]), _unpacked(export["data"])
            said["has_parts"] = bool(export["has_parts"])
        return Book(tuple(map(ingot, document["pieces"])), **said)

    return _read(revision / BOOK, build)


def record_bytes(record: OrderRecord) -> bytes:
    orders = [order if order.cells else order[:-1] for order in record.orders]
    return _bytes({"weeks": record.periods, "columns": _ORDER_COLUMNS, "orders": orders})


def read_record(revision: Path) -> OrderRecord:
    def build(document: Mapping[str, Any]) -> OrderRecord:
        rows = (Order(*row) for row in document["orders"])
        orders = tuple(
            o._replace(cells=tuple((name, text) for name, text in o.cells)) for o in rows
        )
        return OrderRecord(orders, tuple(map(int, document["weeks"])))

    return _read(revision / ORDERS, build)
