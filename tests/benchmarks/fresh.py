"""Books that the search has not seen. It was tuned on seeds below 100."""

from dataclasses import replace
from functools import cache, partial
from itertools import cycle, product
from random import Random
from statistics import mean

from cpmelt import Effort, Problem, solve
from cpmelt.orders.lines import by_line
from cpmelt.research.generate import generate
from heuristics.problem.ingot import total_mass
from tests.benchmarks.common import shown
from tests.benchmarks.isolated import run_peer
from tests.benchmarks.shops import counted, shop_book
from tests.shops import works_book

FIRST_SEED = 2_000
BOOKS = {"forge": 9, 600: 3, "mill": 3, "foundry": 2, "jobbing": 2, "two-arcs": 2}
SEEDS = 0, 1


def forge(size, seed):
    return Problem(generate(size, seed=seed))


def book_like(name, seed):
    """For the same shop, as heavy as its book: each line is one of its lines, due as another is."""
    problem = shop_book(name) if name in ("mill", "foundry") else works_book(name)
    random, lines, ingots = Random(seed), list(by_line(problem.ingots).values()), []
    while total_mass(ingots) < total_mass(problem.ingots):
        pieces, timing, order = random.choice(lines), random.choice(lines)[0], f"L{len(ingots)}"
        when = {field: getattr(timing, field) for field in ("due", "due_date", "release")}
        ingots += [
            replace(piece, id=f"{order}/{n}", order=order, frozen=None, **when)
            for n, piece in enumerate(pieces, 1)
        ]
    return replace(problem, ingots=tuple(ingots))


def fresh_books(kind, count):
    seeds = range(FIRST_SEED, FIRST_SEED + count)
    if kind == "forge":
        sizes = zip(seeds, cycle((100, 200, 300)), strict=False)
        return {f"{size}, {seed}": forge(size, seed) for seed, size in sizes}
    make = partial(forge, kind) if isinstance(kind, int) else partial(book_like, kind)
    return {f"{kind}, {seed}": make(seed) for seed in seeds}


def spread(values):
    return f"mean {mean(values):.1%}, worst {max(values):.1%}"


@cache
def long_runs(kind, count):
    books = fresh_books(kind, count)
    return {name: solve(book, "horizon", Effort(30)) for name, book in books.items()}


def count_of(kind, card):
    return BOOKS[kind] if card.full else 1


def excesses(card, kinds):
    """By limit, each short run's cost over the least of any run on its book."""
    found, rows = {1: [], 3: []}, []
    for kind in kinds:
        for name, long in long_runs(kind, count_of(kind, card)).items():
            costs = {
                limit: [solve(long.problem, "horizon", Effort(limit, s)).objective for s in SEEDS]
                for limit in found
            }
            best = min(long.objective, *costs[1], *costs[3])
            over = {limit: [float(cost / best - 1) for cost in costs[limit]] for limit in found}
            for limit, own in over.items():
                found[limit] += own
            worst = (f"{max(own):.1%}" for own in over.values())
            rows.append([name, len(long.problem.ingots), best, *worst, f"{long.gap:.1%}"])
    header = ["Book", ">Pieces", ">Best", ">Worst at 1 s", ">At 3 s", ">Gap at 30 s"]
    card.table("Fresh books", header, rows)
    return found


def run_first_seconds(card):
    for label, kinds, targets in (
        ("forge books", ["forge"], {1: 0.03, 3: 0.01}),
        ("other shops", ["mill", "foundry", "jobbing", "two-arcs"], {1: 0.25, 3: 0.05}),
    ):
        for limit, over in excesses(card, kinds).items():
            name = f"{label} within {targets[limit]:.0%} of the best at {limit} s"
            card.target(name, spread(over), max(over) <= targets[limit])


def run_gaps(card):
    for kind, most_mean, most in (("forge", 0.01, 0.03), (600, 0.04, 0.04), ("mill", 0.05, 0.05)):
        gaps = [result.gap for result in long_runs(kind, count_of(kind, card)).values()]
        name = f"gaps of {kind} at 30 s: mean {most_mean:.0%}, worst {most:.0%}"
        card.target(name, spread(gaps), mean(gaps) <= most_mean and max(gaps) <= most)


def run_peers(card):
    """Each peer gets the length of our plan and one week more."""
    rows, seconds = [], 60 if card.full else 10
    forges, mills = (list(long_runs(k, count_of(k, card)).items()) for k in ("forge", "mill"))
    for (name, ours), peer in product([*forges[:2], mills[0]], ("counting", "CP-SAT")):
        job = ours.problem, ours.plan.last_week + 1, seconds
        cost = counted(*job) if peer == "counting" else run_peer("plain_cp_sat", *job)["cost"]
        reached = (m.seconds for m in ours.trace if cost and m.cost <= float(cost) + 1e-6)
        rows.append([name, peer, shown(cost, 2), ours.objective, shown(next(reached, None))])
    header = ["Book", "Peer", f">Its cost at {seconds} s", ">Ours at 30 s", ">Reached at"]
    card.table("Time to reach the peers", header, rows)
