"""Flags, from the declared options. One that is not given is None."""

import os
from argparse import (
    Action,
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    Namespace,
    _ActionsContainer,
)
from functools import partial
from pathlib import Path
from typing import Any

from cpmelt.options.declared import OPTIONS, READING, RULES
from cpmelt.words.messages import Setting, as_flag


def pair(form: str | None, text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"write it as {form}, not {text}")
    return name.strip(), value


def add(group: _ActionsContainer, *names: str, default: str = "", required: bool = False) -> None:
    """`default` tells in the help what this command does without the option."""
    for name in names:
        option = OPTIONS[name]
        read = partial(pair, option.metavar) if option.kind == "pairs" else option.from_text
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
        flags = as_flag(Setting(name)), *["--from-week"] * (name == "from_week")
        group.add_argument(*flags, dest=name, help=meaning, required=required, **kinds[option.kind])


class _BookOrFolder(Action):
    """A folder stands for the plan too, so one argument fewer has to follow it."""

    spare: Action | None = None

    def __call__(
        self,
        parser: ArgumentParser,
        namespace: Namespace,
        value: Any,
        option_string: str | None = None,
    ) -> None:
        namespace.book = value
        if self.spare and os.path.isdir(value):
            self.spare.required = False


def add_book_and_plan(parser: ArgumentParser, *more: tuple[str, str, str]) -> None:
    """`more` has the name, metavar and meaning of each argument that follows them."""
    book = add_problem(parser)
    book.spare = parser.add_argument(
        "plan", metavar="PLAN", help="a plan: json, csv or xlsx; none after a folder"
    )
    for name, metavar, meaning in more:
        book.spare = parser.add_argument(name, metavar=metavar, help=meaning)


def add_problem(parser: ArgumentParser) -> _BookOrFolder:
    meaning = "the order book: CSV or a workbook; or a planner's folder"
    book = parser.add_argument(
        "book", metavar="BOOK", type=Path, action=_BookOrFolder, help=meaning
    )
    add(parser, "on")
    add_shop_and_reading(parser)
    assert isinstance(book, _BookOrFolder)
    return book


def add_shop_and_reading(parser: ArgumentParser) -> None:
    prices = (name for name in RULES if name != "move_cost")
    add(parser.add_argument_group("shop and costs"), "shop", "parts", "stock", *prices)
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


def add_out(parser: ArgumentParser, formats: str = "the plan as json, csv, xlsx or html") -> None:
    parser.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help=f"write {formats}; may be repeated",
    )
