"""What each way to a plan or a bound earns: the same book with and without it, on one worker."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from unittest.mock import patch

from cpmelt import Effort, solve
from cpmelt.research.random_works import random_works
from tests.benchmarks.common import shown
from tests.benchmarks.shops import shop_book, swept_problem
from tests.shops import forge_book

SECONDS = 10


def _left_out(name):
    return lambda case, budget: case._spent.pop(getattr(case, name))


def _annealing(improver, budget):
    improver._anneal_again(budget)


# Each with what takes its place, and the books on which it earns most.
WAYS = {
    "Branch and price": ({"bound.case.Case._branch": _left_out("_branch")}, ["150a", "works 8"]),
    "Reduced-cost fixing": ({"bound.case.Case._choose": _left_out("_choose")}, ["repeat"]),
    "Rounding cuts": (
        {"column_generation.relaxation.rounding_cuts": lambda *_: []},
        ["300a", "consolidate"],
    ),
    "Counting bound": ({"bound.case.suits": lambda _: False}, ["shop 11", "works 0"]),
    "Recombination": ({"tuning.MOST_INGOTS_RECOMBINED": 0}, ["150a", "works 3"]),
    "Parents from the LP": ({"tuning.ROUNDED_PARENTS": 0}, ["300a"]),
    "Counting plans": ({"improve.recounting.recount": lambda *_: None}, ["shop 6", "works 4"]),
    "Neighbourhoods": ({"improve.improver.Improver._reform": _annealing}, ["works 5", "works 11"]),
}


def book(name):
    kind, _, seed = name.partition(" ")
    if seed:
        return random_works(seed=int(seed)) if kind == "works" else swept_problem(int(seed))
    return forge_book(name) if name[0].isdigit() else shop_book(name)


def solved(job):
    way, name = job
    for target, stand_in in (WAYS[way][0] if way else {}).items():
        patch(f"cpmelt.horizon.{target}", stand_in).start()
    result = solve(book(name), "horizon", Effort(SECONDS, workers=1))
    return shown(result.objective), shown(result.bound)


def run(card):
    jobs = [
        (way, name) for way, (_, names) in WAYS.items() for name in names[: 2 if card.full else 1]
    ]
    every = [*dict.fromkeys((None, name) for _, name in jobs), *jobs]
    with ProcessPoolExecutor(2, get_context("spawn"), max_tasks_per_child=1) as pool:
        found = dict(zip(every, pool.map(solved, every), strict=True))
    rows = [[way, name, *found[None, name], *found[way, name]] for way, name in jobs]
    header = ["Way", "Book", ">Cost", ">Bound", ">Cost without", ">Bound without"]
    card.table("What each way earns", header, rows)
