"""Flags, from the declared options. One that is not given is None."""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, _ActionsContainer
from functools import partial
from pathlib import Path
from typing import Any

from cpmelt.options.declared import OPTIONS, READING, RULES
from cpmelt.words.messages import Setting, as_flag


def _pair(form: str | None, text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"write it as {form}, not {text}")
    return name.strip(), value


def add(group: _ActionsContainer, *names: str, default: str = "", required: bool = False) -> None:
    """`default` tells in the help what this command does without the option."""
    for name in names:
        option = OPTIONS[name]
        read = partial(_pair, option.metavar) if option.kind == "pairs" else option.from_text
        value = {"metavar": option.metavar, "choices": option.choices or None, "type": read}
        kinds: dict[str, dict[str, Any]] = {
            "value": value,
            "repeated": {**value, "action": "append"},
            "pairs": {**value, "action": "append"},
            "switch": {"action": "store_true", "default": None},
            "toggle": {"action": BooleanOptionalAction},
        }
        meaning = option.meaning + f" (default {default})" * bool(default)
        meaning += "; may be repeated" * (option.kind in ("repeated", "pairs"))
        flag = as_flag(Setting(name))
        group.add_argument(flag, dest=name, help=meaning, required=required, **kinds[option.kind])


def add_problem(parser: ArgumentParser) -> None:
    parser.add_argument("book", metavar="BOOK", type=Path, help="the order book: CSV or a workbook")
    prices = (name for name in RULES if name != "move_cost")
    add(parser.add_argument_group("shop and costs"), "shop", *prices)
    add(parser.add_argument_group("reading the book"), "start", "book_lists", *READING)


def add_search(parser: ArgumentParser, default_limit: str) -> None:
    group = parser.add_argument_group("search")
    add(group, "time_limit", default=default_limit)
    add(group, "seed", "workers", "repeatable")


def add_thesis_parameters(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the thesis's parameters")
    add(group, "iterations", "ratio", "due_power", "weight_power", "cutoff")


def add_forecast(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("orders still to come")
    add(group.add_mutually_exclusive_group(), "past_orders", "expect_more")


def add_what_happened(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what happened")
    add(group, "poured", "scrapped", "not_poured", "renamed", "drop_promise", "unpin")


def add_dask(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--dask", metavar="ADDRESS", help="run on the Dask cluster with this scheduler"
    )


def add_plan_file(parser: ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path, help="a plan: json, csv or xlsx")


def add_out(parser: ArgumentParser, formats: str = "the plan as json, csv, xlsx or html") -> None:
    parser.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help=f"write {formats}; may be repeated",
    )
