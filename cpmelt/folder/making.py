"""Making a planner's folder, and giving it its shop, parts list and stock list."""

import secrets
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from cpmelt.files.book.parts_list import check_parts
from cpmelt.files.findings import Findings
from cpmelt.files.output import make_directory, replacing
from cpmelt.files.shop.writer import default_shop_toml, shop_toml
from cpmelt.files.situation import with_choices, with_forecast, with_stock
from cpmelt.files.source import Loaded, decode
from cpmelt.files.tables.sheets import is_workbook
from cpmelt.folder import records
from cpmelt.folder.folder import SHOP, Folder
from cpmelt.folder.lists import LISTS, list_copy, loaded, with_list
from cpmelt.folder.packing import as_stored
from cpmelt.folder.revisions import VIEWS, Revisions
from cpmelt.folder.verified import hashes
from cpmelt.options import Options
from cpmelt.options.declared import READING, RECORDED
from cpmelt.orders.record import OrderRecord
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from heuristics.problem import InputError, Shop


def make_folder(path: Path, given: Options, *, replaces_shop: bool = False) -> Situation:
    """All is read before anything is written. A shop file that is already there is the shop."""
    if given.start is None:
        raise InputError("a folder needs the date on which it starts; give " + option("start"))
    shop_file, revisions = path / SHOP, Revisions(path)
    _require_unused(path, revisions)
    given = given.over(Options(shop=shop_file if shop_file.exists() else None))
    situation = with_choices(Situation(), with_list(path, "parts", given))
    situation = with_stock(with_forecast(replace(situation, reading=given.reading), 1))
    situation = situation.noting(*check_parts(situation.shop, situation.options))
    text = _shop_text(given, situation.shop)
    lists = [list_copy(path, name, given, situation) for name in LISTS if name in given.given]
    if shop_file.exists() and Loaded.of(shop_file).data != text and not replaces_shop:
        raise InputError(
            f"{shop_file}: another shop is there; leave out " + option("shop") + " to use it"
        )
    make_directory(path)
    files = as_stored({records.ORDERS: records.record_bytes(situation.record or OrderRecord())})
    settings = given.only(*RECORDED, *READING)
    entry = records.Entry(secrets.token_hex(8), records.FIRST, settings, files=hashes(files))
    with revisions.locked():
        _require_unused(path, revisions)
        own = [(shop_file, text)] * (replaces_shop or not shop_file.exists())
        own += [(copy, data) for copy, data in lists if not copy.exists()]
        with replacing(dict(own)):
            revisions.add({**files, records.ENTRY: records.entry_bytes(entry)})
    return situation


def shop_text(folder: Path) -> str:
    """It is empty if there is no shop file."""
    path = folder / SHOP
    return decode(Loaded.of(path).data, Findings(str(path))) if path.exists() else ""


def replace_shop(folder: Folder, shop: Loaded) -> None:
    with_choices(Situation(), folder.choices(Options(shop=shop)))
    _save({folder.path / SHOP: shop.data})


def replace_list(folder: Folder, name: str, file: Loaded) -> None:
    """The stock list or the parts list. The next plan takes it up."""
    reading = (folder.plan_file.heading if folder.plan_file else folder.entry.settings).reading
    situation = with_choices(Situation(reading=reading), folder.choices(Options(**{name: file})))
    if name == "stock":
        with_stock(replace(situation, book=folder.book if folder.has_plan else None))
    else:
        check_parts(situation.shop, situation.options.but(**reading))
    new, other = LISTS[name][::-1] if is_workbook(file.data) else LISTS[name]
    _save({folder.path / new: file.data, folder.path / other: None})


def _save(files: Mapping[Path, bytes | None]) -> None:
    with replacing(files):
        pass


def _require_unused(path: Path, revisions: Revisions) -> None:
    if revisions.all():
        raise InputError(f"{path}: this is a planner's folder already; go on with cpmelt update")
    if there := [path / name for name in VIEWS if (path / name).exists()]:
        raise InputError(f"{there[0]}: the folder would replace this; move it, or choose another")


def _shop_text(given: Options, shop: Shop) -> bytes:
    if given.shop is None:
        return default_shop_toml()
    if isinstance(given.shop, Shop):
        return shop_toml(shop, "The shop. Each update reads this file anew.")
    return loaded(given.shop).data
