"""Reading a book the way that the plan's last one was read, as far as that fits this one."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from cpmelt.files.book.counting_units import checked_units
from cpmelt.files.book.headers import Headers, squashed
from cpmelt.files.book.reader import read_book
from cpmelt.files.book.roles import checked_roles
from cpmelt.files.book.statuses import checked_statuses
from cpmelt.files.options import BookOptions
from cpmelt.files.source import FilePath, Loaded, is_utf8
from cpmelt.files.tables.sheets import is_workbook
from cpmelt.files.tables.table import OneOrder
from cpmelt.orders.book import Book
from heuristics.problem import InputError, Shop

if TYPE_CHECKING:
    import pandas as pd

    Source = FilePath | Loaded | pd.DataFrame | OneOrder


def read_as_before(
    source: "Source", shop: Shop, given: BookOptions, remembered: Mapping[str, Any]
) -> Book:
    """`given` outranks what is `remembered`. What does not fit is kept for the next book."""
    # A word or a header that the book lacks does no harm, so these always fit.
    earlier = Headers(remembered.get("columns", {}), remembered.get("roles"))
    today = Headers(given.columns or {}, checked_roles(given.roles))
    taken = {squashed(name) for name in (*today.roles, *today.given.values())} - {""}
    columns = {
        field: header
        for field, header in remembered.get("columns", {}).items()
        if not Headers({field: header}).given.keys() & today.given.keys()
        and squashed(header) not in taken
    }
    roles = {
        header: name
        for header, name in earlier.roles.items()
        if squashed(header) not in taken and name not in today.given
    }
    given = given.but(
        statuses=checked_statuses(remembered.get("statuses"), given.statuses),
        units=checked_units(remembered.get("units"), given.units),
        columns=columns | (given.columns or {}),
        roles=roles | today.roles,
    )
    given.remembered = {*earlier.given.keys() - today.given.keys(), *roles}
    remembered = {name: how for name, how in remembered.items() if name not in ("columns", "roles")}
    usable = {name: value for name, value in remembered.items() if name not in given.reading}
    source = Loaded.of(source) if isinstance(source, str | PathLike) else source
    data = source.data if isinstance(source, Loaded) else b""
    # A code page would garble UTF-8 without any fault.
    idle = {"encoding": is_utf8(data), "sheet": not is_workbook(data)}
    usable = {name: value for name, value in usable.items() if not idle.get(name)}
    try:
        book = read_book(source, shop, given.but(**usable), may_be_poured=True)
    except InputError:
        if (fitting := next(_with_less(source, shop, given, usable), None)) is None:
            raise
        book = fitting
    return replace(book, reading={**remembered, **book.reading})


def _with_less(
    source: "Source", shop: Shop, given: BookOptions, usable: Mapping[str, Any]
) -> Iterator[Book]:
    for dropped in [*([name] for name in usable), *[list(usable)] * (len(usable) > 1)]:
        rest = {name: value for name, value in usable.items() if name not in dropped}
        with suppress(InputError):
            book = read_book(source, shop, given.but(**rest), may_be_poured=True)
            what = ", ".join(name.replace("_", " ") for name in dropped)
            notice = f"the book was read without the plan's {what}, which it does not fit"
            yield book if given.is_stock else replace(book, notices=(notice, *book.notices))
