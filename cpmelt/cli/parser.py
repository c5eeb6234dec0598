"""The commands and their arguments."""

from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from pathlib import Path

from cpmelt import __version__, examples
from cpmelt.cli import flags
from cpmelt.options.declared import READING
from cpmelt.words.messages import Setting, as_flag
from heuristics.problem.ingot import book_fields

_NOT_QUOTED = "due", "frozen", "ordered", "priority"
ORDER_FIELDS = *(name for name in book_fields() if name not in _NOT_QUOTED), "quantity"


def _init(parser: ArgumentParser) -> None:
    """make a planner's folder"""
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    flags.add(parser, "start", required=True)
    flags.add(parser, "shop", "parts", "stock", "past_orders")
    flags.add(parser.add_argument_group("reading the exports"), "book_lists", *READING)


def _update(parser: ArgumentParser) -> None:
    """take today's export of open orders into a folder, and plan or replan"""
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    meaning = "CSV or a workbook; without one, the last is planned again"
    parser.add_argument("export", metavar="EXPORT", type=Path, nargs="?", help=meaning)
    flags.add(parser, "on", "yes", "dry_run")
    flags.add_out(parser, "the plan there too, as json, csv, xlsx or html")
    flags.add_what_happened(parser)
    group = parser.add_argument_group("in place of the shop file's choices")
    flags.add(group, "keep", default="2")
    flags.add(group, "fill_kept", "forecast", default="on")
    flags.add(group, "move_cost", "past_orders")
    flags.add_shop_and_reading(parser)
    flags.add_search(parser, "30 for the first plan, then 8")


def _undo(parser: ArgumentParser) -> None:
    """take back a folder's last change"""
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    flags.add(parser, "on")


def _redo(parser: ArgumentParser) -> None:
    """make the change again that was taken back last"""
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    flags.add(parser, "on")


def _board(parser: ArgumentParser) -> None:
    """open a folder's planning board in the browser"""
    parser.add_argument("folder", metavar="FOLDER", type=Path, help="it may be new or empty")
    flags.add(parser, "on")
    parser.add_argument("--port", metavar="N", type=int, default=0, help="default: any free one")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def _move(parser: ArgumentParser) -> None:
    """move pieces in a folder's plan by hand, or list what each place would cost"""
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    meaning = 'pieces, an order line, or a melt such as "week 3 heat 2"'
    parser.add_argument("what", metavar="WHAT", nargs="+", help=meaning)
    flags.add(parser, "to", "furnace", "heat", "on")
    flags.add(parser, "time_limit", default="5")


def _mark(parser: ArgumentParser) -> None:
    """say what became of pieces or heats in a folder's plan, or pin them"""
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    flags.add(parser, "poured", "scrapped", "not_poured", "on", "yes", "pin", "unpin")
    flags.add_search(parser, "8, if something has to be planned again")


def _columns(parser: ArgumentParser) -> None:
    """show how each column of a book, or of a folder's last export, is read"""
    flags.add_problem(parser)


def _plan(parser: ArgumentParser) -> None:
    """schedule a whole order book"""
    flags.add_problem(parser)
    flags.add(parser, "method")
    flags.add_out(parser)
    flags.add_forecast(parser)
    flags.add_search(parser, "30 for horizon; the others end by themselves")
    flags.add_thesis_parameters(parser)


def _week(parser: ArgumentParser) -> None:
    """schedule one week, with the whole file as its candidates"""
    flags.add_problem(parser)
    parser.add_argument("--level2", choices=["exact", "packer"], default="exact")
    parser.add_argument("--reward", metavar="R", help="worth of each ingot; default: by urgency")
    flags.add_out(parser)
    flags.add_search(parser, "30")


def _check(parser: ArgumentParser) -> None:
    """audit a plan and recompute its figures"""
    flags.add_book_and_plan(parser)
    flags.add(parser, "complete")
    flags.add_out(parser, "the plan again, if it keeps every rule, as json, csv, xlsx or html")
    flags.add_search(parser, "20, for --complete")


def _replan(parser: ArgumentParser) -> None:
    """plan a changed book again, moving few ingots"""
    flags.add_book_and_plan(parser)
    flags.add(parser, "from_week")
    flags.add(parser, "keep", default="2")
    flags.add(parser, "fill_kept")
    flags.add(parser, "move_cost", default="30")
    flags.add_what_happened(parser)
    flags.add(parser, "method")
    flags.add_out(parser)
    flags.add_forecast(parser)
    flags.add_search(parser, "8")


def _explain(parser: ArgumentParser) -> None:
    """say why an order is late or its melt wastes steel"""
    flags.add_book_and_plan(parser, ("ingot", "ORDER", "an order line's id, or an ingot's"))
    flags.add_search(parser, "10")


