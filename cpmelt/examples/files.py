"""The files of an example."""

import csv
from datetime import date, timedelta
from importlib.resources import files

from cpmelt.files import book_csv
from cpmelt.files.shop.writer import default_shop_toml
from cpmelt.files.tables.csv_text import csv_bytes
from cpmelt.research.generate import generate

SHOP, BOOK, STOCK = "shop.toml", "book.csv", "stock.csv"


def next_monday() -> date:
    return date.today() + timedelta(days=-date.today().weekday() % 7)


def example_files(name: str, start: date) -> dict[str, bytes]:
    """By file name. A daily book is due from `start` on."""
    if name == "forge":
        return {SHOP: default_shop_toml(), BOOK: book_csv(generate(40, seed=1))}
    own = {part: files(__package__).joinpath(f"{name}-{part}") for part in (SHOP, BOOK, STOCK)}
    found = {part: path.read_bytes() for part, path in own.items()}
    header, *rows = csv.reader(found[BOOK].decode().splitlines())
    due = header.index("due")
    for row in rows:
        row[due] = str(start + timedelta(days=int(row[due]) - 1))
    return found | {BOOK: csv_bytes([header, *rows])}
