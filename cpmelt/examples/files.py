"""The files of an example."""

import csv
from datetime import date, timedelta
from importlib.resources import files

from cpmelt.files import book_csv
from cpmelt.files.shop.writer import default_shop_toml
from cpmelt.files.tables.csv_text import csv_bytes
from cpmelt.research.generate import generate

SHOP, BOOK, STOCK, PARTS = "shop.toml", "book.csv", "stock.csv", "parts.csv"
_DATED = "due", "Ship Date", "Order Date"
"""An example has these columns as days of the plan."""


def next_monday() -> date:
    return date.today() + timedelta(days=-date.today().weekday() % 7)


def example_files(name: str, start: date) -> dict[str, bytes]:
    """By file name. A daily book is due from `start` on."""
    if name == "forge":
        return {SHOP: default_shop_toml(), BOOK: book_csv(generate(40, seed=1))}
    own = {p: files(__package__).joinpath(f"{name}-{p}") for p in (SHOP, BOOK, STOCK, PARTS)}
    found = {part: path.read_bytes() for part, path in own.items() if path.is_file()}
    header, *rows = csv.reader(found[BOOK].decode().splitlines())
    for position in (header.index(column) for column in _DATED if column in header):
        for row in rows:
            row[position] = str(start + timedelta(days=int(row[position]) - 1))
    return found | {BOOK: csv_bytes([header, *rows])}
