"""What every plan format records: each ingot's details, and the plan's settings and totals."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from cpmelt.files.shop.record import fits_format_1
from cpmelt.orders.situation import Situation
from heuristics.problem import Ingot, Plan, Result

FORMATS = 1, 2
MARKS = "history_until", "kept_until", "history_from"
OPTIONAL_DETAILS = {"release": 1, "frozen": None, "priority": 1, "height": None, "alt_grades": ()}
DETAILS = ("weight", "diameter", "book_grade", "due", *OPTIONAL_DETAILS, "stock")


def format_of(situation: Situation) -> int:
    """A plan stays in format 1 unless it needs more."""
    has_stock = situation.stock or any(piece.stock for piece in situation.plan.ingots)
    return 2 if has_stock or not fits_format_1(situation.shop) else 1


def details(ingot: Ingot) -> dict[str, Any]:
    """The ingot's fields, less those that have their default."""
    stated = {"weight": ingot.weight, "diameter": ingot.diameter, "book_grade": ingot.grade}
    stated = {name: value for name, value in stated.items() if value is not None}
    optional = {name: getattr(ingot, name) for name in OPTIONAL_DETAILS}
    optional = {name: value for name, value in optional.items() if value != OPTIONAL_DETAILS[name]}
    if ingot.stock:
        return {**stated, **{k: v for k, v in optional.items() if k != "priority"}, "stock": True}
    return {**stated, "due": ingot.due, **optional}


def described_ingot(id_: str, stated: Mapping[str, Any], extra: Mapping[str, str]) -> Ingot | None:
    """The ingot that `details` came from, or None when too little is stated."""
    stated = {"due": 0, **stated} if stated.get("stock") else stated
    if not {"weight", "book_grade", "due"} <= stated.keys():
        return None
    fields = {name.removeprefix("book_"): value for name, value in stated.items()}
    return Ingot(id_, **fields, extra=extra)


def totals(result: Result) -> dict[str, Any]:
    figures = result.figures
    return {"waste": figures.waste, "tardiness": figures.tardiness, "objective": result.objective}


def settings(situation: Situation) -> dict[str, Any]:
    problem, start = situation.problem, situation.start
    return {
        **{f"{name}_cost": x for name, x in asdict(problem.costs).items() if x is not None},
        **situation.options.only("currency").given,
        "max_waste": problem.max_waste,
        "max_early": problem.max_early,
        "consolidate": problem.consolidate,
        "start": start and start.strftime("%Y-%m-%d").zfill(10),
        "book_lists": situation.book_lists,
    }


def history_marks(result: Result) -> dict[str, int]:
    marks = {name: getattr(result.plan, name) for name in MARKS}
    return {name: period for name, period in marks.items() if period != getattr(Plan(), name)}
