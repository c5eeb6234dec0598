"""Outside instances with known optima, and a foundry's lots of identical pieces."""

import json
import os
from pathlib import Path
from random import Random
from statistics import median

from cpmelt import Effort, Ingot, Problem, Shop, read_problem, solve
from tests.benchmarks.common import shown
from tests.shops import FOUNDRY, ROOT

FOLDER = Path(os.environ.get("CPMELT_PUBLIC", ROOT.parent / "shared" / "public"))
EFFORT = Effort(30)
STEEL_MILL_OPTIMUM = 69


def bin_packing(instance):
    capacity = instance["capacity"]
    ingots = [Ingot(str(n), weight, "G", 999) for n, weight in enumerate(instance["weights"])]
    result = solve(
        Problem(ingots, Shop(6, capacity, capacity, combine_heats=False)), "horizon", EFFORT
    )
    return result, instance["optimum_bins"] * capacity - sum(instance["weights"])


def run(card):
    identical_pieces(card)
    if not FOLDER.is_dir():
        card.note(f"Skipped the public instances: there is no folder {FOLDER}.")
        return
    instances = [json.loads(row) for row in (FOLDER / "bin-packing.jsonl").read_text().splitlines()]
    solved = {
        each["name"]: bin_packing(each) for each in (instances if card.full else instances[::3])
    }
    missed = [name for name, (result, optimum) in solved.items() if result.objective != optimum]
    seconds = [result.seconds for result, _ in solved.values()]
    proven = sum(result.status == "optimal" for result, _ in solved.values())
    card.note(
        f"Bin packing: {proven} proven; median {median(seconds):.1f} s, "
        f"slowest {max(seconds):.1f} s; missed: {', '.join(missed) or 'none'}."
    )
    card.target(
        "28 of 30 bin-packing optima",
        f"{len(solved) - len(missed)} of {len(solved)}",
        15 * len(missed) <= len(solved),
    )
    card.target("all of them proven", f"{proven} of {len(solved)}", proven == len(solved))
    if card.full:
        hard_bin_packing(card)
    mill = solve(
        read_problem(FOLDER / "steel-mill.csv", shop=FOLDER / "steel-mill.toml"), "horizon", EFFORT
    )
    card.target(
        "69 on the steel mill",
        f"{mill.objective}, {mill.status}, in {mill.seconds:.1f} s",
        mill.objective == STEEL_MILL_OPTIMUM,
    )


def hard_bin_packing(card):
    rows, excess = [], []
    for each in map(json.loads, (FOLDER / "bin-packing-hard.jsonl").read_text().splitlines()):
        result, _ = bin_packing(each)
        excess.append(result.figures.heats - each["optimum_bins"])
        rows.append(
            [each["name"], each["optimum_bins"], excess[-1], result.status, shown(result.seconds)]
        )
    card.table("Hard bin packing", ["Instance", ">Optimum", ">Over", "Status", ">s"], rows)
    card.target("all hard optima", f"{excess.count(0)} of {len(excess)}", not any(excess))


def identical_pieces(card):
    """The same eight orders and tonnage, cut into ever more pieces."""
    random, rows = Random(1), []
    orders = [
        (random.randint(200, 600) / 10, random.choice("ABC"), random.randint(1, 6))
        for _ in range(8)
    ]
    for pieces in (1, 10, 25):
        ingots = [
            Ingot(f"{n}/{k}", round(weight / pieces, 3), grade, due)
            for n, (weight, grade, due) in enumerate(orders)
            for k in range(16 * pieces)
        ]
        result = solve(Problem(ingots, FOUNDRY), "horizon", EFFORT if card.full else Effort(5))
        rows.append(
            [
                16 * pieces,
                len(ingots),
                result.objective,
                f"{result.gap:.1%}",
                shown(result.trace[0].seconds),
                shown(result.seconds),
            ]
        )
    card.table(
        "Identical pieces", [">In a lot", ">Ingots", ">Cost", ">Gap", ">First plan (s)", ">s"], rows
    )
