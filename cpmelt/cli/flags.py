"""The groups of flags that commands share. A flag that is not given is None."""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from pathlib import Path


def _column(text: str) -> tuple[str, str]:
    field, equals, header = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"write it as FIELD=HEADER, such as weight=Gross, not {text}")
    return field.strip(), header


def add_problem(parser: ArgumentParser) -> None:
    parser.add_argument("book", metavar="BOOK", type=Path, help="the order book: CSV or a workbook")
    add = parser.add_argument_group("shop and costs").add_argument
    add("--shop", metavar="FILE", type=Path, help="a shop file; see: cpmelt example shop")
    add("--waste-cost", metavar="C", help="cost of a wasted ton (default 1)")
    add("--late-cost", metavar="C", help="cost of a late week at priority 1 (default 10)")
    add("--max-waste", metavar="T", help="allowable waste per heat, or none (the default)")
    add(
        "--early-cost", metavar="C", help="cost of a ton poured a week before it is due (default 0)"
    )
    add("--max-early", metavar="W", help="most weeks before it is due, or none (the default)")
    add("--consolidate", action=BooleanOptionalAction, help="let ingots use their alt_grades")
    add("--substitution-cost", metavar="C", help="cost of a substituted ton (default 0.1)")
    add = parser.add_argument_group("reading the book").add_argument
    add("--start", metavar="DATE", help="first day of week 1, such as 2027-01-04")
    add(
        "--book-lists",
        choices=["open", "all"],
        help="whether the book has only what is still to pour, or all that was ordered",
    )
    add(
        "--column",
        metavar="FIELD=HEADER",
        type=_column,
        action="append",
        dest="columns",
        help="name a field's column, or an id's as id=ORDER+LINE; may be repeated",
    )
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    add("--encoding", metavar="NAME", help="the file's code page, such as cp1252")
    add("--decimal", choices=["point", "comma"], help="the decimal mark")
    add("--date-order", choices=["dmy", "mdy"], help="whether day or month comes first")
    add("--weeks", choices=["plan", "calendar"], help="what a bare number such as 12 or W12 counts")
    add("--most-urgent", choices=["highest", "lowest"], help="which priority (default highest)")


def add_search(parser: ArgumentParser, default_limit: str) -> None:
    add = parser.add_argument_group("search").add_argument
    add("--time-limit", metavar="SECONDS", type=float, help=f"default {default_limit}")
    add("--seed", metavar="N", type=int, help="default 0")
    add("--workers", metavar="N", type=int, help="default: the machine's cores")
    add(
        "--repeatable",
        action="store_true",
        help="one seed gives one plan: use one worker, and count work instead of the clock",
    )


def add_thesis_parameters(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the thesis's parameters").add_argument
    add("--iterations", metavar="ITER", type=int, help="default 100 for thesis, else 1")
    add("--ratio", metavar="RATIO", type=float, help="Level I iterations to Level II's (default 4)")
    add("--due-power", metavar="X", type=float, help="default 1")
    add("--weight-power", metavar="Y", type=float, help="default 0")
    add("--cutoff", metavar="WEEKS", type=int, help="how far ahead Level I looks (default 10)")


def add_method(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        choices=["horizon", "weekly", "thesis"],
        default="horizon",
        help="horizon (default) optimises across weeks and proves a bound; weekly solves each week "
        "exactly; thesis is the 1996 heuristic",
    )


def add_forecast(parser: ArgumentParser) -> None:
    add = (
        parser.add_argument_group("orders still to come")
        .add_mutually_exclusive_group()
        .add_argument
    )
    add(
        "--past-orders",
        metavar="FILE",
        type=Path,
        help="earlier orders, with the column ordered; short melts may wait for more like them",
    )
    add("--expect-more", action="store_true", help="the same, from the book's own mix")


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
