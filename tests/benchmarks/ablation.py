"""What each operator and each part of the bound earns: fresh books with it and without it."""

from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from math import sqrt
from multiprocessing import get_context
from statistics import mean, stdev
from unittest.mock import patch

from cpmelt import Effort, solve
from cpmelt.research.random_works import random_works
from tests.benchmarks.fresh import book_like, forge
from tests.benchmarks.shops import swept_problem

SEEDS, SECONDS = (0, 1), 6
SIZES = 80, 120, 150, 200, 250, 300, 400
BOOKS = {
    "forge": [("forge", size, 1100 + n) for n, size in enumerate(SIZES)],
    "works": [("works", seed) for seed in range(1100, 1107)],
    "small": [("shop", 1100), ("shop", 1101), ("like", "mill", 1100), ("like", "jobbing", 1100)],
}
MAKERS = {
    "forge": forge,
    "works": lambda seed: random_works(seed=seed),
    "shop": swept_problem,
    "like": book_like,
}


def _left_out(name):
    return lambda case, budget: case._spent.pop(getattr(case, name))


def _nothing(*_):
    return None


# Each with what takes its place, and the books on which it can run.
PARTS = {
    "Children": ({"improve.recombination.crossed": _nothing}, "forge"),
    "Parents from the LP": ({"tuning.ROUNDED_PARENTS": 0}, "forge"),
    "Penalised anneals": ({"improve.improver.penalised": lambda cooling: cooling}, "works small"),
    "Fathoming by enumeration": ({"bound.branch_and_price.Tree._fathoms": _nothing}, "forge"),
    "Branch and price": ({"bound.disjunct.Disjunct._branch": _left_out("_branch")}, "forge works"),
    "Rounding cuts": ({"column_generation.relaxation.rounding_cuts": lambda *_: []}, "forge works"),
    "Compact model": ({"bound.disjunct.Disjunct._count": _left_out("_count")}, "works small"),
}


def solved(job):
    part, (maker, *arguments), seed = job
    problem = MAKERS[maker](*arguments)
    with ExitStack() as patches:
        for target, stand_in in (PARTS[part][0] if part else {}).items():
            patches.enter_context(patch(f"cpmelt.horizon.{target}", stand_in))
        result = solve(problem, "horizon", Effort(SECONDS, seed, repeatable=True))
    return float(result.objective), float(result.bound)


def with_its_error(changes):
    return f"{mean(changes):+.1%} ± {stdev(changes) / sqrt(len(changes)):.1%}"


def run(card):
    seeds = SEEDS if card.full else SEEDS[:1]
    pairs = [(part, shape) for part, (_, shapes) in PARTS.items() for shape in shapes.split()]
    runs = {shape: [(book, seed) for book in own for seed in seeds] for shape, own in BOOKS.items()}
    cases = [*((None, shape) for shape in BOOKS), *pairs]
    jobs = [(part, *each) for part, shape in cases for each in runs[shape]]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        found = dict(zip(jobs, pool.map(solved, jobs), strict=True))

    def changes(part, shape, figure):
        both = ((found[part, *each], found[None, *each]) for each in runs[shape])
        return [(without[figure] - usual[figure]) / (usual[0] or 1) for without, usual in both]

    rows = [[*pair, *(with_its_error(changes(*pair, n)) for n in (0, 1))] for pair in pairs]
    card.table("Without each part", ["Part", "Books", ">Cost", ">Bound"], rows)
