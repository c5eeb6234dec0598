"""The frontier against the thesis method's points, and replanning after a rush order."""

from decimal import Decimal

from cpmelt import Effort, Schedule, replan, solve
from cpmelt.planner.frontier import frontier
from cpmelt.planner.pareto import efficient
from tests.benchmarks.common import ALLOWANCES, shown, thesis
from tests.shops import forge_book, ingot


def point(result):
    return result.figures.waste, result.figures.tardiness


def hypervolume(points, corner):
    """The area that the points dominate, up to `corner`."""
    area, ceiling = 0, corner[1]
    for waste, tardiness in efficient(points, tuple):
        area, ceiling = area + (corner[0] - waste) * (ceiling - tardiness), tardiness
    return area


def run_frontier(card):
    rows, beaten, total = [], 0, 0
    for name in ("60a", "100a", "150a", "150b") if card.full else ("60a",):
        ours = [point(r) for r in frontier(forge_book(name), Effort(60 if card.full else 15))]
        theirs = [point(thesis(name, allowance)) for allowance in ALLOWANCES]
        covered = sum(any(w <= waste and t <= late for w, t in ours) for waste, late in theirs)
        corner = [Decimal("1.1") * max(axis) for axis in zip(*ours, *theirs, strict=True)]
        ends = (f"{waste} / {late}" for waste, late in (ours[0], ours[-1]))
        rows.append(
            [
                name,
                len(ours),
                *ends,
                f"{covered} of {len(theirs)}",
                shown(hypervolume(ours, corner) / hypervolume(theirs, corner), 2),
            ]
        )
        beaten, total = beaten + covered, total + len(theirs)
    card.table(
        "Frontier (waste / tardiness)",
        ["Book", ">Options", ">Least waste", ">Least late", ">Dominated", ">Hypervolume ×"],
        rows,
    )
    card.target("every thesis point matched or dominated", f"{beaten} of {total}", beaten == total)


RUSH_ORDERS = {
    "common grades": [
        ingot("rush-1", 90, 82, "F01", 3, priority=5),
        ingot("rush-2", 60, 72, "F02", 3, priority=5),
    ],
    "new grades": [
        ingot("rush-1", 160, 108, "X1", 3, priority=5),
        ingot("rush-2", 20, 44, "X2", 3, priority=5),
    ],
}


def run_replan(card):
    problem, rows = forge_book("100a"), []
    for method in ("horizon", "weekly") if card.full else ("horizon",):
        plan = Schedule(solve(problem, method, Effort(10)))
        for (label, rush), keep in zip(
            2 * [*RUSH_ORDERS.items()], (2, 2, 0, 0) if card.full else (2, 0), strict=False
        ):
            done = replan((*problem.ingots, *rush), plan, from_week=1, keep=keep).details
            rows.append([method, label, keep, len(done.moved), round(done.result.seconds, 1)])
    card.table(
        "Two rush ingots in forge-100a", ["Old plan", "Rush order", ">Keep", ">Moved", ">s"], rows
    )
    moved, seconds = max(row[3] for row in rows), max(row[4] for row in rows)
    card.target(
        "at most 10 others move, within 10 s",
        f"{moved} in {seconds} s",
        moved <= 10 and seconds <= 10,
    )
