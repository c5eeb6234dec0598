"""Shops with days, furnaces, busy moulds and stock."""

import json
from dataclasses import replace
from statistics import mean, median

from cpmelt import Budget, Effort, ExactLevel2, Furnace, Ingot, MixLimit, Problem, Shop, solve
from cpmelt.planner.carry_over import most_of
from cpmelt.research.random_works import random_works
from heuristics import Costs, Plan, Result
from heuristics.problem.plan import Charge
from heuristics.problem.plates import find_period
from heuristics.stock import Shelf, restocked
from tests.benchmarks.common import judge_the_worst, shown
from tests.benchmarks.isolated import run_peer
from tests.benchmarks.public import FOLDER
from tests.benchmarks.scaling import measured
from tests.shops import TINY_OPTIMA, works_book

# The search was tuned on seeds below 100.
SWEEP = range(1_000, 1_020)


def peer_cost(problem, seconds):
    """A period whose melts find no plates is formed anew, and hands on what it cannot pour."""
    melts = run_peer("slot_model", problem, None, seconds)
    if not isinstance(melts, list):
        return None
    periods, waiting, number = [], [], 0
    while waiting or number < melts[-1][0]:
        known, number = problem.beside(periods), number + 1
        own = [
            Charge(g, [problem.by_id[i] for i in ids], f) for n, f, g, ids in melts if n == number
        ]
        shop, pieces = known.shop_in(number), [i for charge in own for i in charge.ingots]
        period = shop.allows_mix(pieces) and find_period(shop, number, own, patient=True)
        waiting += [piece for piece in pieces if not piece.stock]
        if not period or set(waiting) - set(pieces):
            period = (
                ExactLevel2()
                .solve(most_of(replace(known, stock=()), number, waiting, False, Budget(2)))
                .week
            )
        periods.append(period)
        waiting = [ingot for ingot in waiting if ingot not in period.ingots]
    periods = restocked(problem, periods, Shelf.beside(problem, periods))
    return Result.of(problem, Plan(tuple(periods)), "peer", 0).objective


def run(card):
    tiny = {name: solve(works_book(name), "horizon", Effort(30)) for name in TINY_OPTIMA}
    found = ", ".join(f"{r.objective} in {r.seconds:.1f} s" for r in tiny.values())
    is_met = all(r.bound == r.objective == TINY_OPTIMA[name] for name, r in tiny.items())
    card.target("the tiny optima, proven", found, is_met)
    names, seconds = ("jobbing", "two-arcs", "forge-stock"), 30 if card.full else 5
    runs = {name: measured(name, seconds) for name in names}
    peers = {name: peer_cost(works_book(name), seconds) for name in names}
    gaps = {name: 1 - run["bound"] / run["cost"] for name, run in runs.items()}
    rows = [
        [name, peers[name], run["cost"], run["bound"], f"{gaps[name]:.1%}", round(run["megabytes"])]
        for name, run in runs.items()
    ]
    card.table("Works", ["Book", ">Peer", ">Cost", ">Bound", ">Gap", ">MB"], rows)
    beaten = sum(peers[name] is not None and runs[name]["cost"] < peers[name] for name in names)
    card.target("works under the peer", f"{beaten} of {len(names)}", beaten == len(names))
    card.target(
        "works' mean gap at most 5%", f"{mean(gaps.values()):.1%}", mean(gaps.values()) <= 0.05
    )
    memory = max(run["megabytes"] for run in runs.values())
    card.target("works under 1 GB", f"{memory:,.0f} MB", memory < 1000)
    ten_times(card)


def ten_times(card):
    """Each copy of the book is due so many whole weeks after the one before that they just meet."""
    problem = works_book("jobbing")
    shift = -(-max(ingot.due for ingot in problem.ingots) // 7) * 7
    copies = [
        replace(i, id=f"{n}-{i.id}", order=f"{n}-{i.line}", due=i.due + n * shift, due_date=None)
        for n in range(10)
        for i in problem.ingots
    ]
    one, ten = (first_plan_seconds(each) for each in (problem, replace(problem, ingots=copies)))
    times = f"{ten:.1f} s, {ten / one:.1f} times jobbing's {one:.1f} s"
    card.target("ten times jobbing's first plan in 15 times its time", times, ten <= 15 * one)


def first_plan_seconds(problem):
    """With the default limit."""
    stop = Budget(30)
    result = solve(problem, "horizon", budget=stop, on_progress=lambda _: stop.cancel())
    return result.trace[0].seconds


def run_sweep(card):
    rows, results = [], []
    for seed in SWEEP if card.full else SWEEP[:3]:
        problem = random_works(seed=seed)
        result, shop = solve(problem, "horizon", Effort(15 if card.full else 5)), problem.shop
        shape = len(problem.ingots), len(shop.furnaces), len(shop.limits), len(problem.stock)
        results.append(result)
        rows.append([str(seed), shop.period, *shape, shown(result.objective), f"{result.gap:.1%}"])
    header = ["Seed", "By", ">Pieces", ">Furnaces", ">Limits", ">Stock", ">Cost", ">Gap"]
    card.table("Random works", header, rows)
    gaps = [result.gap for result in results]
    found = f"{median(gaps):.1%}; worst {max(gaps):.1%}; {gaps.count(0)} of {len(gaps)} proven"
    card.target("random works' median gap at most 3%", found, median(gaps) <= 0.03)
    judge_the_worst(card, "random works", results)


def pits(instance):
    limit = MixLimit("pits", None, "grade", ("G",), instance["pits"], busy="occupies")
    ingots = [
        Ingot(str(n), 1, "G", due - days + 1, extra={"occupies": str(days)})
        for n, (days, due) in enumerate(zip(instance["occupies"], instance["due"], strict=True))
    ]
    return Problem(ingots, Shop(25, 1, 1, False, limits=[limit], period="day"), Costs(late=1))


def furnace_sizes(instance):
    furnaces = [Furnace(f"F{size}", 6, size, size) for size in instance["furnace_sizes"]]
    ingots = [Ingot(str(n), weight, "G", 999) for n, weight in enumerate(instance["weights"])]
    return Problem(ingots, Shop(furnaces=furnaces))


def run_public(card):
    if not FOLDER.is_dir():
        card.note(f"Skipped the public instances: there is no folder {FOLDER}.")
        return

    def solved(file, build):
        instances = list(map(json.loads, (FOLDER / file).read_text().splitlines()))
        chosen = instances if card.full else instances[::4]
        return [(each, solve(build(each), "horizon", Effort(30))) for each in chosen]

    runs = solved("pits.jsonl", pits)
    rows = [[i["name"], i["optimum"], r.objective, r.bound, shown(r.seconds)] for i, r in runs]
    card.table("Pits", ["Instance", ">Optimum", ">Cost", ">Bound", ">s"], rows)
    found = sum(result.objective == result.bound == each["optimum"] for each, result in runs)
    card.target("all optima of the pits, proven", f"{found} of {len(runs)}", found == len(runs))
    false = sum(result.bound > each["optimum"] for each, result in runs)
    card.target("no bound above an optimum", f"{false} above", not false)
    results = [result for _, result in solved("furnace-sizes.jsonl", furnace_sizes)]
    found = ", ".join(f"{r.figures.waste} t in {r.seconds:.1f} s" for r in results)
    card.target(
        "no waste with many furnace sizes", found, not any(r.figures.waste for r in results)
    )
