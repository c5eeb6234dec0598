"""What every plan format records: each ingot's details, and the plan's settings and totals."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

from cpmelt.files.shop.record import fits_format_1
from cpmelt.orders.situation import Situation
from heuristics.problem import Ingot, Plan, Result
from heuristics.problem.ingot import FIELDS

FORMATS = 1, 2, 3
MARKS = "history_until", "kept_until", "history_from"
DETAILS = {each.key or name: name for name, each in FIELDS.items() if each.since}
"""The fields that a plan has of each piece, by their keys."""
_DEFAULTS = {each.name: each.default for each in fields(Ingot)}
_NOT_OF_STOCK = "due", "priority"


def format_of(situation: Situation) -> int:
    """A plan stays in format 1 unless it needs more."""
    pieces = *situation.plan.ingots, *situation.stock
    has_parts = situation.shop.parts or any(p.part or p.is_box or p.finishing for p in pieces)
    if has_parts or situation.book_lists == "unshipped":
        return 3
    has_stock = any(piece.stock for piece in pieces)
    return 2 if has_stock or not fits_format_1(situation.shop) else 1


def details(ingot: Ingot) -> dict[str, Any]:
    """The ingot's fields, less those that have their default."""
    return {
        key: value
        for key, name in DETAILS.items()
        if (value := getattr(ingot, name)) != _DEFAULTS[name]
        and not (ingot.stock and name in _NOT_OF_STOCK)
    }


def for_shipping(ingot: Ingot, period: int | None, situation: Situation) -> dict[str, Any]:
    """What every piece has in format 3. One that no period pours has no day to ship."""
    ships = None if period is None else situation.shipping.ships(ingot, period)
    lost = {"scrapped": situation.scrap[ingot.id]} if ingot.id in situation.scrap else {}
    return {"part": ingot.part, "castings": ingot.castings, "ships": ships, **lost}


def described_ingot(id_: str, stated: Mapping[str, Any], extra: Mapping[str, str]) -> Ingot | None:
    """The ingot that `details` came from, or None when too little is stated."""
    stated = {"due": 0, **stated} if stated.get("stock") else stated
    if not {"weight", "book_grade", "due"} <= stated.keys():
        return None
    return Ingot(
        id_, **{DETAILS.get(key, key): value for key, value in stated.items()}, extra=extra
    )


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
