"""The fields of the page's forms, which depend on the shop."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from cpmelt.board.views.messages import LABELS
from cpmelt.files.book.joining import shop_columns
from cpmelt.orders.lines import customer_column
from cpmelt.orders.situation import Situation
from heuristics.problem import Ingot

_MOST_SUGGESTIONS = 1_000


def _choices(situation: Situation) -> list[dict[str, str]]:
    costs, words, options = situation.problem.costs, situation.words, situation.options
    values = {
        **{f"{name}_cost": getattr(costs, name) for name in ("waste", "late", "early", "move")},
        **({"stock_cost": costs.stock_price} if situation.stock else {}),
        **{
            "keep": options.keep,
            "max_early": options.most_periods_early,
            "max_waste": options.allowance,
        },
    }
    own = {"ton": situation.shop.weight_unit, "piece": words.piece, "a_piece": words.a_piece}
    own |= {"period": words.period, "periods": words.periods}
    return [
        {"name": name, "label": LABELS[name].format(**own), "value": _text(value)}
        for name, value in values.items()
    ]


def _text(value: Decimal | int | None) -> str:
    return "" if value is None else f"{Decimal(value).normalize():f}"


def _order_of_a_part(situation: Situation) -> list[dict[str, Any]]:
    """The parts list has the rest."""
    parts = sorted({i.part for i in situation.listed if i.part})[:_MOST_SUGGESTIONS]
    buyer = customer_column(name for ingot in situation.listed[:1] for name in ingot.extra)
    labels = {"part": "Part", "quantity": "Quantity", buyer: buyer, "id": "Order number"}
    return [
        {
            "name": name,
            "label": label,
            "suggestions": [[part, {}] for part in parts if name == "part"],
            "isNeeded": name == "part",
        }
        for name, label in labels.items()
        if name
    ]


def _order(situation: Situation) -> list[dict[str, Any]]:
    """With the book's values to choose from. A known pattern brings those of other fields."""
    shop, book = situation.shop, situation.listed
    if situation.options.parts is not None or (situation.book and situation.book.has_parts):
        return _order_of_a_part(situation)
    headers = {name.casefold(): name for ingot in book[:1] for name in ingot.extra}

    def in_book(names: Iterable[str | None]) -> list[str]:
        return list(dict.fromkeys(filter(None, (headers.get(str(n).casefold()) for n in names))))

    articles = in_book(limit.column for limit in shop.limits if limit.each)
    limited = in_book(shop_columns(shop))
    needed = {"grade": "Grade", "weight": f"Weight of one ({shop.weight_unit})"}
    if shop.plates or any(limit.diameters for limit in shop.limits):
        needed["diameter"] = f"Diameter ({shop.length_unit})"

    def cell(ingot: Ingot, name: str) -> str:
        value = getattr(ingot, name) if name in needed else ingot.extra.get(name)
        value = ingot.casting_weight or value if name == "weight" else value
        return _text(value) if isinstance(value, Decimal) else str(value or "")

    def field(name: str, label: str) -> dict[str, Any]:
        known = {cell(ingot, name): ingot for ingot in book} if name != "weight" else {}
        values = sorted(filter(None, known))[:_MOST_SUGGESTIONS]
        like = (*needed, *limited) if name in articles else ()
        fills = [[value, {each: cell(known[value], each) for each in like}] for value in values]
        return {"name": name, "label": label, "suggestions": fills, "isNeeded": name in needed}

    names = (*articles, *needed, "quantity", *limited, customer_column(headers.values()), "id")
    labels = needed | {"id": "Order number"}
    return [field(n, labels.get(n, n[:1].upper() + n[1:])) for n in dict.fromkeys(names) if n]


def forms_view(situation: Situation) -> dict[str, Any]:
    first_day = situation.calendar.first_day(situation.problem.first_period)
    return {"choices": _choices(situation), "order": _order(situation), "firstDay": str(first_day)}
