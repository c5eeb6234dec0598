"""What each way to a plan or a bound earns: the same book with and without it, on one worker."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import mean
from unittest.mock import patch

from cpmelt import Effort, solve
from cpmelt.research.random_works import random_works
from tests.benchmarks.common import shown
from tests.benchmarks.fresh import forge
from tests.benchmarks.shops import swept_problem
from tests.shops import forge_book

SEEDS = 0, 1, 2
LARGE = "forge 600 5"


def _left_out(name):
    return lambda case, budget: case._spent.pop(getattr(case, name))


def _annealing(improver, budget):
    improver._anneal_again(budget)


def _strict(cooling):
    return cooling


def _no_plan(*_):
    return None


# Each with what takes its place, and a book on which it earns much.
WAYS = {
    "Branch and price": ({"bound.case.Case._branch": _left_out("_branch")}, "150a"),
    "Reduced-cost fixing": ({"bound.case.Case._choose": _left_out("_choose")}, "100a"),
    "Rounding cuts": ({"column_generation.relaxation.rounding_cuts": lambda *_: []}, "300a"),
    "Counting bound": ({"bound.case.suits": lambda _: False}, "shop 11"),
    "Loose anneals": ({"improve.loosening.loosened": _strict}, "works 39"),
    "Parents from the LP": ({"tuning.ROUNDED_PARENTS": 0}, LARGE),
    "Children": ({"improve.recombination.crossed": _no_plan}, LARGE),
    "CP-SAT's choice of melts": ({"tuning.NEW_PARENTS": 10**9}, "150a"),
    "Counting plans": ({"improve.recounting.recount": _no_plan}, "shop 0"),
    "Neighbourhoods": ({"improve.improver.Improver._reform": _annealing}, "forge 300 7"),
}


def book(name):
    kind, *numbers = name.split()
    makers = {"works": lambda seed: random_works(seed=seed), "shop": swept_problem, "forge": forge}
    return makers[kind](*map(int, numbers)) if numbers else forge_book(name)


def solved(job):
    way, name, seed = job
    for target, stand_in in (WAYS[way][0] if way else {}).items():
        patch(f"cpmelt.horizon.{target}", stand_in).start()
    result = solve(book(name), "horizon", Effort(24 if name == LARGE else 8, seed, workers=1))
    return result.objective, result.bound


def run(card):
    seeds, pairs = SEEDS if card.full else SEEDS[:1], [(w, name) for w, (_, name) in WAYS.items()]
    cases = [*dict.fromkeys((None, name) for _, name in pairs), *pairs]
    jobs = [(*case, seed) for case in cases for seed in seeds]
    with ProcessPoolExecutor(2, get_context("spawn"), max_tasks_per_child=1) as pool:
        found = dict(zip(jobs, pool.map(solved, jobs), strict=True))

    def means(way, name):
        return [shown(mean(found[way, name, seed][n] for seed in seeds)) for n in (0, 1)]

    rows = [[way, name, *means(None, name), *means(way, name)] for way, name in pairs]
    header = ["Way", "Book", ">Cost", ">Bound", ">Cost without", ">Bound without"]
    card.table("What each way earns", header, rows)
