"""How time to a first plan and memory grow with the book."""

import json
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from cpmelt import Effort, Problem, solve
from cpmelt.research.generate import generate
from tests.benchmarks.common import best_thesis, shown, thesis
from tests.benchmarks.fresh import FIRST_SEED, forge, spread
from tests.shops import ROOT, forge_book, works_book

RELEASE_COST = 2_649.1


def measured(name, seconds):
    """One solve in a new process, and the most memory that it and its workers held at once."""
    command = [sys.executable, "-m", __name__, name, str(seconds)]
    with psutil.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
        peak = 0
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children())))
            time.sleep(0.1)
        return {**json.load(process.stdout), "megabytes": peak / 1e6}


def run(card):
    limits = {"150a": 10, "300a": 20, "1500a": 120} if card.full else {"150a": 3, "1500a": 20}
    limits |= {f"1500-{FIRST_SEED + n}": 120 for n in range(2 * card.full)}
    runs = {name: measured(name, seconds) for name, seconds in limits.items()}
    base, large = runs["150a"], runs["1500a"]
    rows = [
        [
            name,
            limits[name],
            *(shown(x) for key in ("first", "megabytes") for x in (run[key], run[key] / base[key])),
            run["cost"],
            run["bound"],
        ]
        for name, run in runs.items()
    ]
    card.table(
        "Scaling",
        ["Book", ">Limit", ">First plan (s)", ">× 150", ">MB", ">× 150", ">Cost", ">Bound"],
        rows,
    )
    baseline = float((best_thesis("1500a") if card.full else thesis("1500a", None)).objective)
    saving = 1 - large["cost"] / baseline
    card.target("1,500 ingots 40% under thesis", f"{saving:.1%} under {baseline:,}", saving >= 0.4)
    all_large = [run for name, run in runs.items() if name.startswith("1500")]
    memory = max(run["megabytes"] for run in all_large)
    card.target("1,500 ingots under 1 GB", f"{memory:,.0f} MB", memory < 1000)
    if card.full:
        gaps, cost = [1 - run["bound"] / run["cost"] for run in all_large], large["cost"]
        card.target("forge-1500a within 15%", f"{gaps[0]:.1%}", gaps[0] <= 0.15)
        card.target("1,500 ingots within 5%", spread(gaps), max(gaps) <= 0.05)
        card.target("at no higher cost than release 0.1", f"{cost:,}", cost <= RELEASE_COST)
    run_generated(card)


def run_generated(card):
    sizes = (5_000, 10_000, 20_000) if card.full else (5_000,)
    runs = {n: solve(Problem(generate(n, seed=2026)), "horizon", Effort(10)) for n in sizes}
    rows = [
        [n, shown(r.objective / n, 2), r.figures.late_ingots, shown(r.seconds)]
        for n, r in runs.items()
    ]
    card.table("Generated books in 10 s", [">Ingots", ">Cost an ingot", ">Late", ">s"], rows)
    each, slowest = runs[5_000].objective / 5_000, max(r.seconds for r in runs.values())
    card.target("5,000 ingots at most 10 an ingot", f"{each:.2f}", each <= 10)
    card.target("the limit kept within 5%", f"{slowest / 10:.1%} of it", slowest <= 10.5)


def book(name):
    if not name[0].isdigit():
        return works_book(name)
    return forge(*map(int, name.split("-"))) if "-" in name else forge_book(name)


if __name__ == "__main__":
    result = solve(book(sys.argv[1]), "horizon", Effort(float(sys.argv[2])))
    print(
        json.dumps(
            {
                "first": result.trace[0].seconds,
                "cost": float(result.objective),
                "bound": float(result.bound),
            }
        )
    )
