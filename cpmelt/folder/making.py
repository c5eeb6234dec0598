"""Making a planner's folder, and giving it its shop and stock list."""

import secrets
from dataclasses import replace
from pathlib import Path

from cpmelt.files.exports import book_csv
from cpmelt.files.findings import Findings
from cpmelt.files.output import make_directory, write_atomically
from cpmelt.files.shop.writer import default_shop_toml, shop_toml
from cpmelt.files.situation import paths_among, with_choices, with_forecast, with_stock
from cpmelt.files.source import FilePath, Loaded, decode
from cpmelt.files.tables.sheets import is_workbook
from cpmelt.folder import records
from cpmelt.folder.folder import SHOP, STOCK, Folder
from cpmelt.folder.revisions import VIEWS, Revisions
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
    situation = with_forecast(replace(with_choices(Situation(), given), reading=given.reading), 1)
    situation = with_stock(situation)
    text, stock = _shop_text(given, situation.shop), _stock_copy(path, given, situation)
    if shop_file.exists() and Loaded.of(shop_file).data != text and not replaces_shop:
        raise InputError(
            f"{shop_file}: another shop is there; leave out " + option("shop") + " to use it"
        )
    make_directory(path)
    entry = records.Entry(secrets.token_hex(8), "the new folder", given.only(*RECORDED, *READING))
    record = records.record_bytes(situation.record or OrderRecord())
    with revisions.locked():
        _require_unused(path, revisions)
        if replaces_shop or not shop_file.exists():
            write_atomically(shop_file, text)
        if stock:
            write_atomically(*stock)
        revisions.add({records.ENTRY: records.entry_bytes(entry), records.ORDERS: record})
    return situation


def shop_text(folder: Path) -> str:
    """It is empty if there is no shop file."""
    path = folder / SHOP
    return decode(Loaded.of(path).data, Findings(str(path))) if path.exists() else ""


def replace_shop(folder: Folder, shop: Loaded) -> None:
    with_choices(Situation(), folder.choices(Options(shop=shop)))
    write_atomically(folder.path / SHOP, shop.data)


def replace_stock(folder: Folder, stock: Loaded) -> None:
    """The next plan takes it up."""
    with_stock(with_choices(Situation(), folder.choices(Options(stock=stock))))
    new, other = STOCK[::-1] if is_workbook(stock.data) else STOCK
    write_atomically(folder.path / new, stock.data)
    (folder.path / other).unlink(missing_ok=True)


def _require_unused(path: Path, revisions: Revisions) -> None:
    if revisions.all():
        raise InputError(f"{path}: this is a planner's folder already; go on with cpmelt update")
    if there := [path / name for name in VIEWS if (path / name).exists()]:
        raise InputError(f"{there[0]}: the folder would replace this; move it, or choose another")


def _stock_copy(path: Path, given: Options, situation: Situation) -> tuple[Path, bytes] | None:
    if given.stock is None:
        return None
    is_file = isinstance(given.stock, Loaded) or paths_among(given.stock)
    data = _loaded(given.stock).data if is_file else book_csv(situation.stock)
    copy = path / STOCK[is_workbook(data)]
    for there in (path / name for name in STOCK if (path / name).exists()):
        if Loaded.of(there).data != data:
            cause = "another stock list is there; leave out " + option("stock") + " to use it"
            raise InputError(f"{there}: " + cause)
    return copy, data


def _loaded(file: FilePath | Loaded) -> Loaded:
    return file if isinstance(file, Loaded) else Loaded.of(file)


def _shop_text(given: Options, shop: Shop) -> bytes:
    if given.shop is None:
        return default_shop_toml()
    if isinstance(given.shop, Shop):
        return shop_toml(shop, "The shop. Each update reads this file anew.")
    return _loaded(given.shop).data
