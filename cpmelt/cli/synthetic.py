"""The commands that write synthetic shops and books."""

import sys
from argparse import Namespace
from pathlib import Path

from cpmelt import examples, files
from cpmelt.examples.files import BOOK, PARTS, SHOP, STOCK, example_files, next_monday
from cpmelt.files.output import make_directory
from cpmelt.files.shop.writer import shop_toml
from cpmelt.options import Options
from cpmelt.reports.terminal import printable, silence
from cpmelt.research import generate as forge_books
from cpmelt.research.random_shops import random_shop
from cpmelt.research.random_works import random_works
from heuristics.problem import InputError


def generate(arguments: Namespace) -> None:
    common = {name: getattr(arguments, name) for name in ("load", "grades", "seed")}
    forge = {name: getattr(arguments, name) for name in ("arrivals", "frozen", "mixed")}
    comment = f"A synthetic shop, from cpmelt generate --seed {arguments.seed}."
    files.check_outputs([*arguments.out, *filter(None, [arguments.stock_out])], [], [".csv"])
    if arguments.stock_out and not arguments.all_rules:
        raise InputError("--stock-out needs --all-rules")
    if not arguments.shop_out:
        if arguments.all_rules:
            raise InputError("--all-rules makes a shop, so give --shop-out")
        size = 100 if arguments.size is None else arguments.size
        ingots = forge_books.generate(size, **common, **forge)
    elif given := [f"--{name}" for name, value in forge.items() if value]:
        raise InputError(f"{', '.join(given)} is for the default shop, not for --shop-out")
    elif arguments.all_rules:
        works = random_works(arguments.size, **common)
        ingots, shop = works.ingots, works.shop
        comment += f" Plan it with --start {shop.start}." * bool(shop.start)
        names = "waste", "late", "early", "substitution"
        prices = {name: int(getattr(works.costs, name)) for name in names}
        _emit(shop_toml(shop, comment, prices), [arguments.shop_out], ".toml")
        if arguments.stock_out:
            _emit(files.book_csv(works.stock), [arguments.stock_out], ".csv")
    else:
        shop, ingots = random_shop(arguments.size, **common)
        _emit(shop_toml(shop, comment), [arguments.shop_out], ".toml")
    _emit(files.book_csv(ingots), arguments.out, ".csv")


def example(arguments: Namespace) -> None:
    what, start = arguments.what, Options(start=arguments.start).start or next_monday()
    own = example_files(what if what in examples.NAMES else "forge", start)
    if what not in examples.NAMES:
        name = SHOP if what == "shop" else BOOK
        return _emit(own[name], arguments.out, Path(name).suffix)
    for out in arguments.out or [Path(what)]:
        if name := {".toml": SHOP, ".csv": BOOK}.get(out.suffix.lower(), ""):
            _emit(own[name], [out], out.suffix.lower())
            continue
        if there := [out / name for name in own if (out / name).exists()]:
            raise InputError(f"{there[0]}: it is there already; choose another folder with --out")
        make_directory(out)
        for name, data in own.items():
            files.write_atomically(out / name, data)
        lists = f" --stock {STOCK}" * (STOCK in own) + f" --parts {PARTS}" * (PARTS in own)
        print(printable(f"Wrote {', '.join(own)} in {out}. All their numbers are invented."))
        print(f"To plan them, run there: cpmelt plan {BOOK} --shop {SHOP}{lists} --start {start}")
    return None


def _emit(data: bytes, outputs: list[Path], suffix: str) -> None:
    files.save_all(outputs, [], [suffix], lambda _: data)
    try:
        if not outputs:
            print(data.decode("utf-8-sig").replace("\r\n", "\n"), end="", flush=True)
    except BrokenPipeError:
        silence(sys.stdout)