def _quote(parser: ArgumentParser) -> None:
    """find the date to promise for a new order"""
    flags.add_book_and_plan(parser)
    add = parser.add_argument_group(
        "the order: a file, a --part, or --weight, --diameter and --grade"
    ).add_argument
    add("--order", metavar="FILE", type=Path, help="a small book; its due weeks are ignored")
    for name in ORDER_FIELDS:
        add(
            as_flag(Setting(name)), help="as in a book's column" + " (default NEW)" * (name == "id")
        )
    add(
        "--cell",
        metavar="COLUMN=VALUE",
        type=partial(flags.pair, "COLUMN=VALUE"),
        action="append",
        default=[],
        help="another column of the order, such as its pattern; may be repeated",
    )
    flags.add(parser, "due", "from_week")
    flags.add(parser, "keep", default="0, or a folder's")
    flags.add(parser, "promise")
    flags.add_out(parser, "the plan that keeps the promise as json, csv, xlsx or html")
    flags.add_forecast(parser)
    flags.add_search(parser, "20")


def _frontier(parser: ArgumentParser) -> None:
    """list efficient trade-offs between waste and tardiness"""
    flags.add_problem(parser)
    parser.add_argument(
        "--week", "--day", metavar="N", type=int, help="for that one, not whole plans"
    )
    parser.add_argument(
        "--plan", metavar="PLAN", type=Path, help="start after its history, or at --week"
    )
    flags.add(parser, "keep", default="none, and no pin or promise")
    flags.add_out(parser, "the options as json, their table as csv, or their plot as png or svg")
    flags.add_search(parser, "60, or 30 with --week")
    flags.add_thesis_parameters(parser)


def _pick(parser: ArgumentParser) -> None:
    """turn one option of a saved frontier into an ordinary plan"""
    flags.add_problem(parser)
    parser.add_argument("frontier", metavar="FRONTIER", type=Path, help="the frontier's json file")
    parser.add_argument("option", metavar="OPTION", type=int, help="the option's number")
    flags.add(parser, "save")
    flags.add_out(parser)
    flags.add_search(parser, "30, to plan the weeks after a one-week option")


def _compare(parser: ArgumentParser) -> None:
    """set methods or saved plans side by side"""
    flags.add_problem(parser)
    parser.add_argument("plans", metavar="METHOD_OR_PLAN", nargs="*", help="default: all methods")
    flags.add_search(parser, "30 for horizon; it holds for each method")
    flags.add_thesis_parameters(parser)


def _simulate(parser: ArgumentParser) -> None:
    """play a book through the weeks in which its orders came, under update and each method"""
    flags.add_problem(parser)
    flags.add(parser, "keep", "move_cost", default="0, but a folder's for update")
    flags.add_dask(parser)
    flags.add_out(parser, "the plans as json, the table as csv, or the plot as png or svg")
    flags.add_search(parser, "3, for each policy and week")
    flags.add_thesis_parameters(parser)


def _generate(parser: ArgumentParser) -> None:
    """make a synthetic order book, for the default shop or a random one"""
    add = parser.add_argument
    add("--size", metavar="N", type=int, help="ingots (default 100, or what suits the shop)")
    add("--load", metavar="SHARE", type=float, default=0.75, help="of the furnace (default 0.75)")
    add("--grades", metavar="N", type=int, help="at most so many; the default grows with the size")
    add("--arrivals", metavar="SHARE", type=float, default=0, help="orders released after week 1")
    add("--frozen", metavar="SHARE", type=float, default=0, help="ingots frozen to their week")
    add("--mixed", action="store_true", help="let rolls and large ingots share grades")
    add("--seed", metavar="N", type=int, default=0)
    add(
        "--shop-out", metavar="FILE", type=Path, help="make a random shop too, and write it as toml"
    )
    add("--all-rules", action="store_true", help="with days, furnaces, busy moulds and stock")
    add("--stock-out", metavar="FILE", type=Path, help="write that shop's stock list as csv")
    flags.add_out(parser, "the book as csv, not to standard output")


def _example(parser: ArgumentParser) -> None:
    """write an example shop with its book, or print the forge's book or shop"""
    parser.add_argument("what", choices=[*examples.NAMES, "book", "shop"])
    flags.add(parser, "start", default="next Monday")
    flags.add_out(parser, "into this folder, or only the shop as toml or the book as csv")


def _experiments(parser: ArgumentParser) -> None:
    """run the thesis's experiments"""
    add = parser.add_argument
    add(
        "--out",
        metavar="FOLDER",
        type=Path,
        required=True,
        dest="folder",
        help="for tables and pictures",
    )
    add("--size", metavar="N", type=int, default=150, help="ingots in a book (default 150)")
    add("--seed", metavar="N", type=int, default=0)
    add("--workers", metavar="N", type=int, help="local processes; default: the machine's cores")
    flags.add_dask(parser)
    add("--pictures", choices=["png", "svg"], default="png")


_COMMANDS: tuple[Callable[[ArgumentParser], None], ...] = (
    *(_board, _init, _update, _move, _mark, _undo, _redo),
    *(_columns, _plan, _week, _check, _replan, _explain, _quote),
    *(_frontier, _pick, _compare, _simulate, _generate, _example, _experiments),
)


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="cpmelt",
        description="Schedule a melt shop: which ingots go into which heats, on which plates.",
        epilog="Exit status: 0 done, 1 a plan breaks a rule or none can exist, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"cpmelt {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for define in _COMMANDS:
        name, summary = define.__name__.removeprefix("_"), define.__doc__ or ""
        define(commands.add_parser(name, help=summary, description=summary, allow_abbrev=False))
    return parser
