"""The stock list against a plan. A line's quantity counts what history has poured of it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from cpmelt.orders.lines import by_line, plan_with_ingots
from heuristics.problem import Ingot, Plan, Problem


def still_wanted(stock: Sequence[Ingot], poured: Iterable[Ingot]) -> tuple[Ingot, ...]:
    used = [piece for piece in poured if piece.stock] if stock else []
    ids, counts = {piece.id for piece in used}, Counter(piece.line for piece in used)
    return tuple(
        piece
        for line, pieces in by_line(stock).items()
        for piece in [p for p in pieces if p.id not in ids][: max(0, len(pieces) - counts[line])]
    )


def with_first_stock(plan: Plan, problem: Problem, before: Mapping[str, int]) -> Plan:
    """Like pieces swapped for those that had their periods `before`, or else for a line's first."""

    def likeness(piece: Ingot) -> object:
        return piece.line, problem.likeness(piece), piece.release

    spare: dict[object, list[Ingot]] = {}
    for piece in problem.stock:
        spare.setdefault(likeness(piece), []).append(piece)
    poured = [(w.number, p.ingot) for w, _, p in plan.pours() if p.ingot.id in problem.optional]
    swaps = {}
    for is_exact in (True, False):
        for period, piece in (each for each in poured if each[1].id not in swaps):
            alike = spare[likeness(piece)]
            if own := next((p for p in alike if not is_exact or before.get(p.id) == period), None):
                alike.remove(own)
                swaps[piece.id] = own
    return plan_with_ingots(plan, swaps) if swaps else plan
