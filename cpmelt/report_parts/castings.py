"""A planner thinks in castings and ship dates, where the plan has boxes and days to melt."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from decimal import Decimal

from cpmelt.orders.counted import castings_in
from cpmelt.orders.situation import Situation
from cpmelt.words.spelling import count, number
from heuristics.problem import Ingot


def castings(pieces: Collection[Ingot]) -> int | None:
    """None for pieces that are no boxes, so that a table has no such column."""
    return castings_in(pieces) if any(piece.is_box for piece in pieces) else None


def finished_weight(pieces: Iterable[Ingot]) -> Decimal | None:
    weights = [piece.castings * piece.casting_weight for piece in pieces if piece.casting_weight]
    return round(sum(weights, Decimal(0)), 3) if weights else None


def held_in(pieces: Collection[Ingot], unit: str) -> str:
    """As `14 castings, 1,400 kg finished`. It is empty for pieces that are no boxes."""
    if (held := castings(pieces)) is None:
        return ""
    return f"{count(held, 'casting')}, {number(finished_weight(pieces) or 0)} {unit} finished"


def ship_day(
    situation: Situation, pieces: Iterable[Ingot], period_of: Mapping[str, int]
) -> date | None:
    """Of the last of them, where finishing takes time."""
    poured = (p for p in pieces if p.finishing is not None and p.id in period_of)
    days = (situation.shipping.ships(piece, period_of[piece.id]) for piece in poured)
    return max(filter(None, days), default=None)
