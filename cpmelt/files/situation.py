"""Reading a situation from its book, shop and plan, each once.

The options that are given outrank the shop file's, and those outrank what the plan records.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from cpmelt.files.book.ordered import names_the_order_date
from cpmelt.files.book.reader import read_book
from cpmelt.files.book.remembered import read_as_before
from cpmelt.files.options import BookOptions, Ordered
from cpmelt.files.plan.reader import PlanFile
from cpmelt.files.shop.reader import read_shop_file
from cpmelt.files.shop.record import shop_differences
from cpmelt.files.source import FilePath, Loaded
from cpmelt.files.tables.table import OneOrder
from cpmelt.files.unmatched import in_known_grades, uncounted, unmatched_in_shop
from cpmelt.options import Options
from cpmelt.orders.book import Book
from cpmelt.orders.changed_parts import changed_parts
from cpmelt.orders.record import OrderRecord, record_of_file
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from heuristics.problem import Ingot, InputError, Shop
from heuristics.problem.ingot import LENGTH_FIELDS, some_ids

BookSource = FilePath | pd.DataFrame | Sequence[Ingot]


def paths_among(*sources: object) -> tuple[Path, ...]:
    return tuple(Path(source) for source in sources if isinstance(source, str | PathLike))


def read_orders(
    book: BookSource | Book | Loaded | OneOrder,
    shop: Shop,
    options: BookOptions,
    remembered: Mapping[str, Any] | None = None,
) -> Book:
    """With a plan's `remembered` ways of reading, the book may also list what is history."""
    if isinstance(book, Book):
        return book
    if isinstance(book, str) or not isinstance(book, Sequence):
        if remembered is None:
            return read_book(book, shop, options)
        return read_as_before(book, shop, options, remembered)
    ingots = [i for i in book if isinstance(i, Ingot)]
    if len(ingots) < len(book):
        raise InputError("a book is a file's path, a DataFrame or a list of Ingot objects")
    if options.ordered == "need" and (undated := [i for i in ingots if i.ordered is None]):
        cause = f"the {shop.period} in which it was ordered is missing"
        raise InputError(f"{cause} for {some_ids(undated, 5)}")
    return Book(tuple(ingots))


def with_choices(saved: Situation, given: Options, name: str = "") -> Situation:
    """Today's shop and options, for the plan that was `saved` in the file of this `name`."""
    shop, standing, start = saved.shop, Options(), given.start or saved.start
    notices: list[str] = []
    if isinstance(given.shop, Shop):
        shop, standing = given.shop, Options(start=start or given.shop.start)
        start = standing.start
    elif given.shop:
        shop, standing = read_shop_file(given.shop, start, notices.append)
    if start is None and (shop.days_off or shop.holidays):
        where = "".join(f"{path}: " for path in paths_among(given.shop))
        cause = "working_days and holidays need the date of day 1; give it with "
        raise InputError(where + cause + option("start"))
    shop, options, was = (
        shop.starting(start),
        given.over(standing, saved.options),
        saved.origin.shop,
    )
    if (unit := was.period if was else saved.origin.unit) not in (None, shop.period):
        raise InputError(f"{name}the plan counts {unit}s, and this shop {shop.words.periods}")
    if was and shop.weight_unit != was.weight_unit:
        units = f"{was.weight_unit}, and this shop in {shop.weight_unit}"
        raise InputError(f"{name}the plan weighs in {units}")
    if was and (differences := list(shop_differences(was, shop))):
        notices.append(f"{name}this shop differs from the plan's: {'; '.join(differences)}")
    if saved.book_lists not in (None, options.book_lists):
        notices.append(f"{name}its books listed {saved.book_lists} orders until now")
    sources = (*saved.sources, *paths_among(given.shop))
    return replace(saved, shop=shop, options=options, sources=sources).noting(*notices)


def with_book(
    situation: Situation,
    source: BookSource | Book | Loaded,
    now: int | None = None,
    *,
    keeps_ids: bool = False,
    is_played: bool = False,
) -> Situation:
    """`now` is the first open period, if the book follows a plan and so may list its history."""
    options = situation.options
    # Beside past orders, the book's own column `ordered` is evidence too.
    ordered: Ordered = "need" if is_played else "ignore" if options.past_orders is None else "read"
    reading = BookOptions(ordered=ordered, now=now or 1, keeps_ids=keeps_ids, **options.given)
    reading.earlier = situation.book.columns if situation.book else ()
    # The shop need not be able to pour what is past.
    book = read_orders(
        source, situation.shop, reading, situation.reading if now or is_played else None
    )
    if ordered == "ignore" and situation.record is not None and not isinstance(source, Book):
        dated = BookOptions(ordered="read", now=now or 1, keeps_ids=keeps_ids, **options.given)
        dated.earlier = reading.earlier
        book = _with_order_dates(
            book, lambda: read_orders(source, situation.shop, dated, book.reading)
        )
    sources = (*situation.sources, *paths_among(source, options.parts))
    read = replace(situation, book=book, reading=book.reading or situation.reading, sources=sources)
    return with_stock(read.noting(*book.notices))


