"""Parts of which the parts list now says something else."""

from collections.abc import Iterable, Iterator

from cpmelt.words.spelling import count, number
from heuristics.problem import Ingot, Shop

_MOST_NAMED = 10


def _details(piece: Ingot, shop: Shop) -> dict[str, str]:
    numbers = {
        "weight": piece.casting_weight or piece.weight,
        "diameter": piece.diameter,
        "castings in a box": piece.castings,
        f"weight of {shop.words.a_piece}": piece.weight if piece.is_box else None,
        "scrap": (piece.expected_scrap or 0) * 100,
        "days of finishing": piece.finishing or 0,
    }
    told = {
        name: number(x) + "%" * (name == "scrap") for name, x in numbers.items() if x is not None
    }
    limited = ((limit, name) for limit in shop.limits for name in limit.columns.values())
    cells = {name: limit.cell(piece, name) for limit, name in limited if name.casefold() != "id"}
    return {"grade": piece.grade, **told, **{name: x or "empty" for name, x in cells.items()}}


def changed_parts(before: Iterable[Ingot], now: Iterable[Ingot], shop: Shop) -> Iterator[str]:
    """Of the lines that both have, since a line may have details of its own."""
    earlier = {piece.line: piece for piece in before if piece.part}
    changes: dict[str, str] = {}
    for piece in {piece.line: piece for piece in now if piece.line in earlier}.values():
        if piece.part and piece.part == earlier[piece.line].part:
            old, new = _details(earlier[piece.line], shop), _details(piece, shop)
            told = (f"{k} {x}, not {old[k]}" for k, x in new.items() if old.get(k, x) != x)
            changes |= {piece.part: said} if (said := "; ".join(told)) else {}
    if changes:
        named = [f"{part} ({said})" for part, said in changes.items()]
        more = f" and {len(named) - _MOST_NAMED:,} more" * (len(named) > _MOST_NAMED)
        yield (
            f"the details of {count(len(named), 'part')} have changed: "
            f"{', '.join(named[:_MOST_NAMED])}{more}. What is poured stays as it was recorded"
        )
