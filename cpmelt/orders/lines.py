"""An order line is what the book lists. Its pieces are `LINE/1`, `LINE/2`, …, or just `LINE`."""

import re
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import fields, replace
from decimal import Decimal
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

from heuristics.problem import Ingot, Period, Plan
from heuristics.problem.grades import grade_key

_PIECE = re.compile(r"(.+)/([1-9]\d{0,8})")
_but_id = attrgetter(*(each.name for each in fields(Ingot) if each.name != "id"))
_TOLERANCE = Decimal("0.05")
_CUSTOMER = re.compile(r"(customer|client|kunde|buyer|account|soldto)(name|party|no|number|id)?")


def by_line(ingots: Iterable[Ingot]) -> dict[str, list[Ingot]]:
    lines: dict[str, list[Ingot]] = {}
    for ingot in ingots:
        lines.setdefault(ingot.line, []).append(ingot)
    return lines


def line_of(id_: str, lines: Collection[str]) -> str:
    """The line that an id belongs to by its spelling, for a plan that does not say."""
    piece = _PIECE.fullmatch(id_)
    return piece[1] if piece and id_ not in lines else id_


def piece_number(ingot: Ingot) -> int:
    piece = _PIECE.fullmatch(ingot.id)
    return int(piece[2]) if piece and piece[1] == ingot.line else 1


def piece_names(ingots: Iterable[Ingot]) -> str:
    """The ids, with three or more pieces in a row as `ROLL/1–9`."""
    return ", ".join(_runs(ingots, "–"))


def _runs(ingots: Iterable[Ingot], dash: str) -> list[str]:
    names = []
    for line, pieces in by_line(ingots).items():
        numbered = sorted(
            (p for p in pieces if p.id == f"{line}/{piece_number(p)}"), key=piece_number
        )
        names += [p.id for p in pieces if p.id != f"{line}/{piece_number(p)}"]
        for _, run in groupby(enumerate(numbered), lambda pair: piece_number(pair[1]) - pair[0]):
            row = [piece for _, piece in run]
            span = f"{row[0].id}{dash}{piece_number(row[-1])}"
            names += [span] if row[2:] else [piece.id for piece in row]
    return names


def pieces_and_stock(ingots: Collection[Ingot]) -> str:
    ordered = piece_names(ingot for ingot in ingots if not ingot.stock)
    stock = piece_names(piece for piece in ingots if piece.stock)
    return ", ".join(filter(None, (ordered, stock and f"for stock: {stock}")))


def typed_names(ingots: Iterable[Ingot]) -> str | list[str]:
    """As an option takes them: in one word, unless an id has a comma of its own."""
    names = _runs(ingots, "-")
    return names if any("," in name for name in names) else ",".join(names)


def item_of(piece: Ingot) -> Hashable:
    return grade_key(piece.grade), piece.part or piece.weight, piece.diameter


def fits(piece: Ingot, listed: Ingot) -> bool:
    """Whether a piece is what a line asks for. A booked weight may differ a little.

    A part stays the same part, whatever the parts list comes to say of its weight or its box.
    """

    def is_near(own: Decimal | None, asked: Decimal | None) -> bool:
        return own is None or asked is None or abs(own - asked) <= asked * _TOLERANCE

    grades = map(grade_key, (listed.grade, *listed.alt_grades))
    weights = piece.casting_weight or piece.weight, listed.casting_weight or listed.weight
    is_alike = is_near(*weights) and is_near(piece.diameter, listed.diameter)
    is_same = piece.part == listed.part if piece.part and listed.part else is_alike
    return is_same and grade_key(piece.grade) in grades


def is_still(piece: Ingot, listed: Ingot) -> bool:
    """For a line that was all poured. With another weight and another date, it is another order."""
    is_alike = piece.weight == listed.weight or piece.due == listed.due
    return fits(piece, listed) and (is_alike or bool(piece.part and listed.part))


def customer_column(headers: Iterable[str]) -> str | None:
    """The book's column for the customer. A name is preferred to a number."""
    found = ((_CUSTOMER.fullmatch(re.sub(r"[\W_]", "", h.casefold())), h) for h in headers)
    ranked = ((match[2] not in ("name", None), header) for match, header in found if match)
    return min(ranked, default=(False, None))[1]


_customer_column = lru_cache(64)(customer_column)  # a book's pieces share their headers


def customer(ingot: Ingot) -> str:
    return ingot.extra.get(_customer_column(tuple(ingot.extra)) or "", "")


def with_ingots(period: Period, ingots: Mapping[str, Ingot]) -> Period:
    """The period with `ingots` in the places of those whose ids they are listed under."""
    melts = (
        replace(
            melt,
            pours=tuple(replace(p, ingot=ingots.get(p.ingot.id, p.ingot)) for p in melt.pours),
        )
        for melt in period.melts
    )
    return Period(period.number, tuple(melts))


def plan_with_ingots(plan: Plan, ingots: Mapping[str, Ingot]) -> Plan:
    held = tuple(replace(each, ingot=ingots.get(each.ingot.id, each.ingot)) for each in plan.held)
    return replace(
        plan, periods=tuple(with_ingots(period, ingots) for period in plan.periods), held=held
    )


def in_pour_order(plan: Plan, before: Mapping[str, int]) -> Plan:
    """Like pieces of a line swapped to keep their periods of `before`, or else count up."""
    period_of, swaps = plan.period_of(), {}
    for pieces in by_line(pour.ingot for _, _, pour in plan.pours()).values():
        if pieces[1:] and all(_but_id(piece) == _but_id(pieces[0]) for piece in pieces):
            places: dict[int, list[str]] = {}
            for piece in pieces:
                places.setdefault(period_of[piece.id], []).append(piece.id)
            others = []
            for piece in sorted(pieces, key=piece_number):
                if free := places.get(before.get(piece.id, 0)):
                    swaps[free.pop(0)] = piece
                else:
                    others.append(piece)
            swaps.update(
                zip((id_ for free in places.values() for id_ in free), others, strict=True)
            )
    return plan_with_ingots(plan, swaps) if swaps else plan