def _with_order_dates(book: Book, read_with_them: Callable[[], Book]) -> Book:
    """For a folder's record. No plan needs them, so the column passes through and stops nothing."""
    headers = {header for ingot in book.ingots for header in ingot.extra}
    if not (
        "ordered" in book.reading.get("columns", ()) or any(map(names_the_order_date, headers))
    ):
        return book
    try:
        came = {ingot.id: ingot.ordered for ingot in read_with_them().ingots}
    except InputError as error:
        notice = "the order dates are left aside, which only the forecast needs: " + error.faults[0]
        return replace(book, notices=(*book.notices, notice))
    return replace(book, ingots=tuple(i.restated(ordered=came.get(i.id)) for i in book.ingots))


def _parts(situation: Situation) -> object:
    """For the other lists: the parts list that is given, or else the book's own sheet of parts."""
    book = situation.book
    return (
        Loaded(*book.export) if book and book.export and book.has_parts else situation.options.parts
    )


def with_stock(situation: Situation) -> Situation:
    """With the list that the options give, or else the one that the plan records."""
    options, source = situation.options, situation.options.stock
    if source is not None:
        reading = BookOptions(is_stock=True, **options.only("start", "encoding").given)
        reading = reading.but(parts=_parts(situation))
        book = read_orders(source, situation.shop, reading, _but_for_the_sheet(situation.reading))
        if book.refusals:
            raise InputError(*book.refusals.values())
        pieces, notices = in_known_grades(situation, (replace(i, stock=True) for i in book.ingots))
        sources = (*situation.sources, *paths_among(source))
        situation = replace(situation, stock=pieces, sources=sources)
        situation = situation.noting(*book.notices, *notices)
    ordered = {name for i in situation.listed if situation.stock for name in (i.id, i.line)}
    if shared := list({i.line: i for i in situation.stock if {i.id, i.line} & ordered}.values()):
        name = next(map(str, paths_among(source)), "the stock list")
        lines = ", ".join(piece.line for piece in shared[:5])
        raise InputError(f"{name}: the book also has {lines}; give stock ids of its own")
    return situation


def with_plan(
    book: BookSource | Book | Loaded, plan: PlanFile, given: Options, now: int = 1
) -> Situation:
    """The plan as it was saved, beside today's book. The periods before `now` become history."""
    now = max(now, plan.heading.plan.history_until + 1)
    situation = with_choices(plan.heading, given, plan.name)
    if (was := plan.heading.start) not in (None, situation.start):
        words = situation.words
        fact = f"{plan.name}the plan's {words.period} 1 starts on {was}, not on {situation.start}"
        if now > 1:
            advice = option("start") + "; " + option("from_week") + " takes the first day to plan"
            raise InputError(f"{fact}, and what was poured keeps its dates. Leave out " + advice)
        situation = situation.noting(f"{fact}; all its {words.periods} get new dates")
    read = plan.read_into(with_book(situation, book, now, keeps_ids=plan.has_ids))
    before = situation.listed or read.plan.ahead.ingots
    return _heeding_the_shop(read.noting(*changed_parts(before, read.listed, read.shop)))


def without_plan(book: BookSource, given: Options, *, is_played: bool = False) -> Situation:
    return _heeding_the_shop(with_book(with_choices(Situation(), given), book, is_played=is_played))


def _heeding_the_shop(situation: Situation) -> Situation:
    return situation.noting(*unmatched_in_shop(situation))


def with_forecast(situation: Situation, now: int) -> Situation:
    """With the record that the options ask for, as seen in period `now`."""
    options, source = situation.options, situation.options.past_orders
    if source is None:
        is_new = options.expect_more and situation.record is None
        return replace(situation, record=OrderRecord()) if is_new else situation
    # The file may be an export like the book's. What only a pour needs is not read.
    unread = dict.fromkeys(("release", "frozen", *LENGTH_FIELDS), "")
    reading = BookOptions(ordered="need", now=now, is_past=True, **options.given)
    reading = reading.but(sheet=None, columns=unread, parts=_parts(situation))
    shop = replace(situation.shop, plates=(), outages=(), limits=())
    past = read_orders(source, shop, reading, _but_for_the_sheet(situation.reading))
    name = next(map(str, paths_among(source)), "the past orders")
    try:
        record, notices = record_of_file(past.ingots, situation.listed, now, situation.words)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    sources = (*situation.sources, *paths_among(source))
    read = replace(situation, record=record.over(situation.record), sources=sources)
    return read.noting(*past.notices, *(f"{name}: {notice}" for notice in notices))


def read_new_order(situation: Situation, order: BookSource | OneOrder) -> Book:
    """A file may be an export like the book's, so it is read the same way if that fits."""
    now, is_file = situation.plan.history_until + 1, bool(paths_among(order))
    reading = BookOptions(now=now, keeps_ids=True, **situation.options.given)
    reading = reading.but(sheet=None, columns=None, parts=_parts(situation))
    usual = _but_for_the_sheet(situation.reading)
    if not is_file:  # but the parts list is read as it was
        usual = {
            k: usual[k] for k in ("columns", "roles") if k in usual and reading.parts is not None
        }
    book = read_orders(order, situation.shop, reading, usual)
    if book.refusals:
        raise InputError(*book.refusals.values())
    if not book.ingots:
        raise InputError("the order has nothing to pour; its quantity must be 1 or more")
    ingots, notices = in_known_grades(situation, book.ingots)
    return replace(
        book, ingots=ingots, notices=(*book.notices, *notices, *uncounted(situation.shop, ingots))
    )


def _but_for_the_sheet(reading: Mapping[str, Any]) -> dict[str, Any]:
    return {name: how for name, how in reading.items() if name != "sheet"}
